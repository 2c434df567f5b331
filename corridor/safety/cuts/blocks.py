"""A floor as few rectangular blocks, each all wall or all free, and evenly peopled.

The lines between blocks are the edges of walls, doors and starting areas. The governing cut runs on
them, so its search costs as much for a stadium as for a model of it. Lengths are in cells, and a
ring of blocks one cell thick stands for the outer walls and the exits in them.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from corridor.scenario import Scenario
from corridor.scenario.doors import Doorway
from corridor.scenario.geometry import doorways_of
from corridor.scenario.groups import direction_of, group_sizes, groups_of, open_ends
from corridor.scenario.parts import Rectangle

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Box = tuple[float, float, float, float]
"""First x, last x, first lane, last lane."""

_DECIMALS = 6  # lines closer than this are one


@dataclass(frozen=True, eq=False)
class Grid:
    """The lines between blocks. Arrays of blocks are indexed [row, column]."""

    xs: Array
    lanes: Array

    @property
    def areas(self) -> Array:
        return np.outer(np.diff(self.lanes), np.diff(self.xs))

    def covered_by(self, boxes: list[Box]) -> Mask:
        mask = np.zeros((len(self.lanes) - 1, len(self.xs) - 1), np.bool_)
        for box in np.round(boxes, _DECIMALS):
            columns, rows = np.searchsorted(self.xs, box[:2]), np.searchsorted(self.lanes, box[2:])
            mask[slice(*rows), slice(*columns)] = True
        return mask


@dataclass(frozen=True, eq=False)
class Stream:
    """All who walk in one direction."""

    people: Array
    """How many start in each block, on average."""
    exits: Mask


@dataclass(frozen=True, eq=False)
class Blocks:
    grid: Grid
    cell_size: float
    free: Mask
    outside: Mask
    streams: list[Stream]


def blocks_of(scenario: Scenario) -> Blocks:
    s = scenario
    floor, ring = _box((0, 0, s.length, s.width)), _box((-1, -1, s.length + 2, s.width + 2))
    walls = [_box(wall) for wall in s.walls]
    doors = [_door_box(doorway, s.cell_size) for doorway in doorways_of(s)]
    crowds = [
        (direction_of(group), _box(group.area) if group.area else floor, int(size))
        for group, size in zip(groups_of(s), group_sizes(s), strict=True)
        if size
    ]
    ends = {1: _box((s.length, 0, 1, s.width)), -1: _box((-1, 0, 1, s.width))}
    edges = np.round([ring, floor, *walls, *doors, *(area for _, area, _ in crowds)], _DECIMALS)
    grid = Grid(np.unique(edges[:, :2]).astype(float), np.unique(edges[:, 2:]).astype(float))

    inside = grid.covered_by([floor])
    standing = inside & (~grid.covered_by(walls) | grid.covered_by(doors))
    streams = {}
    for way in {direction for direction, _, _ in crowds}:
        ways_out = [ends[end] for end in open_ends(s, way)] + ([] if way else doors)
        streams[way] = Stream(np.zeros(inside.shape), grid.covered_by(ways_out) & ~inside)
    for direction, area, size in crowds:
        room = grid.areas * (standing & grid.covered_by([area]))
        streams[direction].people[:] += size * room / (room.sum() or 1)
    free = np.logical_or.reduce([standing, *(stream.exits for stream in streams.values())])
    return Blocks(grid, s.cell_size, free, ~inside, list(streams.values()))


def _box(rectangle: Rectangle) -> Box:
    x, lane, along, across = rectangle
    return x, x + along, lane, lane + across


def _door_box(doorway: Doorway, cell_size: float) -> Box:
    """A door's cells, less the jambs that narrow them to its true width."""
    x0, x1, lane0, lane1 = _box(doorway.cells)
    jamb = (doorway.cells_wide - doorway.width_m / cell_size) / 2
    return (
        (x0, x1, lane0 + jamb, lane1 - jamb) if doorway.spans_lanes else (x0 + jamb, x1 - jamb, lane0, lane1)
    )
