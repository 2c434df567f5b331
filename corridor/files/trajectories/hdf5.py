"""The HDF5 files of the Jülich pedestrian data archive."""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from corridor.errors import InputError, Message, Stop, check
from corridor.files.trajectories import hdf5_process
from corridor.files.trajectories.geometry import wkt_outline
from corridor.files.trajectories.headings import stated_length_unit
from corridor.files.trajectories.tracks import PIECE_ROWS, Contents, Rows

SIGNATURE = b"\x89HDF\r\n\x1a\n"
_COLUMNS = ("id", "frame", "x", "y")
_MAX_SECONDS = 15
_POLLS_PER_SECOND = 10


def read_hdf5(path: Path, stop: Stop) -> Contents:
    stated = _attributes(path, stop)
    if not set(_COLUMNS) <= set(stated["columns"]):
        raise InputError("This HDF5 file has no dataset 'trajectory' with id, frame, x and y.")
    notes: list[Message] = []
    outline = wkt_outline([stated["geometry"]], notes) if stated["geometry"] else ()
    length_unit = stated_length_unit([stated["x"]]) or "m"
    return Contents(_pieces(path), stated["rows"], length_unit, stated["fps"], outline=outline, notes=notes)


def _damaged(complaint: str) -> InputError:
    state = (
        "cut off"
        if "truncated" in complaint
        else "open in another program"
        if "lock " in complaint
        else "damaged"
    )
    return InputError(f"This HDF5 file is {state}. Copy or download it again.")


def _attributes(path: Path, stop: Stop) -> dict[str, Any]:
    with subprocess.Popen(
        [sys.executable, "-P", hdf5_process.__file__, path],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as process:
        try:
            for _ in range(_MAX_SECONDS * _POLLS_PER_SECOND):
                check(stop)
                with suppress(subprocess.TimeoutExpired):
                    answer, complaint = process.communicate(timeout=1 / _POLLS_PER_SECOND)
                    if process.returncode:
                        raise _damaged(complaint.decode(errors="replace"))
                    return json.loads(answer)
        finally:
            process.kill()
    raise InputError(f"This HDF5 file seems damaged: its description takes over {_MAX_SECONDS} s to read.")


def _pieces(path: Path) -> Iterator[Rows]:
    import h5py

    try:
        with h5py.File(path, "r") as file:
            # Asking for plain numbers also keeps h5py from overrunning its memory where a type is damaged.
            table = file["trajectory"].astype(np.dtype([(name, float) for name in _COLUMNS]))
            for first in range(0, len(table), PIECE_ROWS):
                piece = table[first : first + PIECE_ROWS]
                yield Rows(*(piece[name].ravel() for name in _COLUMNS))
    except (OSError, KeyError, RuntimeError, TypeError, ValueError) as error:
        raise _damaged(str(error)) from None
