"""Cluster theory for the shuffled update at v_max = 1: cluster sizes are taken as independent.

Behind each hole stands a mass of m ≥ 0 pedestrians, with distribution f and mean ρ/(1−ρ). At least
k of them leave with probability c_k = p^k/k!, for k ≤ min(m, l_max), and those who leave an
independent mass arrive. With T_k = Pr(m ≥ k), and r the distribution of those who stay, f is
stationary when masses fall past each level n as often as they rise past it:

    Σ_k c_k·f(n+k) = Σ_k c_k·T_k·r(n+1−k),    and then    J = (1−ρ)·Σ_k c_k·T_k.

f soon becomes geometric, so f(m) = y_m·λ^(m−1) with y constant from `_HEAD` on. Newton's method
finds y and λ from the mean field's values. Its cost is the same at every density.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from corridor.theory import mean_field
from corridor.theory.arrays import Floats

_HEAD = 14  # also the most who leave at once: one more has a chance below 1e-12
_TOLERANCE = 1e-10
_NODES = chebyshev.chebpts1(16)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, _NODES.size - 1))

Function = Callable[[Floats], Floats]


def flow(density: Floats, p: float, l_max: int | None = None) -> Floats:
    """J(ρ), within 1e-9 of the solution of the equations."""
    return p * density * (1 - density) * _flow_factor(p, l_max)(density)


def p0(density: Floats, p: float, l_max: int | None = None) -> Floats:
    """The share of pedestrians who are not first in their cluster."""
    return 1 - (1 - density) * np.where(density > 0, _leader_factor(p, l_max)(density), 1)


def structure(density: Floats, p: float, l_max: int | None, size: int) -> tuple[Floats, Floats]:
    """For each density in (0, 1): P0, and a row with the shares of clusters of 1 … `size` people."""
    y, ratio, tails = _solve(density, p, l_max)
    powers = np.arange(size)
    shares = y[:, np.minimum(powers, _HEAD - 1)] * ratio**powers / tails[:, :1]
    return 1 - tails[:, 0] * (1 - density) / density, shares


def size_distribution(density: Floats, p: float, l_max: int | None) -> tuple[Floats, Floats]:
    """For each density in (0, 1): a row of f(0) … f(`_HEAD` − 1) and the share of larger masses, and λ."""
    y, ratio, tails = _solve(density, p, l_max)
    occupied = np.column_stack([y[:, :-1], tails[:, -1]]) * ratio ** np.arange(_HEAD)
    return np.column_stack([np.maximum(1 - tails[:, 0], 0), occupied]), ratio[:, 0]


def hops_by_size(p: float, l_max: int | None) -> Floats:
    """The mean number who leave a cluster of 1 … `_HEAD` in a step. No more leave a larger one."""
    return p * np.cumsum(_rates(p, l_max))


@lru_cache(maxsize=256)
def _flow_factor(p: float, l_max: int | None) -> Function:
    """J/(pρ(1−ρ)), which is of order 1 everywhere."""

    def factor(density: Floats) -> Floats:
        _, ratio, tails = _solve(density, p, l_max)
        return (tails * ratio ** np.arange(_HEAD)) @ _rates(p, l_max) / density

    return interpolate(factor, _edges(p), _TOLERANCE)


@lru_cache(maxsize=16)
def _leader_factor(p: float, l_max: int | None) -> Function:
    """T_1/ρ = (1 − P0)/(1 − ρ)."""
    return interpolate(lambda density: _solve(density, p, l_max)[2][:, 0] / density, _edges(p), _TOLERANCE)


def _edges(p: float) -> Floats:
    """Pieces that shrink towards ρ = ½, where the curve bends within about √(1−p)."""
    levels = math.ceil(-math.log2(1 - p) / 2) if p < 1 else 1
    reach = 0.5 ** np.arange(1, levels + 2)
    return np.concatenate([0.5 - reach, [0.5], 0.5 + reach[::-1]])


def interpolate(function: Function, edges: Floats, tolerance: float) -> Function:
    """Approximate `function` by Chebyshev series, halving each piece until its error is below `tolerance`.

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


def _rates(p: float, l_max: int | None) -> Floats:
    """c_k/p for k = 1 … `_HEAD`. Dividing by p keeps the equations meaningful as p → 0."""
    most = l_max or _HEAD
    return np.array([p ** (k - 1) / math.factorial(k) * (k <= most) for k in range(1, _HEAD + 1)])


