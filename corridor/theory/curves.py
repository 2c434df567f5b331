"""The flow of a lane or of the whole corridor by any method, and where each method applies."""

import numpy as np
from numpy.typing import ArrayLike

from corridor.errors import InputError, Stop, check, never, suggestion
from corridor.scenario import Scenario
from corridor.scenario.settings import uses_floor
from corridor.theory import exact, finite, formulas, hypergeometric, packets
from corridor.theory.arrays import Counts, Floats

METHODS: dict[str, str] = {
    "analytic": "Analytic",
    "cluster": "Cluster theory",
    "finite": "Finite ring",
    "exact": "Exact",
}


def unavailable(scenario: Scenario, method: str) -> str | None:
    """Why the method does not cover these settings, or None if it does. Density plays no part."""
    if not isinstance(method, str) or method not in METHODS:
        return f"Unknown method {method!r}. {suggestion(str(method), METHODS)}"
    if uses_floor(scenario):
        return (
            "Theory covers only separate periodic lanes. "
            "Leave out lane_change, walls, groups and open ends, or simulate."
        )
    update = scenario.update
    if method == "analytic" and formulas.analytic(scenario) is None:
        if update == "frozen":
            return "update = frozen has a formula only for p = 1 and v_max = 1. Use those, or simulate."
        return (
            f"update = {update} has no formula. "
            f"Use method exact with a length up to {exact.MAX_LENGTH}, or simulate."
        )
    if method in ("cluster", "finite") and update != "shuffled":
        return f"Method {method} needs update = shuffled, not {update}. Change it, or use another method."
    if method == "finite" and (scenario.p != 1 or scenario.v_max != 1 or scenario.l_max is not None):
        return "Method finite needs p = 1, v_max = 1 and no l_max. Change those, or use method cluster."
    if method == "exact" and update == "frozen":
        return "Method exact does not cover update = frozen. Choose another update, or simulate."
    if method == "exact" and scenario.length > exact.MAX_LENGTH:
        return (
            f"Method exact needs a length of at most {exact.MAX_LENGTH}, not {scenario.length:,}. "
            "Shorten the corridor, or use another method."
        )
    return None


def describe(scenario: Scenario) -> str:
    """A few words that name the analytic curve of these settings."""
    formula = None if uses_floor(scenario) else formulas.analytic(scenario)
    return formula.name if formula else "no formula"


def corridor_curve(scenario: Scenario, method: str, counts: ArrayLike, stop: Stop = never) -> Floats:
    """J̃ for each total count N: the lane flow averaged over the hypergeometric lane counts."""
    _require(scenario, method)
    totals = checked_counts("counts", counts, scenario.width * scenario.length)
    formula = _formula(scenario, method)
    return hypergeometric.average(
        scenario.width,
        scenario.length,
        totals.ravel(),
        lambda lane_counts: _count_flow(scenario, method, lane_counts, stop),
        kink=(formula and formula.kink) or 1 / (scenario.v_max + 1),
    ).reshape(totals.shape)


def lane_curve(scenario: Scenario, method: str, densities: ArrayLike, stop: Stop = never) -> Floats:
    """J(ρ) of a single lane. The methods for finite lanes take the nearest whole count."""
    _require(scenario, method)
    density = checked_densities(densities)
    if formula := _formula(scenario, method):
        flows = _density_flow(scenario, formula, density.ravel())
    else:
        flows = _count_flow(scenario, method, np.rint(density.ravel() * scenario.length).astype(int), stop)
    return flows.reshape(density.shape)


def lanes_flow(scenario: Scenario, method: str, lane_counts: ArrayLike) -> float:
    """The mean of J over one run's own lanes, which is what that run converges to."""
    _require(scenario, method)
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


def _require(scenario: Scenario, method: str) -> None:
    if reason := unavailable(scenario, method):
        raise InputError(reason)


def _formula(scenario: Scenario, method: str) -> formulas.Formula | None:
    """None for the methods that depend on the lane's length."""
    if method == "analytic":
        return formulas.analytic(scenario)
    return formulas.clusters(scenario.l_max) if method == "cluster" else None


def _density_flow(scenario: Scenario, formula: formulas.Formula, density: Floats) -> Floats:
    return packets.flow(lambda packed: formula.flow(packed, scenario.p), density, scenario.v_max)


def _count_flow(scenario: Scenario, method: str, counts: Counts, stop: Stop) -> Floats:
    check(stop)
    if formula := _formula(scenario, method):
        return _density_flow(scenario, formula, counts / scenario.length)
    if method == "finite":
        return finite.flow(scenario.length, counts)
    rule = (scenario.p, scenario.v_max, scenario.update, scenario.l_max, scenario.start)
    flows = []
    for count in counts.tolist():
        check(stop)
        flows.append(exact.flow(scenario.length, count, *rule))
    return np.array(flows, np.float64)
