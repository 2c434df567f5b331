"""One step of one piece of a lane, turn by turn, in the order that the run really used."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from corridor.measure.moment import Moment, Watch
from corridor.model.engine import Engine
from corridor.model.lanes.ordered import play_turns

CELLS = 16


@dataclass(frozen=True)
class LaneState:
    """The piece of lane after one turn, also as the two zero-range processes."""

    x: NDArray[np.int64]
    """Cells from the start of the piece, for each person shown."""
    gaps: NDArray[np.int64]
    """The mass on each person: the empty cells ahead."""
    clusters: NDArray[np.int64]
    """The mass on each hole that began in the piece: the people right behind it."""
    movers: tuple[int, ...] = ()
    text: str = ""


@dataclass(frozen=True)
class Story:
    """The turns of one step in a piece of lane, for showing them one by one."""

    step: int
    lane: int
    first_cell: int
    cells: int
    whole_ring: bool
    numbers: tuple[str, ...]
    """Each person's turns, counted among the people shown."""
    stages: tuple[LaneState, ...]
    """The start, then one for each turn."""


def story_watch(lane: int) -> Watch:
    """Notes a lane's positions, last moves and next turns, from which `story_of` works."""

    def look(engine: Engine) -> tuple[NDArray, ...]:
        people = engine.people()
        rows = people.lane == lane
        return people.x[rows], people.dx[rows], *engine.turns(lane)

    return Watch(("story", lane), 2, look)


def _explain(number: int, cells: int, hop: bool, gap: int) -> str:
    if cells:
        return f"Turn {number} moves {cells} cell{'s' if cells > 1 else ''}."
    if not gap:
        return f"Turn {number} is blocked: no gap ahead at this moment."
    return f"Turn {number} stays: {'too far back in the cluster (l_max)' if hop else 'no hop was drawn'}."


def story_of(moment: Moment, lane: int, first_cell: int = 0) -> Story:
    """The step that led to the present one, from a moment with `story_watch`; at step 0, no turns."""
    s, notes = moment.scenario, moment.notes
    assert s
    (start, _, who, hops), dx = notes[0], notes[-1][1]
    n, cells = len(start), min(CELLS, s.length)
    if len(notes) == 1:
        who = who[:0]
    moves = dx[who].astype(np.int64)
    if s.update == "random-sequential":
        play_turns(moves, start.copy(), who, hops, s.length, s.v_max)

    # Renumbered from the start of the piece, so that positions rise without wrapping.
    x = (start.astype(np.int64) - first_cell) % s.length
    shift = int(np.argmin(x)) if n else 0
    x, who, dx = np.roll(x, -shift), (who - shift) % max(n, 1), np.roll(dx, -shift)
    arriving = np.flatnonzero((x >= cells) & (x + dx >= s.length))
    shown = np.concatenate([arriving, np.flatnonzero(x < cells)])
    origin = np.where(x[shown] < cells, 0, s.length)
    holes = cells - int(np.count_nonzero(x < cells))

    def stage(turns: int, movers: tuple[int, ...] = (), text: str = "") -> LaneState:
        now = x + np.bincount(who[:turns], moves[:turns], n).astype(np.int64)
        gaps = (now[(shown + 1) % max(n, 1)] - now[shown] - 1) % s.length
        next_hole = (now - np.arange(n)) % max(s.length - n, 1)
        clusters = np.bincount(next_hole[next_hole < holes], minlength=holes)
        return LaneState(now[shown] - origin, gaps, clusters, movers, text)

    stages = [stage(0)]
    numbers: list[list[str]] = [[] for _ in shown]
    if s.update == "parallel" and len(who):
        stages.append(stage(n, tuple(range(len(shown))), "Everyone moves at once, on the old positions."))
        numbers = [["1"] for _ in shown]
    else:
        for number, turn in enumerate(np.flatnonzero(np.isin(who, shown)).tolist(), 1):
            person = int(np.flatnonzero(shown == who[turn])[0])
            numbers[person].append(str(number))
            text = _explain(number, moves[turn], hops[turn], stage(turn).gaps[person])
            stages.append(stage(turn + 1, (person,), text))
    labels = tuple(map(",".join, numbers))
    return Story(moment.frame.step, lane, first_cell, cells, cells == s.length, labels, tuple(stages))
