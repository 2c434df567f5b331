"""The paper's two zero-range pictures of a lane, and its tests of whether they factorize.

In the generalized process each hole is a site and the cluster behind it is its mass. In the plain
one each pedestrian is a site and the gap ahead is its mass.
"""

import math
from fractions import Fraction
from functools import partial
from itertools import combinations
from typing import Any

from corridor.errors import InputError
from corridor.scenario import Scenario, uses_floor
from corridor.theory.distributions import p0_curve

_LARGEST_CLUSTER = 6  # of the table and the test; every failure shows by n = 4


def leaving(movers: int, size: int, p: Fraction, l_max: int | None = None) -> Fraction:
    """u_l(n) = p^l/l! − θ(min(l_max, n) − l)·p^(l+1)/(l+1)!: the chance that l leave a cluster of n.

    The paper's truncated form has θ(l_max − l), which does not sum to 1 for n < l_max.
    """
    most = min(size, l_max or size)
    if not 0 <= movers <= most:
        return Fraction(0)
    at_least = p**movers / math.factorial(movers)
    return at_least * (1 - p / (movers + 1)) if movers < most else at_least


def factorizes(p: float, l_max: int | None = None) -> bool:
    """Whether cluster sizes are independent in the stationary state at every density.

    They are if u_l(n) = v_l·w_(n−l)/Z_n, and then the cross ratio
    u_(l+1)(n+2)·u_l(n) / (u_(l+1)(n+1)·u_l(n+1)) does not depend on l. Fractions make the test exact.
    """
    u = partial(leaving, p=Fraction(p), l_max=l_max)
    for n in range(_LARGEST_CLUSTER - 1):
        ratios = [(u(k + 1, n + 2) * u(k, n), u(k + 1, n + 1) * u(k, n + 1)) for k in range(n + 1)]
        if any(a * d != b * c for (a, b), (c, d) in combinations(ratios, 2)):
            return False
    return True


def xi(p: float, p0: float) -> float:
    """ξ = (e^p − 1)·(p/(e^(p·P0) − 1) − (1−P0)/P0) − p, which is 0 if gaps are independent.

    Its limit at P0 = 0 is ((2−p)·e^p − 2 − p)/2. The paper prints that with a further factor 1/p.
    """
    x = p * p0
    # 1/(e^x − 1) − 1/x, by its series where the two terms cancel
    excess = 1 / math.expm1(x) - 1 / x if x > 0.02 else -1 / 2 + x / 12 - x**3 / 720 + x**5 / 30240
    return math.expm1(p) * (1 + p * excess) - p


def summary(scenario: Scenario) -> dict[str, Any]:
    """The rates and both tests as plain values. `u[n][l]` is u_l(n); `xi` is None with l_max."""
    if scenario.rule == "walk":
        raise InputError("The zero-range picture belongs to the hop rule, not to the walk rule.")
    if uses_floor(scenario) or scenario.update != "shuffled" or scenario.v_max != 1:
        raise InputError(
            "The zero-range picture needs update = shuffled and v_max = 1. "
            "Use those, and leave out lane_change, walls, groups and open ends."
        )
    p, l_max = scenario.p, scenario.l_max
    curve = p0_curve(scenario, [scenario.density])
    p0 = scenario.density if curve is None else float(curve[0])  # P0 → ρ as p → 0
    rates = [[leaving(k, n, Fraction(p), l_max) for k in range(n + 1)] for n in range(_LARGEST_CLUSTER + 1)]
    return {
        "p": p,
        "l_max": l_max,
        "u": [list(map(float, row)) for row in rates],
        "factorizes": factorizes(p, l_max),
        "p0": p0,
        "xi": xi(p, p0) if l_max is None else None,
    }
