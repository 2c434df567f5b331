"""Telling a recording from other files, and reading a file or a folder of people into `Tracks`."""

import re
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from corridor.child import in_child
from corridor.errors import InputError, Message, Progress, Stop, check, never
from corridor.files.atomic import PathLike
from corridor.files.scenario_file import load_scenario
from corridor.files.side_file import record_path
from corridor.files.text import decode
from corridor.files.trajectories.columns import holds_one_person, likely_columns, parse_columns
from corridor.files.trajectories.loaders import read_hdf5, read_jupedsim, read_pathfinder_json
from corridor.files.trajectories.scale import check_given, find_scale, scale_notes
from corridor.files.trajectories.text_rows import read_text, recording_sample, text_layout
from corridor.files.trajectories.text_sample import TextSample, holds_data, open_text, sample_text, split
from corridor.files.trajectories.timing import even_tracks
from corridor.files.trajectories.tracks import Contents, Rows, Tracks, TrajectoryFile, check_row_count, naming
from corridor.scenario import Scenario

SUFFIXES = (".txt", ".csv", ".tsv", ".dat", ".h5", ".hdf5", ".sqlite", ".db", ".traj", ".pp", ".json")
"""The usual endings, for file dialogs. Reading goes by what a file holds, whatever its name."""
_LARGEST_NUMBER = 2.0**53
_SMALL_BYTES = 5 * 10**6
"""Less text than this is read sooner than a child process starts."""
_STOREY_M = 2.3
"""Heights that differ by more than this are not just those of people's heads."""
_PATIENCE_S, _PATIENCE_S_PER_MB = 30, 0.5
_FILES_JUDGED = 5


def _format(path: Path) -> str:
    """Return folder, hdf5, sqlite, json or text."""
    if path.is_dir():
        return "folder"
    if path.exists() and not path.is_file():
        raise InputError("It is not a file.")
    with path.open("rb") as file:
        start = file.read(20_000)
    if start.startswith(b"\x89HDF\r\n\x1a\n"):
        return "hdf5"
    if start.startswith(b"SQLite format 3\0"):
        return "sqlite"
    return "json" if re.match(r'(?s)\s*\{\s*"\d+"\s*:\s*\{.*"position"', decode(start)) else "text"


def holds_trajectories(path: PathLike, columns: str | None = None) -> bool:
    """Whether a file or a folder is one recording, judged quickly from its start and without PedPy.

    With a recording's `columns`, any text that has rows of numbers is one.
    """
    source = Path(path)
    try:
        if source.is_dir():
            return is_one_recording(source, columns)
        return source.is_file() and (_format(source) != "text" or bool(recording_sample(source, columns)))
    except InputError:
        return source.is_file()  # it holds trajectories, and reading will say what is wrong with them
    except OSError:
        return False


def first_rows(file: TrajectoryFile) -> TextSample | None:
    """Return the start of a text, or of a folder's first text, for a preview. Other formats have none."""
    with naming(file.path):
        if file.path.is_dir():
            return next((sample for _, sample in person_samples(file.path, file.columns)), None)
        return sample_text(file.path) if _format(file.path) == "text" else None


def read_tracks(file: TrajectoryFile, stop: Stop = never, progress: Progress | None = None) -> Tracks:
    """Read a file or a folder. Raises InputError, or ScaleNeeded before the bulk of a text is read."""

    def advance(done: int, total: int) -> None:
        check(stop)
        if progress:
            progress(done, total)

    check_given(file)
    with naming(file.path):
        read = partial(_read, file)
        paths = entries_of(file.path) if file.path.is_dir() else [file.path]
        size = sum(path.stat().st_size for path in paths)
        # On a damaged binary file of any size, a library may hang or crash.
        if _format(file.path) not in ("hdf5", "sqlite") and size < _SMALL_BYTES:
            return read(advance)
        return in_child(read, _PATIENCE_S + _PATIENCE_S_PER_MB * size / 10**6, stop, advance)


def _read(file: TrajectoryFile, progress: Progress) -> Tracks:
    """Read the first piece and settle the scale, and only then the rest."""
    contents = _contents(file, progress)
    pieces = iter(contents.pieces)
    first = next(pieces, Rows(*np.empty((4, 0))))
    _check_numbers(first, contents)
    scale = find_scale(file, contents, first)
    rows = Rows.joined([first, *pieces])
    _check_numbers(rows, contents)
    rows = _with_places(rows, contents.notes)
    # Dividing makes 180 cm exactly 1.8 m, as it does in PedPy.
    per_metre = 1 / scale.metres
    in_metres = rows._replace(x=rows.x / per_metre, y=rows.y / per_metre)
    tracks = even_tracks(in_metres, scale.seconds, contents.names)
    notes = [
        *contents.notes,
        *scale_notes(file, contents, tracks.step_duration),
        *_storey_notes(np.multiply(contents.heights, scale.metres)),
        *tracks.notes,
    ]
    scenario = _recorded_scenario(file.path, tracks) if contents.is_own_export else None
    return replace(tracks, outline=contents.outline, scenario=scenario, notes=tuple(notes))


