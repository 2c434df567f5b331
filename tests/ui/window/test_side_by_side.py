import numpy as np
import pytest

import corridor
from tests.ui.window.driving import at_rest, drop, series


def test_a_and_b_run_on_one_clock_at_one_scale(qtbot, open_window):
    window = open_window(p=0.5, step_duration=0.2)
    a, workspace = window.workspace.scenario, window.workspace
    window.menus.actions["pin"].trigger()
    workspace.document.change(length=80)
    workspace.document.change(step_duration=0.4)
    workspace.clock.pause_at(10)
    at_rest(qtbot, window)
    for moment, scenario, step in zip(workspace.runs.moments, (a, workspace.scenario), (20, 10), strict=True):
        simulation = corridor.Simulation(scenario)
        simulation.step(step)
        assert np.array_equal(moment.frame.people.x, simulation.positions[:, 0])
    first, second = window.parts.floor.pictures()
    assert first.view.along == second.view.along
    assert "16 m" in first.scene.label and "32 m" in second.scene.label
    qtbot.waitUntil(lambda: all(series(window.parts.main_plot.plot.chart, f"Run {x}") for x in "AB"))


def test_the_difference_is_stated_and_sides_swap_drop_and_undo(qtbot, open_window):
    window = open_window(preset="hall", pedestrians=30)
    document, bar = window.workspace.document, window.parts.comparison
    a = document.scenario
    window.menus.actions["pin"].trigger()
    document.change(doors=[a.doors[0].model_dump() | {"width_m": 2.5}])
    b = document.scenario
    qtbot.waitUntil(lambda: "shorter" in bar.text.text() and "±" in bar.text.text())
    qtbot.waitUntil(lambda: all(series(window.parts.main_plot.plot.chart, f"{x}: median") for x in "AB"))
    bar.buttons["swap"].click()
    assert (document.pinned, document.scenario) == (b, a)
    bar.buttons["drop b"].click()
    assert (document.pinned, document.scenario) == (None, b) and not bar.isVisible()
    document.history.undo()
    bar.buttons["drop a"].click()
    assert (document.pinned, document.scenario) == (None, a)


@pytest.mark.parametrize("which", ["floor", "tab"])
def test_a_picture_of_two_opens_both_again(qtbot, open_window, answer, tmp_path, which):
    window = open_window()
    window.menus.actions["pin"].trigger()
    window.workspace.document.change(update="parallel")
    both = window.workspace.runs.scenarios
    at_rest(qtbot, window)
    qtbot.waitUntil(lambda: window.workspace.analysis.is_current)
    path = answer(tmp_path / "two.png")
    window.menus.actions[f"save {which}"].trigger()
    window.menus.actions["unpin"].trigger()
    window.menus.actions["new"].trigger()
    drop(window, path)
    assert window.workspace.runs.scenarios == both and window.workspace.document.path is None


def test_a_comparison_of_another_kind_is_left_behind_but_never_work(open_window):
    window = open_window()
    document, presets = window.workspace.document, window.parts.presets
    ring = document.scenario
    document.pin()
    presets.open("figure-2")
    assert document.pinned == ring
    presets.open("hall")
    assert document.pinned is None
    document.history.undo()
    assert document.pinned == ring
    document.change(walls=[(5, 5, 1, 1)])
    drawn = document.scenario
    document.pin()
    window.workspace.document.begin(ring)
    presets.open("figure-2")
    assert document.pinned == drawn
