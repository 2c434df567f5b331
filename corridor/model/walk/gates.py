"""The places where a queue can form, and how quickly each lets people through."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from corridor.model.walk.records import GATE, NONE, Records
from corridor.scenario import Scenario
from corridor.scenario.geometry import doorways_of
from corridor.scenario.groups import ends_in_use

DOOR_USE = 0.96
"""The share of a door's width that people use."""
LANE_USE = 0.85
"""The flow of a corridor, as a share of what its lanes would carry if each were packed on its own."""
WIDEST_GAP = 12
"""In cells. A wider space between two walls is no gate."""


def mark_gates(scenario: Scenario, cells: Records, walls: NDArray[np.bool_], period: float) -> Records:
    """Fill in `gate` and `stretch` of the cells, and return the table of gates.

    `period` is the time between two people in one packed lane. Arrays include the outer wall.
    """
    gates: list[tuple[float, ...]] = []
    cells["gate"], cells["stretch"] = NONE, 1
    for door, doorway in zip(scenario.doors, doorways_of(scenario), strict=True):
        stretch = doorway.cells_wide * scenario.cell_size / (DOOR_USE * doorway.width_m)
        cells["gate"][doorway.index], cells["stretch"][doorway.index] = len(gates), stretch
        least_headway = 1 / door.max_flow if door.max_flow else 0
        headway = max(stretch * period / doorway.cells_wide, least_headway)
        closes_at = np.inf if door.closes_at is None else door.closes_at
        lane, x = (index.mean() - 1 for index in doorway.index)
        through = (1, -doorway.slant) if doorway.spans_lanes else (-doorway.slant, 1)
        gates.append((headway, least_headway, closes_at, x, lane, *((0, 0) if doorway.is_exit else through)))
    if not scenario.walls and not scenario.doors:
        return np.array(gates, GATE)

    def add(free: Records, lanes: int, lane_period: float) -> None:
        free["gate"] = len(gates)
        gates.append((lane_period / max(lanes, 1), 0, np.inf, 0, 0, 0, 0))

    solid = walls | (cells["gate"] != NONE)
    shut_time = scenario.step_duration * (1 / max(scenario.outflow, 1e-6) - 1)
    for end in ends_in_use(scenario):
        outside, last = (-1, -2) if end > 0 else (0, 1)
        add(cells[1:-1, outside], int((~walls[:, last]).sum()), period / LANE_USE + shut_time)
    for grid, mask in ((cells, solid), (cells.T, solid.T)):
        for gap in _gaps(mask):
            if (grid[gap]["gate"] == NONE).all():
                add(grid[gap], len(grid[gap]), period / LANE_USE)
    return np.array(gates, GATE)


def _gaps(solid: NDArray[np.bool_]) -> Iterator[tuple[int, slice]]:
    """Short runs of free cells between two walls of a row, where the next row opens out by two cells or more.

    These are the openings that were drawn with walls, and the mouths of narrow corridors.
    """
    rows, edges = np.nonzero(np.diff(~solid, axis=1, prepend=False, append=False))
    rows, starts, ends = rows[::2], edges[::2], edges[1::2]
    between_walls = (rows > 0) & (rows < len(solid) - 1) & (starts > 0) & (ends < solid.shape[1])
    short = between_walls & (ends - starts <= WIDEST_GAP)
    for row, start, end in np.column_stack([rows, starts, ends])[short].tolist():
        wider_spans = ((start - 2, end), (start - 1, end + 1), (start, end + 2))
        spans = [slice(*span) for span in wider_spans if span[0] >= 0 and span[1] <= solid.shape[1]]
        if any(not solid[beside, span].any() for beside in (row - 1, row + 1) for span in spans):
            yield row, slice(start, end)
