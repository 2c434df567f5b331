"""What the live views note at each step. Looking draws no random number from the run."""

import numpy as np
from numpy.typing import NDArray

from corridor.measure.timeline import Watch
from corridor.model.engine import Engine
from corridor.model.lanes.engine import LaneEngine
from corridor.scenario import Scenario
from corridor.scenario.settings import MAX_SPEED

SPACE_TIME_CELLS = 1000
SIZES = 12
"""Gaps are counted from 0 to SIZES − 1, and clusters from 1 to SIZES."""


def lane_watch(scenario: Scenario, lane: int) -> Watch:
    """Rows of a space–time diagram: 0 for an empty cell, else 1 + the cells its occupant moved."""
    cells = min(scenario.length, SPACE_TIME_CELLS)

    def look(engine: Engine) -> NDArray[np.uint8]:
        if isinstance(engine, LaneEngine):
            part = slice(engine.starts[lane], engine.starts[lane + 1])
            x, dx = engine.x[part], engine.dx[part]
        else:
            people = engine.frame().people
            x, dx = people.x[people.lane == lane], people.dx[people.lane == lane]
        row, shown = np.zeros(cells, np.uint8), x < cells
        row[x[shown]] = 1 + np.minimum(np.abs(dx[shown]), MAX_SPEED)
        return row

    depth = min(int(np.clip(cells * 3 // 4, 60, 400)), max(16, 10**8 // (scenario.pedestrians + 1)))
    return Watch(("lane", lane), depth, look)


def gap_counts(engine: LaneEngine) -> NDArray[np.int64]:
    """How many gaps (row 0) and clusters (row 1) there are of each size; the last bin is all larger."""
    gaps = engine.gaps()
    heads = np.flatnonzero(gaps)
    lanes = np.searchsorted(engine.starts, heads, side="right") - 1
    sizes = np.diff(heads, prepend=0)
    if len(heads):
        # Each lane's first cluster reaches back round the end to that lane's last head.
        first = np.flatnonzero(np.diff(lanes, prepend=-1))
        last = np.append(first[1:], len(heads)) - 1
        sizes[first] = heads[first] - heads[last] + engine.lane_counts[lanes[first]]
    return np.array([np.bincount(np.minimum(v, SIZES), minlength=SIZES + 1) for v in (gaps, sizes - 1)])


def gap_watch(scenario: Scenario) -> Watch:
    return Watch(("gaps",), int(np.clip(10**6 // (scenario.pedestrians + 1), 1, 100)), gap_counts)
