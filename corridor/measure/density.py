"""How dense the crowd is around each place."""

import numpy as np
from numpy.typing import NDArray

from corridor.frame import Frame


def local_density(frame: Frame) -> NDArray[np.float64]:
    """Persons/m² within about a metre, on a grid of at most 200 × 1000 blocks."""
    s, (xs, lanes) = frame.plan, frame.cells
    tall, wide = -(-s.width // 200), -(-s.length // 1000)
    shape = (-(-s.width // tall), -(-s.length // wide))
    index = lanes // tall * shape[1] + xs // wide
    counts = np.bincount(index, minlength=shape[0] * shape[1]).reshape(shape).astype(float)
    rows, columns = (np.diff(np.arange(0, n, k), append=n) for n, k in ((s.width, tall), (s.length, wide)))
    cells = np.outer(rows, columns)
    for x, lane, along, across in s.walls if tall == wide == 1 else ():
        cells[lane : lane + across, x : x + along] = 0
    both = np.stack([counts, cells])
    for axis, block in ((1, tall), (2, wide)):
        reach, at = round(1 / (s.cell_size * block)), np.arange(both.shape[axis])
        sums = np.insert(both.cumsum(axis), 0, 0, axis)
        both = sums.take(np.minimum(at + reach + 1, len(at)), axis) - sums.take(
            np.maximum(at - reach, 0), axis
        )
    return both[0] / np.maximum(both[1], 1) / s.cell_size**2
