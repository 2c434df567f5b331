"""Reading a study: its points as curves over one setting, and where they meet a target time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from corridor.errors import InputError
from corridor.measure.studies.plan import StudyPlan
from corridor.measure.studies.result import ClearingPoint, Study, StudyPoint
from corridor.scenario.variation import Setting, Value, find_setting, value_text, values_text


@dataclass(frozen=True)
class Curve:
    """The combinations that differ only in the main setting."""

    label: str
    """The value of the other setting; empty if there is none."""
    indices: list[int]
    """Into the plan's combinations, with the main setting rising where it is a number."""


def are_numbers(values: Sequence[Value]) -> bool:
    return all(isinstance(value, int | float) for value in values)


def main_setting(plan: StudyPlan) -> Setting:
    """The setting that curves run along: a number rather than a word, and then the one with most values."""
    numeric = [path for path, values in plan.vary.items() if are_numbers(values) and len(values) > 1]
    return find_setting(plan.scenario, max(numeric or plan.vary, key=lambda path: len(plan.vary[path])))


def curves(plan: StudyPlan) -> list[Curve]:
    path = main_setting(plan).path
    by_label: dict[str, list[int]] = {}
    for index, each in enumerate(plan.combinations):
        others = {other: value for other, value in each.values.items() if other != path}
        by_label.setdefault(values_text(others), []).append(index)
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


def target_findings(study: Study) -> list[str]:
    """A sentence for each curve of a finished study. It names values that were run, never one between."""
    if (target_s := study.target_s) is None:
        return []
    setting, findings = main_setting(study.plan), []
    for curve in curves(study.plan):
        along = [point for index in curve.indices if isinstance(point := study.points[index], ClearingPoint)]
        where, doubt = _where_met(setting, along, target_s), _doubt(setting, along, target_s)
        lead = f"With {curve.label}, " if curve.label else ""
        findings.append(f"{lead}95 % of runs clear within {target_s:g} s {where}.{doubt}")
    return findings


def _where_met(setting: Setting, along: list[ClearingPoint], target_s: float) -> str:
    values = [point.values[setting.path] for point in along]
    met = [value for value, point in zip(values, along, strict=True) if meets(point, target_s)]
    if len(met) in (0, len(values)):
        return f"at {'every' if met else 'no'} value of {setting.path} tried"
    if are_numbers(values) and met == values[-len(met) :]:
        return f"from {setting.path} = {setting.text(met[0])} on"
    if are_numbers(values) and met == values[: len(met)]:
        return f"up to {setting.path} = {setting.text(met[-1])}"
    return f"at {setting.path} = {', '.join(map(value_text, met))} {setting.unit}".strip()


def _doubt(setting: Setting, along: list[ClearingPoint], target_s: float) -> str:
    close = [p for p in along if meets(p, target_s) and p.p95_s + 2 * p.p95_error_s > target_s]
    texts = ", ".join(setting.text(point.values[setting.path]) for point in close)
    return f" At {texts} the margin is within the noise." if close else ""
