"""The rows of a text file, a piece at a time. Every line is either read, or named as damaged.

PedPy is not used here, since it passes over lines that are too short or too long, and knows only UTF-8.
"""

import re
import reprlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from corridor.errors import InputError, Message, Progress
from corridor.files.trajectories.columns import Places, choose_columns, looks_like_trajectories
from corridor.files.trajectories.headings import (
    SECONDS,
    read_heading,
    stated_frame_rate,
    stated_length_unit,
    unit_named,
)
from corridor.files.trajectories.loaders import add_vadere_walls
from corridor.files.trajectories.text_sample import (
    TextSample,
    holds_data,
    is_number,
    number,
    open_text,
    sample_text,
    split,
)
from corridor.files.trajectories.tracks import PIECE_ROWS, Contents, Rows, check_row_count

_MAX_BYTES = 2 * 10**9
_HEIGHTS_PER_PIECE = 300
Lines = dict[int, str]
"""Lines of text by their numbers in the file."""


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


def recording_sample(path: Path, columns: str | None) -> TextSample | None:
    """Return the first lines of a text if they look like trajectories, or if `columns` says that they are."""
    sample = sample_text(path)
    return sample if sample and (columns or looks_like_trajectories(sample)) else None


def read_text(path: Path, layout: TextLayout, progress: Progress) -> Contents:
    """Return what the text states. Its rows are read as the pieces are used up."""
    ids: dict[str, int] = {}

    def id_of(name: str) -> int:
        return ids.setdefault(name.strip(), len(ids) + 1)

    def pieces() -> Iterator[Rows]:
        for lines in _pieces(path, layout, contents.notes, progress):
            contents.heights += _some_heights(lines, layout)
            yield _rows(lines, layout, id_of if layout.ids_are_names else number)
        contents.names = {person: name for name, person in ids.items()}

    contents = Contents(pieces(), layout.length_unit, layout.frame_rate, layout.time_unit)
    contents.is_own_export = "".join(layout.above).startswith("# Corridor ")
    if layout.assumption:
        contents.notes.append(Message(layout.assumption, "--columns names others."))
    if "pedestrianId" in layout.header:
        add_vadere_walls(contents, path)
    return contents


def _some_heights(lines: Lines, layout: TextLayout) -> list[float]:
    """Return the z of some rows. They are picked at random, since storeys may take turns in the file."""
    if layout.height_column is None:
        return []
    texts = list(lines.values())
    picked = np.random.default_rng(0).permutation(len(texts))[:_HEIGHTS_PER_PIECE]
    cells = [split(texts[index], layout.delimiter)[layout.height_column] for index in picked]
    return [number(cell) for cell in cells if is_number(cell)]


def _count_rows(path: Path, layout: TextLayout) -> int:
    """Count the rows, so that a file that is too long is refused before any of it is parsed."""
    if path.stat().st_size > _MAX_BYTES:
        raise InputError(f"It is larger than {_MAX_BYTES / 1e9:g} GB, which is the limit for text.")
    rows = -len(layout.above)
    with open_text(path) as file:
        while block := file.read(2**20):
            rows += block.count("\n")
            check_row_count(rows)
    return rows


def _pieces(path: Path, layout: TextLayout, notes: list[Message], progress: Progress) -> Iterator[Lines]:
    """Yield the lines of data, a piece at a time, with their number of columns checked."""
    done, total = 0, _count_rows(path, layout)
    with open_text(path) as file:
        body = islice(enumerate(file, 1), len(layout.above), None)
        while piece := list(islice(body, PIECE_ROWS)):
            lines = {line_number: line for line_number, line in piece if holds_data(line)}
            _check_columns(lines, layout)
            if lines and not lines[max(lines)].endswith("\n"):
                _doubt_last_line(lines, layout, notes)
            if lines:
                yield lines
            done += len(piece)
            progress(done, max(done, total))


def _damaged(line_number: int, line: str, fault: str) -> InputError:
    state = "is damaged" if line.endswith("\n") else "is cut off, and the file ends there"
    return InputError(f"Line {line_number:,} {state}: {fault}. Mend or delete that line.")


def _check_columns(lines: Lines, layout: TextLayout) -> None:
    for line_number, line in lines.items():
        if "\0" in line:
            raise _damaged(line_number, line, "it holds bytes that are not text")
        if (width := len(split(line, layout.delimiter))) != layout.width:
            raise _damaged(line_number, line, f"it has {width} of {layout.width} columns")


def _doubt_last_line(lines: Lines, layout: TextLayout, notes: list[Message]) -> None:
    """Note a last line with no line end, and leave it out if its last number is shorter than usual."""
    *before, last = (len(split(line, layout.delimiter)[-1]) for line in list(lines.values())[-20:])
    cause = "The last line has no line end, so the file may be cut off."
    if last < min(filter(None, before), default=0) and layout.width - 1 in layout.columns:
        lines.popitem()
        cause += " That line was left out."
    notes.append(Message(cause))


def _rows(lines: Lines, layout: TextLayout, read_id: Callable[[str], float]) -> Rows:
    """Parse lines at once with NumPy or, where that fails, cell by cell, which succeeds or names the line."""
    columns = [column for column in layout.columns if column is not None]
    if len(columns) == 4 and not layout.ids_are_names:
        marks: dict = {"comments": None, "quotechar": '"'} if layout.delimiter else {"comments": "#"}
        with suppress(ValueError):
            table = np.loadtxt(list(lines.values()), delimiter=layout.delimiter, usecols=columns, **marks)
            return Rows(*table.reshape(len(lines), 4).T)
    readers = list(zip(layout.columns, (read_id, number, number, number), strict=True))
    values = []
    for line_number, line in lines.items():
        cells = split(line, layout.delimiter)
        for column, read in readers:
            try:
                values.append(1 if column is None else read(cells[column]))
            except ValueError:
                raise _damaged(
                    line_number, line, f"{reprlib.repr(cells[column or 0])} is not a number"
                ) from None
    return Rows(*np.reshape(values, (-1, 4)).T)
