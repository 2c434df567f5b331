"""Exact results for an infinite lane at v_max = 1, under the updates that have one."""

import numpy as np

from corridor.theory.arrays import Floats


def parallel_flow(density: Floats, p: float) -> Floats:
    """The parallel update's J1 = ½(1 − √(1 − 4pρ(1−ρ))). It also holds for forward and l_max = 1."""
    return 2 * p * density * (1 - density) / (1 + _parallel_root(density, p))


def parallel_p0(density: Floats, p: float) -> Floats:
    """The share of people with no gap ahead under the parallel update, from J1 = p·ρ·(1 − P0)."""
    return np.maximum(1 - 2 * (1 - density) / (1 + _parallel_root(density, p)), 0)


def _parallel_root(density: Floats, p: float) -> Floats:
    """√(1 − 4pρ(1−ρ)), as a sum that keeps its digits at p = 1, ρ = ½."""
    return np.sqrt(1 - p + p * (1 - 2 * density) ** 2)


def random_sequential_flow(density: Floats, p: float) -> Floats:
    """J = pρ(1−ρ)."""
    return p * density * (1 - density)


def backward_flow(density: Floats, p: float) -> Floats:
    """J = pρ(1−ρ)/(1−pρ). At p = 1 everyone moves, unless the lane is full."""
    return p * density * (1 - density) / np.maximum(1 - p + p * (1 - density), 1e-300)


def frozen_flow(density: Floats, p: float) -> Floats:
    """J = min(ρ, 2(1−ρ)), averaged over orders. Only for p = 1."""
    return np.minimum(density, 2 * (1 - density))


def two_movers_flow(density: Floats, p: float) -> Floats:
    """The paper's J2, for l_max = 2. Only for p = 1."""
    jammed = 1 - (density + np.sqrt(density**2 - 2 * (1 - density) * (2 * density - 1))) / 2
    return np.where(density <= 0.5, density, jammed)
