"""Which cells a door opens. The outer wall is a ring of cells just outside the floor."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError
from corridor.scenario.parts import Door, Rectangle


class Layout(NamedTuple):
    """The settings that fix where people can walk."""

    width: int
    length: int
    cell_size: float
    ends: str
    walls: tuple[Rectangle, ...]
    doors: tuple[Door, ...]


@dataclass(frozen=True)
class Doorway:
    """The cells that a door opens. Those of an exit reach into the outer wall."""

    cells: Rectangle
    width_m: float
    spans_lanes: bool
    """True in a wall that runs across the lanes, False in one that runs along them."""
    side: str | None
    """For an exit: left, right, top (beside lane 0) or bottom."""

    @property
    def cells_wide(self) -> int:
        return self.cells[3 if self.spans_lanes else 2]


def within_ring(rectangle: Rectangle) -> tuple[slice, slice]:
    """A rectangle's index in an array that includes the outer wall."""
    x, lane, along, across = rectangle
    return slice(lane + 1, lane + 1 + across), slice(x + 1, x + 1 + along)


def uncut_walls(layout: Layout) -> NDArray[np.bool_]:
    """True where there is wall, with the outer wall and before doors are cut; indexed [lane + 1, x + 1]."""
    mask = np.zeros((layout.width + 2, layout.length + 2), np.bool_)
    mask[[0, -1], :] = True
    mask[:, [0, -1]] |= layout.ends == "closed"
    for wall in layout.walls:
        mask[within_ring(wall)] = True
    return mask


@lru_cache(maxsize=16)
def doorways(layout: Layout) -> tuple[Doorway, ...]:
    """One for each door. Refuses doors that cut no wall, do not fit or overlap."""
    if not layout.doors:
        return ()
    walls = uncut_walls(layout)
    opened_by = np.full(walls.shape, -1, np.int16)
    found = []
    for number, door in enumerate(layout.doors):
        doorway = _doorway(layout, walls, door)
        cells = opened_by[within_ring(doorway.cells)]
        if cells.max() >= 0:
            other = layout.doors[cells.max()]
            raise _refusal(door, f"overlaps the one at x = {other.x}, lane = {other.lane}. Move them apart.")
        cells[:] = number
        found.append(doorway)
    return tuple(found)


def _refusal(door: Door, reason: str) -> InputError:
    return InputError(f"doors: the door of {door.width_m:g} m at x = {door.x}, lane = {door.lane} {reason}")


def _doorway(layout: Layout, walls: NDArray[np.bool_], door: Door) -> Doorway:
    if not (-1 <= door.x <= layout.length and -1 <= door.lane <= layout.width):
        raise _refusal(
            door, f"is off the floor. x runs from -1 to {layout.length}, and lane from -1 to {layout.width}."
        )
    if not walls[door.lane + 1, door.x + 1]:
        in_an_end = door.x in (-1, layout.length)
        remedy = "An exit in an end needs ends = closed." if in_an_end else "Put it on a cell of a wall."
        raise _refusal(door, f"cuts no wall. {remedy}")
    along_x, along_lanes = _passage(walls[door.lane + 1], door.x), _passage(walls[:, door.x + 1], door.lane)
    spans_lanes = bool(along_x) and (not along_lanes or len(along_x) <= len(along_lanes))
    passage = along_x if spans_lanes else along_lanes
    if not passage:
        raise _refusal(door, "leads nowhere: it is where two walls meet. Move it along the wall.")

    wall, middle = (walls[:, door.x + 1], door.lane) if spans_lanes else (walls[door.lane + 1], door.x)
    span = _span(wall[1:-1], middle, math.ceil(door.width_m / layout.cell_size - 1e-9))
    if not span:
        raise _refusal(door, "does not fit into its wall. Make it narrower, or move it along the wall.")
    columns, lanes = (passage, span) if spans_lanes else (span, passage)
    sides = {"left": -1 in columns, "right": layout.length in columns}
    sides |= {"top": -1 in lanes, "bottom": layout.width in lanes}
    side = next((name for name, reached in sides.items() if reached), None)
    return Doorway((columns.start, lanes.start, len(columns), len(lanes)), door.width_m, spans_lanes, side)


def _passage(line: NDArray[np.bool_], cell: int) -> range:
    """The wall cells around `cell` in one line across the floor; none unless they border on free floor."""
    free = np.flatnonzero(~line) - 1
    if not ((free >= 0) & (free < len(line) - 2)).any():
        return range(0)
    return range(free[free < cell].max(initial=-2) + 1, free[free > cell].min(initial=len(line) - 1))


def _span(wall: NDArray[np.bool_], middle: int, cells: int) -> range:
    """That many cells of a wall around `middle`; none if it is too short. An even number leans either way."""
    for first in (middle - cells // 2, middle - (cells - 1) // 2):
        if 0 <= first <= len(wall) - cells and wall[first : first + cells].all():
            return range(first, first + cells)
    return range(0)
