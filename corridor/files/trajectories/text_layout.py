"""How a text file sets out its trajectories: its columns and their units."""

import re
from dataclasses import dataclass

from corridor.errors import InputError
from corridor.files.trajectories.columns import Places, choose_columns
from corridor.files.trajectories.headings import (
    SECONDS,
    read_heading,
    stated_frame_rate,
    stated_length_unit,
    unit_named,
)
from corridor.files.trajectories.text_sample import TextSample, holds_data, is_number, split


@dataclass(frozen=True)
class TextLayout:
    """All that is needed to read the rows of a text."""

    delimiter: str | None
    above: list[str]
    """The lines before the first row."""
    header: str
    width: int
    columns: tuple[int | None, int, int, int]
    """Where id, frame or time, x and y stand."""
    height_column: int | None
    ids_are_names: bool
    length_unit: str | None
    frame_rate: float | None
    time_unit: float | None
    assumption: str
    """The note on columns that the file does not name."""


def text_layout(sample: TextSample, given_columns: str | None) -> TextLayout:
    """Work out the layout from the first lines. Raises InputError where the columns are not certain."""
    column, assumption = choose_columns(sample, given_columns)
    header = "" if sample.header_line is None else sample.above[sample.header_line]
    units = _column_units(sample)
    frame_rate = stated_frame_rate(sample.above)
    has_times = "time" in column and any(is_number(row[column["time"]]) for row in sample.rows)
    by_frame = "frame" in column and bool(frame_rate or not has_times)
    x_unit, y_unit = units[column["x"]], units[column["y"]]
    if x_unit and y_unit and x_unit != y_unit:
        raise InputError(f"It has x in {x_unit} and y in {y_unit}. Give both in one unit.")
    in_metres = re.search(r"(?i)startX|COORDCENTX", header)  # as Vadere and Viswalk write them
    return TextLayout(
        sample.delimiter,
        sample.above,
        header,
        sample.width,
        columns=(column.get("id"), column["frame" if by_frame else "time"], column["x"], column["y"]),
        height_column=_height_column(sample, column),
        ids_are_names="id" in column and not any(is_number(row[column["id"]]) for row in sample.rows),
        length_unit=x_unit or y_unit or stated_length_unit(sample.above) or ("m" if in_metres else None),
        frame_rate=frame_rate if by_frame else None,
        time_unit=None if by_frame else _seconds_in(units[column["time"]] or "s"),
        assumption=assumption,
    )


def _column_units(sample: TextSample) -> list[str | None]:
    """Return each column's unit: from its heading or, as Pathfinder has it, from a row under that."""
    units: dict[int, str | None] = {}
    if sample.header_line is not None and sample.headings_fit:
        units = {place: read_heading(text).unit for place, text in enumerate(sample.headings)}
        for index in range(sample.header_line + 1, len(sample.above)):
            cells = split(sample.above[index], sample.delimiter) if holds_data(sample.above[index]) else []
            if any(map(is_number, cells)):
                raise InputError(f"Line {index + 1} is damaged: it holds neither units nor a whole row.")
            units |= {place: unit for place, cell in enumerate(cells) if (unit := unit_named(cell))}
    return [units.get(place) for place in range(sample.width)]


def _height_column(sample: TextSample, read: Places) -> int | None:
    """Find z: by its heading or, without headings, as the one column of five that is not read."""
    if sample.headings_fit:
        headings = sample.headings[: sample.width]
        heights = [place for place, text in enumerate(headings) if read_heading(text).role == "z"]
    else:
        heights = list(range(5)) if sample.width == 5 and len(read) == 4 else []
    return next((place for place in heights if place not in read.values()), None)


def _seconds_in(unit: str) -> float:
    if unit not in SECONDS:
        raise InputError(f"Its times are in {unit!r}. Give them in {', '.join(SECONDS)}.")
    return SECONDS[unit]
