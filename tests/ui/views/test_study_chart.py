import numpy as np
import pytest
from PySide6.QtCore import QSize

from corridor import Scenario
from corridor.measure.studies.plan import plan_study
from corridor.measure.studies.result import ClearingPoint, FlowPoint, Study
from ui.export.pictures import Picture, chart_drawing
from ui.views.plots.study import point_at, study_chart


def flows(scenario, vary, flow, phase=lambda *_: None):
    plan = plan_study(scenario, vary)
    every = [(each.values, list(each.values.values())) for each in plan.combinations]
    return Study(plan, [FlowPoint(named, flow(*v), 0.01, 0.5, 1, None, phase(*v)) for named, v in every])


def phase_map():
    vary = {"inflow": [0.1, 0.5, 0.9], "outflow": [0.9, 0.1, 0.5]}
    return flows(Scenario(ends="open"), vary, lambda _, out: out, lambda a, b: "free" if a < b else "jammed")


def test_curves_run_along_the_number_and_are_named_by_the_word():
    study = flows(Scenario(), {"update": ["shuffled", "parallel"], "p": [1, 0.5]}, lambda u, p: p / len(u))
    (panel,) = study_chart(Study(study.plan, study.points[:3], si_units=True)).panels
    dots = {s.marking.label: (s.x.tolist(), s.y.tolist()) for s in panel.series if s.marking.kind == "dots"}
    assert dots["shuffled"] == ([0.5, 1], pytest.approx(np.array([0.5, 1]) / 8 / (0.4 * 0.3)))
    assert dots["parallel"][0] == [1] and "persons/(m·s)" in panel.y.label


def test_words_stand_on_the_axis_and_a_click_finds_its_point():
    study = flows(Scenario(), {"l_max": [1, 2, None]}, lambda l_max: 0.1 * (l_max or 3))
    assert study_chart(study).panels[0].x.names == ("1", "2", "none")
    assert point_at(study, 1.8, 0.25).values == {"l_max": None}
    assert point_at(phase_map(), 0.8, 0.2).values == {"inflow": 0.9, "outflow": 0.1}


def test_the_target_is_marked_where_it_is_first_met():
    plan = plan_study(Scenario(ends="open"), {"width": [2, 4, 6]})
    points = [ClearingPoint({"width": w}, 300 / w, 1, 400 / w, 2) for w in (2, 4, 6)]
    ((x, _, text),) = study_chart(Study(plan, points, target_s=120)).panels[0].labels
    assert (x, text) == (4, "from 4 cells")


def test_a_map_names_its_regions_and_is_drawn_the_right_way_up(qapp):
    chart = study_chart(phase_map())
    labels = {text: (x, y) for x, y, text in chart.panels[0].labels}
    assert labels["Free flow"][0] < labels["Jammed"][0] and labels["Free flow"][1] > labels["Jammed"][1]
    image = Picture(chart_drawing(chart), QSize(400, 400)).image().scaled(400, 400)
    assert image.pixelColor(360, 60).lightness() + 80 < image.pixelColor(360, 330).lightness()


@pytest.mark.parametrize("done", [0, 1, 4])
def test_an_unfinished_study_can_be_drawn(qapp, done):
    for study in (phase_map(), flows(Scenario(), {"p": [0.2, 0.4, 0.6, 0.8, 1]}, lambda p: p)):
        unfinished = Study(study.plan, study.points[:done])
        assert Picture(chart_drawing(study_chart(unfinished)), QSize(400, 300)).image().width() == 800
        assert (point_at(unfinished, 1, 1) in unfinished.points) == bool(done)
