import csv

import pytest
from PySide6.QtCore import QPointF, Qt

import corridor
from corridor import Scenario
from corridor.presets import load_preset

DOOR = {"x": 6, "lane": 3, "width_m": 1}
ROOM = Scenario(rule="walk", width=7, length=6, pedestrians=10, ends="closed", doors=[DOOR], seed=1)
LANE = Scenario(width=1, length=10, p=0.5, seed=1)


@pytest.fixture
def studies(open_window, monkeypatch):
    """Of a window with the given scenario."""
    monkeypatch.setattr("ui.window.state.study._REST_S", 0)

    def of(scenario):
        window = open_window(width=1, length=10)
        window.workspace.document.begin(scenario)
        return window.parts.studies

    return of


@pytest.fixture
def studying(studies, qtbot):
    """Gives a panel whose study of two values has finished."""

    def begin(scenario, path, task=None):
        task = task or studies(scenario)
        task.begin(path)
        task.panel.rows[0].count.setValue(2)
        qtbot.waitUntil(
            lambda: task.panel.live.finished and task.panel.save_button.isEnabled(), timeout=60_000
        )
        assert task.panel.isVisible()
        return task.panel

    return begin


def test_a_click_runs_a_point_and_keeps_the_study(studying, qtbot):
    panel = studying(LANE, "p")
    assert panel.live.points == corridor.study(LANE, {"p": [0.1, 1.0]})
    spot = panel.chart.panels[0].placing.map(QPointF(0.95, panel.live.points[1].flow))
    qtbot.mouseClick(panel.chart, Qt.MouseButton.LeftButton, pos=spot.toPoint())
    assert panel.workspace.scenario.p == 1 and panel.live.finished and panel.live.present_point() == 1
    panel.workspace.document.history.undo()
    assert panel.workspace.scenario == LANE and panel.live.finished


def test_another_edit_starts_it_afresh_and_a_refusal_is_shown(studying, qtbot):
    panel = studying(LANE, "p")
    panel.workspace.document.change(v_max=2)
    assert not panel.live.points
    qtbot.waitUntil(lambda: panel.live.finished, timeout=60_000)
    assert panel.live.plan.scenario.v_max == 2
    panel.rows[0].last.setValue(3)
    qtbot.waitUntil(lambda: "With p = 3" in panel.chart.chart.panels[0].note)
    assert not panel.save_button.isEnabled()


def test_a_door_is_sized_for_a_target_and_the_study_ends_with_the_door(studying, qtbot, tmp_path):
    panel = studying(ROOM, "doors.0.width_m")
    narrow, wide = panel.live.points
    panel.target.setValue(round((narrow.p95_s + wide.p95_s) / 2))
    qtbot.waitUntil(lambda: "from door 1 width = 2.4 m" in panel.summary.text())
    panel.chooser.to_save = lambda *_: str(tmp_path / "doors.csv")
    panel.save_button.click()
    rows = list(csv.DictReader((tmp_path / "doors.csv").read_text().splitlines()))
    assert [float(row["p95_s"]) for row in rows] == pytest.approx([narrow.p95_s, wide.p95_s])
    with qtbot.waitSignal(panel.closed):
        panel.workspace.document.adopt(LANE)
    assert not panel.live.worker.busy


def test_in_real_units_a_length_is_typed_and_drawn_in_metres(studying, qtbot):
    panel = studying(LANE, "length")
    panel.workspace.view.choose(si_units=True)
    panel.rows[0].last.setValue(6)
    assert panel.live.vary["length"][-1] == 15
    qtbot.waitUntil(lambda: panel.live.finished and panel.chart.chart.panels[0].x.label == "Length L (m)")
    assert 6 < panel.chart.chart.panels[0].x.high < 6.5


def test_a_tour_shows_each_value_warmed_up_and_puts_the_scenario_back(studies, studying, qtbot, monkeypatch):
    monkeypatch.setattr("ui.window.state.tour.usual_seconds", lambda _: 0.4)
    task, seen = studies(LANE), {}
    studying(LANE, "density", task)
    workspace = task.workspace
    task.live_tour.moved.connect(
        lambda visit: visit and seen.update({workspace.runs.scenario.density: workspace.clock.step})
    )
    task.tour()
    qtbot.waitUntil(lambda: not task.live_tour.playing, timeout=60_000)
    assert list(seen) == [0.05, 0.95] and min(seen.values()) >= 500
    assert workspace.scenario == LANE and not workspace.document.history.count()


@pytest.mark.parametrize("edits", [False, True])
def test_a_tour_ends_on_escape_and_gives_way_to_an_edit(studies, qtbot, edits):
    task = studies(LANE)
    task.tour()
    qtbot.waitUntil(lambda: task.live_tour.visit is not None, timeout=60_000)
    if edits:
        task.workspace.document.change(p=0.9)
    assert task.live_tour.playing != edits
    task.panel.window().menus.actions["escape"].trigger()
    assert not task.live_tour.playing
    assert task.workspace.scenario == (LANE.replace(p=0.9) if edits else LANE)


def test_the_phase_diagram_opens_as_a_map_and_another_scenario_closes_it(studies):
    task = studies(load_preset("phase-diagram"))
    task.panel.window().parts.presets.present("phase-diagram")
    assert list(task.panel.live.vary) == ["inflow", "outflow"] and task.panel.isVisible()
    task.panel.window().parts.presets.open("hall")
    assert not task.panel.isVisible() and not task.panel.live.worker.busy
