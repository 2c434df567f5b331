"""Turning a floor's openings into walls with doors, and checking that each door leads where it was drawn."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely
from scipy import ndimage
from shapely import Geometry

from corridor.errors import InputError, Stop, check
from corridor.plans.grid import Mask, centres, free_cells
from corridor.plans.openings import Gap
from corridor.plans.shapes import polygons_in
from corridor.scenario import Door
from corridor.scenario.doors import Doorway, FloorLayout, cut_door

_AROUND = 1.3
"""How far from its drawn line the cells of a door, and those that it joins, may lie, in metres."""


@dataclass(frozen=True, eq=False)
class CutFloor:
    """The cells of a floor."""

    rooms: Geometry
    """The floor with its doors shut."""
    free: Mask
    """The cells that are not wall, before the doors are cut."""
    doors: dict[Gap, tuple[Door, Doorway]]
    """The openings that became doors. The others stay gaps of whole cells."""


def cut_floor(
    floor: Geometry, exits: list[Gap], inner: list[Gap], layout: FloorLayout, stop: Stop
) -> CutFloor:
    """Wall up every opening and cut a door there. Where none fits, try again with that opening left open."""
    approaches = shapely.union_all([opening.area(1.5 * layout.cell_size) for opening in (*exits, *inner)])
    while True:
        openings = [*exits, *inner]
        rooms = floor.difference(shapely.union_all([opening.widened(0.04).area() for opening in openings]))
        free = free_cells(rooms, approaches, (layout.width, layout.length), layout.cell_size)
        cutter = _Cutter(layout, free, rooms)
        doors = {}
        for opening in openings:
            check(stop)
            if door := cutter.cut(opening, is_exit=opening in exits):
                doors[opening] = door
        if all(opening in doors for opening in inner):
            return CutFloor(rooms, free, doors)
        inner = [opening for opening in inner if opening in doors]


class _Cutter:
    """Finds a wall cell for each door, such that the door joins the right rooms and overlaps no other."""

    def __init__(self, layout: FloorLayout, free: Mask, rooms: Geometry) -> None:
        self._layout, self._rooms = layout, rooms
        self._walls = np.pad(~free, 1, constant_values=True)
        self._opened = np.zeros_like(self._walls)

    def cut(self, opening: Gap, is_exit: bool) -> tuple[Door, Doorway] | None:
        reach = opening.line.buffer(_AROUND)
        approach = opening.widened(-0.4 * opening.width).area(0.05)
        pieces = polygons_in(self._rooms.intersection(reach))
        joined = shapely.MultiPolygon([piece for piece in pieces if piece.intersects(approach)])
        for door in self._candidates(opening, is_exit):
            with suppress(InputError):
                doorway = cut_door(self._layout, self._walls, door)
                if doorway.is_exit == is_exit and self._fits(doorway, opening, reach, joined):
                    self._opened[doorway.index] = True
                    return door, doorway
        return None

    def _candidates(self, opening: Gap, is_exit: bool) -> Iterator[Door]:
        """Doors on the wall cells round the opening: at its true width first, and then a cell narrower."""
        size = self._layout.cell_size
        middle = opening.middle / size - 0.5
        reach = int(np.ceil(0.8 / size))
        cells = np.rint(middle) + list(product(range(-reach, reach + 1), repeat=2))
        cells = cells[np.argsort(np.hypot(*(cells - middle).T), kind="stable")].astype(int).tolist()
        width = min(round(opening.width, 2), 100)
        whole = int(width / size - 1e-6)
        for width_m in (width, *(round(count * size, 6) for count in (whole, whole - 1))):
            if width_m >= 0.3:
                yield from (Door(x=x, lane=lane, width_m=width_m, exit=is_exit) for x, lane in cells)

    def _fits(self, doorway: Doorway, opening: Gap, reach: Geometry, joined: Geometry) -> bool:
        size = self._layout.cell_size
        lanes, columns = doorway.index
        dx, dlane = opening.along
        run, rise = (dlane, dx) if doorway.spans_lanes else (dx, dlane)
        is_askew = abs(rise - doorway.slant * run) > 0.4 * np.hypot(1, doorway.slant)
        if doorway.is_obstructed or is_askew or self._opened[lanes, columns].any():
            return False
        top, left = max(lanes.min() - 1, 0), max(columns.min() - 1, 0)
        window = slice(top, lanes.max() + 2), slice(left, columns.max() + 2)
        own = np.zeros_like(self._walls[window])
        own[lanes - top, columns - left] = True
        passable = self._opened[window] | ~self._walls[window]
        rows, cells = np.nonzero(ndimage.binary_dilation(own) & ~own & passable)
        beside = centres(rows + top - 1, cells + left - 1, size)
        sides = (beside - opening.middle) @ opening.through > 0
        return bool(
            shapely.contains_xy(reach, centres(lanes - 1, columns - 1, size)).all()
            and shapely.contains_xy(joined, beside).all()
            and len(set(sides)) >= (1 if doorway.is_exit else 2)
        )
