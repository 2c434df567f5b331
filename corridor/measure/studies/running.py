"""Running a study: one combination after the other, each on all cores."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from corridor.errors import Stop, never
from corridor.measure.clearing import clearing_times
from corridor.measure.cost import SECOND, warmup_warnings
from corridor.measure.diagram import REFERENCE_NOTE
from corridor.measure.replicas import Goal, Replicas, measure_replicas, precise_points
from corridor.measure.single import Point
from corridor.measure.statistics import percentile_error, standard_error
from corridor.measure.studies.plan import StudyPlan, plan_study
from corridor.measure.studies.result import ClearingPoint, FlowPoint, StudyPoint
from corridor.scenario import Scenario, decoupled, empties
from corridor.scenario.variation import naming, values_text
from corridor.theory import flow
from corridor.theory.coverage import unavailable

_POINT_BUDGET, _STUDY_BUDGET = SECOND, 20 * SECOND
_NEARLY_ALL = 0.98
_VERY_LONG = 600  # seconds


def study_points(plan: StudyPlan, jobs: int | None = None, stop: Stop = never) -> Iterator[StudyPoint]:
    """Each combination's point, as soon as it is finished."""
    goal = Goal(budget=min(_POINT_BUDGET, _STUDY_BUDGET / len(plan.combinations)))

    def steady_point(scenario: Scenario) -> Point:
        series = Replicas.steady(scenario)
        if plan.runs is None:
            return precise_points([series], goal, jobs, stop)[0]
        measure_replicas({series: plan.runs}, jobs, stop)
        return series.mean()

    wide_open = steady_point(plan.scenario.replace(inflow=1, outflow=1)) if plan.maps_phases else None
    for values, scenario in plan.combinations:
        if plan.evacuates:
            with naming(values):
                times = clearing_times(scenario, plan.runs or 1, jobs=jobs, stop=stop)
            mean, p95 = float(times.mean()), float(np.percentile(times, 95))
            yield ClearingPoint(values, mean, standard_error(times), p95, percentile_error(times, 95))
            continue
        point = steady_point(scenario)
        # Theory is given only where it covers this very scenario, with its walls, groups and ends.
        theory = None if unavailable(scenario, "analytic") else flow(scenario)
        phase = phase_of(point, wide_open) if wide_open else None
        yield FlowPoint(values, point.flow, point.flow_error, point.density, point.speed, theory, phase)


def phase_of(point: Point, wide_open: Point) -> str:
    """What limits the flow: the entrance (free), the exit (jammed) or the corridor itself (maximal).

    `wide_open` is the same corridor with inflow and outflow at 1.
    """
    if point.flow >= _NEARLY_ALL * wide_open.flow:
        return "maximal"
    return "free" if point.density <= wide_open.density else "jammed"


def study_warnings(plan: StudyPlan) -> list[str]:
    """What limits the results, whatever their units."""
    if plan.evacuates:
        few = (plan.runs or 1) < 20
        return ["With fewer than 20 runs the 95th percentile says little, and has no error."] if few else []
    cut = [
        f"With {values_text(each.values)}: {warning}"
        for each in plan.combinations
        for warning in warmup_warnings(each.scenario)
    ]
    found = cut[:1]
    if len(cut) > 1:
        found.append(f"The warm-up is cut in {len(cut):,} of {len(plan.combinations):,} combinations.")
    with_theory = [each.scenario for each in plan.combinations if not unavailable(each.scenario, "analytic")]
    if any(decoupled(scenario) != scenario for scenario in with_theory):
        found.append(REFERENCE_NOTE)
    if any(empties(each.scenario) for each in plan.combinations):
        found.append("Without inflow a corridor that people leave empties, so its steady flow is 0.")
    return found


def study(
    scenario: Scenario, vary: Mapping[str, Iterable[Any]], *, runs: int | None = None, jobs: int | None = None
) -> list[StudyPoint]:
    """One point for each combination of the values of one or two settings, such as `doors.0.width_m`.

    A point has `values`, and `flow` and `flow_error`, or for an evacuation `mean_s` and `p95_s`. `runs` is
    per point: by default 100 evacuations, or as many placements as a flow needs. `jobs` threads share the
    work, by default one per core; the result does not depend on it.
    """
    plan = plan_study(scenario, vary, runs)
    if warning := plan.duration_warning(jobs, _VERY_LONG):
        warnings.warn(warning, stacklevel=2)
    return list(study_points(plan, jobs))
