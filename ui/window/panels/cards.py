"""The settings of the door or group that is selected on the floor. Each change applies at once."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from pydantic import BaseModel
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QCheckBox, QFrame, QHBoxLayout, QLineEdit, QMenu, QVBoxLayout, QWidget

from corridor.scenario import Door, Group, Scenario
from corridor.scenario.geometry import doorways_of
from corridor.scenario.groups import group_sizes, groups_of, setting_of, starting_area
from corridor.scenario.settings import MAX_GROUPS, applies
from corridor.scenario.wording import door_names, one_line, shortened
from ui.window.floor.tools import Kind, Tools
from ui.window.panels.fields import number_for, shown_unit
from ui.window.state.rooms import head_counts, listed_groups, starting_in, with_one_changed
from ui.window.widgets.choices import Span
from ui.window.widgets.controls import Choice, button, cross, labelled, plain_label, show_text
from ui.window.widgets.number import Number

EXIT_CHOICES = {"quickest": "Quickest way", "nearest": "Nearest exit"}
_WAYS = {"right": "To the right", "left": "To the left", "exit": "To an exit"}
_OWN_NUMBERS = ("p", "v_max", "free_speed", "speed_spread")


class PartCard(QFrame):
    """What the cards of a door and of a group share: a list of all of them, optional rows, and buttons."""

    def __init__(self, kind: Kind, tools: Tools, study: Callable[[str], object]) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel, autoFillBackground=True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.kind, self.tools, self._study = kind, tools, study
        self.document, self.notices = tools.workspace.document, tools.workspace.notices
        self.numbers: dict[str, Number] = {}
        self.checks: dict[str, QCheckBox] = {}
        self.rows: dict[str, QWidget] = {}
        self._offered: dict[str, Any] = {}
        """The value that each optional setting gets when it is ticked."""
        self.which = Choice(f"Which of the {kind}", {})
        self.which.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.which.chosen.connect(self._choose)
        self.study = button("Study", "Run the scenario for a range of one of these numbers.")
        self.study.setMenu(menu := QMenu(self))
        menu.aboutToShow.connect(partial(self._list_studies, menu))
        self.remove = button("Remove", "Remove it (Delete, on the floor).", tools.remove_selected)
        heading, self.body, self.buttons = QHBoxLayout(), QVBoxLayout(), QHBoxLayout()
        heading.addWidget(self.which, 1)
        heading.addWidget(cross("Deselect", tools.deselect))
        for widget in (self.study, self.remove):
            widget.setMinimumWidth(40)
            self.buttons.addWidget(widget)
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 6, 6, 6)
        column.setSpacing(4)
        for layout in (heading, self.body, self.buttons):
            column.addLayout(layout)

    def show_scenario(self) -> None:
        index = self.tools.selected(self.kind)
        if index is not None:
            self._show(self.document.scenario, index)
        self.setVisible(index is not None)

    def edit(self, **values: Any) -> None:
        """Change some settings of the selected one."""
        if (index := self.tools.selected(self.kind)) is not None:
            s = self.document.scenario
            parts = s.doors if self.kind == "doors" else listed_groups(s)
            self.document.change(**{self.kind: with_one_changed(parts, index, **values)})

    def _show(self, scenario: Scenario, index: int) -> None:
        raise NotImplementedError

    def _show_list(self, names: Sequence[str], index: int) -> None:
        with QSignalBlocker(self.which):
            if list(names) != [self.which.itemText(row) for row in range(self.which.count())]:
                self.which.clear()
                for row, name in enumerate(names):
                    self.which.addItem(name, str(row))
            self.which.setCurrentIndex(index)

    def _choose(self, index: str) -> None:
        if (typing := self.focusWidget()) and typing is not self.which:
            typing.clearFocus()  # what was typed belongs to the one that was selected
        self.tools.select(self.kind, int(index))

    def _add_row(self, name: str, row: QWidget) -> None:
        self.rows[name] = row
        self.body.addWidget(row)

    def _add_number(self, model: type[BaseModel], name: str) -> None:
        """Add the row of a number. One that may be left unset gets a box to tick."""
        number = self.numbers[name] = number_for(model, name, self.notices, whole=name == "v_max")
        number.changed.connect(lambda value: self.edit(**{name: round(value) if number.whole else value}))
        if model.model_fields[name].default is None:
            number.label.hide()
            self._add_optional(name, number.label.text(), number)
        else:
            self._add_row(name, number)

    def _add_optional(self, name: str, label: str, control: QWidget) -> None:
        check = self.checks[name] = QCheckBox(label, accessibleName=label, toolTip=control.toolTip())
        check.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        check.clicked.connect(lambda on: self.edit(**{name: self._offered[name] if on else None}))
        self._add_row(name, labelled(check, control, stretch=0))

    def _show_optional(self, name: str, own: Any, offered: Any) -> None:
        self._offered[name] = offered
        self.checks[name].setChecked(own is not None)

    def _list_studies(self, menu: QMenu) -> None:
        menu.clear()
        for name, number in self.numbers.items():
            if number.isVisibleTo(self):
                path = f"{self.kind}.{self.tools.selected(self.kind)}.{name}"
                menu.addAction(f"{number.label.text()}…", partial(self._study, path))


class DoorCard(PartCard):
    """The settings of a door or an exit area."""

    def __init__(self, tools: Tools, study: Callable[[str], object]) -> None:
        super().__init__("doors", tools, study)
        self.name = QLineEdit(accessibleName="Door's name", maxLength=200)
        self.name.editingFinished.connect(self._rename)
        self._add_row("name", labelled(plain_label("Name"), self.name))
        for name in ("width_m", "closes_at", "max_flow"):
            self._add_number(Door, name)
        self.exit = QCheckBox("Exit: whoever passes is out", accessibleName="Exit")
        self.exit.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.exit.clicked.connect(lambda on: self.edit(exit=on))
        self._add_row("exit", self.exit)

    def _show(self, scenario: Scenario, index: int) -> None:
        door, doorway = scenario.doors[index], doorways_of(scenario)[index]
        self._show_list([shortened(name, 60) for name in door_names(scenario)], index)
        show_text(self.name, one_line(door.name))
        self.name.setPlaceholderText("Such as Stair A" if door.area else "Such as Main exit")
        self.rows["width_m"].setVisible(not door.area)
        self.numbers["width_m"].show_value(door.width_m, 1, "m", step=0.1)
        for name, offered, unit, step in (("closes_at", 0.0, "s", 5), ("max_flow", 1.0, "pers./s", 0.1)):
            own = getattr(door, name)
            self._show_optional(name, own, offered)
            self.numbers[name].show_value(offered if own is None else own, 1, unit, step, faint=own is None)
        self.exit.setChecked(doorway.is_exit)
        self.exit.setEnabled(not (door.area or doorway.side))

    def _rename(self) -> None:
        if self.name.isModified():
            self.name.setModified(False)
            self.edit(name=self.name.text().strip())
        self.name.clearFocus()


class GroupCard(PartCard):
    """The settings of a group. Where it has no value of its own, the whole crowd's is shown faintly."""

    def __init__(self, tools: Tools, study: Callable[[str], object]) -> None:
        super().__init__("groups", tools, study)
        self.count = number_for(Scenario, "pedestrians", self.notices, whole=True)
        self.count.label.setText("Head count")
        self.count.box.setToolTip("The people of this group.")
        self.count.changed.connect(self._set_count)
        self._add_row("count", self.count)
        self._add_number(Group, "share")
        self.area = QCheckBox("Starts in an area of its own", accessibleName="Own starting area")
        self.area.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.area.clicked.connect(self._set_area)
        self._add_row("area", self.area)
        self.direction = Choice("Walks", _WAYS)
        self.direction.chosen.connect(lambda way: self.edit(direction=way))
        self._add_row("direction", labelled(plain_label("Walks"), self.direction))
        self.exits = button("Exits", "Tick the only exits that this group uses.")
        self.exits.setMinimumWidth(40)
        self.exits.setMenu(menu := QMenu(self))
        menu.aboutToShow.connect(partial(self._list_exits, menu))
        self._add_row("exits", labelled(plain_label("Exits"), self.exits))
        tip = str(Scenario.model_fields["exit_choice"].description)
        self.exit_choice = Choice("Group's exit choice", {"": "As the crowd", **EXIT_CHOICES}, tip)
        self.exit_choice.chosen.connect(lambda choice: self.edit(exit_choice=choice or None))
        self._add_row("exit_choice", labelled(plain_label("Exit choice"), self.exit_choice))
        for name in _OWN_NUMBERS:
            self._add_number(Group, name)
        self.pre_movement = Span("Group's pre-movement")
        self.pre_movement.changed.connect(lambda span: self.edit(pre_movement=span))
        self._add_optional("pre_movement", "Starts", self.pre_movement)
        self.split = button("Split", "Make a second group of half of these people.", self._split)
        self.split.setMinimumWidth(40)
        self.buttons.insertWidget(0, self.split)
        tools.count_wanted.connect(self._ask_for_count)

    def _show(self, scenario: Scenario, index: int) -> None:
        s, group, counts = scenario, listed_groups(scenario)[index], group_sizes(scenario).tolist()
        names = [f"Group {number}" for number in range(1, len(counts) + 1)]
        self._show_list(names if s.inflow else list(map("{} ({:,})".format, names, counts)), index)
        has_exits = any(doorway.is_exit for doorway in doorways_of(s))
        shown = {"count": not s.inflow, "share": bool(s.inflow), "exits": has_exits}
        shown["direction"] = s.ends != "closed" and not group.exits
        shown["exit_choice"] = bool(s.doors)
        for name, row in self.rows.items():
            row.setVisible(shown[name] if name in shown else applies(s, name))
        self.count.show_value(counts[index])
        self.numbers["share"].show_value(group.share)
        self.area.setChecked(bool(group.rectangles))
        self.direction.show_value(group.direction)
        self.exits.setText(
            shortened(", ".join(map(one_line, group.exits)), 18).replace("&", "&&") or "Any exit"
        )
        self.exit_choice.show_value(group.exit_choice or "")
        for name in filter(partial(applies, s), (*_OWN_NUMBERS, "pre_movement")):
            own, value = getattr(group, name), setting_of(s, group, name)
            self._show_optional(name, own, value)
            if name in self.numbers:
                unit = shown_unit(s, name, self.tools.workspace.view.settings.si_units)
                self.numbers[name].show_value(value, *unit, faint=own is None)
            else:
                self.pre_movement.show_value(value)
        for needs_groups in (self.remove, self.study):
            needs_groups.setEnabled(bool(s.groups))
        self.split.setEnabled(len(counts) < MAX_GROUPS)

    def _ask_for_count(self) -> None:
        self.show_scenario()
        self.count.box.setFocus()
        self.count.box.selectAll()

    def _set_count(self, count: float) -> None:
        s, index = self.document.scenario, self.tools.selected("groups")
        if index is None:
            return
        groups, counts = listed_groups(s), group_sizes(s).tolist()
        if count > (room := int(starting_area(s, groups[index]).sum())):
            self.notices.complain(
                f"Group {index + 1} has room for at most {room:,} people, not {count:,.0f}."
            )
            return self.show_scenario()
        counts[index] = round(count)
        self.document.change(**head_counts(list(map(dict, groups)), counts))

    def _set_area(self, has_own: bool) -> None:
        """Let the group start anywhere, or across the floor at either end in turn, with room to spare."""
        s, index = self.document.scenario, self.tools.selected("groups") or 0
        along = min(max(s.length // 3, 2 * int(group_sizes(s)[index]) // s.width + 1), s.length)
        area = (s.length - along if index % 2 else 0, 0, along, s.width)
        self.edit(**starting_in([area] if has_own else []))

    def _split(self) -> None:
        s, index = self.document.scenario, self.tools.selected("groups") or 0
        groups = [dict(group) for group in listed_groups(s)]
        if len(groups) == 1 or s.inflow:
            groups[index]["share"] /= 2
            self.document.change(groups=[*groups, groups[index]])
        else:
            counts = group_sizes(s).tolist()
            half = counts[index] // 2
            counts[index] -= half
            self.document.change(**head_counts([*groups, groups[index]], [*counts, half]))
        self.tools.select("groups", -1)
        self.tools.workspace.view.choose(colouring="group")

    def _list_exits(self, menu: QMenu) -> None:
        s = self.document.scenario
        chosen = groups_of(s)[self.tools.selected("groups") or 0].exits
        menu.clear()
        menu.addAction("Any exit", partial(self.edit, exits=()))
        menu.addSeparator()
        for index, (name, doorway) in enumerate(zip(door_names(s), doorways_of(s), strict=True)):
            if doorway.is_exit:
                action = menu.addAction(
                    shortened(name, 60).replace("&", "&&"), partial(self.toggle_exit, index)
                )
                action.setCheckable(True)
                action.setChecked(s.doors[index].name in chosen)

    def toggle_exit(self, door: int) -> None:
        """Add an exit to the group's own, or take it away. One without a name is named after its number."""
        s, index = self.document.scenario, self.tools.selected("groups") or 0
        name, exits = s.doors[door].name or door_names(s)[door], listed_groups(s)[index].exits
        exits = tuple(each for each in exits if each != name) if name in exits else (*exits, name)
        self.document.change(
            doors=with_one_changed(s.doors, door, name=name),
            groups=with_one_changed(listed_groups(s), index, exits=exits),
        )
