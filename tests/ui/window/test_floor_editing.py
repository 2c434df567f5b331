import pytest
from PySide6.QtCore import QPoint, Qt

from corridor.scenario.geometry import wall_mask
from tests.ui.window.driving import LEFT, at_rest, cell, drag, enter


def test_walls_are_drawn_erased_and_undone_and_a_trap_is_shown_first(qtbot, open_window):
    window = open_window(ends="open")
    workspace, floor = window.workspace, window.parts.floor
    workspace.clock.play()

    def use(tool, start, end):
        window.parts.walls.choose(tool)
        drag(qtbot, floor, cell(window, *start), cell(window, *end))
        qtbot.waitUntil(lambda: workspace.runs.current is not None)

    use("wall", (20, 9), (20, 0))
    qtbot.waitUntil(lambda: bool(workspace.notices.text("layout")))
    assert workspace.scenario.walls == ((20, 0, 1, 10),) and window.parts.walls.trapped[:, :20].all()
    assert not workspace.clock.playing and workspace.clock.step == 0
    use("erase", (19, 4), (21, 5))
    assert wall_mask(workspace.scenario).sum() == 8
    assert workspace.clock.playing and not workspace.notices.text("layout")
    for _ in range(2):
        qtbot.keyClick(floor, "z", Qt.KeyboardModifier.ControlModifier)
    assert workspace.scenario.walls == ()
    window.menus.actions["door"].trigger()
    assert wall_mask(workspace.scenario).sum(0).max() == 7


def test_a_door_is_clicked_into_a_wall_then_moved_widened_and_typed(qtbot, open_window):
    window = open_window(preset="hall")
    floor, document = window.parts.floor, window.workspace.document

    def top_wall(x):
        at_rest(qtbot, window)
        return (floor.picture_at().view.point(x, 0)).toPoint() + QPoint(0, -2)

    qtbot.mouseClick(floor, LEFT, pos=top_wall(8.5))
    assert [(d.x, d.lane, d.width_m) for d in document.scenario.doors[1:]] == [(8, -1, 1.2)]
    drag(qtbot, floor, top_wall(8.5), top_wall(15.5))
    assert document.scenario.doors[1].x == 15
    a = document.scenario.cell_size
    drag(qtbot, floor, top_wall(15.5 + 0.6 / a), top_wall(15.5 + 1 / a))
    assert document.scenario.doors[1].width_m == pytest.approx(2)
    document.history.undo()  # a whole drag at a time
    assert (document.scenario.doors[1].x, document.scenario.doors[1].width_m) == (15, 1.2)
    row = window.parts.settings.tools.rows[1]
    qtbot.waitUntil(row.isVisible)
    enter(qtbot, row.box, "0,85")
    assert document.scenario.doors[1].width_m == 0.85
    row.remove.click()
    assert len(document.scenario.doors) == 1


def test_a_door_goes_with_its_wall_and_that_is_announced(open_window):
    window = open_window(preset="measured-crowd")
    window.menus.actions["door"].trigger()
    assert len(window.workspace.scenario.doors) == 1
    window.workspace.document.change(walls=())
    assert not window.workspace.scenario.doors and "1 door" in window.workspace.notices.text("loss")


def test_a_starting_area_is_moved_by_its_name_and_sized_by_its_edge(qtbot, open_window):
    window = open_window(preset="hall", pedestrians=20, groups=[{"area": [2, 2, 8, 8]}])
    floor = window.parts.floor
    drag(qtbot, floor, cell(window, 2.3, 1.9), cell(window, 7.3, 4.9))
    assert window.workspace.scenario.groups[0].area == (7, 5, 8, 8)
    at_rest(qtbot, window)
    drag(qtbot, floor, cell(window, 14.5, 9), cell(window, 19.5, 9))
    assert window.workspace.scenario.groups[0].area == (7, 5, 13, 8)
