"""No work is lost: files, undo, resizing, closing and crashes."""

import random
from pathlib import Path

import pytest
from PySide6.QtWidgets import QFileDialog, QMessageBox

import corridor
from corridor import Scenario
from corridor.presets import load_preset
from corridor.scenario.geometry import wall_mask
from tests.ui.window.bookkeeper import Bookkeeper, Button
from tests.ui.window.driving import at_rest, drop
from ui.window.state.edits import Draft, edited
from ui.window.state.recovery import Recovery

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


@pytest.mark.parametrize(
    "moves",
    [
        "draw pin erase save picture",
        "draw pin erase save quit",
        "draw pin hops save quit",
        "draw pin save erase save quit",
        "draw pin erase save pin quit",
        "draw pin erase save unpin quit",
        "draw pin erase save unpin new",
        "pin draw swap unpin quit",
        "draw save hops save undo quit",
        "draw save delete quit",
    ],
)
def test_work_that_is_in_no_file_is_asked_about_and_has_a_copy(
    open_window, questions, answer, tmp_path, own_settings, moves, request
):
    window, path = open_window(preset="hall", pedestrians=5), answer(tmp_path / "saved.toml")
    document, doors = window.workspace.document, window.workspace.scenario.doors
    two_runs = request.config.rootpath / "tests/released/walk_files/two.png"
    special = {
        "draw": lambda: document.change(doors=[*doors, {"x": 5, "lane": -1}]),
        "erase": lambda: document.change(doors=doors),
        "hops": lambda: document.change(rule="hop"),
        "picture": lambda: drop(window, two_runs),
        "delete": path.unlink,
    }
    for move in moves.split():
        special.get(move, lambda move=move: window.menus.actions[move].trigger())()
    assert len(questions) == 1 and window.isVisible() and document.history.canUndo()
    window.parts.files.keep_unsaved_work()
    copies = [corridor.load_scenario(copy) for copy in own_settings.parent.glob("unsaved-*.toml")]
    assert [len(copy.doors) for copy in copies] == [2]


def test_each_dropped_side_can_be_saved_at_quitting(open_window, questions, monkeypatch, tmp_path):
    window, names = open_window(), iter("abc")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_, **__: (str(tmp_path / next(names)), ""))
    for x in range(3):
        window.workspace.document.pin()
        window.workspace.document.change(walls=[(x, 0, 1, 1)])
    questions.reply = "Save"
    assert window.close()
    assert [corridor.load_scenario(tmp_path / f"{name}.toml").walls[0][0] for name in "abc"] == [2, 1, 0]


def test_a_tour_leaves_the_file_and_redo_alone(qtbot, open_window, answer, tmp_path):
    window, path = open_window(width=1, length=10), answer(tmp_path / "a.toml")
    document = window.workspace.document
    document.change(p=0.5)
    document.history.undo()
    window.menus.actions["tour"].trigger()
    qtbot.waitUntil(lambda: window.workspace.runs.scenario.density == 0.05)
    window.menus.actions["save"].trigger()
    assert corridor.load_scenario(path).density == 0.55
    document.history.redo()
    assert (window.workspace.runs.scenario.density, document.scenario.p) == (0.55, 0.5)


@pytest.mark.parametrize("seed", range(3))
def test_no_order_of_moves_loses_work(open_window, monkeypatch, tmp_path, seed):
    window, draw = open_window(width=4, length=10, density=0.1), random.Random(seed)
    document, files, books = (
        window.workspace.document,
        window.parts.files,
        Bookkeeper(window, tmp_path, monkeypatch.setattr),
    )

    def reply(_):
        books.answers.append(draw.choice([Button.Yes, Button.Save, Button.Save, Button.Discard]))
        return books.answers[-1]

    monkeypatch.setattr(QMessageBox, "exec", reply)
    monkeypatch.setattr(
        QFileDialog, "getSaveFileName", lambda *_, **__: (str(tmp_path / draw.choice("ab")), "")
    )
    moves = [
        *[lambda: document.change(walls=[(draw.randrange(9), draw.randrange(3), 1, 1)])] * 3,
        lambda: document.change(width=draw.choice([3, 4, 6])),
        lambda: files.begin(Scenario(width=4, length=10, density=0.1)),
        lambda: files.open(str(tmp_path / f"{draw.choice('ab')}.toml")),
        lambda: files.save(ask=draw.random() < 0.3),
        lambda: files.may_discard() and books.check(quitting=True),
        *(lambda name=name: getattr(document, name)() for name in ("pin", "pin", "swap", "drop_a", "drop_b")),
        document.history.undo,
        document.history.redo,
    ]
    for _ in range(250):
        draw.choice(moves)()
        books.check()
    assert not books.faults


@pytest.mark.parametrize("lock", ["", "4242\npython\nanother-host\n"])
def test_a_lock_that_no_process_holds_hides_no_copy(tmp_path, lock):
    saved(tmp_path / "unsaved-0.0.toml", walls=WALL)
    (tmp_path / "unsaved-0.lock").write_text(lock)
    assert Recovery(tmp_path).abandoned()[1].walls == WALL


def test_a_copy_that_another_program_holds_open_does_not_come_back(tmp_path, monkeypatch):
    recovery, unlink = Recovery(tmp_path), Path.unlink
    recovery.keep([Scenario(walls=WALL)])
    (held,) = tmp_path.glob("*.toml")

    def as_on_windows(path, missing_ok=False):
        if path == held:
            raise PermissionError
        unlink(path, missing_ok)

    with held.open(), monkeypatch.context() as patch:
        patch.setattr(Path, "unlink", as_on_windows)
        assert recovery.keep([Scenario(title="Later")]) and recovery.keep([])
        recovery.release()
        assert Recovery(tmp_path).abandoned() is None
    assert Recovery(tmp_path).abandoned() is None and not any(tmp_path.iterdir())


def test_two_windows_share_their_recent_files(open_window, tmp_path):
    first, second = open_window(), open_window()
    drop(first, saved(tmp_path / "a.toml"))
    drop(second, saved(tmp_path / "b.toml"))
    assert second.close() and first.close()
    assert [Path(path).name for path in open_window().memory.recent] == ["b.toml", "a.toml"]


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


@pytest.mark.parametrize("release", ["files", "walk_files"])
def test_the_settings_of_earlier_releases_come_back(open_window, own_settings, request, release):
    own_settings.parent.mkdir()
    own_settings.write_bytes((request.config.rootpath / f"tests/released/{release}/window.json").read_bytes())
    workspace = open_window(stored=True).workspace
    assert workspace.scenario.title.endswith(" <B> & ρ") and workspace.view.settings.si_units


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
    qtbot.waitUntil(lambda: window.workspace.analysis.is_current and window.parts.studies.panel.live.finished)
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
