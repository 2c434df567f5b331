import math
import sys

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QScrollBar,
    QTabBar,
    QWidget,
)

import corridor
from corridor import Scenario
from corridor.presets import load_preset, preset_names
from corridor.safety.verification import Check, Experiment
from tests.ui.window.driving import LEFT, at_rest, cell, enter, series
from ui.window.application import report_errors
from ui.window.background.worker import Worker


def assert_shows_the_run(qtbot, window, step):
    qtbot.waitUntil(lambda: window.workspace.clock.position == step and not window.workspace.runs.worker.busy)
    simulation, people = (
        corridor.Simulation(window.workspace.scenario),
        window.workspace.runs.current.frame.people,
    )
    simulation.step(step)
    assert np.array_equal(np.stack([people.x, people.lane], 1), simulation.positions)


def test_keys_play_pause_step_restart_and_reseed(qtbot, open_window):
    window = open_window()
    qtbot.keyClick(window.parts.floor, ".")
    assert_shows_the_run(qtbot, window, 1)
    window.workspace.clock.set_rate(math.inf)
    qtbot.keyClick(window.parts.floor, Qt.Key.Key_Space)
    qtbot.waitUntil(lambda: window.workspace.clock.step > 2000)
    qtbot.keyClick(window.parts.floor, Qt.Key.Key_Space)
    assert not window.workspace.clock.playing
    assert_shows_the_run(qtbot, window, window.workspace.clock.step)
    qtbot.keyClick(window.parts.floor, "r")
    assert_shows_the_run(qtbot, window, 0)
    qtbot.keyClick(window.parts.floor, "n")
    assert window.workspace.scenario.seed != 7


def test_the_timeline_rewinds_exactly(qtbot, open_window):
    window = open_window(p=0.6)
    enter(qtbot, window.transport.step, "5000")
    qtbot.waitUntil(lambda: window.transport.timeline.maximum() == 5000)
    window.transport.timeline.setValue(1234)
    assert_shows_the_run(qtbot, window, 1234)
    qtbot.waitUntil(lambda: "step 1,234 · seed 7 · flow" in window.parts.status.run.text())


def test_the_curve_follows_the_slider_and_the_sweep_fills_in(qtbot, open_window):
    window = open_window()
    for notch in range(99, 49, -1):
        window.parts.settings.form.controls["p"].slider.setValue(notch)
    expected = corridor.theory.flow(Scenario(length=40, p=0.5, density=0.5))

    def shown():
        curve, dots = (
            series(window.parts.main_plot.plot.chart, "Theory"),
            series(window.parts.main_plot.plot.chart, "Simulation ± s.e."),
        )
        assert curve and np.interp(0.5, curve.x, curve.y) == pytest.approx(expected)
        assert len(dots.x) == 39 and (dots.extra > 0).all() and dots.y.max() < 0.2

    qtbot.waitUntil(shown)
    window.workspace.document.history.undo()
    assert window.workspace.scenario.p == 1


def test_no_formula_means_no_curve_and_a_pin_stays(qtbot, open_window):
    window = open_window()
    qtbot.waitUntil(lambda: series(window.parts.main_plot.plot.chart, "Theory") is not None)
    window.menus.actions["pin"].trigger()
    window.parts.settings.form.controls["update"].setCurrentText("Even-odd")
    qtbot.waitUntil(lambda: series(window.parts.main_plot.plot.chart, "Theory") is None)
    assert "no formula" in window.workspace.notices.text("theory") and series(
        window.parts.main_plot.plot.chart, "Pinned: shuffled"
    )


def test_each_theory_can_be_switched_on(qtbot, open_window):
    window = open_window(length=10)
    for method in ("cluster", "finite", "exact"):
        window.parts.main_plot.toggles["methods", method].trigger()
    qtbot.waitUntil(
        lambda: all(
            series(window.parts.main_plot.plot.chart, n) for n in ("Cluster theory", "Finite ring", "Exact")
        )
    )


