"""No work is lost: files, undo, resizing, closing and crashes."""

import pytest

import corridor
from corridor import Scenario
from corridor.presets import load_preset
from corridor.scenario.geometry import wall_mask
from tests.ui.window.driving import at_rest, drop
from ui.window.state.edits import Draft, edited

WALL = ((5, 0, 1, 3),)


def saved(path, **settings):
    corridor.save_scenario(Scenario(seed=1, **settings), path)
    return path


def test_undo_does_not_reach_into_the_file_before(open_window, tmp_path):
    window, a, b = open_window(), saved(tmp_path / "a.toml", p=0.1), saved(tmp_path / "b.toml", p=0.2)
    drop(window, a)
    drop(window, b)
    window.workspace.document.history.undo()
    window.menus.actions["save"].trigger()
    assert [corridor.load_scenario(path).p for path in (a, b)] == [0.1, 0.2]


def test_a_refused_file_is_not_the_one_that_is_saved(open_window, tmp_path):
    window, good, bad = open_window(), saved(tmp_path / "good.toml", p=0.1), tmp_path / "bad.toml"
    bad.write_text(text := "pedestrians = 50\n[[groups]]\narea = [0, 0, 2, 2]\n")
    drop(window, good)
    drop(window, bad)
    assert "area" in window.workspace.notices.text("error")
    window.menus.actions["save"].trigger()
    assert bad.read_text() == text and window.workspace.document.path == good


def test_a_change_that_cannot_run_is_taken_back(qtbot, open_window):
    window = open_window(pedestrians=4, groups=[{"area": [0, 0, 2, 2]}])
    window.workspace.document.change(pedestrians=5)
    qtbot.waitUntil(lambda: "area" in window.workspace.notices.text("error"))
    assert window.workspace.scenario.pedestrians == 4 and not window.workspace.document.history.canRedo()


def test_the_title_has_the_name_and_a_mark_while_it_is_modified(open_window, tmp_path):
    window = open_window()
    drop(window, saved(tmp_path / "hall.toml"))
    assert window.windowHandle().title().startswith("hall.toml – Corridor")
    window.workspace.document.change(p=0.5)
    assert window.windowHandle().title().startswith("hall.toml* – Corridor")
    window.menus.actions["undo"].trigger()
    assert not window.isWindowModified()


def test_sliders_alone_are_never_asked_about(open_window, questions):
    window = open_window(preset="evacuation")
    for change in ({"width": 20}, {"p": 0.5}, {"length": 30}, {"density": 0.1}):
        window.workspace.document.change(**change)
    window.menus.actions["preset queue"].trigger()
    assert window.close() and not questions


@pytest.mark.parametrize("how", ["new", "preset queue", "quit"])
def test_drawn_walls_are_asked_about(open_window, questions, answer, tmp_path, how):
    window = open_window()
    window.workspace.document.change(walls=WALL)
    window.menus.actions[how].trigger()
    assert len(questions) == 1 and window.isVisible() and window.workspace.scenario.walls == WALL
    questions.reply = "Save"
    answer(tmp_path / "kept.toml")
    window.menus.actions[how].trigger()
    assert corridor.load_scenario(tmp_path / "kept.toml").walls == WALL
    assert not (window.isVisible() and window.workspace.scenario.walls)


def test_walls_that_only_the_pinned_scenario_has_are_asked_about(open_window, questions):
    window = open_window()
    window.workspace.document.change(walls=WALL)
    window.menus.actions["pin"].trigger()
    window.workspace.document.change(walls=())
    questions.reply = "Discard"
    window.close()
    assert len(questions) == 2 and "pinned" in questions[1]


