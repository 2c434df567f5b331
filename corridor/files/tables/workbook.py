"""The cells of an xlsx, xls or ods workbook, as text."""

import io
import math
import re
import sys
import zipfile
from contextlib import suppress
from functools import partial

from corridor.child import ChildFailed, ChildHung, in_child
from corridor.errors import InputError, Progress
from corridor.files.tables.number_format import Exact, numeric
from corridor.files.tables.vocabulary import plain

MAX_UNPACKED_MB = 40
MAX_CELLS = 2_000_000
MAX_SECONDS = 30
MAX_MEMORY = 2**31
SMALLER = "Keep only the density and speed columns, or fewer rows."
ZIP, OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_FORMULA = re.compile(rb"(?:</f>|<f\b[^<>]*/>)\s*(?:<v>([^<]*))?")
_DAMAGED = (
    "This is not a readable workbook: it is damaged, of another kind, or has cells far outside "
    "its table. Save the table again as xlsx or CSV."
)
_UNSAVED_FORMULAS = (
    "The workbook has formulas with no saved values, which read as empty or 0. "
    "Open it in a spreadsheet program, recalculate it and save it again."
)

Sheet = tuple[str, bool, list[list]]
"""The name of a sheet, whether it is hidden, and its rows."""


def read_workbook(data: bytes) -> tuple[list[Sheet], str]:
    """Return every sheet with its cells as text, and any warning about formulas."""
    try:
        sheets, warning = in_child(partial(_read_values, data), MAX_SECONDS)
    except ChildHung:
        raise InputError(f"The workbook takes more than {MAX_SECONDS} s to read. {SMALLER}") from None
    except (ChildFailed, MemoryError):
        raise InputError(_DAMAGED) from None
    for _, _, rows in sheets:
        rows[:] = [list(map(_text, row)) for row in rows]
        _restore_percent_headings(rows)
    return sheets, warning


def _read_values(data: bytes, _: Progress) -> tuple[list[Sheet], str]:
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
        warning = _check_archive(data) if data.startswith(ZIP) else ""
        book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(data)), []
        for each in (each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet):
            sheet, is_hidden = book.get_sheet_by_name(each.name), each.visible != SheetVisibleEnum.Visible
            if sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > MAX_CELLS:
                raise InputError(f"A sheet has more than the limit of {MAX_CELLS:,} cells. {SMALLER}")
            sheets.append((each.name, is_hidden, sheet.to_python(skip_empty_area=False)))
    except PasswordError:
        raise InputError("The workbook is protected by a password. Save it without one.") from None
    except Exception as error:
        raise (error if isinstance(error, InputError) else InputError(_DAMAGED)) from None
    return sheets, warning


def _check_archive(data: bytes) -> str:
    """Refuse a workbook that is too large. Warn of one whose program saved formulas with no value, or 0."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_MB * 10**6:
            raise InputError(f"The workbook unpacks to more than {MAX_UNPACKED_MB} MB, the limit. {SMALLER}")
        parts = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
        values = {value for name in parts for value in _FORMULA.findall(archive.read(name))}
    return _UNSAVED_FORMULAS if values and values <= {b"", b"0"} else ""


def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return Exact(str(value).removesuffix(".0"))
    return " ".join(plain(str(value)).split())


def _restore_percent_headings(rows: list[list[str]]) -> None:
    """Restore the headings 10 %, 50 % and 90 %, which a spreadsheet stores as 0.1, 0.5 and 0.9."""
    filled = (row for row in rows if len(numeric(row)) >= 2)
    first, below = next(filled, []), next(filled, [])
    shares = [float(cell) for cell in first if isinstance(cell, Exact)]
    is_band = bool(shares) and 0 < shares[0] < 0.5 and math.isclose(shares[0] + shares[-1], 1)
    if is_band and len(shares) < len(numeric(below)):
        first[:] = [f"{100 * float(cell):g}%" if isinstance(cell, Exact) else cell for cell in first]
