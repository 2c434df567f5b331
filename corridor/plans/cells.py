"""Cells over a floor, with doors cut into their walls. Lengths are in metres from the first cell's corner."""

from contextlib import suppress
from itertools import product

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import ndimage
from shapely import Geometry

from corridor.errors import InputError, Stop, check
from corridor.plans.gaps import Gap
from corridor.plans.shapes import Points, polygons_in
from corridor.scenario import Door
from corridor.scenario.doors import Doorway, FloorLayout, Mask, cut_door

_ENOUGH_ROOM = 8  # cells; a space this deep can spare one
_AROUND = 1.3  # metres from a drawn door within which its cells, and those that it joins, must lie


class CellFloor:
    """The walls and doors of a floor. No wall leaks, and each door joins the rooms that it should."""

    def __init__(
        self, layout: FloorLayout, floor: Geometry, exits: list[Gap], inner: list[Gap], stop: Stop
    ) -> None:
        """Wall up every opening, and cut a door there. Where none fits, start again with that one open."""
        self._layout, self._size = layout, layout.cell_size
        approaches = self.cells_in(shapely.union_all([gap.area(1.5 * self._size) for gap in exits + inner]))
        while True:
            shut = shapely.union_all([gap.widened(0.04).area() for gap in exits + inner])
            self.rooms = floor.difference(shut)
            self.free = self._free_cells(approaches)
            """The cells of the rooms, before the doors are cut; indexed [lane, x]."""
            self.doors: dict[Gap, Door] = {}
            self._walls = np.pad(~self.free, 1, constant_values=True)
            self._opened = np.zeros_like(self._walls)
            for gap in exits + inner:
                check(stop)
                self._cut(gap, is_exit=gap in exits)
            if all(gap in self.doors for gap in inner):
                break
            inner = [gap for gap in inner if gap in self.doors]

    def _centres(self, lanes: NDArray, columns: NDArray) -> Points:
        return (np.stack([columns, lanes], axis=-1) + 0.5) * self._size

    def cells_in(self, area: Geometry) -> Mask:
        """The cells whose centres lie in an area."""
        lanes, columns = np.ogrid[: self._layout.width, : self._layout.length]
        shapely.prepare(area)
        return shapely.contains_xy(area, (columns + 0.5) * self._size, (lanes + 0.5) * self._size)

    def _free_cells(self, spared: Mask) -> Mask:
        """The cells in the rooms. Of two neighbours with a wall between them, one becomes wall."""
        free, near_wall = self.cells_in(self.rooms), self.cells_in(self.rooms.boundary.buffer(self._size, 2))
        along = self._taken_for_walls(free, spared, near_wall, self.rooms)
        transposed = shapely.transform(self.rooms, np.fliplr)
        across = self._taken_for_walls(free.T, spared.T, near_wall.T, transposed)
        return free & ~along & ~across.T

    def _taken_for_walls(self, free: Mask, spared: Mask, near_wall: Mask, rooms: Geometry) -> Mask:
        """One cell of each pair in a row that a wall parts: on the side that loses less, or the nearer."""
        linked = free[:, :-1] & free[:, 1:]
        columns, lanes = np.nonzero((linked & (near_wall[:, :-1] | near_wall[:, 1:])).T)
        shapely.prepare(rooms)

        def is_clear(cells: float) -> Mask:
            ways = np.stack([self._centres(lanes, columns), self._centres(lanes, columns + cells)], axis=1)
            return shapely.contains_properly(rooms, shapely.linestrings(ways))

        def loss(way: int) -> Points:
            """Taking a cell costs much before a door or in a narrow space, and little in a deep one."""
            beyond = columns[:, None] + _ENOUGH_ROOM + way * np.arange(1, _ENOUGH_ROOM)
            depth = 1 + linked[lanes[:, None], beyond].cumprod(axis=1).sum(axis=1)
            return spared[lanes, columns + (way > 0)] + 1 / depth**2

        parted = ~is_clear(1)
        lanes, columns = lanes[parted], columns[parted]
        linked[lanes, columns] = False
        linked = np.pad(linked, ((0, 0), (_ENOUGH_ROOM, _ENOUGH_ROOM)))
        second_is_nearer = is_clear(0.501)  # a little over half, which settles a wall on the border
        for_second = loss(-1) - loss(1) + np.where(second_is_nearer, 1e-4, -1e-4)
        # A straight stretch of wall takes one side throughout, so that it stays straight.
        stretches = np.cumsum((np.diff(lanes, prepend=-2) != 1) | (np.diff(columns, prepend=-1) != 0))
        taken = np.zeros_like(free)
        taken[lanes, columns + (np.bincount(stretches, for_second)[stretches] > 0)] = True
        return taken

    def _cut(self, gap: Gap, is_exit: bool) -> None:
        """Try a door on the wall cells round an opening: at its true width first, and then narrower."""
        pieces = polygons_in(self.rooms.intersection(gap.line.buffer(_AROUND)))
        approach = gap.widened(-0.4 * gap.width).area(0.05)
        joined = shapely.MultiPolygon([piece for piece in pieces if piece.intersects(approach)])
        middle, reach = gap.middle / self._size - 0.5, int(np.ceil(0.8 / self._size))
        cells = np.rint(middle) + list(product(range(-reach, reach + 1), repeat=2))
        cells = cells[np.argsort(np.hypot(*(cells - middle).T), kind="stable")].astype(int).tolist()
        whole = int(gap.width / self._size - 0.01)
        widths = [round(gap.width, 2), *(round(count * self._size, 6) for count in (whole, whole - 1))]
        for width, (x, lane) in product([width for width in widths if 0.3 <= width <= 100], cells):
            door = Door(x=x, lane=lane, width_m=width, exit=is_exit)
            with suppress(InputError):
                doorway = cut_door(self._layout, self._walls, door)
                if doorway.is_exit == is_exit and self._fits(doorway, gap, joined):
                    self._opened[doorway.index] = True
                    self.doors[gap] = door
                    return

    def _fits(self, doorway: Doorway, gap: Gap, joined: Geometry) -> bool:
        """Whether a doorway lies as the drawn one does, is clear, and opens onto the joined rooms only."""
        run, rise = gap.along[::-1] if doorway.spans_lanes else gap.along
        is_askew = abs(rise - doorway.slant * run) > 0.4 * np.hypot(1, doorway.slant)
        if is_askew or doorway.is_obstructed or self._opened[doorway.index].any():
            return False
        own = np.zeros_like(self._walls)
        own[doorway.index] = True
        beside = ndimage.binary_dilation(own) & ~own & (self._opened | ~self._walls)
        cells, neighbours = (self._centres(*np.nonzero(mask)) - self._size for mask in (own, beside))
        sides = set((neighbours - gap.middle) @ gap.through > 0)
        is_near = shapely.dwithin(gap.line, shapely.points(cells), _AROUND).all()
        return is_near and shapely.contains_xy(joined, neighbours).all() and len(sides) >= 2 - doorway.is_exit

    def exit_area(self, area: Geometry) -> list[Door]:
        """The exit for an area, if any. It keeps clear of doors, and a thin one takes the nearest cells."""
        taken = self._opened[1:-1, 1:-1]
        for margin in (0, 0.25, 0.5, 1):
            lanes, columns = np.nonzero(self.cells_in(area.buffer(margin * self._size)) & self.free & ~taken)
            if len(lanes) >= 0.6 * area.area / self._size**2:
                break
        order = np.argsort(np.hypot(*(self._centres(lanes, columns) - area.centroid.coords[0]).T))
        while len(order):
            x, lane = columns[order].min(), lanes[order].min()
            along, across = int(np.ptp(columns[order])) + 1, int(np.ptp(lanes[order])) + 1
            if not (window := taken[lane : lane + across, x : x + along]).any():
                window[:] = True
                return [Door(area=(x, lane, along, across))]
            order = order[: len(order) * 9 // 10]
        return []

    def clear_width(self, passage: Gap) -> float:
        """The width in metres that the cells leave at a passage: the least along three lines across it."""
        step, half = self._size / 16, passage.width / 2
        offsets = np.arange(-half - self._size, half + self._size, step) + step / 2
        widths = []
        for shift in (0, -self._size / 2, self._size / 2):
            middle = passage.middle + shift * passage.through
            if shift and not self.rooms.contains(shapely.Point(middle).buffer(0.9 * half)):
                continue  # the passage ends here
            cells = (middle + offsets[:, None] * passage.along)[:, ::-1] // self._size + 1
            is_wall = self._walls[tuple(cells.astype(int).clip(0, self.free.shape + np.array(1)).T)]
            runs = ndimage.label(~is_wall)[0]
            within = runs[~is_wall & (np.abs(offsets) < half - step)]
            widths.append(step * np.bincount(runs)[within].max(initial=0))
        return min(widths)
