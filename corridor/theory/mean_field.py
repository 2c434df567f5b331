"""The paper's mean field for the shuffled update at v_max = 1: gaps are taken as independent.

Under the parallel update they are independent, so there it is exact. `formulas` takes both to every v_max.
"""

import numpy as np

from corridor.theory.arrays import Counts, Floats


def p0(density: Floats, p: float) -> Floats:
    """The share of pedestrians with no gap ahead.

    With g = p·(1 − h·P0), the paper's implicit equation is (1−ρ)·h·P0 = ρ·(1−P0)·(1 − p + p·h·P0).
    That is a quadratic in P0, with no spurious root and no 0/0. The factor h stays within [½, 1]
    and hardly depends on P0, so alternating between the two converges in a few rounds.
    """
    share = np.zeros_like(density)
    c = density * (1 - p)
    for _ in range(100):
        x = np.maximum(p * share, 1e-8)
        h = 1 - p * (1 - share) * (np.expm1(x) - x) / (x * x)
        a = density * p * h
        b = h * (1 - density - density * p) + c
        far = np.abs(b) + np.sqrt(b * b + 4 * a * c)
        # Of the two forms of the positive root, take the one that does not cancel.
        previous, share = share, np.minimum(np.where(b > 0, 2 * c, far) / np.where(b > 0, far, 2 * a), 1)
        if np.abs(share - previous).max(initial=0) < 1e-14:
            break
    return np.where(density < 1, share, 1.0)


def flow(density: Floats, p: float) -> Floats:
    """J = ρ·g, where g = (1−P0)/P0·(e^(p·P0) − 1) is the chance that a pedestrian moves."""
    share = p0(density, p)
    x = np.maximum(p * share, 1e-300)
    return density * (p * (1 - share) * (np.expm1(x) / x))


def finite_flow(length: int, counts: Counts) -> Floats:
    """The flow on a ring of L cells at p = 1: (1−ρ)·₂F₂(1, L−2N; 2, 1−N; 1) above half filling, else ρ."""
    blocked = np.maximum(2 * counts - length, 0)
    term = np.ones(counts.shape)
    series = term.copy()
    for k in range(20):  # term k is at most 1/(k+1)!
        term *= np.maximum(blocked - k, 0) / (np.maximum(counts - 1 - k, 1) * (k + 2))
        series += term
    return np.where(blocked > 0, (length - counts) * series, counts) / length


def parallel_flow(density: Floats, p: float) -> Floats:
    """The parallel update's J1 = ½(1 − √(1 − 4pρ(1−ρ))). It also holds for forward and l_max = 1."""
    return 2 * p * density * (1 - density) / (1 + _parallel_root(density, p))


def parallel_p0(density: Floats, p: float) -> Floats:
    """The share of people with no gap ahead under the parallel update, from J1 = p·ρ·(1 − P0)."""
    return np.maximum(1 - 2 * (1 - density) / (1 + _parallel_root(density, p)), 0)


def _parallel_root(density: Floats, p: float) -> Floats:
    """√(1 − 4pρ(1−ρ)), as a sum that keeps its digits at p = 1, ρ = ½."""
    return np.sqrt(1 - p + p * (1 - 2 * density) ** 2)
