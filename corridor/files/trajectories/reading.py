"""Telling a recording from other files, and reading a file or a folder of people into `Tracks`."""

import re
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from pathlib import Path

import numpy as np

from corridor.child import in_child
from corridor.errors import InputError, Message, Progress, Stop, check, never
from corridor.files.paths import entries_of, naming
from corridor.files.record import record_path
from corridor.files.scenario_file import load_scenario
from corridor.files.text import decode, open_text
from corridor.files.trajectories.columns import holds_one_person, likely_columns, looks_like_trajectories
from corridor.files.trajectories.loaders import read_hdf5, read_jupedsim, read_pathfinder_json
from corridor.files.trajectories.scale import settle_scale
from corridor.files.trajectories.text_rows import ONE_FLOOR, read_text
from corridor.files.trajectories.text_sample import TextSample, holds_data, sample_text, split
from corridor.files.trajectories.timing import even_tracks
from corridor.files.trajectories.tracks import Contents, Rows, Tracks, TrajectoryFile, check_row_count
from corridor.scenario import Scenario

SUFFIXES = (".txt", ".csv", ".tsv", ".dat", ".h5", ".hdf5", ".sqlite", ".db", ".traj", ".pp", ".json")
"""The usual endings, for file dialogs. Reading goes by what a file holds, whatever its name."""
_LOADERS = {"hdf5": read_hdf5, "sqlite": read_jupedsim, "json": read_pathfinder_json}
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


def holds_trajectories(path: Path, columns: str | None = None) -> bool:
    """Whether a file or a folder is one recording, judged quickly from its start and without PedPy.

    With a recording's `columns`, any text that has rows of numbers is one.
    """
    try:
        if path.is_dir():
            texts = list(islice(_texts_in(path, bool(columns)), _FILES_JUDGED))
            return len(texts) > 1 and all(_is_one_person(*text, columns) for text in texts)
        if _format(path) != "text":
            return True
        return bool((sample := sample_text(path)) and (columns or looks_like_trajectories(sample)))
    except InputError:
        return path.is_file()  # it holds trajectories, and reading will say what is wrong with them
    except OSError:
        return False


def first_rows(path: Path) -> TextSample | None:
    """Return the start of a text, or of a folder's first text, for the user. Other formats have none."""
    with naming(path.name):
        if path.is_dir():
            return next((sample for _, sample in chain(_texts_in(path, False), _texts_in(path, True))), None)
        return sample_text(path) if _format(path) == "text" else None


def read_tracks(file: TrajectoryFile, stop: Stop = never, progress: Progress | None = None) -> Tracks:
    """Read a file or a folder. Raises InputError, or ScaleNeeded before the bulk of a text is read."""

    def advance(done: int, total: int) -> None:
        check(stop)
        if progress:
            progress(done, total)

    with naming(file.path.name):
        form = _format(file.path)
        paths = filter(Path.is_file, entries_of(file.path)) if form == "folder" else [file.path]
        size = sum(path.stat().st_size for path in paths)
        # On a damaged binary file of any size, a library may hang or crash.
        if form not in ("hdf5", "sqlite") and size < _SMALL_BYTES:
            return _read(file, form, advance)
        patience_s = _PATIENCE_S + _PATIENCE_S_PER_MB * size / 10**6
        return in_child(partial(_read, file, form), patience_s, stop, advance)


def _read(file: TrajectoryFile, form: str, progress: Progress) -> Tracks:
    """Read the rows, and bring them to metres and even steps."""
    if form == "folder":
        contents = _read_folder(file, progress)
    elif form != "text":
        contents = _LOADERS[form](file.path)
    elif sample := sample_text(file.path):
        contents = read_text(file, sample, progress)
    else:
        raise InputError("It holds no trajectories: rows of id, frame or time, x and y.")
    rows = contents.rows = _checked_rows(contents)
    seconds, metres = settle_scale(file, contents)
    per_metre = 1 / metres  # dividing makes 180 cm exactly 1.8 m, as it does in PedPy
    rows = Rows(rows.id.astype(np.int64), rows.clock, rows.x / per_metre, rows.y / per_metre)
    contents.notes += _storey_notes(np.multiply(contents.heights, metres))
    tracks = even_tracks(rows, seconds, contents)
    return replace(tracks, scenario=_own_scenario(file.path, tracks)) if contents.is_own_export else tracks


