"""How a text file sets out its trajectories, judged from its first lines."""

import csv
import math
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from corridor.errors import InputError
from corridor.files.trajectories.headings import (
    SECONDS,
    Heading,
    read_heading,
    stated_frame_rate,
    stated_length_unit,
    unit_named,
)

# None is any white space. It comes last, since the others leave spaces around and within cells.
_DELIMITERS = (";", "|", "\t", ",", None)
_COMMENT_MARKS = "#*%"
_MISSING = ("", "na", "n/a", "null", "none")
_SAMPLE_ROWS = 400
_LONGEST_LINE = 5_000
_SIMULATOR_HEADINGS = {
    "Pathfinder": '"t","id",',
    "Vadere": "pedestrianId simTime ",
    "Viswalk": "$PEDESTRIAN:",
}


@dataclass(frozen=True)
class TextLayout:
    delimiter: str | None
    first_row: int
    """Lines that stand above the data."""
    width: int
    columns: tuple[int, int, int, int]
    """Where id, frame or time, x and y stand."""
    ids_are_names: bool = False
    length_unit: str | None = None
    frame_rate: float | None = None
    time_unit: float | None = None
    simulator: str | None = None
    header: str = ""

    @property
    def source(self) -> str | None:
        """The simulator, or "archive" for the Jülich archive's text. None for a plain CSV."""
        if self.ids_are_names:
            return None
        in_archive_order = self.columns == (0, 1, 2, 3) and not self.time_unit
        return "archive" if in_archive_order and self.delimiter in (None, "\t") else self.simulator


def holds_data(line: str) -> bool:
    """False for comments and empty rows."""
    return line.lstrip(' \t\n,;|"\xa0\ufeff\x1a')[:1] not in _COMMENT_MARKS


