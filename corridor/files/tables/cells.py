"""A text table or a workbook as rows of cells, however it was saved."""

import csv
import io
import math
import re
import unicodedata
import warnings
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from corridor.errors import InputError
from corridor.files.text import decode

MAX_BYTES = 10_000_000
MAX_UNPACKED_BYTES = 40_000_000
MAX_ROWS = 250_000
MAX_LINE = 50_000
MAX_WORKBOOK_CELLS = 2_000_000

SPACES = " "
"""The separator of a table whose cells are set apart by any run of blanks."""

_NUMBER = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?")
_WORD = re.compile(r'"[^"]*"|\S+')
_SAMPLE_LINES = 400
_LONGEST_NUMBER = 64
_SMALLER = "Keep only the density and speed columns, or fewer rows. Trajectory files cannot be used."


class Row(NamedTuple):
    line: int
    cells: list[str]
    text: str


@dataclass(frozen=True)
class Table:
    """The rows that hold anything. A sheet of a workbook has no separator."""

    rows: list[Row]
    separator: str | None
    sheet: str = ""


def number(cell: str) -> float | None:
    """The finite number in a cell, written with a decimal point or comma."""
    if len(cell) > _LONGEST_NUMBER or not _NUMBER.fullmatch(cell):
        return None
    value = float(cell.replace(",", "."))
    return value if math.isfinite(value) else None


def numeric(cells: list[str]) -> list[int]:
    """The positions of the cells that hold a number."""
    return [index for index, cell in enumerate(cells) if number(cell) is not None]


def read_tables(path: Path) -> list[Table]:
    """The table of a text file, or one for each sheet of a workbook that holds anything."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror or error}.") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"The file is larger than the limit of {MAX_BYTES // 10**6} MB. {_SMALLER}")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old or password-protected Office file. Save it as plain xlsx or CSV.")
    tables = _workbook(data) if data.startswith(b"PK\x03\x04") else [_text_table(decode(data))]
    tables = [table for table in tables if table.rows]
    if not tables:
        raise InputError("The file is empty.")
    return tables


def split(text: str, separator: str) -> list[str]:
    if separator == SPACES:
        return [word.strip('"').strip() for word in _WORD.findall(text)]
    if '"' not in text:
        return [cell.strip() for cell in text.split(separator)]
    return [cell.strip() for cell in next(csv.reader([text], delimiter=separator, skipinitialspace=True))]


def _plain(text: str) -> str:
    """Ordinary spaces, digits, powers and minus signs in place of the typographic ones."""
    return unicodedata.normalize("NFKC", text).replace("\u2212", "-").replace("\ufeff", "")


def _text_table(text: str) -> Table:
    if "\0" in text or text.startswith("%PDF"):
        raise InputError("This is not a table. Give a text table (CSV, TXT, DAT) or an xlsx workbook.")
    lines = _plain(text).rstrip().split("\n")
    _check_rows(len(lines))
    if max(map(len, lines)) > MAX_LINE:
        raise InputError(f"This is not a table: it has a line of more than {MAX_LINE:,} characters.")
    separator = _separator([line for line in lines if line.strip()][:_SAMPLE_LINES])
    rows = [row for row in _rows(lines, separator) if any(row.cells) and not row.text.startswith("```")]
    return Table(rows, separator)


def _check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise InputError(f"The file has more than the limit of {MAX_ROWS:,} rows. {_SMALLER}")


def _separator(lines: list[str]) -> str:
    """The separator that yields the most rows of numbers, with the least left over."""

    def score(separator: str) -> float:
        rows = [[cell for cell in split(line, separator) if cell] for line in lines]
        counts = [(len(numeric(row)), len(row)) for row in rows]
        # Commas and blanks also occur inside cells, so they have to explain a row better to win.
        if separator in (",", SPACES):
            return sum(0.5 + 0.4 * found / cells for found, cells in counts if found >= 2)
        return sum(found >= 2 for found, _ in counts)

    scores = {separator: score(separator) for separator in (";", "\t", "|", ",", SPACES)}
    best = max(scores, key=scores.__getitem__)
    if not scores[best]:
        return next((separator for separator in ";\t|," if separator in lines[-1]), SPACES) if lines else ","
    if best == "\t" and _aligned_with_tabs(lines):
        return SPACES
    return best


def _aligned_with_tabs(lines: list[str]) -> bool:
    """Whether runs of tabs line the columns up, rather than mark empty cells."""
    rows = [cells for cells in (split(line, "\t") for line in lines) if len(numeric(cells)) >= 2]
    filled = {(sum(map(bool, cells)), len(numeric(cells))) for cells in rows}
    return len(filled) == 1 and len({tuple(numeric(cells)) for cells in rows}) > 1


def _rows(lines: list[str], separator: str) -> list[Row]:
    if separator != SPACES:
        # A quoted cell may span lines. Where quotes do not pair up, each line stands alone instead.
        ended = (line + "\n" for line in lines)
        reader = csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=True)
        rows, start = [], 0
        try:
            for cells in reader:
                text = " ".join(lines[start : reader.line_num])
                rows.append(Row(start + 1, [" ".join(cell.split()) for cell in cells], text))
                start = reader.line_num
        except csv.Error:
            pass
        else:
            return rows
    return [Row(line, split(text, separator), text) for line, text in enumerate(lines, 1)]


def _workbook(data: bytes) -> list[Table]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES // 10**6
            raise InputError(f"The workbook unpacks to more than the limit of {limit} MB. {_SMALLER}")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            try:
                return [_sheet(sheet) for sheet in book.worksheets]
            finally:
                book.close()
    except InputError:
        raise
    except Exception:  # openpyxl has no error class of its own for a damaged file
        raise InputError("This is not a readable xlsx workbook. Save it again as xlsx or CSV.") from None


def _sheet(sheet: Any) -> Table:
    sheet.reset_dimensions()  # some programs record a wrong size, which would cut rows off
    rows, seen = [], 0
    for line, found in enumerate(sheet.iter_rows(), 1):
        seen += len(found)
        if seen > MAX_WORKBOOK_CELLS:
            raise InputError(f"A sheet has more than the limit of {MAX_WORKBOOK_CELLS:,} cells. {_SMALLER}")
        cells = [_cell(cell) for cell in found]
        if any(cells):
            rows.append(Row(line, cells, "\t".join(cells)))
            _check_rows(len(rows))
    if rows and not any(any(row.cells[1:]) for row in rows):
        # Excel leaves a CSV file in one column when it expects another separator.
        pasted = {row.line: row.cells[0] for row in rows}
        table = _text_table("\n".join(pasted.get(line, "") for line in range(1, rows[-1].line + 1)))
        return Table(table.rows, table.separator, sheet.title)
    return Table(rows, None, sheet.title)


def _cell(cell: Any) -> str:
    if cell.value is None:
        return ""
    if isinstance(cell.value, float) and cell.number_format.endswith("%"):
        return f"{100 * cell.value:g}%"  # the heading of a percentile
    return " ".join(_plain(str(cell.value)).split())
