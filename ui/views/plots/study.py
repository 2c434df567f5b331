"""The plot of a study, finished or not: curves over one setting, or a map of two."""

import numpy as np
from numpy.typing import NDArray

from corridor.measure.studies.plan import StudyPlan
from corridor.measure.studies.reading import are_numbers, curves, main_path, target_limit
from corridor.measure.studies.result import Study, StudyPoint
from corridor.scenario.variation import value_text
from ui.views.chart import Axis, Chart, Marking, Panel, Series, round_up
from ui.views.plots.study_map import map_chart, map_places
from ui.views.style import SERIES

_MOST_CURVES = 6  # more would be a tangle, so two numeric settings become a map
_DODGE = 0.12  # between the dots that belong to one word


def is_map(plan: StudyPlan) -> bool:
    fewest = 2 if plan.maps_phases else _MOST_CURVES + 1
    return len(plan.vary) == 2 and all(are_numbers(v) and len(v) >= fewest for v in plan.vary.values())


def study_chart(study: Study, ringed: int | None = None) -> Chart:
    """The chart of a study. `ringed` is the number of a finished point to stand out."""
    chart = map_chart(study) if is_map(study.plan) else _curves_chart(study)
    if ringed is not None:
        x, y = (places[[ringed]] for places in _places(study))
        chart.panels[0].series.append(Series(Marking("dots", "red", "This run", 16, hollow=True), x, y))
    return chart


def _places(study: Study) -> NDArray[np.float64]:
    """The x of each combination in the chart, and the y."""
    return map_places(study) if is_map(study.plan) else np.array([_along_axis(study), study.headline])


def point_at(study: Study, x: float, y: float) -> StudyPoint | None:
    """The finished point that is nearest to a place in the chart."""
    if not study.points:
        return None
    xs, ys = _places(study)
    (panel,) = study_chart(study).panels
    distances = np.hypot((xs - x) / (panel.x.high - panel.x.low), (ys - y) / (panel.y.high - panel.y.low))
    return study.points[int(np.argmin(distances[: len(study.points)]))]


def _along_axis(study: Study) -> NDArray[np.float64]:
    """The x of each combination: its number, or for a word its place on the axis."""
    plan, path = study.plan, main_path(study.plan)
    values = [each.values[path] for each in plan.combinations]
    if are_numbers(values):
        return np.array(values, float) * study.setting(path).factor
    x, family = np.array([plan.vary[path].index(value) for value in values], float), curves(study)
    for number, curve in enumerate(family):
        x[curve.indices] += _DODGE * (number - (len(family) - 1) / 2)
    return x


def _main_axis(study: Study) -> Axis:
    setting = study.setting(main_path(study.plan))
    values = study.plan.vary[setting.path]
    if not are_numbers(values):
        return Axis(setting.label, -0.5, len(values) - 0.5, names=tuple(map(value_text, values)))
    numbers = np.array(values, float) * setting.factor
    margin = 0.05 * (np.ptp(numbers) or max(abs(numbers[0]), 10))
    return Axis(setting.label, numbers.min() - margin, numbers.max() + margin, setting.shown_whole)


def _curves_chart(study: Study) -> Chart:
    x_axis, family = _main_axis(study), curves(study)
    curve_series = _clearing_series if study.plan.evacuates else _flow_series
    series = [
        each
        for number, curve in enumerate(family)
        for each in curve_series(study, curve.indices, SERIES[number % len(SERIES)], curve.label)
    ]
    if study.target_s is not None:
        target = Marking("line", "ink", f"Target {study.target_s:g} s", 1.4, "dotted")
        series.append(Series(target, np.array([x_axis.low, x_axis.high]), np.full(2, study.target_s)))
    top = round_up(1.05 * max((np.nanmax(each.y, initial=0) for each in series), default=0))
    name = "Clearing time" if study.plan.evacuates else "Flow"
    panel = Panel(x_axis, Axis(f"{name} ({study.unit})", 0, top), series, labels=_limits(study, top))
    return Chart([[panel]], keys=_keys(study, "ink" if len(family) > 1 else SERIES[0]))


def _limits(study: Study, top: float) -> tuple[tuple[float, float, str], ...]:
    """The labels above the target line, such as "from 1.4 m"."""
    setting, labels = study.setting(main_path(study.plan)), []
    for word, point in filter(None, (target_limit(study, curve) for curve in curves(study))):
        value = point.values[setting.path]
        x, y = float(value or 0) * setting.factor, (study.target_s or 0) + 0.09 * top
        labels.append((x, y, f"{word} {setting.text(value)}"))
    return tuple(dict.fromkeys(labels))


def _keys(study: Study, colour: str) -> tuple[Marking, ...]:
    """The legend of the shapes; the colours are named by the curves."""
    if study.plan.evacuates:
        mean = _dots(colour, f"Mean of {study.plan.runs:,} runs", hollow=True)
        return _dots(colour, "95th percentile"), mean
    if np.isnan(study.column("theory_flow")).all():
        return ()
    return _dots(colour, "Simulated"), _theory_marking(study, colour, "Theory")


def _dots(colour: str, label: str = "", hollow: bool = False) -> Marking:
    return Marking("dots", colour, label, 7, hollow=hollow)


def _has_lines(study: Study) -> bool:
    values = study.plan.vary[main_path(study.plan)]
    return are_numbers(values) and len(values) > 1


def _theory_marking(study: Study, colour: str, label: str = "") -> Marking:
    if _has_lines(study):
        return Marking("line", colour, label, 1.6, "dashed")
    return Marking("dots", colour, label, 14, symbol="d", hollow=True)


def _series(study: Study, marking: Marking, indices: list[int], name: str, error: str = "") -> Series:
    x, y = _along_axis(study)[indices], study.column(name)[indices]
    known = ~np.isnan(y)
    return Series(marking, x[known], y[known], study.column(error)[indices][known] if error else None)


def _flow_series(study: Study, indices: list[int], colour: str, label: str) -> list[Series]:
    theory = _series(study, _theory_marking(study, colour), indices, "theory_flow")
    dots = _series(study, _dots(colour, label), indices, "flow", "flow_error")
    if _has_lines(study) and not len(theory.x):
        return [Series(Marking("line", colour, size=1.2, alpha=0.5), dots.x, dots.y), dots]
    return [theory, dots]


def _clearing_series(study: Study, indices: list[int], colour: str, label: str) -> list[Series]:
    mean = _series(study, _dots(colour, hollow=True), indices, "mean_s", "mean_error_s")
    p95 = _series(study, _dots(colour, label), indices, "p95_s", "p95_error_s")
    lines = [
        Series(Marking("line", colour, size=1.2, alpha=0.4), mean.x, mean.y),
        Series(Marking("line", colour), p95.x, p95.y),
    ]
    return [*lines, mean, p95] if _has_lines(study) else [mean, p95]
