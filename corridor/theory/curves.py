"""The flow of a lane or of the whole corridor, by any method."""

import numpy as np
from numpy.typing import ArrayLike

from corridor.errors import InputError, Stop, check, never
from corridor.scenario import Scenario
from corridor.theory import exact, formulas, hypergeometric, mean_field, ring
from corridor.theory.arrays import Counts, Floats
from corridor.theory.coverage import unavailable


def describe(scenario: Scenario) -> str:
    """A few words that name the analytic curve of these settings."""
    formula = None if unavailable(scenario, "analytic") else formulas.analytic(scenario)
    return formula.name if formula else "no formula"


def critical_density(scenario: Scenario) -> float:
    """The density at which free flow ends if no one dawdles. A lane's curve bends most there."""
    formula = formulas.analytic(scenario)
    return formula.kink if formula and formula.kink else 1 / (scenario.v_max + 1)


def corridor_curve(scenario: Scenario, method: str, counts: ArrayLike, stop: Stop = never) -> Floats:
    """J̃ for each total count N: the lane flow averaged over the hypergeometric lane counts."""
    if reason := unavailable(scenario, method):
        raise InputError(reason.cause, reason.in_command, reason.in_window)

    def lane_flow(lane_counts: Counts) -> Floats:
        return lane_curve(scenario, method, lane_counts / scenario.length, stop)

    totals, kink = np.asarray(counts, np.int64), critical_density(scenario)
    return hypergeometric.average(scenario.width, scenario.length, totals, lane_flow, kink)


def lane_curve(scenario: Scenario, method: str, densities: ArrayLike, stop: Stop = never) -> Floats:
    """J(ρ) of a single lane, by a method that covers it. Those for finite lanes take the nearest count."""
    check(stop)
    s, density = scenario, np.asarray(densities, np.float64)
    if method in ("analytic", "cluster"):
        formula = formulas.analytic(s) if method == "analytic" else formulas.clusters(s.l_max)
        assert formula
        return formula.lane_flow(density, s.p, s.v_max)
    counts = np.rint(density * s.length).astype(np.int64)
    if method == "ring":
        return ring.flow(s.length, counts, s.p, s.v_max, s.l_max)
    if method == "finite":
        return mean_field.finite_flow(s.length, counts)
    flows = []
    for count in counts.tolist():
        check(stop)
        flows.append(exact.flow(s.length, count, s.p, s.v_max, s.update, s.l_max, s.start))
    return np.array(flows, np.float64)


def lanes_flow(scenario: Scenario, method: str, lane_counts: ArrayLike) -> float:
    """The mean of J over one run's own lanes, which is what that run converges to."""
    counts, lanes = np.unique(lane_counts, return_counts=True)
    return float(np.average(lane_curve(scenario, method, counts / scenario.length), weights=lanes))