def test_a_click_on_the_diagram_runs_that_density(qtbot, open_window):
    window = open_window()
    qtbot.waitUntil(lambda: bool(window.parts.main_plot.plot.chart.chart.rows))
    area = window.parts.main_plot.plot.chart.panels[0].area
    qtbot.mouseClick(
        window.parts.main_plot.plot.chart,
        LEFT,
        pos=QPoint(round(area.left() + 0.8 * area.width()), 100),
    )
    assert window.workspace.scenario.density == pytest.approx(0.8, abs=0.005)


def test_a_click_follows_a_person_and_zoom_keeps_them_in_sight(qtbot, open_window):
    window = open_window(length=100, density=0.2)
    people = window.workspace.runs.current.frame.people
    qtbot.mouseClick(window.parts.floor, LEFT, pos=cell(window, people.x[77], people.lane[77]))
    assert (window.workspace.view.settings.followed, window.workspace.view.settings.lane) == (
        77,
        people.lane[77],
    )
    window.parts.floor.zoom(4)
    window.workspace.clock.pause_at(45)
    assert_shows_the_run(qtbot, window, 45)
    first, _, last, _ = window.parts.floor.picture_at().view.visible
    assert first <= window.workspace.runs.current.frame.people.x[77] < last < first + 30


def test_every_setting_has_a_control_and_every_control_a_name(open_window):
    window = open_window()
    window.parts.tools.select("groups", 0)
    window.parts.exports.animation()
    panel = window.parts.settings
    assert {
        *panel.form.controls,
        "rule",
        "walls",
        "doors",
        "groups",
        "drawing",
    } == set(Scenario.model_fields)
    kinds = (QAbstractButton, QAbstractSlider, QAbstractSpinBox, QComboBox, QLineEdit)
    for widget in window.findChildren(QWidget):
        inner = (
            isinstance(widget.parent(), (*kinds, QTabBar))
            or isinstance(widget, QScrollBar)
            or widget.objectName().startswith("qt_")
        )
        assert inner or not isinstance(widget, kinds) or widget.accessibleName(), widget


def test_refused_changes_are_explained_and_change_nothing(qtbot, open_window):
    window = open_window(lane_change=0.2)
    before = window.workspace.scenario
    window.parts.settings.form.controls["update"].setCurrentText("Parallel")
    assert "lane_change" in window.workspace.notices.text("error")
    qtbot.waitUntil(lambda: window.parts.settings.form.controls["update"].currentText() == "Shuffled")
    enter(qtbot, window.parts.settings.form.controls["p"].box, "7")
    assert "Hop probability p must be a number from 0 to 1" in window.workspace.notices.text("error")
    assert window.workspace.scenario is before


def test_real_units_size_the_corridor_in_metres_and_warn(qtbot, open_window):
    window = open_window()
    qtbot.keyClick(window.parts.floor, "u")
    qtbot.waitUntil(lambda: window.parts.settings.form.controls["width"].box.text() == "4 m")
    enter(qtbot, window.parts.settings.form.controls["width"].box, "2,5")
    assert "2.40 m" in window.workspace.notices.text("done")
    enter(qtbot, window.parts.settings.form.controls["density"].box, "1.25")
    assert (window.workspace.scenario.width, window.workspace.scenario.density) == (6, 0.2)
    notices = window.workspace.notices
    qtbot.waitUntil(lambda: "level of service E" in window.parts.status.run.text())
    qtbot.waitUntil(lambda: "persons/(m·s)" in window.parts.status.outcome.text())
    qtbot.waitUntil(lambda: "capacity" in notices.text("safety"))
    window.parts.notices.safety.buttons[0].click()
    qtbot.waitUntil(lambda: window.workspace.results.outcome is not None)
    assert window.workspace.scenario.rule == "walk" and not notices.text("safety")


def test_a_side_door_under_the_hop_rule_is_warned_of(qtbot, open_window):
    window = open_window(
        preset="evacuation", width=40, length=12, walls=[[11, 0, 1, 38]], groups=[], pedestrians=50
    )
    qtbot.waitUntil(lambda: "across the lanes" in window.parts.notices.safety.label.text())


