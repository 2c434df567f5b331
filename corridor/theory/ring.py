"""Cluster theory for a lane of finite length.

At v_max = 1, a lane of n people and M holes has one cluster, perhaps empty, behind each hole. Their
sizes are taken as independent, with cluster theory's distribution f at the lane's density, but for
having to add up to n. A cluster of m makes H(m) = Σ_{k ≤ m} p^k/k! hops a step, so the lane makes

    h(n, M) = M·[zⁿ] G(z)·F(z)^(M−1) / [zⁿ] F(z)^M,    F(z) = Σ f(m)·z^m,    G(z) = Σ H(m)·f(m)·z^m.

Both coefficients are Fourier sums round the unit circle. Only the terms near z = 1 matter, so the cost
does not grow with the length.
"""

import numpy as np

from corridor.theory import cluster, formulas
from corridor.theory.arrays import Counts, Floats

_MOST_COUNTS = 300  # that are solved one by one


def flow(length: int, counts: Counts, p: float, v_max: int, l_max: int | None) -> Floats:
    """J for each number of people in the lane."""

    def on_ring(people: Counts) -> Floats:
        """All holes but a remainder travel in packets of v_max: see `formulas`."""
        whole, remainder = np.divmod(length - people, v_max)
        moved = (v_max - remainder) * _hops(people, whole, p, l_max)
        rest = remainder > 0
        moved[rest] += remainder[rest] * _hops(people[rest], whole[rest] + 1, p, l_max)
        return moved / length

    def endless(people: Counts) -> Floats:
        return formulas.clusters(l_max).lane_flow(people / length, p, v_max)

    if len(counts) <= _MOST_COUNTS:
        return on_ring(counts)
    # So many counts mean a long lane. It differs from an endless one by about 1/L, which can be interpolated.
    some = np.sort(counts)[np.linspace(0, len(counts) - 1, _MOST_COUNTS).astype(int)]
    return endless(counts) + np.interp(counts, some, on_ring(some) - endless(some))


def _hops(people: Counts, holes: Counts, p: float, l_max: int | None) -> Floats:
    """h(n, M): the hops in one step of a lane with n people and M holes, at v_max = 1."""
    as_one_cluster = np.append(0, cluster.hops_by_size(p, l_max)).take(people, mode="clip")
    hops = np.where(holes > 0, as_one_cluster, 0)
    free_flow = (p == 1) & (people <= holes)
    hops[free_flow] = people[free_flow]
    several = (people > 0) & (holes > 1) & ~free_flow
    if several.any():
        hops[several] = holes[several] * _conditional_mean(people[several], holes[several], p, l_max)
    return hops


def _conditional_mean(people: Counts, holes: Counts, p: float, l_max: int | None) -> Floats:
    """The mean of H over one cluster, given that the sizes of all add up to `people`."""
    by_size = cluster.hops_by_size(p, l_max)
    sizes, ratio = cluster.size_distribution(people / (people + holes), p, l_max)
    odds, head = ratio / (1 - ratio), np.arange(len(by_size) + 1)
    masses = head + np.outer(odds, head == head[-1])  # the last is the mean of the geometric tail
    mean = (sizes * masses).sum(axis=1, keepdims=True)
    variance = (sizes * (masses - mean) ** 2).sum(axis=1) + sizes[:, -1] * odds * (1 + odds)
    # With this many points on the circle, other totals that pass for `people` have no weight.
    points = 2 * np.ceil(4 * np.sqrt(holes * variance) + 12 / (1 - ratio)).astype(np.int64) + 1
    # The fewer the holes, the more slowly F^M falls off away from z = 1.
    terms = np.minimum(points // 2 + 1, 48 + (40 / holes) ** 3).astype(np.int64)
    lane = np.repeat(np.arange(len(people)), terms)
    term = np.arange(len(lane)) - (np.cumsum(terms) - terms)[lane]
    angle = 2 * np.pi * term / points[lane]
    z = np.exp(1j * angle)

    shares = sizes[lane] * np.vander(z, len(by_size) + 1, increasing=True)
    shares[:, -1] *= (1 - ratio[lane]) / (1 - ratio[lane] * z)  # the geometric tail
    f, g = shares.sum(axis=1), (shares[:, 1:] * by_size).sum(axis=1)
    # Each term but the first also stands for its mirror image.
    others = np.where(term > 0, 2, 1) * f ** (holes[lane] - 1) * np.exp(-1j * angle * people[lane])
    return np.bincount(lane, (g * others).real) / np.bincount(lane, (f * others).real)
