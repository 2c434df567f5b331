"""How dense the crowd is around each place.

Around means within about a metre along and across, as far as the nearest wall. Floors of more than
200 × 1000 cells are taken in blocks of cells, and without their walls.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from corridor.frame import FloorPlan, Frame

Array = NDArray[np.float64]
Indices = NDArray[np.int64]

_MOST_ROWS, _MOST_COLUMNS = 200, 1000
_REACH_M = 1.0


def local_density(frame: Frame) -> Array:
    """Persons/m² around each block; indexed [lane, x]."""
    around = _Neighbourhoods(frame.plan)
    return around.total(around.counts(*frame.cells)) / np.maximum(around.cells, 1) / frame.plan.cell_size**2


def crowding_density(frame: Frame) -> Array:
    """Persons/m² that someone standing in each block has around them, not counting themselves.

    So a lone walker is not crowded even in a nook, and a packed crowd has one person per cell.
    Those who have not started yet, such as an audience in its seats, do not count.
    """
    around = _Neighbourhoods(frame.plan)
    counts = around.counts(*_cells_of_started(frame))
    others = around.total(counts) - (counts > 0)
    return others.clip(min=0) / np.maximum(around.cells - 1, 1) / frame.plan.cell_size**2


def worst_crowding(frame: Frame, density: Array) -> float:
    """The highest value of the frame's `crowding_density` that anyone who has started stands in."""
    (xs, lanes), (tall, wide) = _cells_of_started(frame), block_size(frame.plan)
    return float(density[lanes // tall, xs // wide].max(initial=0))


def _cells_of_started(frame: Frame) -> tuple[Indices, Indices]:
    xs, lanes = frame.cells
    return (xs, lanes) if frame.waiting is None else (xs[~frame.waiting], lanes[~frame.waiting])


def block_size(plan: FloorPlan) -> tuple[int, int]:
    """The cells of one block, across and along."""
    return -(-plan.width // _MOST_ROWS), -(-plan.length // _MOST_COLUMNS)


def free_cells_per_block(plan: FloorPlan) -> Indices:
    tall, wide = block_size(plan)
    rows = np.diff(np.arange(0, plan.width, tall), append=plan.width)
    columns = np.diff(np.arange(0, plan.length, wide), append=plan.length)
    cells = np.outer(rows, columns)
    for x, lane, along, across in plan.walls if tall == wide == 1 else ():
        cells[lane : lane + across, x : x + along] = 0
    return cells


def unbroken_runs(mask: NDArray[np.bool_], axis: int) -> tuple[Indices, Indices]:
    """For each true element, where its run of true elements along the axis starts, and the index after it."""
    at = np.indices(mask.shape)[axis]
    start = np.maximum.accumulate(np.where(mask, 0, at + 1), axis)
    end = np.minimum.accumulate(np.flip(np.where(mask, mask.shape[axis], at), axis), axis)
    return start, np.flip(end, axis)


@lru_cache(maxsize=4)
class _Neighbourhoods:
    """The blocks around each block of a floor, for quick sums over them."""

    def __init__(self, plan: FloorPlan) -> None:
        self._block = block_size(plan)
        free = free_cells_per_block(plan)
        self._shape = free.shape
        reach = max(_REACH_M / plan.cell_size, 1)
        reaches = [round(reach / size) for size in self._block]
        self._windows = [_window(free > 0, axis, reach) for axis, reach in enumerate(reaches)]
        self.cells = self.total(free)

    def counts(self, xs: Indices, lanes: Indices) -> Indices:
        """People in each block."""
        (tall, wide), (rows, columns) = self._block, self._shape
        index = lanes // tall * columns + xs // wide
        return np.bincount(index, minlength=rows * columns).reshape(rows, columns)

    def total(self, values: Indices) -> Indices:
        """The sum over each block's neighbourhood."""
        for axis, (start, end) in enumerate(self._windows):
            sums = np.zeros(np.add(self._shape, 1), np.int64)
            values.cumsum(axis, out=sums[1:, 1:])
            values = sums.take(end) - sums.take(start)
        return values


def _window(free: NDArray[np.bool_], axis: int, reach: int) -> tuple[Indices, Indices]:
    """Where each block's window starts and ends, as flat indices into running sums with a margin of zeros."""
    at = np.indices(free.shape)
    first, last = unbroken_runs(free, axis)
    first[~free], last[~free] = 0, free.shape[axis]  # a wall takes the values beside it
    ends = np.maximum(first, at[axis] - reach), np.minimum(last, at[axis] + reach + 1)
    other, pitch = at[1 - axis] + 1, free.shape[1] + 1
    start, end = (other * pitch + end if axis else end * pitch + other for end in ends)
    return start, end
