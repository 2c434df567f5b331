"""Which theory of an infinite lane belongs to which settings, and how it carries over to any v_max.

A hop hands min(v_max, gap) holes to the follower. Write each gap as whole packets of v_max holes
plus a remainder: a hop passes on one packet or, failing that, the whole remainder. So remainders
merge and never split, and in the long run a lane has at most one. The packets then move exactly
as single holes do at v_max = 1.

This holds for every p, and for the mean field as for the real process: the stationary solution
of the mean field with v_max > 1 is the paper's, with gaps counted in packets. Only under a
deterministic update can remainders fail to meet, and there the flow is the same without it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from corridor.scenario import Scenario
from corridor.theory import cluster, mean_field
from corridor.theory.arrays import Floats

_EXACT = "exact for long lanes"


@dataclass(frozen=True)
class Formula:
    """A lane's flow and P0 as functions of density and p at v_max = 1."""

    name: str
    flow: Callable[[Floats, float], Floats]
    p0: Callable[[Floats, float], Floats] | None
    kink: float | None = None
    """The density at which free flow ends at p = 1, if it is not 1/(v_max + 1)."""

    def lane_flow(self, density: Floats, p: float, v_max: int) -> Floats:
        """J(ρ) = ρ·v_max·J₁(ρ')/ρ', from the flow J₁ at v_max = 1."""
        return self.flow(packed_density(density, v_max), p) * (v_max * density + (1 - density))


def packed_density(density: Floats, v_max: int) -> Floats:
    """ρ' = v_max·ρ/(v_max·ρ + 1 − ρ): the density once each packet has shrunk to one cell."""
    return np.minimum(v_max * density / (v_max * density + (1 - density)), 1)


def clusters(l_max: int | None) -> Formula:
    return Formula("cluster theory", partial(cluster.flow, l_max=l_max), partial(cluster.p0, l_max=l_max))


def analytic(scenario: Scenario) -> Formula | None:
    """The formula for the scenario's rule and update scheme, or None if it has none."""
    if scenario.rule == "walk":
        return _walking(scenario)
    update, l_max = scenario.update, scenario.l_max
    if update in ("parallel", "forward") or l_max == 1:
        return Formula(_EXACT, mean_field.parallel_flow, mean_field.parallel_p0)
    if l_max == 2 and scenario.p == 1:
        # At p = 1, P0 follows from counting holes and is the same as under the parallel update.
        return Formula(_EXACT, _two_movers_flow, mean_field.parallel_p0)
    if l_max is not None:
        return clusters(l_max)
    if update == "shuffled":
        return Formula("mean field", mean_field.flow, mean_field.p0)
    if update == "random-sequential":  # all arrangements are equally likely, so P0 = ρ
        return Formula(_EXACT, lambda rho, p: p * rho * (1 - rho), p0=lambda rho, _: rho)
    if update == "backward":
        # So they are here, but at p = 1 the gaps keep the memory of the start.
        p0 = (lambda rho, _: rho) if scenario.p < 1 else None
        return Formula(_EXACT, _backward_flow, p0)
    if update == "frozen" and scenario.p == 1 and scenario.v_max == 1:
        name = "long lanes, averaged over orders"
        return Formula(name, lambda rho, _: np.minimum(rho, 2 * (1 - rho)), p0=None, kink=2 / 3)
    return None


def _walking(scenario: Scenario) -> Formula:
    """The walk rule's flow: at free speed, unless holes, which go back a cell per time gap, are few."""
    speed = scenario.free_speed * scenario.step_duration / scenario.cell_size
    hole_speed = scenario.step_duration / scenario.time_gap
    return Formula(
        "equal walkers who keep their lanes",
        lambda rho, _: np.minimum(rho * speed, (1 - rho) * hole_speed),
        p0=None,
        kink=hole_speed / (speed + hole_speed),
    )


def _backward_flow(density: Floats, p: float) -> Floats:
    """J = pρ(1−ρ)/(1−pρ). At p = 1 everyone moves, unless the lane is full."""
    return p * density * (1 - density) / np.maximum(1 - p + p * (1 - density), 1e-300)


def _two_movers_flow(density: Floats, p: float) -> Floats:
    """The paper's J2, for l_max = 2. Only for p = 1."""
    jammed = 1 - (density + np.sqrt(density**2 - 2 * (1 - density) * (2 * density - 1))) / 2
    return np.where(density <= 0.5, density, jammed)
