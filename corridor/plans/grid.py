"""Cells over a floor, in which no wall leaks. Lengths are in metres from the corner of the first cell."""

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import ndimage
from shapely import Geometry

from corridor.plans.shapes import Points

Mask = NDArray[np.bool_]
"""One value for each cell; indexed [lane, x]."""
_ENOUGH_ROOM = 8
"""A space that is this many cells deep can spare one."""


def centres(lanes: NDArray, columns: NDArray, cell_size: float) -> Points:
    return (np.stack([columns, lanes], axis=-1) + 0.5) * cell_size


def cells_in(area: Geometry, shape: tuple[int, ...], cell_size: float) -> Mask:
    """The cells whose centres lie in an area."""
    mask = np.zeros(shape, np.bool_)
    if not area.is_empty:
        left, top, right, bottom = (np.array(area.bounds) / cell_size).clip(0).astype(int)
        window = mask[top : bottom + 1, left : right + 1]
        lanes, columns = np.indices(window.shape)
        shapely.prepare(area)
        window[:] = shapely.contains_xy(
            area, (columns + left + 0.5) * cell_size, (lanes + top + 0.5) * cell_size
        )
    return mask


def free_cells(floor: Geometry, spared: Geometry, shape: tuple[int, ...], cell_size: float) -> Mask:
    """The cells on a floor. Of two neighbours with a wall between them, one becomes wall.

    Where there is a choice, that is not one in `spared`.
    """
    free, is_spared = cells_in(floor, shape, cell_size), cells_in(spared, shape, cell_size)
    edge = shapely.get_coordinates(floor.boundary.segmentize(cell_size / 2)) // cell_size
    near_wall = np.zeros(shape, np.bool_)
    near_wall[tuple(edge[:, ::-1].astype(int).clip(0, np.array(shape) - 1).T)] = True
    near_wall = ndimage.binary_dilation(near_wall, np.ones((3, 3)))
    along = _taken_for_walls(free, is_spared, near_wall, floor, cell_size)
    across = _taken_for_walls(
        free.T, is_spared.T, near_wall.T, shapely.transform(floor, np.fliplr), cell_size
    ).T
    return free & ~along & ~across


def _taken_for_walls(free: Mask, is_spared: Mask, near_wall: Mask, floor: Geometry, cell_size: float) -> Mask:
    """One cell of each pair in a row that a wall parts: on the side with more room, or else the nearer."""
    linked = free[:, :-1] & free[:, 1:]
    columns, lanes = np.nonzero((linked & near_wall[:, :-1]).T)
    starts = centres(lanes, columns, cell_size)
    shapely.prepare(floor)

    def is_clear(points: Points, cells: float) -> Mask:
        ways = np.stack([points, points + np.array([cells * cell_size, 0])], axis=1)
        return shapely.contains_properly(floor, shapely.linestrings(ways))

    parted = ~is_clear(starts, 1)
    lanes, columns, starts = lanes[parted], columns[parted], starts[parted]
    linked[lanes, columns] = False
    linked = np.pad(linked, ((0, 0), (_ENOUGH_ROOM, _ENOUGH_ROOM)))

    def loss(way: int) -> NDArray[np.float64]:
        """What it costs to take the cell on one side: much in a narrow space, and little in a deep one."""
        beyond = linked[lanes[:, None], columns[:, None] + _ENOUGH_ROOM + way * np.arange(1, _ENOUGH_ROOM)]
        return 1 / (1 + beyond.cumprod(axis=1).sum(axis=1)) ** 2 + is_spared[lanes, columns + (way > 0)]

    second_is_nearer = is_clear(starts, 0.501)  # a little over half, which settles a wall on the border
    for_second = loss(-1) - loss(1) + np.where(second_is_nearer, 1e-4, -1e-4)
    # A straight stretch of wall takes one side throughout, so that it stays straight.
    stretches = np.cumsum((np.diff(lanes, prepend=-2) != 1) | (np.diff(columns, prepend=-1) != 0))
    takes_second = np.bincount(stretches, for_second)[stretches] > 0
    taken = np.zeros_like(free)
    taken[lanes, columns + takes_second] = True
    return taken


def connected(free: Mask, goals: Mask) -> Mask:
    """The free cells from which one of the goals can be reached."""
    rooms, _ = ndimage.label(free)
    return free & np.isin(rooms, np.unique(rooms[goals & free]))
