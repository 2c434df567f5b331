"""How N people spread over W lanes of L cells, and averages over that spread."""

from collections.abc import Callable

import numpy as np

from corridor.scenario import Scenario
from corridor.theory.arrays import Counts, Floats

# Counts within this many standard deviations of the mean hold all but about 1e-16 of the weight.
# The margin covers the longer tail of a nearly empty or nearly full corridor.
_REACH, _MARGIN = 8.5, 14


def lane_count_distribution(scenario: Scenario) -> tuple[Counts, Floats]:
    """The counts that a random placement may put in a lane, and Hyp(count; N, L, W) for each."""
    counts, weights, _ = _weights(scenario.width, scenario.length, np.array([scenario.pedestrians]))
    matters = weights > 1e-17 * weights.max()
    return counts[matters], weights[matters] / weights.sum()


def average(
    width: int, length: int, totals: Counts, lane_flow: Callable[[Counts], Floats], kink: float
) -> Floats:
    """J̃(N) = Σᵢ Hyp(i; N, L, W)·J(i) for each N in `totals`.

    `lane_flow` is called once, with distinct counts. It must be smooth except near the density `kink`.
    """
    counts, weights, spread = _weights(width, length, totals)
    # Summing a smooth bell at steps below 2/3 of its width is exact to rounding, so the flows needed do
    # not grow with L. That fails across a kink, where every count is taken.
    stride = np.maximum((spread / 1.5).astype(np.int64) - 2, 1)
    stride[np.abs(kink * length - totals[:, None] / width) <= _REACH * spread + _MARGIN] = 1
    taken = np.nonzero((weights > 0) & (np.arange(weights.shape[1]) % stride == 0))
    distinct, index = np.unique(counts[taken], return_inverse=True)
    row, weights = taken[0], weights[taken]
    return np.bincount(row, weights * lane_flow(distinct)[index]) / np.bincount(row, weights)


def _weights(width: int, length: int, totals: Counts) -> tuple[Counts, Floats, Floats]:
    """In a row for each total: the counts that matter, their Hyp up to a factor, and the standard deviation.

    Each weight follows from the one before by a ratio, which is exact where log-gammas would cancel.
    """
    cells, total = width * length, totals[:, None]
    mean = total / width
    spread = np.sqrt(mean * (1 - total / cells) * (cells - length) / max(cells - 1, 1))
    reach = _REACH * spread + _MARGIN
    low = np.maximum(np.ceil(mean - reach), np.maximum(total - (cells - length), 0))
    high = np.minimum(np.floor(mean + reach), np.minimum(total, length))
    i = low + np.arange((high - low).max(initial=0) + 1)
    ratios = (total - i + 1) * (length - i + 1) / np.maximum(i * (cells - length - total + i), 1)
    ratios[:, 0] = 1
    return i.astype(np.int64), np.cumprod(ratios * (i <= high), axis=1), spread
