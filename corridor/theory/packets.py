"""Turns the flow of a lane at v_max = 1 into that at any v_max.

A hop hands min(v_max, gap) holes to the follower. Write each gap as whole packets of v_max holes
plus a remainder: a hop passes on one packet or, failing that, the whole remainder. So remainders
merge and never split, and in the long run a lane has at most one. The packets then move exactly
as single holes do at v_max = 1.

This holds for every p, and for the mean field as for the real process: the stationary solution
of the mean field with v_max > 1 is the paper's, with gaps counted in packets. Only under a
deterministic update can remainders fail to meet, and there the flow is the same without it.
"""

from collections.abc import Callable

import numpy as np

from corridor.theory.arrays import Floats


def packed_density(density: Floats, v_max: int) -> Floats:
    """ρ' = v_max·ρ/(v_max·ρ + 1 − ρ): the density once each packet has shrunk to one cell."""
    return np.minimum(v_max * density / (v_max * density + (1 - density)), 1)


def flow(unit_flow: Callable[[Floats], Floats], density: Floats, v_max: int) -> Floats:
    """J(ρ) = ρ·v_max·J₁(ρ')/ρ', from the flow J₁ at v_max = 1."""
    return unit_flow(packed_density(density, v_max)) * (v_max * density + (1 - density))