def _checked_rows(contents: Contents) -> Rows:
    """Refuse ids, frames, times and places that cannot be such. Leave out rows with no place, with a note."""

    def unusable(values: np.ndarray, whole: bool) -> np.ndarray:
        return ~(np.abs(values) < _LARGEST_NUMBER) | (whole & (values != np.floor(values)))

    rows, by_frame = contents.rows, contents.time_unit is None
    check_row_count(len(rows.id))
    clock_fault = "its frame is not a whole number" if by_frame else "its time is not a number"
    faults = {
        "its id is not a whole number": unusable(rows.id, whole=True),
        clock_fault: unusable(rows.clock, whole=by_frame),
        "its x or y is out of all range": np.fmax(np.abs(rows.x), np.abs(rows.y)) > _LARGEST_NUMBER,
    }
    for fault, has_it in faults.items():
        if has_it.any():
            cause = f"Row {has_it.argmax() + 1:,} of the data is damaged, or the columns are mixed up"
            raise InputError(f"{cause}: {fault}.", "--columns says which hold id, frame or time, x and y.")
    is_lost = np.isnan(rows.x) | np.isnan(rows.y)
    if is_lost.all():
        raise InputError("It holds no positions.")
    if lost := is_lost.sum():
        contents.notes.append(Message(f"Left out {lost:,} of {len(is_lost):,} rows, which have no x or y."))
    return rows.where(~is_lost)


def _storey_notes(heights: np.ndarray) -> Iterator[Message]:
    heights = heights[np.isfinite(heights)]
    low, high = np.quantile(heights, [0.005, 0.995], method="nearest") if len(heights) else (0, 0)
    if high - low >= _STOREY_M:
        yield Message(f"Its z seems to span {high - low:.3g} m, as on several storeys. {ONE_FLOOR}")


def _own_scenario(path: Path, tracks: Tracks) -> Scenario | None:
    """Return the scenario in the record beside our own export, if it is there and the tracks fit it."""
    with suppress(InputError):
        scenario = load_scenario(record_path(path))
        length, width = ((cells + 2) * scenario.cell_size for cells in (scenario.length, scenario.width))
        if tracks.x.max() <= length and tracks.y.max() <= width:
            return scenario
    return None


def _texts_in(folder: Path, any_numbers: bool) -> Iterator[tuple[Path, TextSample]]:
    """Yield the folder's texts that look like trajectories, or all that have rows of numbers."""
    for path in filter(Path.is_file, entries_of(folder)):
        with suppress(InputError):  # headings with no rows: that person was never seen
            if (sample := sample_text(path)) and (any_numbers or looks_like_trajectories(sample)):
                yield path, sample


def _is_one_person(path: Path, sample: TextSample, columns: str | None) -> bool:
    places = likely_columns(sample, columns)
    if "id" in places:
        with open_text(path) as file:  # the first person's rows may fill the whole sample
            last_row = split(deque(filter(holds_data, file), 1)[0], sample.delimiter)
        if len(last_row) == sample.width and last_row[places["id"]] != sample.rows[0][places["id"]]:
            return False
    return holds_one_person(sample, places)


def _read_folder(file: TrajectoryFile, progress: Progress) -> Contents:
    """Join the files' rows. People are named after their files, since each file may have the same id."""
    entries = entries_of(file.path)
    people: dict[Path, Contents] = {}
    row_count = 0
    for path, sample in _texts_in(file.path, bool(file.columns) or not holds_trajectories(file.path)):
        with naming(path.name):
            people[path] = person = read_text(file._replace(path=path), sample, lambda *_: None)
            if len(np.unique(person.rows.id)) > 1:
                raise InputError("It holds several people. Open it alone, or move it out of the folder.")
        person.rows.id[:] = len(people) - 1
        row_count += len(person.rows.id)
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
        Rows.joined([each.rows for each in people.values()]),
        *scales.pop(),
        heights=np.concatenate([each.heights for each in people.values()]),
        names={index: path.stem for index, path in enumerate(people)},
        notes=[*notes, *kinds.values()],
    )