def split(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        return line.partition("#")[0].split()
    if '"' not in line:
        return line.rstrip("\n").split(delimiter)
    return next(csv.reader([line[:_LONGEST_LINE]], delimiter=delimiter))


def number(cell: str) -> float:
    """A number as people and spreadsheets write it; NaN for an empty cell. Raises ValueError."""
    text = cell.strip().strip('"').replace(",", ".").replace("−", "-")
    return math.nan if text.lower() in _MISSING else float(text)


def _is_number(cell: str) -> bool:
    try:
        return math.isfinite(number(cell))
    except ValueError:
        return False


def _rows(lines: list[str], delimiter: str | None) -> dict[int, list[str]]:
    """The cells of each line that could hold a time and a place, by the index of the line."""
    cells = {index: split(line, delimiter) for index, line in enumerate(lines) if holds_data(line)}
    return {index: row for index, row in cells.items() if len(row) >= 4 and sum(map(_is_number, row)) >= 3}


def _usual_width(rows: dict[int, list[str]]) -> int:
    return Counter(map(len, rows.values())).most_common(1)[0][0]


def _delimiter(lines: list[str]) -> str | None:
    """The one that gives the most rows of one width."""

    def even_rows(delimiter: str | None) -> int:
        return max(Counter(map(len, _rows(lines, delimiter).values())).values(), default=0)

    return max(_DELIMITERS, key=even_rows)


def find_layout(lines: list[str]) -> TextLayout | None:
    """None if these lines do not begin a file of trajectories."""
    lines = [line[:_LONGEST_LINE] for line in lines]
    delimiter = _delimiter(lines[-_SAMPLE_ROWS:])
    rows = _rows(lines, delimiter)
    first_row = min(rows, default=len(lines))
    above = lines[:first_row]
    header = _find_header(above, delimiter)
    if not rows:
        if header:
            raise InputError("It has headings, but no rows of numbers. It may be cut off.")
        return None
    width = _usual_width(rows)
    sample = [row for row in rows.values() if len(row) == width]
    if header:
        return _named_layout(above, header, delimiter, sample)
    # Under headings that are not those of trajectories stands some other table.
    if any(_may_be_header(line, delimiter, width) for line in above):
        return None
    columns = _unnamed_columns(sample)
    if columns is None:
        return None
    return TextLayout(
        delimiter, first_row, width, columns, False, stated_length_unit(above), stated_frame_rate(above)
    )


def _may_be_header(line: str, delimiter: str | None, width: int) -> bool:
    names_a_density = re.search(r"(?i)dens|dichte|\brho\b|ρ", line)
    return bool(names_a_density) or (holds_data(line) and sum(map(bool, split(line, delimiter))) >= width - 1)


def _header_cells(line: str, delimiter: str | None) -> list[str]:
    line = re.sub(f"(?i)^ *[{_COMMENT_MARKS}]+\\s*(?:columns?:)?", "", line)
    if delimiter is None:  # a unit stays with its name
        return re.findall(r"[^\s(\[/]+(?:\s*[(\[][^)\]]*[)\]]|\s*/\s*\S+|\s+in\s+\S+)?", line)
    return split(line, delimiter)


def _find_header(above: list[str], delimiter: str | None) -> tuple[int, list[Heading]] | None:
    """The last line that names person, time and place, and its headings."""
    for index in reversed(range(len(above))):
        for candidate in (delimiter, *_DELIMITERS):
            cells = _header_cells(above[index], candidate)
            if any(re.match(r"(?i)\s*(density|dichte|rho\b|ρ)", cell) for cell in cells):
                return None  # densities that someone has measured already make it a table
            headings = [read_heading(cell) for cell in cells]
            roles = {heading.role for heading in headings}
            if roles >= {"id", "x", "y"} and roles & {"frame", "time"}:
                return index, headings
    return None


def _named_layout(
    above: list[str], header: tuple[int, list[Heading]], delimiter: str | None, sample: list[list[str]]
) -> TextLayout:
    line, headings = header
    width = len(sample[0])
    filled = 1 + max(k for row in sample for k, cell in enumerate(row) if cell.strip())
    # A comment may name only the first columns.
    too_few = len(headings) < filled and holds_data(above[line])
    if too_few or any(heading.role for heading in headings[width:]):
        raise InputError(f"Line {line + 1} has {len(headings)} headings, but the rows have {width} columns.")
    column = {heading.role: k for k, heading in reversed(list(enumerate(headings)))}
    units = [heading.unit for heading in headings]
    for index in range(line + 1, len(above)):
        if holds_data(above[index]):
            units = _unit_row(split(above[index], delimiter), units, index)

    frame_rate = stated_frame_rate(above)
    has_times = "time" in column and any(_is_number(row[column["time"]]) for row in sample)
    by_frame = "frame" in column and bool(frame_rate or not has_times)
    x_unit, y_unit = units[column["x"]], units[column["y"]]
    if x_unit and y_unit and x_unit != y_unit:
        raise InputError(f"It has x in {x_unit} and y in {y_unit}. Give both in one unit.")
    in_metres = re.search(r"(?i)startX|COORDCENTX", above[line])  # as Vadere and Viswalk write them
    simulators = (name for name, start in _SIMULATOR_HEADINGS.items() if above[line].startswith(start))
    return TextLayout(
        delimiter,
        len(above),
        width,
        (column["id"], column["frame" if by_frame else "time"], column["x"], column["y"]),
        ids_are_names=not any(_is_number(row[column["id"]]) for row in sample),
        length_unit=x_unit or y_unit or stated_length_unit(above) or ("m" if in_metres else None),
        frame_rate=frame_rate if by_frame else None,
        time_unit=None if by_frame else _seconds_in(units[column["time"]] or "s"),
        simulator=next(simulators, None) if len(headings) == width and not by_frame else None,
        header=above[line],
    )


def _unit_row(cells: list[str], units: list[str | None], index: int) -> list[str | None]:
    """Pathfinder, for one, gives the units in a row under the headings."""
    if any(map(_is_number, cells)):
        raise InputError(f"Line {index + 1} is damaged: it holds neither units nor a whole row.")
    stated = [unit_named(cell) for cell in cells] + [None] * len(units)
    return [new or old for old, new in zip(units, stated, strict=False)]


def _seconds_in(unit: str) -> float:
    if unit not in SECONDS:
        raise InputError(f"Its times are in {unit!r}. Give them in {', '.join(SECONDS)}.")
    return SECONDS[unit]


def _unnamed_columns(sample: list[list[str]]) -> tuple[int, int, int, int] | None:
    """Without headings: id and frame, in the order in which people move in small steps, then x and y."""
    values = np.array([list(map(number, row[:4])) for row in sample if all(map(_is_number, row[:4]))])
    if len(values) < 3 or np.abs(values).max() > 1e15 or (values[:, :2] % 1).any():
        return None
    strides = {(who, when): _usual_stride(values, who, when) for who, when in ((0, 1), (1, 0))}
    who, when = min(strides, key=strides.__getitem__)
    return (who, when, 2, 3) if math.isfinite(strides[who, when]) else None


def _usual_stride(values: np.ndarray, who: int, when: int) -> float:
    """The median distance between a person's successive rows; infinite if few rows have a successor."""
    changes = np.diff(values[np.lexsort((values[:, when], values[:, who]))], axis=0)
    moves = changes[(changes[:, who] == 0) & (changes[:, when] > 0)]
    return float(np.median(np.hypot(moves[:, 2], moves[:, 3]))) if 2 * len(moves) > len(values) else math.inf
