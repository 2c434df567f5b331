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
from corridor.scenario.settings import wall_mask
from ui.views.plots.catalogue import LIVE_VIEWS
from ui.window import main_window
from ui.window.application import report_errors
from ui.window.background.worker import Worker

LEFT = Qt.MouseButton.LeftButton
LONG = {"timeout": 120_000}


def at_rest(qtbot, window):
    qtbot.waitUntil(lambda: window.player.current is not None and not window.player.worker.busy, **LONG)


def assert_shows_the_run(qtbot, window, step):
    qtbot.waitUntil(lambda: window.player.position == step and not window.player.worker.busy, **LONG)
    simulation, people = corridor.Simulation(window.session.scenario), window.corridor.snapshot.people
    simulation.step(step)
    assert np.array_equal(np.stack([people.x, people.lane], 1), simulation.positions)


def series(view, label):
    return next((s for panel in view.chart.panels for s in panel.series if s.marking.label == label), None)


def enter(qtbot, box, text):
    box.setFocus()
    box.selectAll()
    qtbot.keyClicks(box, text)
    qtbot.keyClick(box, Qt.Key.Key_Return)


def cell(window, x, lane):
    return window.corridor.picture().view.point(x + 0.5, lane + 0.5).toPoint()


def test_keys_play_pause_step_restart_and_reseed(qtbot, open_window):
    window = open_window()
    qtbot.keyClick(window.corridor, ".")
    assert_shows_the_run(qtbot, window, 1)
    window.player.set_rate(math.inf)
    qtbot.keyClick(window.corridor, Qt.Key.Key_Space)
    qtbot.waitUntil(lambda: window.player.step > 2000)
    qtbot.keyClick(window.corridor, Qt.Key.Key_Space)
    assert not window.player.playing
    assert_shows_the_run(qtbot, window, window.player.step)
    qtbot.keyClick(window.corridor, "r")
    assert_shows_the_run(qtbot, window, 0)
    qtbot.keyClick(window.corridor, "n")
    assert window.session.scenario.seed != 7


def test_the_timeline_rewinds_exactly(qtbot, open_window):
    window = open_window(p=0.6)
    enter(qtbot, window.transport.step, "5000")
    qtbot.waitUntil(lambda: window.transport.timeline.maximum() == 5000)
    window.transport.timeline.setValue(1234)
    assert_shows_the_run(qtbot, window, 1234)
    qtbot.waitUntil(lambda: "step 1,234 · seed 7 · flow" in window.status.run.text())


def test_the_curve_follows_the_slider_and_the_sweep_fills_in(qtbot, open_window):
    window = open_window()
    for notch in range(99, 49, -1):
        window.settings.numbers["p"].slider.setValue(notch)
    expected = corridor.theory.flow(Scenario(length=40, p=0.5, density=0.5))

    def shown():
        curve, dots = series(window.diagram.view, "Theory"), series(window.diagram.view, "Simulation ± s.e.")
        assert curve and np.interp(0.5, curve.x, curve.y) == pytest.approx(expected)
        assert len(dots.x) == 39 and (dots.extra > 0).all() and dots.y.max() < 0.2

    qtbot.waitUntil(shown, **LONG)
    window.session.undo()
    assert window.session.scenario.p == 1


def test_no_formula_means_no_curve_and_a_pin_stays(qtbot, open_window):
    window = open_window()
    qtbot.waitUntil(lambda: series(window.diagram.view, "Theory") is not None)
    qtbot.mouseClick(window.diagram.pin, LEFT)
    window.settings.choices["update"].setCurrentText("Even-odd")
    qtbot.waitUntil(lambda: series(window.diagram.view, "Theory") is None)
    assert "no formula" in window.notices.text("theory") and series(window.diagram.view, "Pinned: shuffled")


def test_each_theory_can_be_switched_on(qtbot, open_window):
    window = open_window(length=10)
    for method in ("cluster", "finite", "exact"):
        window.diagram.toggles["methods", method].trigger()
    qtbot.waitUntil(
        lambda: all(series(window.diagram.view, n) for n in ("Cluster theory", "Finite ring", "Exact"))
    )


