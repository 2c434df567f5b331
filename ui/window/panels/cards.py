"""The settings of the door or group that is selected on the floor. Each change applies at once."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFrame, QMenu, QPushButton

from corridor.scenario import Door, Group, Scenario, doorways_of
from corridor.scenario.groups import exits_of, group_sizes, starting_area
from corridor.scenario.settings import MAX_GROUPS, applies
from corridor.scenario.wording import door_names, shortened
from ui.window.floor.tools import Kind, Tools
from ui.window.panels.form import Form, Number
from ui.window.state.rooms import head_counts, listed_groups, starting_in, with_one_changed
from ui.window.widgets.controls import Choice, button, check_box, cross, labelled, menu_button, plain_label
from ui.window.widgets.layouts import hbox, vbox

_DOOR_SETTINGS = {"name": None, "width_m": None, "closes_at": 0.0, "max_flow": 1.0}  # offered if unset
_OWN_SETTINGS = ("exit_choice", "p", "v_max", "free_speed", "speed_spread", "pre_movement")


class PartCard(QFrame):
    """What the cards of a door and of a group share: a list of all of them, a form, and buttons."""

    def __init__(self, kind: Kind, tools: Tools, study: Callable[[str], object]) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel, autoFillBackground=True)
        self.setBackgroundRole(QPalette.ColorRole.Button)
        self.kind, self.tools, self.document = kind, tools, tools.workspace.document
        self.index = 0  # of the door or group shown
        self._study = lambda name: study(f"{kind}.{self.index}.{name}")
        self.form = Form(Door if kind == "doors" else Group, tools.workspace, self.edit, self._study)
        self.which = Choice(f"Which of the {kind}", {})
        self.which.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.which.currentIndexChanged.connect(self._choose)
        self.study = menu_button("Study", "Run a range of one of these numbers.", self._list_studies)
        self.remove = button("Remove", "Remove it (Delete, on the floor).", tools.remove_selected)
        self.body = vbox(labelled(self.which, cross("Deselect", tools.deselect), stretch=0))
        self.buttons = hbox(self.study, self.remove)
        vbox(self.body, self.buttons, on=self, margins=(6, 6, 6, 6), spacing=4)

    def show_scenario(self) -> None:
        if (index := self.tools.selected(self.kind)) is not None:
            self.index = index
            self._show(self.document.scenario)
        self.setVisible(index is not None)

    def edit(self, name: str, value: Any) -> None:
        """Change one setting of the selected door or group."""
        if self.tools.selected(self.kind) is not None:
            s = self.document.scenario
            parts = s.doors if self.kind == "doors" else listed_groups(s)
            value = round(value) if name == "v_max" and value else value
            self.document.change(**{self.kind: with_one_changed(parts, self.index, **{name: value})})

    def _show(self, scenario: Scenario) -> None:
        raise NotImplementedError

    def _show_list(self, names: list[str]) -> None:
        self.which.show_items({str(index): shortened(name, 60) for index, name in enumerate(names)})
        self.which.show_value(str(self.index))

    def _choose(self, index: int) -> None:
        if (typing := self.focusWidget()) and typing is not self.which:
            typing.clearFocus()  # what was typed belongs to the one that was selected
        self.tools.select(self.kind, index)

    def _list_studies(self, menu: QMenu) -> None:
        for name, control in self.form.controls.items():
            if isinstance(control, Number) and control.isVisibleTo(self):
                menu.addAction(f"{control.label.text()}…", partial(self._study, name))


class DoorCard(PartCard):
    """The settings of a door or an exit area."""

    def __init__(self, tools: Tools, study: Callable[[str], object]) -> None:
        super().__init__("doors", tools, study)
        self.exit = check_box("Exit: whoever passes is out", partial(self.edit, "exit"))
        self.body.addLayout(vbox(*map(self.form.add, _DOOR_SETTINGS), self.exit))

    def _show(self, scenario: Scenario) -> None:
        door, doorway = scenario.doors[self.index], doorways_of(scenario)[self.index]
        self._show_list(list(door_names(scenario)))
        for name, offered in _DOOR_SETTINGS.items():
            self.form.show(name, getattr(door, name), offered)
        self.form.rows["width_m"].setVisible(not door.area)
        self.exit.setChecked(doorway.is_exit)
        self.exit.setEnabled(not (door.area or doorway.side))


class GroupCard(PartCard):
    """The settings of a group. Its share is shown as a head count, unless people keep arriving."""

    def __init__(self, tools: Tools, study: Callable[[str], object]) -> None:
        super().__init__("groups", tools, study)
        self.count = Number(plain_label("Head count"), (0, 1e9), None, whole=True)
        self.count.changed.connect(self._set_count)
        self.area = check_box("Starts in an area of its own", self._set_area)
        self.exits = menu_button("Exits", "Tick the only exits that this group uses.", self._list_exits)
        self._exits_row = labelled(plain_label("Exits"), self.exits)
        share, direction = self.form.add("share"), self.form.add("direction")
        own = [self.form.add(name, "Starts" if name == "pre_movement" else "") for name in _OWN_SETTINGS]
        self.body.addLayout(vbox(self.count, share, self.area, direction, self._exits_row, *own))
        self.split = button("Split", "Make a second group of half of these people.", self._split)
        self.buttons.insertWidget(0, self.split)
        for each in self.findChildren(QPushButton):
            each.setMinimumWidth(40)  # or they would widen the panel
        tools.count_wanted.connect(self.count.box.setFocus)
        tools.count_wanted.connect(self.count.box.selectAll)

    def _show(self, s: Scenario) -> None:
        group, counts = listed_groups(s)[self.index], group_sizes(s).tolist()
        pattern = "Group {}" if s.inflow else "Group {} ({:,})"
        self._show_list([pattern.format(*pair) for pair in enumerate(counts, 1)])
        has_direction = s.ends != "closed" and not group.exits
        useful = {"share": s.inflow, "direction": has_direction, "exit_choice": s.doors}
        for name, row in self.form.rows.items():
            row.setVisible(applies(s, name) and bool(useful.get(name, True)))
            if applies(s, name):
                self.form.show(name, getattr(group, name), getattr(s, name, None))
        self.count.setVisible(not s.inflow)
        self.count.show_value(counts[self.index])
        self.area.setChecked(bool(group.rectangles))
        self._exits_row.setVisible(bool(exits_of(s, group)))
        self.exits.setText(_menu_text(", ".join(group.exits) or "Any exit", 18))
        self.remove.setEnabled(bool(s.groups))
        self.study.setEnabled(bool(s.groups))
        self.split.setEnabled(len(counts) < MAX_GROUPS)

    def _set_count(self, count: float) -> None:
        if self.tools.selected("groups") is None:
            return
        s = self.document.scenario
        groups, counts = listed_groups(s), group_sizes(s).tolist()
        counts[self.index], room = round(count), starting_area(s, groups[self.index]).sum()
        if count > room:
            self.tools.workspace.notices.complain(f"This group has room for at most {room:,} people.")
            self.show_scenario()
        else:
            self.document.change(**head_counts([dict(group) for group in groups], counts))

    def _set_area(self, has_own: bool) -> None:
        """Let the group start anywhere, or across the floor at either end in turn, with room to spare."""
        s = self.document.scenario
        along = min(max(s.length // 3, 2 * int(group_sizes(s)[self.index]) // s.width + 1), s.length)
        areas = [(s.length - along if self.index % 2 else 0, 0, along, s.width)] if has_own else []
        self.document.change(groups=with_one_changed(listed_groups(s), self.index, **starting_in(areas)))

    def _split(self) -> None:
        groups = [dict(group) for group in listed_groups(self.document.scenario)]
        groups[self.index]["share"] /= 2
        self.document.change(groups=[*groups, groups[self.index]])
        self.tools.select("groups", -1)
        self.tools.workspace.view.choose(colouring="group")

    def _list_exits(self, menu: QMenu) -> None:
        s = self.document.scenario
        menu.addAction("Any exit", partial(self.edit, "exits", ()))
        menu.addSeparator()
        for door in exits_of(s, Group()):
            action = menu.addAction(_menu_text(door_names(s)[door], 60), partial(self.toggle_exit, door))
            action.setCheckable(True)
            action.setChecked(s.doors[door].name in listed_groups(s)[self.index].exits)

    def toggle_exit(self, door: int) -> None:
        """Add an exit to the group's own, or take it away. One without a name is named after its number."""
        s = self.document.scenario
        name, exits = s.doors[door].name or door_names(s)[door], listed_groups(s)[self.index].exits
        exits = tuple(each for each in exits if each != name) if name in exits else (*exits, name)
        groups = with_one_changed(listed_groups(s), self.index, exits=exits)
        self.document.change(doors=with_one_changed(s.doors, door, name=name), groups=groups)


def _menu_text(text: str, most: int) -> str:
    """A user's text for a button or a menu, where a single & would mark a key."""
    return shortened(text, most).replace("&", "&&")
