"""The flow of a lane or of the whole corridor, by any method."""

import numpy as np
from numpy.typing import ArrayLike

from corridor.errors import InputError, Stop, check, never
from corridor.scenario import Scenario
from corridor.theory import exact, finite, formulas, hypergeometric, packets, ring
from corridor.theory.arrays import Counts, Floats
from corridor.theory.coverage import require, unavailable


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
    require(scenario, method)
    totals = checked_counts("counts", counts, scenario.width * scenario.length)
    return hypergeometric.average(
        scenario.width,
        scenario.length,
        totals.ravel(),
        lambda lane_counts: _count_flow(scenario, method, lane_counts, stop),
        kink=critical_density(scenario),
    ).reshape(totals.shape)


def lane_curve(scenario: Scenario, method: str, densities: ArrayLike, stop: Stop = never) -> Floats:
    """J(ρ) of a single lane. The methods for finite lanes take the nearest whole count."""
    require(scenario, method)
    density = checked_densities(densities)
    if formula := _formula(scenario, method):
        flows = _density_flow(scenario, formula, density.ravel())
    else:
        flows = _count_flow(scenario, method, np.rint(density.ravel() * scenario.length).astype(int), stop)
    return flows.reshape(density.shape)


def lanes_flow(scenario: Scenario, method: str, lane_counts: ArrayLike) -> float:
    """The mean of J over one run's own lanes, which is what that run converges to."""
    require(scenario, method)
    counts, lanes = np.unique(checked_counts("lane_counts", lane_counts, scenario.length), return_counts=True)
    return float(np.average(_count_flow(scenario, method, counts, never), weights=lanes))


def checked_counts(name: str, counts: ArrayLike, most: int) -> Counts:
    values = np.asarray(counts)
    if not np.all((values >= 0) & (values <= most) & (values == np.rint(values))):
        raise InputError(f"{name} must be whole numbers from 0 to {most:,}.")
    return values.astype(np.int64)


def checked_densities(densities: ArrayLike) -> Floats:
    values = np.asarray(densities, np.float64)
    if not np.all((values >= 0) & (values <= 1)):
        raise InputError("densities must be from 0 to 1.")
    return values


def _formula(scenario: Scenario, method: str) -> formulas.Formula | None:
    """The method's formula for an endless lane; None for the methods that depend on the length."""
    if method == "analytic":
        return formulas.analytic(scenario)
    return formulas.clusters(scenario.l_max) if method == "cluster" else None


def _density_flow(scenario: Scenario, formula: formulas.Formula, density: Floats) -> Floats:
    return packets.flow(lambda packed: formula.flow(packed, scenario.p), density, scenario.v_max)


def _count_flow(scenario: Scenario, method: str, counts: Counts, stop: Stop) -> Floats:
    """The flow of a single lane that holds each of these numbers of people."""
    check(stop)
    if formula := _formula(scenario, method):
        return _density_flow(scenario, formula, counts / scenario.length)
    if method == "ring":
        return ring.flow(scenario.length, counts, scenario.p, scenario.v_max, scenario.l_max)
    if method == "finite":
        return finite.flow(scenario.length, counts)
    rule = (scenario.p, scenario.v_max, scenario.update, scenario.l_max, scenario.start)
    flows = []
    for count in counts.tolist():
        check(stop)
        flows.append(exact.flow(scenario.length, count, *rule))
    return np.array(flows, np.float64)
