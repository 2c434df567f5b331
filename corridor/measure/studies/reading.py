"""Reading a study: its points as curves over one setting, and where they meet a target time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from corridor.errors import InputError
from corridor.measure.studies.plan import StudyPlan
from corridor.measure.studies.result import ClearingPoint, Study, StudyPoint
from corridor.scenario.variation import Value


@dataclass(frozen=True)
class Curve:
    """The combinations that differ only in the main setting."""

    label: str
    """The value of the other setting; empty if there is none."""
    indices: list[int]
    """Into the plan's combinations, with the main setting rising where it is a number."""


def are_numbers(values: Sequence[Value]) -> bool:
    return all(isinstance(value, int | float) for value in values)


def main_path(plan: StudyPlan) -> str:
    """The setting that curves run along: a number rather than a word, and then the one with most values."""
    numeric = [path for path, values in plan.vary.items() if are_numbers(values) and len(values) > 1]
    return max(numeric or plan.vary, key=lambda path: len(plan.vary[path]))


def curves(study: Study) -> list[Curve]:
    """One curve along the main setting for each value of the other."""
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
    return [Curve(label, indices) for label, indices in by_label.items()]


def check_target_time(plan: StudyPlan, target_s: float) -> None:
    if not plan.evacuates:
        raise InputError("A target time needs an evacuation, and this study measures flows.")
    if not 0 < target_s < math.inf:
        raise InputError(f"The target time must be a number of seconds above 0, not {target_s}.")


def meets(point: StudyPoint, target_s: float) -> bool:
    """Whether 95 % of the runs cleared in time."""
    return isinstance(point, ClearingPoint) and point.p95_s <= target_s


def _finished(study: Study, curve: Curve) -> list[ClearingPoint]:
    points = [study.points[index] for index in curve.indices if index < len(study.points)]
    return [point for point in points if isinstance(point, ClearingPoint)]


def target_limit(study: Study, curve: Curve) -> tuple[str, ClearingPoint] | None:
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
    return [_finding(study, curve, study.target_s) for curve in curves(study)] if study.target_s else []


def _finding(study: Study, curve: Curve, target_s: float) -> str:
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
    lead = f"With {curve.label}, " if curve.label else ""
    doubt = f" At {listed(close)} the margin is within the noise." if close else ""
    return f"{lead}95 % of runs clear within {target_s:g} s {where}.{doubt}"
