"""The HDF5 files of the Jülich pedestrian data archive."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from corridor.errors import InputError, Message, Stop
from corridor.files.trajectories.geometry import outline_from
from corridor.files.trajectories.headings import stated_length_unit
from corridor.files.trajectories.tracks import PIECE_ROWS, Contents, Rows

SIGNATURE = b"\x89HDF\r\n\x1a\n"
_COLUMNS = ("id", "frame", "x", "y")


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import h5py

    try:
        with h5py.File(path, "r") as file:
            yield file
    except InputError:
        raise
    except (OSError, KeyError, RuntimeError, TypeError, ValueError) as error:
        state = "cut off" if "truncated" in str(error) else "damaged"
        raise InputError(f"This HDF5 file is {state}: {error}. Copy or download it again.") from None


def read_hdf5(path: Path, stop: Stop) -> Contents:
    with _opened(path) as file:
        table = file["trajectory"] if "trajectory" in file else None  # noqa: SIM401 (get hides damage)
        names = getattr(getattr(table, "dtype", None), "names", None) or ()
        if table is None or not set(_COLUMNS) <= set(names):
            raise InputError("This HDF5 file has no dataset 'trajectory' with id, frame, x and y.")
        frame_rate = np.asarray(table.attrs["fps"], float).item() if "fps" in table.attrs else None
        length_unit = stated_length_unit([str(table.attrs.get("x"))]) or "m"
        row_count, has_geometry = len(table), "wkt_geometry" in file.attrs
    notes: list[Message] = []
    outline = outline_from(lambda: _walkable_area(path), notes) if has_geometry else ()
    return Contents(_pieces(path), row_count, length_unit, frame_rate, outline=outline, notes=notes)


def _walkable_area(path: Path) -> Any:
    import pedpy

    return pedpy.load_walkable_area_from_ped_data_archive_hdf5(trajectory_file=path).polygon


def _pieces(path: Path) -> Iterator[Rows]:
    with _opened(path) as file:
        # Asking for plain numbers also keeps h5py from overrunning its memory where a type is damaged.
        table = file["trajectory"].astype(np.dtype([(name, float) for name in _COLUMNS]))
        for first in range(0, len(table), PIECE_ROWS):
            piece = table[first : first + PIECE_ROWS]
            yield Rows(*(piece[name] for name in _COLUMNS))
