"""A floor as few rectangular blocks, each all wall or all free, and evenly peopled.

The lines between blocks are the edges of walls, of starting areas and of the cells of doors. The governing
cut runs on them, so its search costs as much for a stadium as for a model of it. Lengths are in cells, and
a ring of blocks one cell thick stands for the outer walls and the exits in them.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from corridor.scenario import Scenario
from corridor.scenario.geometry import doorways_of
from corridor.scenario.groups import ends_in_use
from corridor.scenario.parts import Rectangle

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]
NO_DOOR = -1


@dataclass(frozen=True, eq=False)
class BlockGrid:
    """The lines between blocks. Arrays of blocks are indexed [row, column]."""

    xs: Indices
    lanes: Indices

    @property
    def areas(self) -> Indices:
        return np.outer(np.diff(self.lanes), np.diff(self.xs))

    def covered_by(self, rectangles: Iterable[Rectangle]) -> Mask:
        mask = np.zeros((len(self.lanes) - 1, len(self.xs) - 1), np.bool_)
        for x, lane, along, across in rectangles:
            rows = self.lanes.searchsorted([lane, lane + across])
            columns = self.xs.searchsorted([x, x + along])
            mask[slice(*rows), slice(*columns)] = True
        return mask


@dataclass(frozen=True, eq=False)
class Blocks:
    """What each block of a floor is."""

    grid: BlockGrid
    free: Mask
    """All that is not wall, with the doors and the open ends that are in use."""
    outside: Mask
    door: Indices
    """The index of the door that each block belongs to, or `NO_DOOR`."""


def end_rectangle(scenario: Scenario, end: int) -> Rectangle:
    """The cells just beyond the right end (1) or the left end (-1)."""
    return scenario.length if end > 0 else -1, 0, 1, scenario.width


def blocks_of(scenario: Scenario) -> Blocks:
    s = scenario
    floor, ring = (0, 0, s.length, s.width), (-1, -1, s.length + 2, s.width + 2)
    areas = [area for group in s.groups for area in group.rectangles]
    x, lane, along, across = np.array([ring, floor, *s.walls, *areas]).T
    xs, lanes = [x, x + along], [lane, lane + across]
    door_cells = [(doorway.index[0] - 1, doorway.index[1] - 1) for doorway in doorways_of(s)]
    for door_lanes, door_xs in door_cells:
        xs += [door_xs, door_xs + 1]
        lanes += [door_lanes, door_lanes + 1]
    grid = BlockGrid(np.unique(np.concatenate(xs)), np.unique(np.concatenate(lanes)))

    inside = grid.covered_by([floor])
    door = np.full(inside.shape, NO_DOOR)
    for index, (door_lanes, door_xs) in enumerate(door_cells):
        door[grid.lanes.searchsorted(door_lanes), grid.xs.searchsorted(door_xs)] = index
    ends = grid.covered_by(end_rectangle(s, end) for end in ends_in_use(s))
    free = (inside & ~grid.covered_by(s.walls)) | (door != NO_DOOR) | ends
    return Blocks(grid, free, ~inside, door)
