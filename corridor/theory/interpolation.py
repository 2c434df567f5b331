"""Piecewise Chebyshev interpolation that refines itself until its error is small."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from corridor.theory.arrays import Floats

_NODES = chebyshev.chebpts1(16)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, _NODES.size - 1))


Function = Callable[[Floats], Floats]


def interpolate(function: Function, edges: Floats, tolerance: float) -> Function:
    """Approximate `function`, halving each piece until its error is below `tolerance`.

    A piece's last coefficients measure its error. `function` must be continuous with a bounded slope,
    and is never called at an edge.
    """
    low, high = edges[:-1], edges[1:]
    starts, pieces = [], []
    while low.size:
        middle = (low + high) / 2
        x = middle + np.outer(_NODES, high - middle)
        coefficients = _TO_COEFFICIENTS @ function(x.ravel()).reshape(x.shape)
        good = (np.abs(coefficients[-2:]).sum(axis=0) < tolerance) | (high - low < tolerance)
        starts.append(low[good])
        pieces.append(coefficients[:, good])
        low, high = np.append(low[~good], middle[~good]), np.append(middle[~good], high[~good])
    lows = np.concatenate(starts)
    edges, by_piece = np.append(np.sort(lows), edges[-1]), np.hstack(pieces)[:, np.argsort(lows)]

    def interpolant(x: Floats) -> Floats:
        piece = np.searchsorted(edges[1:-1], x)
        low, high = edges[piece], edges[piece + 1]
        return chebyshev.chebval((2 * x - low - high) / (high - low), by_piece[:, piece], False)

    return interpolant