def test_a_click_on_the_diagram_runs_that_density(qtbot, open_window):
    window = open_window()
    qtbot.waitUntil(lambda: bool(window.diagram.view.chart.rows))
    area = window.diagram.view.picture.boxes[0].geometry()
    qtbot.mouseClick(
        window.diagram.view.viewport(), LEFT, pos=QPoint(round(area.left() + 0.8 * area.width()), 100)
    )
    assert window.session.scenario.density == pytest.approx(0.8, abs=0.005)


def test_a_click_follows_a_person_and_zoom_keeps_them_in_sight(qtbot, open_window):
    window = open_window(length=100, density=0.2)
    people = window.corridor.snapshot.people
    qtbot.mouseClick(window.corridor, LEFT, pos=cell(window, people.x[77], people.lane[77]))
    assert (window.corridor.scene.followed, window.session.options.lane) == (77, people.lane[77])
    window.corridor.zoom(4)
    window.player.pause_at(45)
    assert_shows_the_run(qtbot, window, 45)
    first, _, last, _ = window.corridor.picture().view.visible
    assert first <= window.corridor.snapshot.people.x[77] < last < first + 30


def test_every_setting_has_a_control_and_every_control_a_name(open_window):
    window = open_window()
    window.settings.edit_groups()
    window.exports.animation()
    panel = window.settings
    assert {*panel.numbers, *panel.choices, *panel.texts, "walls", "groups"} == set(Scenario.model_fields)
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
    before = window.session.scenario
    window.settings.choices["update"].setCurrentText("Parallel")
    assert "lane_change" in window.notices.text("error")
    qtbot.waitUntil(lambda: window.settings.choices["update"].currentText() == "Shuffled")
    enter(qtbot, window.settings.numbers["p"].box, "7")
    assert "Hop probability p must be a number from 0 to 1" in window.notices.text("error")
    assert window.session.scenario is before


def test_real_units_size_the_corridor_in_metres_and_warn(qtbot, open_window):
    window = open_window()
    qtbot.keyClick(window.corridor, "u")
    qtbot.waitUntil(lambda: window.settings.numbers["width"].box.text() == "4 m")
    enter(qtbot, window.settings.numbers["width"].box, "2,4")
    enter(qtbot, window.settings.numbers["density"].box, "1.25")
    assert (window.session.scenario.width, window.session.scenario.density) == (6, 0.2)
    qtbot.waitUntil(
        lambda: "level of service E" in window.status.run.text() and "capacity" in window.notices.rows
    )
    qtbot.waitUntil(lambda: "persons/(m·s)" in window.status.capacity.text())
    window.notices.rows["capacity"].notice.buttons[0][1]()
    assert window.session.scenario == load_preset("weidmann")
    qtbot.waitUntil(lambda: "capacity" not in window.notices.rows)


def test_only_the_tab_in_sight_is_computed(qtbot, open_window):
    window = open_window()
    for index, (key, view) in enumerate(LIVE_VIEWS.items()):
        if view.applies(window.session.scenario):
            window.live.tabs.setCurrentIndex(index)
            at_rest(qtbot, window)
            assert window.player.frame.view is view and window.player.frame.detail and window.live.key == key
    window.live.hide()
    window.player.pause_at(10)
    assert_shows_the_run(qtbot, window, 10)
    assert window.player.frame.detail is None


def test_slow_motion_goes_turn_by_turn(qtbot, open_window):
    window = open_window()
    window.session.choose(tab="step")
    at_rest(qtbot, window)
    qtbot.mouseClick(window.live.next_turn, LEFT)
    qtbot.waitUntil(lambda: window.live.story.story.step == 1 and window.player.phase > 0)
    qtbot.waitUntil(
        lambda: window.player.phase == pytest.approx(1 / (len(window.live.story.story.stages) - 1))
    )
    window.session.choose(tab="flow")
    assert window.player.rate == 5


def test_walls_are_drawn_erased_and_undone_and_a_trap_is_shown_first(qtbot, open_window):
    window = open_window(ends="open")
    window.player.play()

    def drag(tool, start, end):
        window.settings.wall_tools.choose(tool)
        qtbot.mousePress(window.corridor, LEFT, pos=cell(window, *start))
        qtbot.mouseRelease(window.corridor, LEFT, pos=cell(window, *end))
        qtbot.waitUntil(lambda: window.player.current is not None, **LONG)

    drag("wall", (20, 9), (20, 0))
    assert window.session.scenario.walls == ((20, 0, 1, 10),) and window.player.frame.trapped[:, :20].all()
    assert not window.player.playing and window.player.step == 0 and window.notices.text("layout")
    drag("erase", (19, 4), (21, 5))
    assert (
        wall_mask(window.session.scenario).sum() == 8
        and window.player.playing
        and not window.notices.text("layout")
    )
    for _ in range(2):
        qtbot.keyClick(window.corridor, "z", Qt.KeyboardModifier.ControlModifier)
    assert window.session.scenario.walls == ()
    window.menus.actions["door"].trigger()
    assert wall_mask(window.session.scenario).sum(0).max() == 8


