"""Telling a file of trajectories from others, and reading it into `Tracks`."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from corridor.errors import InputError, Message, Progress, Stop, check, never
from corridor.files.atomic import PathLike
from corridor.files.child import in_child
from corridor.files.scenario_file import load_scenario
from corridor.files.side_file import record_path
from corridor.files.text import decode
from corridor.files.trajectories.loaders import read_hdf5, read_jupedsim, read_pathfinder_json
from corridor.files.trajectories.scale import ScaleNeeded, check_given, find_scale, override_notes
from corridor.files.trajectories.text_layout import find_layout
from corridor.files.trajectories.text_rows import first_lines, read_text
from corridor.files.trajectories.timing import even_tracks
from corridor.files.trajectories.tracks import Contents, Rows, Tracks, TrajectoryFile, check_row_count
from corridor.scenario import Scenario

SUFFIXES = (".txt", ".csv", ".tsv", ".dat", ".h5", ".hdf5", ".sqlite", ".db", ".traj", ".pp", ".json")
"""For file dialogs. Reading goes by what a file holds, whatever its name."""
_LARGEST_NUMBER = 2.0**53
_SMALL_BYTES = 5 * 10**6
"""Less text than this is read sooner than a child process has imported PedPy."""
_PATIENCE_S, _PATIENCE_S_PER_MB = 30, 0.5


def _format(path: Path) -> str:
    if path.exists() and not path.is_file():
        raise InputError("It is not a file.")
    with path.open("rb") as file:
        start = file.read(20_000)
    if start.startswith(b"\x89HDF\r\n\x1a\n"):
        return "hdf5"
    if start.startswith(b"SQLite format 3\0"):
        return "sqlite"
    return "json" if re.match(r'(?s)\s*\{\s*"\d+"\s*:\s*\{.*"position"', decode(start)) else "text"


def holds_trajectories(path: PathLike) -> bool:
    """Judged quickly from the start of the file, without PedPy. False for what cannot be opened."""
    source = Path(path)
    try:
        return source.is_file() and (_format(source) != "text" or bool(find_layout(first_lines(source))))
    except InputError:
        return True  # they are trajectories, and reading will say what is wrong with them
    except OSError:
        return False


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Puts the file's name before any refusal."""
    try:
        yield
    except ScaleNeeded:
        raise
    except InputError as error:
        message = error.message
        raise InputError(f"{path.name}: {message.cause}", message.in_command, message.in_window) from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {(error.strerror or str(error)).lower()}.") from None


def read_tracks(file: TrajectoryFile, stop: Stop = never, progress: Progress | None = None) -> Tracks:
    """Raises ScaleNeeded, before the bulk of a text is read, or another InputError."""

    def advance(done: int, total: int) -> None:
        check(stop)
        if progress:
            progress(done, total)

    check_given(file)
    with naming(file.path), TemporaryDirectory(prefix="corridor-", ignore_cleanup_errors=True) as folder:
        read, size = partial(_read, file, Path(folder) / "copy"), file.path.stat().st_size
        # On a damaged binary file of any size, a library may hang or crash.
        if _format(file.path) in ("text", "json") and size < _SMALL_BYTES:
            return read(advance)
        return in_child(read, _PATIENCE_S + _PATIENCE_S_PER_MB * size / 10**6, stop, advance)


def _read(file: TrajectoryFile, copy: Path, progress: Progress) -> Tracks:
    contents = _contents(file.path, copy, progress)
    pieces = iter(contents.pieces)
    first = next(pieces, Rows(*np.empty((4, 0))))
    _check_numbers(first, contents)
    scale = find_scale(file, contents, first)
    rows = Rows.joined([first, *pieces])
    _check_numbers(rows, contents)
    rows = _with_places(rows, contents.notes)
    # Dividing makes 180 cm exactly 1.8 m, as it does in PedPy.
    per_metre = 1 / scale.metres
    tracks = even_tracks(rows._replace(x=rows.x / per_metre, y=rows.y / per_metre), scale.seconds)
    return replace(
        tracks,
        outline=contents.outline,
        scenario=_recorded_scenario(file.path, tracks) if contents.is_own_export else None,
        notes=(*contents.notes, *override_notes(file, contents), *tracks.notes),
    )


def _contents(path: Path, copy: Path, progress: Progress) -> Contents:
    match _format(path):
        case "hdf5":
            return read_hdf5(path)
        case "sqlite":
            return read_jupedsim(path)
        case "json":
            return read_pathfinder_json(path, copy)
    return read_text(path, copy, progress)


def _check_numbers(rows: Rows, contents: Contents) -> None:
    def unusable(values: np.ndarray, whole: bool) -> np.ndarray:
        return ~(np.abs(values) < _LARGEST_NUMBER) | (whole & (values != np.floor(values)))

    check_row_count(len(rows.id))
    by_frame = contents.time_unit is None
    clock_fault = "its frame is not a whole number" if by_frame else "its time is not a number"
    faults = {
        "its id is not a whole number": unusable(rows.id, whole=True),
        clock_fault: unusable(rows.clock, whole=by_frame),
        "its x or y is out of all range": np.fmax(np.abs(rows.x), np.abs(rows.y)) > _LARGEST_NUMBER,
    }
    for fault, has_it in faults.items():
        if has_it.any():
            raise InputError(f"Row {has_it.argmax() + 1:,} of the data is damaged: {fault}.")


def _with_places(rows: Rows, notes: list[Message]) -> Rows:
    """Without the rows in which a tracker lost someone."""
    lost = np.isnan(rows.x) | np.isnan(rows.y)
    if lost.all():
        raise InputError("It holds no positions.")
    if not lost.any():
        return rows
    notes.append(Message(f"Left out {lost.sum():,} of {len(lost):,} rows, which have no x or y."))
    return Rows(*(column[~lost] for column in rows))


def _recorded_scenario(path: Path, tracks: Tracks) -> Scenario | None:
    """The scenario in the record beside our own export, if it is there and the tracks fit its floor."""
    with suppress(InputError):
        scenario = load_scenario(record_path(path))
        length, width = ((cells + 2) * scenario.cell_size for cells in (scenario.length, scenario.width))
        if tracks.x.max() <= length and tracks.y.max() <= width:
            return scenario
    return None
