"""The watches that note at each step what a plot needs. They draw no random number from the run."""

import numpy as np
from numpy.typing import NDArray

from corridor.frame import FloorPlan, Frame
from corridor.measure.moment import Watch
from corridor.model.engine import Engine
from corridor.scenario import Scenario

SPACE_TIME_CELLS = 1000
SIZES = 12
"""Gaps are counted from 0 to SIZES − 1, and clusters from 1 to SIZES."""


def lane_watch(scenario: Scenario, lane: int) -> Watch:
    """Rows of a space–time diagram: the speed of whoever is in each cell, or NaN."""
    cells = min(scenario.length, SPACE_TIME_CELLS)

    def look(engine: Engine) -> NDArray[np.float32]:
        (x, speeds), row = engine.in_lane(lane), np.full(cells, np.nan, np.float32)
        row[x[x < cells]] = np.abs(speeds[x < cells])
        return row

    depth = min(int(np.clip(cells * 3 // 4, 60, 400)), max(16, 3 * 10**7 // (scenario.pedestrians + 1)))
    return Watch(("lane", lane), depth, look)


def gap_counts(frame: Frame) -> NDArray[np.int64]:
    """In the paper's lanes, how many gaps (row 0) and clusters (row 1) have each size, or are larger."""
    people, counts = frame.people, frame.lane_counts
    ends = np.cumsum(counts)[counts > 0]
    leaders = np.arange(1, len(people) + 1)
    leaders[ends - 1] = ends - counts[counts > 0]
    gaps = (people.x[leaders] - people.x - 1) % frame.plan.length
    heads = np.flatnonzero(gaps)
    lanes, sizes = people.lane[heads], np.diff(heads, prepend=0)
    if len(heads):
        # Each lane's first cluster reaches back round the end to that lane's last head.
        first = np.flatnonzero(np.diff(lanes, prepend=-1))
        last = np.append(first[1:], len(heads)) - 1
        sizes[first] = heads[first] - heads[last] + counts[lanes[first]]
    return np.array([np.bincount(np.minimum(v, SIZES), minlength=SIZES + 1) for v in (gaps, sizes - 1)])


def gap_watch(scenario: Scenario) -> Watch:
    """Notes `gap_counts` at each of the last steps, fewer for a large crowd."""
    depth = int(np.clip(10**6 // (scenario.pedestrians + 1), 1, 100))
    return Watch(("gaps",), depth, lambda engine: gap_counts(engine.frame()))


def map_cells(plan: FloorPlan) -> tuple[slice, slice]:
    """The rows and columns that a map shows: all, or evenly picked ones of a very large floor."""
    return slice(None, None, -(-plan.width // 1000)), slice(None, None, -(-plan.length // 2000))


def occupancy_watch() -> Watch:
    """For each of the `map_cells`, the share of the steps so far in which someone was there."""

    def look(engine: Engine) -> NDArray[np.float64]:
        assert engine.visits is not None
        return engine.visits[map_cells(engine.plan)] / max(engine.time, 1)

    return Watch(("occupancy",), 1, look)
