"""A folder with one file for each person, read as one recording."""

from collections import deque
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from corridor.errors import InputError, Message, Progress
from corridor.files.trajectories.columns import holds_one_person, likely_columns, parse_columns
from corridor.files.trajectories.text_layout import text_layout
from corridor.files.trajectories.text_rows import read_text, recording_sample
from corridor.files.trajectories.text_sample import TextSample, holds_data, open_text, split
from corridor.files.trajectories.tracks import Contents, Rows, check_row_count, naming

_FILES_JUDGED = 5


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