def test_warnings_outlast_an_edit_but_not_their_file(qtbot, open_window, tmp_path):
    window = open_window(width=3, length=20)
    workspace, path = window.workspace, tmp_path / "other.toml"
    corridor.save_scenario(load_preset("measured-crowd"), path)
    workspace.view.choose(si_units=True)
    qtbot.waitUntil(lambda: "capacity" in workspace.notices.text("safety"))
    workspace.document.change(length=21)
    assert workspace.results.outcome is None and "capacity" in workspace.notices.text("safety")
    window.parts.files.open(str(path))
    assert workspace.results.outcome is None and not workspace.notices.text("safety")


def test_the_status_gives_no_error_until_the_run_has_settled(qtbot, open_window):
    window = open_window(length=100, density=0.5)
    for step, words in ((30, "still settling"), (60_000, "±")):
        window.workspace.clock.pause_at(step)
        qtbot.waitUntil(lambda step=step: f"step {step:,}" in window.parts.status.run.text())
        assert [part for part in ("still settling", "±") if part in window.parts.status.run.text()] == [words]


def test_only_the_settings_and_plots_that_apply_are_shown(qtbot, open_window):
    window = open_window()
    panel = window.parts.settings
    assert panel.form.rows["p"].isVisible() and not panel.form.rows["free_speed"].isVisible()
    assert window.workspace.main_plot == "diagram" and "gaps" in window.workspace.tabs
    qtbot.mouseClick(panel.rules["walk"], LEFT)
    panel.form.controls["ends"].setCurrentText("Open")
    qtbot.waitUntil(
        lambda: panel.form.rows["free_speed"].isVisible() and panel.form.rows["inflow"].isVisible()
    )
    assert not panel.form.rows["p"].isVisible() and window.workspace.main_plot == "remaining"
    assert not {"diagram", "gaps", "lanes", "space-time"} & set(window.workspace.tabs)
    enter(qtbot, panel.form.controls["inflow"].box, "4")  # persons/s
    s = window.workspace.scenario
    assert s.inflow * s.width / s.step_duration == pytest.approx(4)


def test_each_tab_shows_its_plot_and_a_hidden_one_is_not_built(qtbot, open_window):
    window = open_window()
    tabs = window.parts.tabs
    for key, label in (("lanes", "People in a lane"), ("gaps", "Gap (cells)"), ("rates", "Cluster size n")):
        tabs.bar.setCurrentIndex(window.workspace.tabs.index(key))
        qtbot.waitUntil(lambda label=label: [p.x.label for p in tabs.plot.chart.chart.panels[:1]] == [label])
    window.stage.plots.setSizes([1, 0])
    window.workspace.view.choose(tab="flow")
    window.workspace.clock.pause_at(10)
    qtbot.waitUntil(lambda: "step 10" in window.parts.status.run.text())
    assert tabs.plot.chart.chart.panels[0].x.label == "Cluster size n"


def test_slow_motion_goes_turn_by_turn(qtbot, open_window):
    window = open_window()
    clock, view = window.workspace.clock, window.parts.tabs.plot.painted
    window.workspace.view.choose(tab="step")
    qtbot.waitUntil(lambda: view.plot is not None)
    qtbot.keyClick(window.parts.floor, ".")
    qtbot.waitUntil(lambda: view.plot.step == 1)
    qtbot.keyClick(window.parts.floor, ".")
    qtbot.waitUntil(lambda: clock.position == pytest.approx(1 / (len(view.plot.stages) - 1)))
    window.workspace.view.choose(tab="flow")
    assert clock.rate == 5


