"""The cells of an xlsx, xls or ods workbook, as text."""

import io
import math
import re
import sys
import zipfile
import zlib
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from corridor.child import ChildFailed, ChildHung, in_child
from corridor.errors import InputError, Progress, Stop, never
from corridor.files.tables.number_format import Exact, numeric
from corridor.files.tables.vocabulary import plain

MAX_UNPACKED_BYTES = 40_000_000
MAX_CELLS = 2_000_000
MAX_SECONDS = 30
MAX_MEMORY = 2**31
SMALLER = "Keep only the density and speed columns, or fewer rows."

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FAULTS = {
    "password": "The workbook is protected by a password. Save it without one.",
    "large": f"A sheet has more than the limit of {MAX_CELLS:,} cells. {SMALLER}",
    "damaged": "This is not a readable workbook: it is damaged, of another kind, or has cells far outside "
    "its table. Save the table again as xlsx or CSV.",
}


_FORMULA = re.compile(rb"(?:</f>|<f\b[^<>]*/>)\s*(?:<v>([^<]*))?")
_UNSAVED_FORMULAS = (
    "The workbook has formulas with no saved values, which read as empty or 0. "
    "Open it in a spreadsheet program, recalculate it and save it again."
)


class Workbook(NamedTuple):
    """The rows of each sheet by its name, the names of the hidden ones, and any warning about formulas."""

    sheets: dict[str, list[list]]
    hidden: list[str]
    warning: str = ""


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def read_workbook(data: bytes, stop: Stop = never) -> Workbook:
    """Read every sheet, with each cell as text."""
    is_zip = data.startswith(_ZIP)
    if is_zip:
        _check_unpacked_size(data)
    try:
        book = in_child(partial(_read_cells, data), MAX_SECONDS, stop)
    except ChildHung:
        raise InputError(f"The workbook takes more than {MAX_SECONDS} s to read. {SMALLER}") from None
    except (ChildFailed, MemoryError):
        raise InputError(_FAULTS["damaged"]) from None
    sheets = {
        name: _with_percent_headings([[_text(value) for value in row] for row in rows])
        for name, rows in book.sheets.items()
    }
    return Workbook(sheets, book.hidden, _UNSAVED_FORMULAS if is_zip and _has_unsaved_formulas(data) else "")


def _read_cells(data: bytes, _: Progress) -> Workbook:
    """Read the values in each sheet. This is only for a child process.

    Calamine aborts on some damaged files, and sets aside memory for every cell up to the farthest in use.
    """
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        hidden = [sheet.name for sheet in book.sheets_metadata if sheet.visible != SheetVisibleEnum.Visible]
        sheets = [book.get_sheet_by_name(name) for name in names]
        if not any(sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > MAX_CELLS for sheet in sheets):
            return Workbook({sheet.name: sheet.to_python(skip_empty_area=False) for sheet in sheets}, hidden)
    except Exception as error:
        raise InputError(_FAULTS["password" if isinstance(error, PasswordError) else "damaged"]) from None
    raise InputError(_FAULTS["large"])


def _check_unpacked_size(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError(_FAULTS["damaged"]) from None
    if unpacked > MAX_UNPACKED_BYTES:
        limit = MAX_UNPACKED_BYTES // 10**6
        raise InputError(f"The workbook unpacks to more than the limit of {limit} MB. {SMALLER}")


def _has_unsaved_formulas(data: bytes) -> bool:
    """Whether an xlsx was written by a program that does not calculate: it saves no values, or 0."""
    with suppress(zipfile.BadZipFile, zlib.error, RuntimeError), zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
        values = [value for name in parts for value in _FORMULA.findall(archive.read(name))]
        return bool(values) and set(values) <= {b"", b"0"}
    return False


def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return Exact(str(value).removesuffix(".0"))
    return " ".join(plain(str(value)).split())


def _with_percent_headings(rows: list[list[str]]) -> list[list[str]]:
    """Restore the headings 10 %, 50 % and 90 %, which a spreadsheet stores as 0.1, 0.5 and 0.9."""
    filled = (row for row in rows if len(numeric(row)) >= 2)
    first, below = next(filled, []), next(filled, [])
    shares = [float(cell) for cell in first if isinstance(cell, Exact)]
    is_band = bool(shares) and 0 < shares[0] < 0.5 and math.isclose(shares[0] + shares[-1], 1)
    if is_band and len(shares) < len(numeric(below)):
        first[:] = [f"{100 * float(cell):g}%" if isinstance(cell, Exact) else cell for cell in first]
    return rows
