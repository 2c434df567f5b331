"""A text table or a workbook as rows of cells, however it was saved."""

import csv
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from corridor.errors import InputError
from corridor.files.tables.headings import is_unit_of_a_value
from corridor.files.tables.number_format import is_number, numeric
from corridor.files.tables.vocabulary import NAMES, is_a, plain, words_of
from corridor.files.tables.workbook import OLD_OFFICE, SMALLER, ZIP, read_workbook
from corridor.files.text import decode

MAX_BYTES = 10_000_000
MAX_ROWS = 250_000
MAX_LINE = 50_000

SPACES = " "
"""The separator of a table whose cells are set apart by any run of blanks."""

_WORD = re.compile(r'"[^"]*"|\S+')
_COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/A|NV)|%|//)")  # but not #DIV/0! or #N/A
_DECORATION = re.compile(r"```.*|(?=.*(---|===))[-=+|: ]+")
_SAMPLE_LINES = 400
_TOO_LONG = f"The file has more than the limit of {MAX_ROWS:,} rows. {SMALLER}"
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "gb18030", "cp932", "cp949")


class Row(NamedTuple):
    """A line of a table: its number in the file, its cells and its text."""

    line: int
    cells: list[str]
    text: str

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def is_comment(self) -> bool:
        return bool(_COMMENT.match(self.text))

    @property
    def is_data(self) -> bool:
        return not (self.is_comment or self.numbers_the_columns) and len(numeric(self.cells)) >= 2

    @property
    def numbers_the_columns(self) -> bool:
        """Whether it is the header that pandas writes for columns without names."""
        return self.line == 1 and self.cells == ["", *map(str, range(len(self.cells) - 1))]


class Table(NamedTuple):
    """The rows of a file or a sheet that hold anything. A sheet has no separator."""

    rows: list[Row]
    separator: str | None
    sheet: str = ""
    is_hidden: bool = False


def read_tables(path: Path) -> tuple[list[Table], str]:
    """Read the table of a text, or those of a workbook's sheets and any warning about its formulas."""
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise InputError(f"The file is larger than the limit of {MAX_BYTES // 10**6} MB. {SMALLER}")
    if data.startswith((ZIP, OLD_OFFICE)):
        sheets, warning = read_workbook(data)
        tables = [Table(*_sheet_rows(cells), name, is_hidden) for name, is_hidden, cells in sheets]
    else:
        tables, warning = [Table(*_text_rows(decode(data, _code_page(data))))], ""
    if not any(table.rows for table in tables):
        raise InputError(warning or "The file is empty.")
    return [table for table in tables if table.rows], warning


def split(text: str, separator: str) -> list[str]:
    """Split a line into cells. Between blanks, quoted text is one cell, and so is a number with its unit."""
    if separator != SPACES:
        reader = csv.reader([text], delimiter=separator, skipinitialspace=True)
        return [cell.strip() for cell in (next(reader) if '"' in text else text.split(separator))]
    cells: list[str] = []
    for word in _WORD.findall(text):
        if cells and is_unit_of_a_value(word) and is_number(cells[-1]) and not is_number(word):
            cells[-1] += f" {word}"
        else:
            cells.append(word.strip('"').strip())
    return cells


def _code_page(data: bytes) -> str:
    """Choose the first of the spreadsheets' code pages in which the top of the file names a density."""
    for code_page in _CODE_PAGES:
        words = words_of(data[:2000].decode(code_page, "replace"))
        if any(is_a(NAMES["density"], word[:40]) for word in words):
            return code_page
    return _CODE_PAGES[0]


def _sheet_rows(cells: list[list[str]]) -> tuple[list[Row], str | None]:
    """Return a sheet's rows, and the separator of a CSV file that Excel has left in one column."""
    rows = [Row(line, row, "\t".join(row)) for line, row in enumerate(cells, 1) if any(row)]
    if len(rows) > MAX_ROWS:
        raise InputError(_TOO_LONG)
    if any(any(row.cells[1:]) for row in rows):
        return rows, None
    return _text_rows("\n".join("".join(row) for row in cells))


def _text_rows(text: str) -> tuple[list[Row], str]:
    """Return a text's rows and their separator."""
    if "\0" in text or text.startswith("%PDF"):
        raise InputError("This is not a table. Give a text (CSV, TXT, DAT) or a workbook (xlsx, xls, ods).")
    lines = plain(text).rstrip().split("\n")
    if len(lines) > MAX_ROWS:
        raise InputError(_TOO_LONG)
    if max(map(len, lines)) > MAX_LINE:
        raise InputError(f"This is not a table: it has a line of more than {MAX_LINE:,} characters.")
    separator = _separator([line for line in lines if line.strip()][:_SAMPLE_LINES])
    rows = [row for row in _rows(lines, separator) if any(row.cells) and not _DECORATION.fullmatch(row.text)]
    return rows, separator


def _separator(lines: list[str]) -> str:
    """Choose the separator that yields the most rows of numbers, with the least left over."""

    def score(separator: str) -> float:
        rows = [[cell for cell in split(line, separator) if cell] for line in lines]
        counts = [(len(numeric(row)), len(row)) for row in rows]
        # Commas and blanks also occur inside cells, so they have to explain a row better to win.
        if separator in (",", SPACES):
            return sum(0.5 + 0.4 * found / cells for found, cells in counts if found >= 2)
        return sum(found >= 2 for found, _ in counts)

    best = max((";", "\t", "|", ",", SPACES), key=score)
    if not score(best):
        return next((separator for separator in ";\t|," if separator in lines[-1]), SPACES) if lines else ","
    return SPACES if best == "\t" and _aligned_with_tabs(lines) else best


def _aligned_with_tabs(lines: list[str]) -> bool:
    """Whether runs of tabs line the columns up, rather than mark empty cells."""
    rows = [cells for cells in (split(line, "\t") for line in lines) if len(numeric(cells)) >= 2]
    filled = {(sum(map(bool, cells)), len(numeric(cells))) for cells in rows}
    return len(filled) == 1 and len({tuple(numeric(cells)) for cells in rows}) > 1


def _rows(lines: list[str], separator: str) -> list[Row]:
    """Split lines into rows. A quoted cell may span lines, unless the quotes do not pair up."""
    if separator != SPACES:
        ended = (line + "\n" for line in lines)
        reader = csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=True)
        rows, start = [], 0
        with suppress(csv.Error):
            for cells in reader:
                text = " ".join(lines[start : reader.line_num])
                rows.append(Row(start + 1, [" ".join(cell.split()) for cell in cells], text))
                start = reader.line_num
            return rows
    return [Row(line, split(text, separator), text) for line, text in enumerate(lines, 1)]