def test_unsaved_work_survives_a_crash_but_not_being_discarded(qtbot, open_window, own_settings, questions):
    first = open_window()
    first.workspace.document.change(walls=WALL)
    qtbot.waitUntil(lambda: any(own_settings.parent.glob("unsaved-*.toml")))
    assert not open_window(stored=True).workspace.scenario.walls  # its window is still alive
    first.parts.files.recovery.release()  # as the end of its process does
    assert open_window().workspace.notices.text("recovery")
    again = open_window(stored=True)
    assert again.workspace.scenario.walls == WALL and again.isWindowModified()
    questions.reply = "Discard"
    again.close()
    assert not any(own_settings.parent.glob("unsaved-*.toml"))
    assert not open_window(stored=True).workspace.scenario.walls


def test_the_settings_of_the_first_release_come_back(open_window, own_settings, request):
    own_settings.parent.mkdir()
    own_settings.write_bytes((request.config.rootpath / "tests/released/files/window.json").read_bytes())
    workspace = open_window(stored=True).workspace
    assert workspace.scenario.title == "Hall <B> & ρ" and workspace.view.settings.si_units


@pytest.mark.parametrize("preset", ["evacuation", "bottleneck", "pillar", "two-exits", "corner", "queue"])
def test_resizing_there_and_back_changes_nothing(preset):
    original = load_preset(preset)
    draft = Draft(original)
    for name in ("width", "length"):
        for size in (*range(getattr(original, name), 2, -3), 200, getattr(original, name)):
            draft, losses = edited(draft, {name: size})
            now = draft.scenario
            lost = len(now.walls) < len(original.walls) or len(now.doors) < len(original.doors)
            assert losses or not (lost or (preset == "evacuation" and now.pedestrians != 150))
        draft = edited(draft, {"seed": 5})[0]
    assert draft.scenario == original.replace(seed=5)


def test_a_resize_keeps_a_door_and_announces_what_it_removes(open_window):
    window = open_window(preset="evacuation")
    for changes in ({"width": 20}, {"length": 70}, {"width": 8}, {"length": 30}):
        window.workspace.document.change(**changes)
        walls = wall_mask(window.workspace.scenario)
        assert (~walls[:, -1]).sum() == 3 and walls[[0, -1], -1].all() and not walls[:, :-1].any()
    window.workspace.document.change(width=3)
    assert "2 walls" in window.workspace.notices.text("loss")
    assert "87 of the 150" in window.workspace.notices.text("loss")


def test_a_collapsed_plot_is_exported_as_it_would_be_now(qtbot, open_window, answer, tmp_path):
    window = open_window()
    qtbot.waitUntil(lambda: bool(window.parts.tabs.plot.chart.chart.rows))
    window.stage.plots.setSizes([1, 0])
    window.workspace.document.change(length=1200)
    at_rest(qtbot, window)
    qtbot.waitUntil(lambda: window.workspace.analysis.is_current)
    path = answer(tmp_path / "tab.svg")
    window.menus.actions["save tab"].trigger()
    assert "its first 1,000 cells" in path.read_text(encoding="utf-8")


def test_the_main_plot_is_saved_as_the_study_that_has_its_place(qtbot, open_window, answer, tmp_path):
    window = open_window(length=10)
    window.parts.studies.begin("v_max")
    qtbot.waitUntil(lambda: window.workspace.analysis.is_current and bool(window.parts.studies.panel.study))
    path = answer(tmp_path / "main.svg")
    window.menus.actions["save main"].trigger()
    assert "Top speed" in path.read_text(encoding="utf-8")


def test_a_and_b_are_never_saved_over_each_other(open_window, answer, tmp_path):
    window, a, b = open_window(), saved(tmp_path / "a.toml", p=0.1), answer(tmp_path / "b.toml")
    drop(window, a)
    window.menus.actions["pin"].trigger()
    window.workspace.document.change(p=0.2)
    for move in (lambda: None, window.workspace.document.swap, window.workspace.document.drop_b):
        move()
        window.menus.actions["save"].trigger()
        assert [corridor.load_scenario(path).p for path in (a, b)] == [0.1, 0.2]
