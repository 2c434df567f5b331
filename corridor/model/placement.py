"""The random choice of the cells where people stand at step 0."""

import numpy as np
from numpy.typing import NDArray

from corridor.model.draws import FLOOR, PLACE, stream, uniform
from corridor.model.jit import kernel

_STARTS = ("random", "even", "jam")


def place(
    width: int, length: int, count: int, start: str, seed: int
) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """Positions, lane after lane and rising within each, and the hypergeometric lane counts."""
    x, lane_counts = np.empty(count + 1, np.int32), np.empty(width, np.int64)
    _place(x, lane_counts, length, count, _STARTS.index(start), seed)
    return x[:count], lane_counts


@kernel
def _place(x: NDArray, lane_counts: NDArray, length: int, count: int, start: int, seed: int) -> None:
    key = stream(seed, PLACE, 0)
    cells, placed = len(lane_counts) * length, 0
    for lane in range(len(lane_counts)):
        first = placed
        # Selection sampling: every set of `count` cells is equally likely.
        for column in range(length):
            cell = lane * length + column
            x[placed] = column
            placed += uniform(key, cell) * (cells - cell) < count - placed
        n = lane_counts[lane] = placed - first
        if start:
            for i in range(n):
                x[first + i] = i * length // n if start == 1 else i


@kernel
def sample(items: NDArray[np.int64], count: int, seed: int, series: int) -> NDArray[np.int64]:
    """`count` of the items in random order. Shuffles `items`."""
    key = stream(seed, FLOOR, -1 - series)  # the steps before step 0
    for i in range(count):
        j = i + int(uniform(key, i) * (len(items) - i))
        items[i], items[j] = items[j], items[i]
    return items[:count]