def _solve(density: Floats, p: float, l_max: int | None) -> tuple[Floats, Floats, Floats]:
    """y, λ and T_k/λ^(k−1), one row for each density in (0, 1)."""
    mass = density / (1 - density)
    # With l_max = 1 sizes are geometric, and the parallel update's P0 is already the solution.
    share = (mean_field.parallel_p0 if l_max == 1 else mean_field.p0)(density, p)
    unknowns = np.column_stack([mass * (1 - share) ** 2] * _HEAD + [share / (1 - share)])
    if l_max != 1:
        rows = share > 0  # otherwise everyone walks alone, and λ = 0
        unknowns[rows] = np.exp(_newton(np.log(unknowns[rows]), mass[rows], p, _rates(p, l_max)))
    y, odds = unknowns[:, :-1], unknowns[:, -1:]
    return y, odds / (1 + odds), _tails(y, odds)


def _newton(unknowns: Floats, mass: Floats, p: float, rates: Floats) -> Floats:
    """Solve the balance equations by Newton's method. `unknowns` are logarithms, so they stay positive."""
    # An imaginary nudge gives each derivative to full precision, which p near 1 needs.
    nudge = 1e-30
    nudges = 1j * nudge * np.eye(_HEAD + 1)
    for _ in range(60):
        errors = _imbalance(np.exp(unknowns), mass, p, rates)
        rows = np.abs(errors).max(axis=1) > 1e-13
        if not rows.any():
            return unknowns
        nudged = _imbalance(np.exp(unknowns[rows, None] + nudges), mass[rows, None], p, rates)
        step = np.linalg.solve(nudged.imag.swapaxes(1, 2) / nudge, errors[rows, :, None])[..., 0]
        unknowns[rows] -= step / np.maximum(np.abs(step).max(axis=1, keepdims=True), 1)
    raise ArithmeticError(f"Cluster theory did not converge at p = {p!r}.")


def _tails(y: NDArray[Any], odds: NDArray[Any]) -> NDArray[Any]:
    """T_k/λ^(k−1) for k = 1 … `_HEAD`; `odds` is λ/(1−λ), which keeps its digits as ρ → 1."""
    ratio = (odds / (1 + odds))[..., 0]
    tails = y * (1 + odds)
    for k in range(_HEAD - 2, -1, -1):
        tails[..., k] = y[..., k] + ratio * tails[..., k + 1]
    return tails


def _imbalance(unknowns: NDArray[Any], mass: Floats, p: float, rates: Floats) -> NDArray[Any]:
    """Relative errors of the balance at levels 1 … `_HEAD` and of the mean mass.

    Level 0 gives r(0), and the sum over all levels then makes r sum to 1. Level n is divided by
    λ^n, so that nothing underflows.
    """
    y, odds = unknowns[..., :-1], unknowns[..., -1:]
    ratio = odds / (1 + odds)
    powers = np.cumprod(np.where(np.arange(_HEAD) > 0, ratio, 1), axis=-1)
    tails = _tails(y, odds)

    # ahead[n, k−1] is y at n + k, for n = 0 … _HEAD.
    ahead = sliding_window_view(np.concatenate([y, y[..., -1:].repeat(_HEAD, -1)], -1), _HEAD, -1)
    several = np.einsum("...nk,...k->...n", ahead[..., 1:], rates[1:] * powers[..., :-1])
    falling = ahead[..., 0] + ratio * several
    none_stay = falling[..., :1] / tails[..., :1]
    some_stay = (1 - p) * y / ratio + p * (falling[..., 1:] - several[..., :-1])

    # behind[n−1, k−1] is r at n + 1 − k, for n = 1 … _HEAD.
    staying = np.concatenate([np.zeros_like(y[..., 2:]), none_stay, some_stay], -1)
    behind = sliding_window_view(staying, _HEAD, -1)[..., ::-1]
    rising = np.einsum("...nk,...k->...n", behind, rates * tails)

    mean = (tails * powers).sum(-1) + (tails * powers * odds)[..., -1]
    return np.concatenate([rising / falling[..., 1:], (mean / mass)[..., None]], -1) - 1
