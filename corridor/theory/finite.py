"""The paper's mean field on a ring of L cells, for p = 1 and v_max = 1."""

import numpy as np

from corridor.theory.arrays import Counts, Floats


def flow(length: int, counts: Counts) -> Floats:
    """J = (1−ρ)·₂F₂(1, L−2N; 2, 1−N; 1) above half filling, and ρ up to it."""
    blocked = np.maximum(2 * counts - length, 0)
    term = np.ones(counts.shape)
    series = term.copy()
    for k in range(20):  # term k is at most 1/(k+1)!
        term *= np.maximum(blocked - k, 0) / (np.maximum(counts - 1 - k, 1) * (k + 2))
        series += term
    return np.where(blocked > 0, (length - counts) * series, counts) / length
