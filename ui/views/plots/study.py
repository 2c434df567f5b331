"""The plot of a study, finished or not: curves over one setting, a map of two, or the points of a tour."""

from dataclasses import replace
from itertools import cycle

import numpy as np
from numpy.typing import NDArray

from corridor.measure.diagram import DiagramData
from corridor.measure.single import Point
from corridor.measure.studies.plan import StudyPlan
from corridor.measure.studies.result import (
    ClearingPoint,
    FlowPoint,
    Study,
    StudyPoint,
    are_numbers,
    curves,
    main_path,
    meets,
    target_limit,
)
from corridor.measure.tour import Visit
from corridor.scenario.units import units_for
from corridor.scenario.variation import value_text
from ui.views.chart import Axis, Chart, Marking, Panel, Series, round_up, shaded
from ui.views.plots.diagram import Diagram, diagram_chart
from ui.views.style import SERIES

_MOST_CURVES = 6  # more would be a tangle, so two numeric settings become a map
_DODGE = 0.12  # between the dots that belong to one word
_PIXELS = 600  # along each side of a map
_PHASES = {"free": "Free flow", "jammed": "Jammed", "maximal": "Maximal flow"}
_POINTER = Marking("line", "red", size=1.2, dash="dashed", alpha=0.7)
_DOT_SIZE = 8
_LATEST = Marking("dots", "red", size=16, symbol="d")


def _is_map(plan: StudyPlan) -> bool:
    fewest = 2 if plan.maps_phases else _MOST_CURVES + 1
    return len(plan.vary) == 2 and all(are_numbers(v) and len(v) >= fewest for v in plan.vary.values())


def study_chart(study: Study, ringed: int | None = None) -> Chart:
    """The chart of a study. `ringed` is the number of a finished point to stand out."""
    chart = _map_chart(study) if _is_map(study.plan) else _curves_chart(study)
    if ringed is not None:
        x, y = (places[[ringed]] for places in _places(study))
        chart.panels[0].series.append(Series(Marking("dots", "red", "This run", 16, hollow=True), x, y))
    return chart


def _places(study: Study) -> NDArray[np.float64]:
    """The x of each combination in the chart, and the y."""
    if not _is_map(study.plan):
        return np.array([_along_axis(study), study.headline])
    values = np.array([list(each.values.values()) for each in study.plan.combinations], float)
    return (values * [study.setting(path).factor for path in study.plan.vary]).T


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
    for number, curve in enumerate(family.values()):
        x[curve] += _DODGE * (number - (len(family) - 1) / 2)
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
    series_of = _clearing_series if study.plan.evacuates else _flow_series
    series = []
    for (label, curve), colour in zip(family.items(), cycle(SERIES)):
        series += series_of(study, curve, colour, label)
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
    for word, point in filter(None, (target_limit(study, curve) for curve in curves(study).values())):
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
    return [_faint_line(dots) if _has_lines(study) and not len(theory.x) else theory, dots]


def _faint_line(dots: Series) -> Series:
    return Series(Marking("line", dots.marking.colour, size=1.2, alpha=0.45), dots.x, dots.y)


def _clearing_series(study: Study, indices: list[int], colour: str, label: str) -> list[Series]:
    mean = _series(study, _dots(colour, hollow=True), indices, "mean_s", "mean_error_s")
    p95 = _series(study, _dots(colour, label), indices, "p95_s", "p95_error_s")
    lines = [_faint_line(mean), Series(Marking("line", colour), p95.x, p95.y)]
    return [*lines, mean, p95] if _has_lines(study) else [mean, p95]


def _map_chart(study: Study) -> Chart:
    """The map: each result as a colour, with a line round each phase or round those within the target."""
    x, y = _places(study)
    x_edges, y_edges = _edges(x), _edges(y)
    # Which combination lies in each cell of the map; indexed [row, column].
    grid = np.lexsort((x, y)).reshape(len(y_edges) - 1, -1)
    results = study.headline
    top = round_up(np.nanmax(results, initial=0))
    pixels = results[grid][np.ix_(_cell_of_pixel(y_edges), _cell_of_pixel(x_edges))]
    image = shaded(pixels / top, x_edges[[0, -1]], y_edges[[0, -1]])

    unfinished = [""] * (len(x) - len(study.points))
    regions = np.array([_region(study, point) for point in study.points] + unfinished)
    borders = Series(Marking("line", "red", size=2.5), *_borders(regions[grid], x_edges, y_edges))
    names = sorted(set(regions.tolist()) - {""})
    labels = tuple((x[regions == name].mean(), y[regions == name].mean(), name) for name in names)
    across, up = map(study.setting, study.plan.vary)
    x_axis = Axis(across.label, x_edges[0], x_edges[-1], across.shown_whole)
    y_axis = Axis(up.label, y_edges[0], y_edges[-1], up.shown_whole)
    name = "Clearing time, 95th percentile" if study.plan.evacuates else "Flow"
    key = Marking("ramp", "density", f"{name} 0", high=f"{top:g} {study.unit}")
    return Chart([[Panel(x_axis, y_axis, [image, borders], labels=labels)]], keys=(key,))