def _contents(file: TrajectoryFile, progress: Progress) -> Contents:
    """Read a file with the reader for its format."""
    form = _format(file.path)
    if form == "folder":
        return read_folder(file.path, file.columns, progress)
    if form != "text":
        return {"hdf5": read_hdf5, "sqlite": read_jupedsim, "json": read_pathfinder_json}[form](file.path)
    sample = sample_text(file.path)
    if sample is None:
        raise InputError("It holds no trajectories: rows of id, frame or time, x and y.")
    return read_text(file.path, text_layout(sample, file.columns), progress)


def _storey_notes(heights: np.ndarray) -> list[Message]:
    if not len(heights):
        return []
    low, high = np.quantile(heights, [0.005, 0.995], method="nearest")
    if high - low < _STOREY_M:
        return []
    cause = (
        f"Its heights, z, run from {low:.3g} to {high:.3g} m, as on several storeys. All are counted on "
        "one floor, which makes the density too high where they overlap. Keep the rows of one storey."
    )
    return [Message(cause)]


def _check_numbers(rows: Rows, contents: Contents) -> None:
    """Refuse ids, frames, times and places that cannot be such."""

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
            raise InputError(
                f"Row {has_it.argmax() + 1:,} of the data is damaged, or the columns are mixed up: {fault}.",
                in_command="--columns says which hold id, frame or time, x and y.",
            )


def _with_places(rows: Rows, notes: list[Message]) -> Rows:
    """Leave out the rows in which a tracker lost someone, with a note."""
    placed = rows.placed()
    if not len(placed.id):
        raise InputError("It holds no positions.")
    if lost := len(rows.id) - len(placed.id):
        notes.append(Message(f"Left out {lost:,} of {len(rows.id):,} rows, which have no x or y."))
    return placed


def _recorded_scenario(path: Path, tracks: Tracks) -> Scenario | None:
    """The scenario in the record beside our own export, if it is there and the tracks fit its floor."""
    with suppress(InputError):
        scenario = load_scenario(record_path(path))
        length, width = ((cells + 2) * scenario.cell_size for cells in (scenario.length, scenario.width))
        if tracks.x.max() <= length and tracks.y.max() <= width:
            return scenario
    return None


def entries_of(folder: Path) -> list[Path]:
    """List a folder's files by name, without hidden files and Excel's lock files."""
    return sorted(path for path in folder.glob("[!.~]*") if path.is_file())


def person_samples(folder: Path, columns: str | None) -> Iterator[tuple[Path, TextSample]]:
    """Yield each text of trajectories in the folder, with its first lines."""
    for path in entries_of(folder):
        with naming(path):
            sample = recording_sample(path, columns)
        if sample:
            yield path, sample


def is_one_recording(folder: Path, columns: str | None) -> bool:
    """Whether the folder's first few files of trajectories hold one person each."""
    samples = list(islice(person_samples(folder, columns), _FILES_JUDGED))
    return len(samples) > 1 and all(_is_one_person(path, sample, columns) for path, sample in samples)


def _is_one_person(path: Path, sample: TextSample, columns: str | None) -> bool:
    places = parse_columns(columns, sample.width) if columns else likely_columns(sample)
    if not holds_one_person(sample, places):
        return False
    if "id" not in places:
        return True
    with open_text(path) as file:  # the first person's rows may fill the whole sample
        last_row = split(deque(filter(holds_data, file), 1)[0], sample.delimiter)
    return len(last_row) < sample.width or last_row[places["id"]] == sample.rows[0][places["id"]]


def read_folder(folder: Path, columns: str | None, progress: Progress) -> Contents:
    """Join the files' rows. People are named after their files, since each file may have the same id."""
    entries = entries_of(folder)
    people: dict[Path, Contents] = {}
    rows: list[Rows] = []
    row_count = 0
    for path, sample in person_samples(folder, columns):
        with naming(path):
            people[path] = read_text(path, text_layout(sample, columns), lambda *_: None)
            own = Rows.joined(list(people[path].pieces))
            if len(np.unique(own.id)) > 1:
                raise InputError("It holds several people, unlike the other files. Move it elsewhere.")
        rows.append(own._replace(id=np.full(len(own.id), float(len(rows)))))
        row_count += len(own.id)
        check_row_count(row_count)
        progress(entries.index(path), len(entries))
    scales = {(each.length_unit, each.frame_rate, each.time_unit) for each in people.values()}
    if len(scales) != 1:
        raise InputError("Its files do not all state the same unit of length and frame rate.")
    notes = [Message(f"Read its {len(people):,} files as one recording, with one person in each.")]
    if others := [path.name for path in entries if path not in people]:
        notes.append(Message(f"Not read from the folder: {', '.join(others)}."))
    # Each kind of note once, as the first file that needs it has it.
    kinds = {note.cause[:20]: note for each in reversed(people.values()) for note in each.notes}
    return Contents(
        [Rows.joined(rows)],
        *scales.pop(),
        heights=[height for each in people.values() for height in each.heights],
        names={index: path.stem for index, path in enumerate(people)},
        notes=[*notes, *kinds.values()],
    )
