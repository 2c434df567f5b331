"""The plot of a tour: the points so far, and a pointer at the value that is on screen."""

from dataclasses import replace

import numpy as np

from corridor.measure.diagram import DiagramData
from corridor.measure.single import Point
from corridor.measure.studies.plan import StudyPlan
from corridor.measure.studies.result import FlowPoint, Study
from corridor.measure.tour import Visit
from corridor.scenario.units import units_for
from ui.views.chart import Chart, Marking, Series
from ui.views.plots.diagram import Diagram, diagram_chart
from ui.views.plots.study import study_chart

_POINTER = Marking("line", "red", size=1.2, dash="dashed", alpha=0.7)
_DOT_SIZE = 8
_LATEST = Marking("dots", "red", size=16, symbol="d")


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