def test_an_evacuation_shows_the_people_remaining_and_stops_when_empty(qtbot, open_window):
    window = open_window(density=0.2)
    window.menus.actions["evacuate"].trigger()
    window.workspace.clock.set_rate(math.inf)
    window.workspace.clock.play()
    qtbot.waitUntil(lambda: not window.workspace.clock.playing and not window.workspace.runs.worker.busy)
    expected = corridor.evacuate(window.workspace.scenario, 1).times_s[0]
    qtbot.waitUntil(lambda: f"cleared at {expected:.1f} s" in window.parts.status.run.text())
    qtbot.waitUntil(lambda: bool(series(window.parts.main_plot.plot.chart, "Median")))
    assert series(window.parts.main_plot.plot.chart, "Median").y[[0, -1]].tolist() == [80, 0]


def test_presets_open_from_the_menu(qtbot, open_window):
    window = open_window()
    for name in sorted(preset_names(), key=lambda name: name == "figure-4"):
        window.menus.actions[f"preset {name}"].trigger()
        qtbot.waitUntil(lambda: window.workspace.runs.current is not None)
        assert window.workspace.scenario == load_preset(name) and window.workspace.notices.text("preset")
    qtbot.waitUntil(lambda: bool(series(window.parts.main_plot.plot.chart, "Pinned: l_max = 1")))


def test_a_paused_window_comes_to_rest(qtbot, open_window):
    window = open_window(length=10, width=1)
    window.workspace.clock.play()
    qtbot.waitUntil(lambda: window.workspace.clock.step > 1)
    window.menus.actions["play"].trigger()

    def idle():
        assert not any(worker.busy for worker in window.findChildren(Worker))
        assert not any(timer.isActive() for timer in window.findChildren(QTimer))

    qtbot.waitUntil(idle)


def test_compiling_is_announced(open_window, monkeypatch):
    window = open_window()
    monkeypatch.setattr("ui.window.floor.view.is_compiling", lambda: True)
    window.workspace.runs.is_current = False
    window.workspace.clock.waiting.emit()
    assert "Compiling" in window.parts.floor.message


def test_presentation_mode(qtbot, open_window):
    window = open_window()
    qtbot.keyClick(window.parts.floor, Qt.Key.Key_F11)
    assert (
        window.isFullScreen()
        and not window.parts.settings.isVisible()
        and window.workspace.view.style.scale > 1
    )
    qtbot.keyClick(window.parts.floor, Qt.Key.Key_Escape)
    assert not window.isFullScreen() and window.parts.settings.isVisible()


def test_an_unexpected_error_shows_a_message_and_keeps_the_scenario(open_window, monkeypatch, own_settings):
    window = open_window(p=0.123)
    monkeypatch.setattr("sys.excepthook", None)
    report_errors(window)
    sys.excepthook(KeyError, KeyError("x"), None)
    assert "KeyError" in window.workspace.notices.text("error") and "p = 0.123" in own_settings.read_text()


def test_escape_stops_the_way_to_a_far_step(qtbot, open_window):
    window = open_window()
    enter(qtbot, window.transport.step, "999999999999")
    qtbot.waitUntil(lambda: "Esc stops" in window.parts.floor.message)
    qtbot.keyClick(window.parts.floor, Qt.Key.Key_Escape)
    at_rest(qtbot, window)
    assert (
        0 < window.workspace.runs.current.frame.step == window.workspace.clock.step < 10**11
        and not window.parts.floor.message
    )


def test_verification_lists_each_experiment_and_verdict(qtbot, open_window, monkeypatch):
    checks = [Check("IMO <4>", 1.5, "At most 1.33", False, "A room", "1.5 persons/s")]
    cases = [Experiment("Door of 1 m", "persons/s", 2.0, 1.9, -0.1, True)]
    monkeypatch.setattr("ui.window.dialogs.verify.verify", lambda *_, **__: checks)
    monkeypatch.setattr("ui.window.dialogs.verify.experiments", lambda **_: cases)
    safety = open_window().parts.safety
    safety.verify()
    qtbot.waitUntil(lambda: bool(safety.verification.checks))
    text = " ".join(safety.verification.text.toPlainText().split())
    assert "Door of 1 m (persons/s) 2.00 1.90 -5 % yes" in text
    assert "IMO <4> FAILED Measured: 1.5 persons/s Criterion: At most 1.33" in text
