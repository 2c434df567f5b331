import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from scipy.ndimage import label

from corridor.presets import load_preset
from corridor.scenario import Drawing
from corridor.scenario.geometry import doorways_of, wall_mask
from corridor.scenario.groups import group_sizes, starting_area
from tests.ui.window.driving import LEFT, at_rest, cell, drag, enter
from ui.window.floor.walls import wall_sketch
from ui.window.state.edits import Draft, edited
from ui.window.state.rooms import cells_of, room_at, with_group_in

# Two rooms side by side, with an exit from each, and a stair.
TWO_ROOMS = {
    "width": 12,
    "length": 21,
    "pedestrians": 40,
    "walls": [(10, 0, 1, 12)],
    "doors": [
        {"x": 10, "lane": 6},
        {"x": -1, "lane": 6, "name": "West"},
        {"x": 21, "lane": 6, "max_flow": 1, "closes_at": 9},
        {"area": (18, 0, 3, 2), "name": "Stair"},
    ],
}


def two_rooms(**changes):
    return load_preset("hall").replace(**TWO_ROOMS | changes)


def click(qtbot, window, x, lane):
    at_rest(qtbot, window)
    qtbot.mouseClick(window.parts.floor, LEFT, pos=cell(window, x, lane))


def test_walls_are_drawn_erased_and_undone_and_a_trap_is_shown_first(qtbot, open_window):
    window = open_window(ends="open")
    workspace, floor = window.workspace, window.parts.floor
    workspace.clock.play()

    def use(tool, start, end):
        window.parts.tools.choose(tool)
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
    card = window.parts.settings.door
    assert card.isVisible()
    enter(qtbot, card.form.controls["width_m"].box, "0,85")
    assert document.scenario.doors[1].width_m == 0.85
    card.remove.click()
    assert not card.isVisible()
    assert len(document.scenario.doors) == 1


def test_a_door_goes_with_its_wall_and_that_is_announced(open_window):
    window = open_window(preset="measured-crowd")
    window.menus.actions["door"].trigger()
    assert len(window.workspace.scenario.doors) == 1
    window.workspace.document.change(walls=())
    assert not window.workspace.scenario.doors and "1 door" in window.workspace.notices.text("loss")


def test_a_starting_area_is_moved_by_its_tag_and_sized_by_its_edge(qtbot, open_window):
    window = open_window(preset="hall", pedestrians=20, groups=[{"area": [2, 2, 8, 8]}])
    floor = window.parts.floor
    drag(qtbot, floor, cell(window, 2.3, 1.9), cell(window, 7.3, 4.9))
    assert window.workspace.scenario.groups[0].area == (7, 5, 8, 8)
    at_rest(qtbot, window)
    drag(qtbot, floor, cell(window, 14.5, 9), cell(window, 19.5, 9))
    assert window.workspace.scenario.groups[0].area == (7, 5, 13, 8)


def test_a_selected_door_is_edited_and_the_groups_follow_it(qtbot, open_window):
    window = open_window(preset="hall", **TWO_ROOMS)
    document, door, group = window.workspace.document, window.parts.settings.door, window.parts.settings.group
    window.parts.tools.select("groups", 0)
    for index in (1, 2):
        group.toggle_exit(index)
    group.form.controls["exit_choice"].setCurrentIndex(1)
    assert document.scenario.groups[0].exits == ("West", "Door 3")
    assert document.scenario.groups[0].exit_choice == "nearest"
    click(qtbot, window, 10, 6)
    assert door.isVisible() and not group.isVisible()
    door.exit.click()
    enter(qtbot, door.form.controls["max_flow"].box, "0.5")
    door.form.checks["closes_at"].click()
    changed = document.scenario.doors[0]
    assert (changed.exit, changed.max_flow, changed.closes_at) == (True, 0.5, 0)
    door.form.checks["closes_at"].click()
    door.which.setCurrentIndex(1)
    enter(qtbot, door.form.controls["name"], "<b>A & B")
    assert document.scenario.groups[0].exits == ("<b>A & B", "Door 3")
    for left in (("Door 3",), ()):
        window.parts.tools.select("doors", 1)
        qtbot.keyClick(window.parts.floor, Qt.Key.Key_Delete)
        assert document.scenario.groups[0].exits == left
    assert "any exit" in window.workspace.notices.text("loss")


