"""The results of a study, as points and as curves, and where they meet a target time.

The names in a point are those of the JSON.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError
from corridor.measure.studies.plan import StudyPlan
from corridor.scenario.variation import Setting, Value, find_setting


@dataclass(frozen=True)
class FlowPoint:
    """The steady flow of one combination, in cells and steps."""

    values: dict[str, Value]
    flow: float
    flow_error: float
    density: float
    speed: float
    theory_flow: float | None
    phase: str | None
    """Where inflow is varied against outflow: free, jammed or maximal."""


@dataclass(frozen=True)
class ClearingPoint:
    """The clearing time of one combination."""

    values: dict[str, Value]
    mean_s: float
    mean_error_s: float
    p95_s: float
    p95_error_s: float
    """NaN for fewer than 20 runs."""


StudyPoint = FlowPoint | ClearingPoint


@dataclass(frozen=True)
class Study:
    """A study as it is to be shown, finished or not."""

    plan: StudyPlan
    points: Sequence[StudyPoint]
    """Those finished so far."""
    si_units: bool = False
    target_s: float | None = None

    @property
    def unit(self) -> str:
        return "s" if self.plan.evacuates else self.plan.units(self.si_units)[0].flow.unit

    @property
    def headline(self) -> NDArray[np.float64]:
        """The flow, or the 95th percentile of the clearing time."""
        return self.column("p95_s" if self.plan.evacuates else "flow")

    def setting(self, path: str) -> Setting:
        """A setting in the unit shown. It keeps its own if the study varies what would convert it."""
        own = find_setting(self.plan.scenario, path)
        ends = (self.plan.combinations[0].scenario, self.plan.combinations[-1].scenario)
        first, last = (own.in_real_units(scenario) for scenario in ends)
        return first if self.si_units and first == last else own

    def column(self, name: str) -> NDArray[np.float64]:
        """A time or a flow for each combination, in `unit`; NaN where there is none."""
        found = np.full(len(self.plan.combinations), np.nan)
        found[: len(self.points)] = np.array([getattr(point, name) for point in self.points], float)
        if self.plan.evacuates:
            return found
        return found * [units.flow.factor for units in self.plan.units(self.si_units)]


def are_numbers(values: Sequence[Value]) -> bool:
    return all(isinstance(value, int | float) for value in values)


def main_path(plan: StudyPlan) -> str:
    """The setting that curves run along: a number rather than a word, and then the one with most values."""
    numeric = [path for path, values in plan.vary.items() if are_numbers(values) and len(values) > 1]
    return max(numeric or plan.vary, key=lambda path: len(plan.vary[path]))


def curves(study: Study) -> dict[str, list[int]]:
    """By each value of the other setting, if any: the indices of its combinations, along the main one."""
    plan, path = study.plan, main_path(study.plan)
    other = next((study.setting(each) for each in plan.vary if each != path), None)
    by_label: dict[str, list[int]] = {}
    for index, each in enumerate(plan.combinations):
        label = ""
        if other:
            value = each.values[other.path]
            label = str(value) if other.choices else other.named(value)
        by_label.setdefault(label, []).append(index)
    if are_numbers(plan.vary[path]):
        for indices in by_label.values():
            indices.sort(key=lambda index: float(plan.combinations[index].values[path] or 0))
    return by_label


def check_target_time(plan: StudyPlan, target_s: float) -> None:
    if not plan.evacuates:
        raise InputError("A target time needs an evacuation, and this study measures flows.")
    if not 0 < target_s < math.inf:
        raise InputError(f"The target time must be a number of seconds above 0, not {target_s}.")


def meets(point: StudyPoint, target_s: float) -> bool:
    """Whether 95 % of the runs cleared in time."""
    return isinstance(point, ClearingPoint) and point.p95_s <= target_s


def _finished(study: Study, curve: list[int]) -> list[ClearingPoint]:
    points = [study.points[index] for index in curve if index < len(study.points)]
    return [point for point in points if isinstance(point, ClearingPoint)]


def target_limit(study: Study, curve: list[int]) -> tuple[str, ClearingPoint] | None:
    """Where a curve crosses the target once: "from" or "up to", and the point that just meets it."""
    along, path = _finished(study, curve), main_path(study.plan)
    met = [point for point in along if study.target_s and meets(point, study.target_s)]
    if not 0 < len(met) < len(along) or not are_numbers(study.plan.vary[path]):
        return None
    if met == along[-len(met) :]:
        return "from", met[0]
    return ("up to", met[-1]) if met == along[: len(met)] else None


def target_findings(study: Study) -> list[str]:
    """A sentence for each curve of a finished study. It names values that were run, never one between."""
    target_s = study.target_s
    return [_finding(study, label, curve, target_s) for label, curve in curves(study).items() if target_s]


def _finding(study: Study, label: str, curve: list[int], target_s: float) -> str:
    setting, along = study.setting(main_path(study.plan)), _finished(study, curve)

    def listed(points: list[ClearingPoint]) -> str:
        return setting.named(*(point.values[setting.path] for point in points))

    met = [point for point in along if meets(point, target_s)]
    if limit := target_limit(study, curve):
        where = f"{limit[0]} {listed([limit[1]])}"
    elif len(met) in (0, len(along)):
        where = f"at {'every' if met else 'no'} value of {setting.phrase} tried"
    else:
        where = f"at {listed(met)}"
    close = [point for point in met if point.p95_s + 2 * point.p95_error_s > target_s]
    lead = f"With {label}, " if label else ""
    doubt = f" At {listed(close)} the margin is within the noise." if close else ""
    return f"{lead}95 % of runs clear within {target_s:g} s {where}.{doubt}"
