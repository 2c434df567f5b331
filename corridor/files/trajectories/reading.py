"""Telling a file of trajectories from others, and reading it into `Tracks`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from corridor.errors import InputError, Message, Progress, Stop, check, never
from corridor.files.atomic import PathLike
from corridor.files.scenario_file import load_scenario
from corridor.files.side_file import record_path
from corridor.files.trajectories import hdf5, jupedsim, pathfinder
from corridor.files.trajectories.scale import Scale, ScaleNeeded, check_given, find_scale, override_notes
from corridor.files.trajectories.text_layout import find_layout
from corridor.files.trajectories.text_rows import first_lines, read_text
from corridor.files.trajectories.timing import even_tracks
from corridor.files.trajectories.tracks import (
    PIECE_ROWS,
    Contents,
    Rows,
    Tracks,
    TrajectoryFile,
    check_row_count,
)
from corridor.scenario import Scenario

SUFFIXES = (".txt", ".csv", ".tsv", ".dat", ".h5", ".hdf5", ".sqlite", ".db", ".traj", ".pp", ".json")
"""For file dialogs. Reading goes by what a file holds, whatever its name."""
_LARGEST_NUMBER = 2.0**53


def _reader(path: Path) -> Callable[[Path, Stop], Contents]:
    if path.exists() and not path.is_file():
        raise InputError("It is not a file.")
    with path.open("rb") as file:
        start = file.read(20_000)
    if start.startswith(hdf5.SIGNATURE):
        return hdf5.read_hdf5
    if start.startswith(jupedsim.SIGNATURE):
        return jupedsim.read_jupedsim
    return pathfinder.read_pathfinder if pathfinder.is_pathfinder_json(start) else read_text


def holds_trajectories(path: PathLike) -> bool:
    """Judged quickly from the start of the file, without PedPy. False for what cannot be opened."""
    source = Path(path)
    try:
        return source.is_file() and (
            _reader(source) is not read_text or bool(find_layout(first_lines(source)))
        )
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
    """Raises ScaleNeeded, before the bulk of the file is read, or another InputError."""
    check_given(file)
    with naming(file.path):
        contents = _reader(file.path)(file.path, stop)
        check_row_count(contents.row_count)
        pieces = _checked_pieces(contents, stop, progress)
        sample = _first_rows(pieces)
        scale = find_scale(file, contents, sample)
        tracks = even_tracks(_in_metres(Rows.joined([sample, *pieces]), scale), scale.seconds, stop)
    return replace(
        tracks,
        outline=contents.outline,
        scenario=_recorded_scenario(file.path, tracks) if contents.is_own_export else None,
        notes=(*contents.notes, *override_notes(file, contents), *tracks.notes),
    )


def _checked_pieces(contents: Contents, stop: Stop, progress: Progress | None) -> Iterator[Rows]:
    """The pieces without the rows that have no place, as where a tracker lost someone."""
    done = placeless = 0
    for piece in contents.pieces:
        check(stop)
        _check_numbers(piece, contents, done)
        placed = ~(np.isnan(piece.x) | np.isnan(piece.y))
        done += len(placed)
        placeless += int(np.count_nonzero(~placed))
        check_row_count(done)
        if progress:
            progress(done, max(done, contents.row_count))
        yield Rows(*(column[placed] for column in piece))
    if placeless:
        contents.notes.append(Message(f"Left out {placeless:,} of {done:,} rows, which have no x or y."))


def _check_numbers(piece: Rows, contents: Contents, rows_before: int) -> None:
    def unusable(values: np.ndarray, whole: bool) -> np.ndarray:
        return ~(np.abs(values) < _LARGEST_NUMBER) | (whole & (values != np.floor(values)))

    by_frame = contents.time_unit is None
    faults = {
        "its id is not a whole number": unusable(piece.id, whole=True),
        f"its {'frame is not a whole' if by_frame else 'time is not a'} number": unusable(
            piece.clock, by_frame
        ),
        "its x or y is out of all range": np.fmax(np.abs(piece.x), np.abs(piece.y)) > _LARGEST_NUMBER,
    }
    for fault, rows in faults.items():
        if rows.any():
            raise InputError(f"Row {rows_before + rows.argmax() + 1:,} of the data is damaged: {fault}.")


def _first_rows(pieces: Iterator[Rows]) -> Rows:
    taken, count = [], 0
    while count < PIECE_ROWS and (piece := next(pieces, None)):
        taken.append(piece)
        count += len(piece.id)
    if not count:
        raise InputError("It holds no positions.")
    return Rows.joined(taken)


def _in_metres(rows: Rows, scale: Scale) -> Rows:
    # Dividing makes 180 cm exactly 1.8 m, as it does in PedPy.
    per_metre = 1 / scale.metres
    return rows._replace(x=rows.x / per_metre, y=rows.y / per_metre)


def _recorded_scenario(path: Path, tracks: Tracks) -> Scenario | None:
    """The scenario in the record beside our own export, if it is there and the tracks fit its floor."""
    with suppress(InputError):
        scenario = load_scenario(record_path(path))
        length, width = ((cells + 2) * scenario.cell_size for cells in (scenario.length, scenario.width))
        if tracks.x.max() <= length and tracks.y.max() <= width:
            return scenario
    return None
