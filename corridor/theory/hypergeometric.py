"""How N people spread over W lanes of L cells, and averages over that spread."""

import math
from collections.abc import Callable

import numpy as np

from corridor.theory.arrays import Counts, Floats

# Counts within this many standard deviations of the mean hold all but about 1e-16 of the weight.
# The margin covers the longer tail of a nearly empty or nearly full corridor.
_REACH, _MARGIN = 8.5, 14

_SMALL_REMAINDERS = np.array([0.0] + [math.lgamma(k + 1) - k * math.log(k) + k for k in range(1, 64)])


def distribution(width: int, length: int, total: int) -> tuple[Counts, Floats]:
    """The counts of one lane that have any weight, and Hyp(count; N, L, W) for each."""
    low, high, _ = _window(width, length, np.array([total]))
    counts = np.arange(low[0], high[0] + 1)
    weights = _weights(width, length, np.full(counts.size, total), counts)
    matters = weights > 1e-17 * weights.max()
    return counts[matters], weights[matters] / weights.sum()


def average(
    width: int, length: int, totals: Counts, lane_flow: Callable[[Counts], Floats], kink: float
) -> Floats:
    """J̃(N) = Σᵢ Hyp(i; N, L, W)·J(i) for each N in `totals`.

    `lane_flow` is called once, with distinct counts. It must be smooth except near the density `kink`.
    """
    low, high, spread = _window(width, length, totals)
    # Summing a smooth bell at steps below 2/3 of its width is exact to rounding, so the cost does
    # not grow with L. That fails across a kink, where every count is taken.
    stride = np.maximum((spread / 1.5).astype(np.int64) - 2, 1)
    stride[(low <= kink * length) & (kink * length <= high)] = 1
    sizes = (high - low) // stride + 1
    row = np.repeat(np.arange(totals.size), sizes)
    counts = low[row] + stride[row] * (np.arange(row.size) - (np.cumsum(sizes) - sizes)[row])
    weights = _weights(width, length, totals[row], counts)
    distinct, index = np.unique(counts, return_inverse=True)
    return np.bincount(row, weights * lane_flow(distinct)[index]) / np.bincount(row, weights)


def _window(width: int, length: int, totals: Counts) -> tuple[Counts, Counts, Floats]:
    """The lowest and highest count that matter, and the standard deviation."""
    cells = width * length
    mean = totals / width
    spread = np.sqrt(mean * (1 - totals / cells) * (cells - length) / max(cells - 1, 1))
    reach = _REACH * spread + _MARGIN
    low = np.maximum(np.ceil(mean - reach), np.maximum(totals - (cells - length), 0))
    high = np.minimum(np.floor(mean + reach), np.minimum(totals, length))
    return low.astype(np.int64), high.astype(np.int64), spread


def _weights(width: int, length: int, totals: Counts, counts: Counts) -> Floats:
    """Hyp(count), up to a factor that depends on the total alone.

    People and holes, inside and outside the lane, are four Poisson counts with fixed sums. Written
    that way no two large logarithms cancel, as they do in a difference of log-gammas.
    """
    holes = width * length - totals
    return np.exp(
        _log_poisson(counts, totals / width)
        + _log_poisson(totals - counts, totals * (1 - 1 / width))
        + _log_poisson(length - counts, holes / width)
        + _log_poisson(holes - length + counts, holes * (1 - 1 / width))
    )


def _log_poisson(k: Counts, mean: Floats) -> Floats:
    """log(e^−mean·mean^k / k!), where k is 0 wherever the mean is."""
    some = np.maximum(k, 1.0)
    safe_mean = np.maximum(mean, 1e-30)
    inverse = 1 / (some * some)
    stirling = 0.5 * np.log(2 * np.pi * some) + (1 / 12 - inverse * (1 / 360 - inverse / 1260)) / some
    remainder = np.where(k < _SMALL_REMAINDERS.size, _SMALL_REMAINDERS.take(k, mode="clip"), stirling)
    return k - mean - k * np.log1p((some - safe_mean) / safe_mean) - remainder