def test_groups_are_edited_in_place(qtbot, open_window):
    window = open_window()
    window.settings.edit_groups()
    dialog = window.settings.groups
    qtbot.mouseClick(dialog.add_button, LEFT)
    dialog.rows[1].direction.setCurrentIndex(1)
    dialog.rows[1].v_max.setValue(3)
    assert [(g.direction, g.v_max) for g in window.session.scenario.groups] == [("right", None), ("left", 3)]


def test_evacuation_and_verification(qtbot, open_window):
    window = open_window(density=0.2)
    window.menus.actions["evacuate"].trigger()
    window.menus.actions["verify"].trigger()
    qtbot.waitUntil(lambda: bool(window.live.evacuation.result and window.verification.checks), **LONG)
    assert window.live.evacuation.result.evacuated == 80 and "SFPE" in window.live.evacuation.text.text()
    assert "RiMEA 1" in window.verification.text.toPlainText()


def test_presets_open_from_the_menu(qtbot, open_window):
    window = open_window()
    for name in sorted(preset_names(), key=lambda name: name == "figure-4"):
        window.menus.actions[f"preset {name}"].trigger()
        qtbot.waitUntil(lambda: window.player.current is not None, **LONG)
        assert window.session.scenario == load_preset(name) and window.notices.text("preset")
    qtbot.waitUntil(lambda: bool(series(window.diagram.view, "Pinned: l_max = 1")), **LONG)


def test_a_paused_window_comes_to_rest(qtbot, open_window):
    window = open_window(length=10, width=1)
    window.player.play()
    qtbot.waitUntil(lambda: window.player.step > 1)
    window.play_or_pause()

    def idle():
        assert not any(worker.busy for worker in window.findChildren(Worker))
        assert not any(timer.isActive() for timer in window.findChildren(QTimer))

    qtbot.waitUntil(idle, **LONG)


def test_compiling_is_announced(open_window, monkeypatch):
    window = open_window()
    monkeypatch.setattr(main_window, "is_compiling", lambda: True)
    window.player.waiting.emit()
    assert "Compiling" in window.corridor.message


def test_presentation_mode(qtbot, open_window):
    window = open_window()
    qtbot.keyClick(window.corridor, Qt.Key.Key_F11)
    assert window.isFullScreen() and not window.settings.isVisible() and window.corridor.look.scale > 1
    qtbot.keyClick(window.corridor, Qt.Key.Key_Escape)
    assert not window.isFullScreen() and window.settings.isVisible()


def test_an_unexpected_error_shows_a_message_and_keeps_the_scenario(open_window, monkeypatch, own_settings):
    window = open_window(p=0.123)
    monkeypatch.setattr("sys.excepthook", None)
    report_errors(window)
    sys.excepthook(KeyError, KeyError("x"), None)
    assert "KeyError" in window.notices.text("error") and "p = 0.123" in own_settings.read_text()


def test_resizing_keeps_a_door_as_it_is(open_window):
    window = open_window(**load_preset("evacuation").model_dump(exclude={"density"}))
    for changes in ({"width": 20}, {"length": 70}, {"width": 8}, {"length": 30}):
        window.session.change(**changes)
        walls = wall_mask(window.session.scenario)
        assert (~walls[:, -1]).sum() == 3 and walls[[0, -1], -1].all() and not walls[:, :-1].any()


def test_escape_stops_the_way_to_a_far_step(qtbot, open_window):
    window = open_window()
    enter(qtbot, window.transport.step, "999999999999")
    qtbot.waitUntil(lambda: "Esc stops" in window.corridor.message)
    qtbot.keyClick(window.corridor, Qt.Key.Key_Escape)
    at_rest(qtbot, window)
    assert 0 < window.corridor.snapshot.step == window.player.step < 10**11 and not window.corridor.message
