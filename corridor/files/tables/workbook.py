"""The cells of an xlsx, xls or ods workbook, as text."""

import io
import json
import math
import subprocess
import sys
import zipfile

from corridor.errors import InputError
from corridor.files.tables import workbook_process
from corridor.files.tables.number_format import Exact, numeric
from corridor.files.tables.vocabulary import plain

MAX_UNPACKED_BYTES = 40_000_000
MAX_CELLS = 2_000_000
MAX_SECONDS = 30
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


def read_sheets(data: bytes) -> dict[str, list[list[str]]]:
    if data.startswith(_ZIP):
        _check_unpacked_size(data)
    try:
        done = subprocess.run(
            [sys.executable, "-P", workbook_process.__file__, str(MAX_CELLS)],
            input=data,
            capture_output=True,
            timeout=MAX_SECONDS,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"The workbook takes more than {MAX_SECONDS} s to read. {SMALLER}") from None
    if done.returncode:
        raise InputError(_FAULTS.get(done.stderr.decode(errors="replace").strip(), _FAULTS["damaged"]))
    return {
        name: _with_percent_headings([[_text(value) for value in row] for row in rows])
        for name, rows in json.loads(done.stdout).items()
    }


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
