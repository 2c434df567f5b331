"""The start of a text file, split into comments, headings and rows of cells."""

import csv
import math
import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from corridor.errors import InputError
from corridor.files.text import open_text
from corridor.files.trajectories.headings import ROLES, read_heading

# None is any white space. It comes last, since the others leave spaces around and within cells.
_DELIMITERS = (";", "|", "\t", ",", None)
_COMMENT_MARKS = "#*%"
_MISSING = ("", "na", "n/a", "null", "none")
_FIRST_CHARACTERS = 100_000
_DELIMITER_ROWS = 400
_LONGEST_LINE = 5_000


class TextSample(NamedTuple):
    """The first lines of a text. It has at least one row."""

    delimiter: str | None
    above: list[str]
    """The lines before the first row: comments, headings and units."""
    header_line: int
    """Which of those holds the headings, if there are any."""
    headings: list[str]
    rows: list[list[str]]
    """The cells of the rows that have the usual number of columns."""
    mentions_density: bool
    """Densities that someone has measured already make it a table."""

    @property
    def width(self) -> int:
        return len(self.rows[0])

    @property
    def headings_fit(self) -> bool:
        """Whether each heading stands over its column. A comment may name only the first columns."""
        if not self.headings:
            return False
        filled = 1 + max(k for row in self.rows for k, cell in enumerate(row) if cell.strip())
        too_few = len(self.headings) < filled and holds_data(self.above[self.header_line])
        too_many = any(read_heading(text).role in ROLES for text in self.headings[self.width :])
        return not (too_few or too_many)

    @property
    def first_row(self) -> str:
        return f"Its first row is: {', '.join(map(short_cell, self.rows[0][:20]))}."

    def has_numbers(self, place: int) -> bool:
        return any(is_number(row[place]) for row in self.rows)


def holds_data(line: str) -> bool:
    """Whether a line is neither a comment nor an empty row."""
    start = line.lstrip(' \t\n,;|"\xa0\ufeff\x1a')
    return start[:1] not in _COMMENT_MARKS or start.startswith(("#DIV/0!", "#N/A", "#VALUE!", "#REF!"))


def split(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        return line.partition("#")[0].split()
    if '"' not in line:
        return line.rstrip("\n").split(delimiter)
    return next(csv.reader([line[:_LONGEST_LINE]], delimiter=delimiter))


def number(cell: str) -> float:
    """Read a number as people and spreadsheets write it; NaN for an empty cell. Raises ValueError."""
    text = cell.strip().strip('"').replace(",", ".").replace("−", "-")
    return math.nan if text.lower() in _MISSING else float(text)


def is_number(cell: str) -> bool:
    try:
        return math.isfinite(number(cell))
    except ValueError:
        return False


def short_cell(cell: str) -> str:
    """Write a cell so that it can be taken in at a glance: 9.0000000e-01 becomes 0.9."""
    return f"{number(cell):.14g}" if is_number(cell) else cell.strip()[:24]


def sample_text(path: Path) -> TextSample | None:
    """Split the start of a file. Return None if no line has the three numbers of a time and a place."""
    with open_text(path) as file:
        lines = [line[:_LONGEST_LINE] for line in file.read(_FIRST_CHARACTERS).split("\n")]
        if file.read(1):
            lines.pop()  # it is only the start of a line
    delimiter = max(_DELIMITERS, key=lambda each: _usual_width(_rows(lines[-_DELIMITER_ROWS:], each))[1])
    rows = _rows(lines, delimiter)
    if rows.get(0, [])[:4] == ["", "0", "1", "2"]:
        del rows[0]  # pandas heads columns that have no names with their numbers
    if not rows:
        if _known_header(lines, delimiter):
            raise InputError("It has headings, but no rows of numbers. It may be cut off.")
        return None
    width = _usual_width(rows)[0]
    above = lines[: min(index for index, row in rows.items() if len(row) >= min(width, 4))]
    header = _known_header(above, delimiter)
    mentions_density = not header and any(re.search(r"(?i)dens|dichte|\brho\b|ρ", line) for line in above)
    line, headings = header or _other_header(above, delimiter, width)
    whole_rows = [row for row in rows.values() if len(row) == width]
    return TextSample(delimiter, above, line, headings, whole_rows, mentions_density)


def _rows(lines: list[str], delimiter: str | None) -> dict[int, list[str]]:
    """Return the cells of each line that could hold a time and a place, by the index of the line."""
    cells = {index: split(line, delimiter) for index, line in enumerate(lines) if holds_data(line)}
    return {index: row for index, row in cells.items() if sum(map(is_number, row)) >= 3}


def _usual_width(rows: dict[int, list[str]]) -> tuple[int, int]:
    """Return the most common number of columns, and how many rows have it."""
    return Counter(map(len, rows.values())).most_common(1)[0] if rows else (0, 0)


def _header_cells(line: str, delimiter: str | None) -> list[str]:
    line = re.sub(f"(?i)^ *[{_COMMENT_MARKS}]+\\s*(?:columns?:)?", "", line)
    if delimiter is None:  # a unit stays with its name
        return re.findall(r"[^\s(\[/]+(?:\s*[(\[][^)\]]*[)\]]|\s*/\s*\S+|\s+in\s+\S+)?", line)
    return split(line, delimiter)


def _known_header(above: list[str], delimiter: str | None) -> tuple[int, list[str]] | None:
    """Find the last line that names person, time and place, unless a density is named first."""
    for index in reversed(range(len(above))):
        for candidate in (delimiter, *_DELIMITERS):
            cells = _header_cells(above[index], candidate)
            if any(re.match(r"(?i)\s*(density|dichte|rho\b|ρ)", cell) for cell in cells):
                return None
            roles = {read_heading(cell).role for cell in cells}
            if roles >= {"id", "x", "y"} and roles & {"frame", "time"}:
                return index, cells
    return None


def _other_header(above: list[str], delimiter: str | None, width: int) -> tuple[int, list[str]]:
    """Find the line with a word for about every column. Of two, the shorter has the units."""
    cells = {index: _header_cells(line, delimiter) for index, line in enumerate(above) if holds_data(line)}
    full = [index for index in cells if sum(map(bool, cells[index])) >= width - 1]
    line = max(full[-2:], key=lambda index: len(above[index]), default=-1)
    return line, cells.get(line, [])
