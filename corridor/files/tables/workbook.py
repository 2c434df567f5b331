"""The cells of an xlsx, xls or ods workbook, as text."""

import io
import math
import sys
import zipfile
from contextlib import suppress
from functools import partial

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


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def read_sheets(data: bytes, stop: Stop = never) -> dict[str, list[list[str]]]:
    """The rows of each sheet, by its name."""
    if data.startswith(_ZIP):
        _check_unpacked_size(data)
    try:
        sheets = in_child(partial(_read_cells, data), MAX_SECONDS, stop)
    except ChildHung:
        raise InputError(f"The workbook takes more than {MAX_SECONDS} s to read. {SMALLER}") from None
    except (ChildFailed, MemoryError):
        raise InputError(_FAULTS["damaged"]) from None
    return {
        name: _with_percent_headings([[_text(value) for value in row] for row in rows])
        for name, rows in sheets.items()
    }


def _read_cells(data: bytes, _: Progress) -> dict[str, list[list]]:
    """The values in each sheet. Only for a child process.

    Calamine aborts on some damaged files, and sets aside memory for every cell up to the farthest in use.
    """
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        sheets = [book.get_sheet_by_name(name) for name in names]
        if not any(sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > MAX_CELLS for sheet in sheets):
            return {sheet.name: sheet.to_python(skip_empty_area=False) for sheet in sheets}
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


def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return Exact(str(value).removesuffix(".0"))
    return " ".join(plain(str(value)).split())


def _with_percent_headings(rows: list[list[str]]) -> list[list[str]]:
    """A spreadsheet stores the headings 10 %, 50 % and 90 % as the numbers 0.1, 0.5 and 0.9."""
    filled = (row for row in rows if len(numeric(row)) >= 2)
    first, below = next(filled, []), next(filled, [])
    shares = [float(cell) for cell in first if isinstance(cell, Exact)]
    is_band = bool(shares) and 0 < shares[0] < 0.5 and math.isclose(shares[0] + shares[-1], 1)
    if is_band and len(shares) < len(numeric(below)):
        first[:] = [f"{100 * float(cell):g}%" if isinstance(cell, Exact) else cell for cell in first]
    return rows