def _region(study: Study, point: StudyPoint) -> str:
    if isinstance(point, FlowPoint) and point.phase:
        return _PHASES[point.phase]
    if isinstance(point, ClearingPoint) and study.target_s is not None:
        return f"{'Within' if meets(point, study.target_s) else 'Over'} {study.target_s:g} s"
    return ""


def _edges(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """The edges of the cells around the distinct values: halfway between them."""
    v = np.unique(values)
    padded = np.concatenate([[2 * v[0] - v[1]], v, [2 * v[-1] - v[-2]]])
    return (padded[:-1] + padded[1:]) / 2


def _cell_of_pixel(edges: NDArray[np.float64]) -> NDArray[np.intp]:
    """The cell in which each pixel lies. Pixels are evenly spaced, but values need not be."""
    centres = edges[0] + (np.arange(_PIXELS) + 0.5) / _PIXELS * np.ptp(edges)
    return np.searchsorted(edges, centres) - 1


def _borders(regions: NDArray[np.str_], x: NDArray, y: NDArray) -> tuple[NDArray, NDArray]:
    """The edges between cells of different regions, as pieces of line with NaN between them."""
    known, gap, corners = regions != "", (np.nan, np.nan), []
    for row, column in np.argwhere((regions[:, :-1] != regions[:, 1:]) & known[:, :-1] & known[:, 1:]):
        corners += [(x[column + 1], y[row]), (x[column + 1], y[row + 1]), gap]
    for row, column in np.argwhere((regions[:-1] != regions[1:]) & known[:-1] & known[1:]):
        corners += [(x[column], y[row + 1]), (x[column + 1], y[row + 1]), gap]
    xs, ys = np.reshape(corners, (-1, 2)).T
    return xs, ys


def fills_diagram(plan: StudyPlan) -> bool:
    """Whether the points belong on the fundamental diagram."""
    return plan.scenario.ends == "periodic" and set(plan.vary) <= {"density", "pedestrians"}


def tour_chart(study: Study, visit: Visit, diagram: Diagram | None = None) -> Chart:
    """The points so far, on axes that suit them all. A tour of the crowd needs `diagram`."""
    shown = replace(study, points=study.points[: visit.points_shown])
    if diagram and fills_diagram(study.plan):
        diagram = replace(diagram, deviation=False, speed=False)
        whole, chart = _on_diagram(study, diagram), _on_diagram(shown, diagram)
        x = visit.scenario.density * units_for(visit.scenario, study.si_units).density.factor
    else:
        whole, chart = study_chart(study), study_chart(shown)
        (setting,) = map(study.setting, study.plan.vary)
        x = visit.index if whole.panels[0].x.names else float(visit.value or 0) * setting.factor
    (panel,), y_axis = chart.panels, whole.panels[0].y
    pointer = Series(_POINTER, np.full(2, x), np.array([y_axis.low, y_axis.high]))
    latest = shown.headline[visit.index : len(shown.points)]
    marks = [pointer, *panel.series, Series(_LATEST, np.full(len(latest), x), latest)]
    return Chart([[replace(panel, y=y_axis, series=marks)]], keys=whole.legend)


def _on_diagram(study: Study, diagram: Diagram) -> Chart:
    """The study's points as large dots on the fundamental diagram."""
    scenario = study.plan.scenario
    flows = [point for point in study.points if isinstance(point, FlowPoint)]
    points = tuple(Point(each.density, each.flow, each.flow_error, each.speed, np.nan) for each in flows)
    findings = DiagramData(scenario, replace(diagram.findings.theories, lane=None), points)
    (panel,) = diagram_chart(replace(diagram, findings=findings), scenario, study.si_units).panels
    *behind, dots = panel.series
    larger = replace(dots, marking=replace(dots.marking, size=_DOT_SIZE))
    return Chart([[replace(panel, series=[*behind, larger])]])