def test_a_traced_floor_gets_doors_exits_and_people(qtbot, open_window):
    window = open_window(preset="hall", pedestrians=0, doors=[], drawing=Drawing(lines="0,0 9,9"))
    tools, floor, document = window.parts.tools, window.parts.floor, window.workspace.document
    tools.choose("wall")
    for start, end in (((12, 0), (12, 8)), ((12, 11), (12, 20)), ((12, 15), (27, 15))):
        at_rest(qtbot, window)
        drag(qtbot, floor, cell(window, *start), cell(window, *end))
    assert tools.tool == "wall" and not window.workspace.notices.text("layout")
    window.parts.settings.buttons["door"].click()
    click(qtbot, window, 12, 9)  # the gap that was left
    tools.choose("exit")
    click(qtbot, window, 20, 15)
    at_rest(qtbot, window)
    drag(qtbot, floor, cell(window, 1, 1), cell(window, 3, 2))
    s = document.scenario
    assert [way.is_exit for way in doorways_of(s)] == [False, True, True]
    assert (s.doors[0].width_m, s.doors[2].area) == (0.86, (1, 1, 3, 2))
    tools.choose("people")
    for x, count in ((20, "30"), (6, "12")):
        click(qtbot, window, x, 6)
        qtbot.keyClicks(window.focusWidget(), count + "\r")
    s = document.scenario
    assert group_sizes(s).tolist() == [30, 12] and s.groups[0].area == (13, 0, s.length - 13, 15)
    enter(qtbot, window.parts.settings.group.count.box, "5000")
    assert document.scenario is s and "room for at most" in window.workspace.notices.text("error")


def test_a_crowd_without_groups_is_split_and_edited_in_place(open_window):
    window = open_window()
    window.parts.tools.select("groups", 0)
    card = window.parts.settings.group
    card.split.click()
    card.form.controls["direction"].setCurrentIndex(1)
    card.form.controls["v_max"].box.setValue(3)
    s = window.workspace.scenario
    assert [(g.direction, g.v_max) for g in s.groups] == [("right", None), ("left", 3)]
    assert group_sizes(s).tolist() == [s.pedestrians / 2] * 2


def test_no_one_passes_a_slanted_wall_even_between_corners():
    floor, random = two_rooms(), np.random.default_rng(1)
    for top, bottom in random.uniform(1, 20, (100, 2)):
        walls = cells_of(floor, wall_sketch(floor, (top, 0.5), (bottom, 11.5)).rectangles)
        assert label(~walls, np.ones((3, 3)))[1] == 2


def test_a_new_room_takes_over_the_people_who_stood_there():
    s = two_rooms(doors=TWO_ROOMS["doors"][:3], groups=[{"exits": ["West"]}])
    for x in (2, 15):
        s = s.replace(**with_group_in(s, room_at(s, x, 5)))
        assert s.pedestrians == 40 and group_sizes(s)[-1] == 20 and s.groups[-1].exits == ("West",)
    assert sum(starting_area(s, group).astype(int) for group in s.groups).max() == 1


def test_a_wall_in_one_room_leaves_the_other_rooms_head_counts():
    s = two_rooms(groups=[{"area": (0, 0, 4, 4), "share": 16}, {"area": (11, 2, 9, 9), "share": 24}])
    draft, losses = edited(Draft(s), {"walls": [*s.walls, (0, 0, 4, 1)]})
    assert group_sizes(draft.scenario).tolist() == [12, 24] and "36 of the 40" in losses[0]


@pytest.mark.parametrize(
    "changes", [{"width": 30}, {"length": 40}, {"cell_size": 0.5}, {"walls": [(10, 0, 1, 11)]}]
)
def test_an_edit_keeps_every_setting_of_doors_groups_and_the_drawing(changes):
    groups = [{"areas": [(0, 0, 5, 5), (0, 5, 3, 7)], "exits": ["Stair"], "exit_choice": "nearest"}]
    s = two_rooms(pedestrians=20, groups=groups, drawing=Drawing(picture="AAAA"))
    draft, losses = edited(Draft(s), changes)
    new = draft.scenario
    assert new.groups == s.groups and new.doors[3] == s.doors[3]
    assert [door.model_dump(exclude={"x"}) for door in new.doors] == [
        d.model_dump(exclude={"x"}) for d in s.doors
    ]
    assert (new.drawing.box or (0, 0, new.length, new.width)) == (0, 0, 21, 12)
    assert bool(losses) == ("cell_size" in changes)


def test_the_people_of_a_room_that_is_cut_off_go_with_it():
    s = two_rooms(
        groups=[{"area": (0, 0, 9, 9)}, {"area": (14, 2, 5, 9), "exits": ["Stair"]}], drawing=Drawing()
    )
    draft, losses = edited(Draft(s), {"length": 13})
    assert group_sizes(draft.scenario).tolist() == [20, 0]
    assert all(words in " ".join(losses) for words in ("1 door", "1 starting area", "20 of the 40"))
