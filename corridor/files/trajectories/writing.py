"""Frames as trajectories in metres: in the text format of PedPy, or as `Tracks` to measure."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from corridor.errors import InputError, Stop, check, never
from corridor.files.trajectories.tracks import MAX_ROWS, PIECE_ROWS, Rows, Tracks
from corridor.frame import Frame
from corridor.scenario import Scenario
from corridor.version import __version__


def write_trajectories(
    path: Path, scenario: Scenario, first_step: int, frames: Iterable[Frame], stop: Stop = never
) -> None:
    """Write PedPy's text format. `frames` are successive steps from `first_step` on, numbered from 0."""
    with path.open("w", encoding="ascii", newline="\n") as file:
        # PedPy finds the unit and the rate by substring, so users' text stays out of the header.
        file.write(
            f"# Corridor {__version__}, seed {scenario.seed}, from step {first_step}\n"
            f"# framerate: {1 / scenario.step_duration:.12g}\n# id frame x/m y/m z/m\n"
        )
        for rows in _rows_of(frames):
            for first in range(0, len(rows.id), PIECE_ROWS):
                check(stop)
                piece = zip(*(column[first : first + PIECE_ROWS].tolist() for column in rows), strict=True)
                file.write("".join(["%d %d %.4f %.4f 0\n" % row for row in piece]))  # noqa: UP031 (quicker)


def tracks_of(scenario: Scenario, frames: Iterable[Frame]) -> Tracks:
    """Return the tracks that reading the written file would give, without the file."""
    pieces, count = [], 0
    for rows in _rows_of(frames):
        pieces.append(rows)
        count += len(rows.id)
        if count > MAX_ROWS:
            raise InputError(f"The run has more than {MAX_ROWS:,} positions to measure. Take fewer people.")
    if not count:
        raise InputError("No one walks in the model, so there is nothing to measure beside the recording.")
    return Tracks(*Rows.joined(pieces).in_order(), scenario.step_duration, scenario=scenario)


def _rows_of(frames: Iterable[Frame]) -> Iterator[Rows]:
    """Yield each frame's rows. On a ring, everyone gets a new id for each lap, or PedPy would see a jump."""
    laps, last_x = np.zeros(0, np.int64), np.zeros(0)  # by id; no one enters a ring, but some may leave it
    for number, frame in enumerate(frames):
        plan, people, ids = frame.plan, frame.people, frame.people.id
        if plan.ends == "periodic":
            if number == 0:
                everyone = len(people) + frame.left
                laps, last_x = np.zeros(everyone, np.int64), np.zeros(everyone)
            else:
                laps[ids] += np.abs(people.x - people.dx - last_x[ids]) > plan.length / 2
            last_x[ids] = people.x
            ids = ids + laps[ids] * len(laps)
        x, y = ((cells.astype(float) + 0.5) * plan.cell_size for cells in (people.x, people.lane))
        yield Rows(ids, np.full(len(people), number, np.int32), x, y)
