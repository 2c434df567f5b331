"""The fundamental diagram by simulation: many independent placements at each density."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from numbers import Real

from corridor.errors import InputError, Progress, Stop, never
from corridor.measure.cost import SECOND, long_wait
from corridor.measure.replicas import PILOT, Goal, Replicas, measure_replicas, precise_points, quicker_series
from corridor.measure.single import Point
from corridor.scenario import Scenario, uses_floor

DEFAULT_DENSITIES = tuple(k / 20 for k in range(1, 20))
MAX_DENSITIES = 10_000
FLOOR_BUDGET = 3 * SECOND // 2
"""The work for one density where people leave their lanes, unless a tolerance is asked for."""
_ROUGH = 4  # replicas of a first, rough point


def keeps_density(scenario: Scenario) -> bool:
    """Whether no one enters or leaves, so that a sweep over densities makes sense."""
    return scenario.ends == "periodic" and all(group.direction != "exit" for group in scenario.groups)


def _series(scenario: Scenario, densities: Iterable[float]) -> list[Replicas]:
    """An empty series of replicas for each density, after checking the scenario and the densities."""
    if not keeps_density(scenario):
        raise InputError(
            "A sweep needs ends = periodic, and no one who heads for an exit: "
            "a corridor that people leave does not keep its density.",
            "To vary another setting, use the command study.",
        )
    values = list(islice(densities, MAX_DENSITIES + 1)) if isinstance(densities, Iterable) else []
    if not 0 < len(values) <= MAX_DENSITIES:
        raise InputError(f"densities must be a list of 1 to {MAX_DENSITIES:,} numbers.")
    for value in values:
        if not isinstance(value, Real) or not 0 <= float(value) <= 1:
            raise InputError(f"densities must be from 0 to 1, not {value}.")
    return [Replicas.steady(scenario.replace(density=float(value))) for value in values]


def sweep(
    scenario: Scenario,
    densities: Iterable[float] = DEFAULT_DENSITIES,
    *,
    tolerance: float | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> list[Point]:
    """One point per density, averaged over fresh placements until its error is within `tolerance`.

    Without one the aim is 0.0005, but where people leave their lanes a density gets only about a
    second's work; `flow_error` is the error reached. `jobs` threads share the work, by default one per
    core; the result does not depend on it.
    """
    if tolerance is None:
        goal = Goal(budget=FLOOR_BUDGET) if uses_floor(scenario) else Goal()
    elif isinstance(tolerance, Real) and 0 < tolerance < math.inf:
        goal = Goal(tolerance)
    else:
        raise InputError(f"tolerance must be a finite number above 0, not {tolerance!r}.")
    return precise_points(_series(scenario, densities), goal, jobs, progress=progress)


def duration_warning(scenario: Scenario, densities: Iterable[float], jobs: int | None) -> str | None:
    """A warning if the sweep will take over a minute."""
    wait = long_wait(sum(series.first_round() * series.cost for series in _series(scenario, densities)), jobs)
    return f"This sweep will take {wait} or more. Fewer densities make it quicker." if wait else None


def error_warnings(points: Sequence[Point], tolerance: float | None) -> list[str]:
    """A warning with the error reached, if the budget ran out before the tolerance was met."""
    rough = [point for point in points if point.flow_error > (tolerance or Goal.tolerance)]
    if not rough:
        return []
    worst = max(rough, key=lambda point: point.flow_error)
    return [
        f"To save time, {len(rough)} of {len(points)} points stopped short of an error of "
        f"{Goal.tolerance:g} per lane and step. The largest error reached is {worst.flow_error:.2g}, "
        f"at ρ = {worst.density:.3g}. Give a tolerance to measure until every point is within it."
    ]


def affordable(scenario: Scenario, densities: list[float], budget: float) -> list[float]:
    """As many of the densities, evenly spread, as `sweep_progressively` can begin within `budget`."""
    cost = _ROUGH * sum(series.cost for series in _series(scenario, densities)) if densities else 0
    every = math.ceil(cost / budget) or 1
    return densities[every // 2 :: every] if every <= len(densities) else []


def sweep_progressively(
    scenario: Scenario,
    densities: Iterable[float],
    tolerance: float,
    budget: float,
    report: Callable[[Point], None],
    stop: Stop = never,
) -> None:
    """Sweep for a live plot: `report` every point roughly first, then again as it gets more precise.

    A point stops at `tolerance`, or before its work passes `budget`; see `cost.SECOND`.
    """
    every = _series(scenario, densities)
    # Bit-reversed order covers the whole range early when placements are slow.
    every = [every[k] for k in sorted(range(len(every)), key=lambda k: f"{k + 1:016b}"[::-1])]
    total = _ROUGH

    def report_if_complete(series: Replicas) -> None:
        if len(series.samples) == total:
            report(series.mean())

    def goes_on(series: Replicas) -> bool:
        wanted = total < min(series.first_round(), PILOT) or series.needed(tolerance) > total
        return wanted and 2 * total * series.cost <= budget

    while every:
        measure_replicas(dict.fromkeys(every, total), stop=stop, after=report_if_complete)
        every = [series for series in every if goes_on(series)]
        if total == PILOT:
            every = [quicker_series(series, Goal(tolerance, budget), None, stop) for series in every]
        total *= 2
