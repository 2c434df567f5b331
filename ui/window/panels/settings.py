"""A control for every setting. There is no Apply: each change restarts the run."""

import math
from functools import partial
from typing import get_args

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLineEdit, QScrollArea, QVBoxLayout, QWidget

from corridor.scenario import Scenario
from corridor.scenario.settings import MAX_CELLS, limits, uses_floor
from corridor.scenario.units import units_for
from corridor.scenario.wording import one_line
from ui.views.corridor_view import CorridorView
from ui.window.background.throttle import Throttle
from ui.window.dialogs.groups import GroupsDialog
from ui.window.panels.wall_tools import WallTools
from ui.window.session import Session
from ui.window.widgets.controls import Choice, Number, Section, button, plain_label

# Setting: the range of its slider, if it has one.
_NUMBERS = {
    "width": (1, 100),
    "length": (5, 5000),
    "density": (0, 1),
    "pedestrians": None,
    "p": (0, 1),
    "v_max": (1, 20),
    "l_max": (0, 8),
    "cell_size": (0.25, 0.8),
    "step_duration": (0.1, 2),
    "lane_change": (0, 1),
    "inflow": (0, 1),
    "outflow": (0, 1),
}
_WHOLE = ("width", "length", "pedestrians", "v_max", "l_max")
_SECTIONS = {
    "Corridor": ("width", "length"),
    "Crowd": ("density", "pedestrians", "start"),
    "Rule": ("p", "v_max", "update"),
    "Walls and ends": ("lane_change", "ends", "inflow", "outflow"),
    "Scale": ("cell_size", "step_duration"),
    "More": ("seed", "title", "l_max"),
}
_UNFOLDED = ("Corridor", "Crowd", "Rule")


class SettingsPanel(QScrollArea):
    def __init__(self, session: Session, corridor: CorridorView) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Settings")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.session = session
        self.numbers: dict[str, Number] = {}
        self.choices: dict[str, Choice] = {}
        self.texts: dict[str, QLineEdit] = {}
        self.sections = {title: Section(title, title in _UNFOLDED) for title in _SECTIONS}
        self.groups: GroupsDialog | None = None
        self.wall_tools = WallTools(session, corridor)
        self.sections["Walls and ends"].add(self.wall_tools)
        body = QWidget()
        column = QVBoxLayout(body)
        column.setContentsMargins(6, 6, 10, 6)
        column.setSpacing(4)
        for title, names in _SECTIONS.items():
            for name in names:
                self.sections[title].add(*self._control(name))
            column.addWidget(self.sections[title])
        self._groups_button = button(
            "Groups…", "Mix people of different speeds and directions.", self.edit_groups
        )
        self.sections["Crowd"].add(self._groups_button)
        column.addStretch()
        self.setWidget(body)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 37))
        self.sections["Walls and ends"].heading.toggled.connect(lambda: self.wall_tools.choose(None))
        self._soon = Throttle(self, 30, self.show_scenario)
        session.scenario_changed.connect(self._soon.request)
        session.refused.connect(self._soon.request)
        session.options_changed.connect(self._soon.request)
        self.show_scenario()

    def edit_groups(self) -> None:
        self.groups = self.groups or GroupsDialog(self, self.session)
        self.groups.show()
        self.groups.raise_()

    def _control(self, name: str) -> tuple[QWidget, ...]:
        field = Scenario.model_fields[name]
        label, tip = str(field.title), str(field.description)
        if name in _NUMBERS:
            low, high = limits(name)
            reach = (0 if name == "l_max" else low, high or MAX_CELLS)
            number = self.numbers[name] = Number(label, tip, reach, _NUMBERS[name], name in _WHOLE)
            number.changed.connect(partial(self._set_number, name))
            number.box.out_of_range.connect(partial(self._out_of_range, number))
            if name == "l_max":
                number.box.setSpecialValueText("none")
            return (number,)
        if options := get_args(field.annotation):
            choice = self.choices[name] = Choice(
                label, {option: option.capitalize() for option in options}, tip
            )
            choice.chosen.connect(lambda value: self.session.change(**{name: value}))
            return plain_label(label), choice
        text = self.texts[name] = QLineEdit()
        text.setToolTip(tip)
        text.setAccessibleName(label)
        text.editingFinished.connect(partial(self._set_text, name))
        return plain_label(label), text

    def _set_number(self, name: str, value: float) -> None:
        number = round(value) if name in _WHOLE else value
        self.session.change(**{name: (number or None) if name == "l_max" else number})
        self._soon.request()  # a length in metres snaps to whole cells

    def _set_text(self, name: str) -> None:
        edit = self.texts[name]
        if edit.isModified():
            edit.setModified(False)
            self.session.change(**{name: edit.text()})
        edit.clearFocus()

    def _out_of_range(self, number: Number, value: float) -> None:
        box = number.box
        found = "" if math.isnan(value) else f", not {value:,.10g}"
        reach = f"{box.minimum():,.10g} to {box.maximum():,.10g}{box.suffix()}"
        self.session.complain(f"{number.label.text()} must be a number from {reach}{found}.")

    def show_scenario(self) -> None:
        s, units = self.session.scenario, units_for(self.session.scenario, self.session.options.si_units)
        shown = {"cell_size": (1.0, "m"), "step_duration": (1.0, "s")}
        if units.si_units:
            shown |= dict.fromkeys(("width", "length"), (s.cell_size, "m"))
            shown["density"] = (units.density.factor, units.density.unit.removeprefix("persons"))
        for name, number in self.numbers.items():
            number.show_value(getattr(s, name) or 0, *shown.get(name, (1.0, "")))
        for name, choice in self.choices.items():
            choice.show_value(getattr(s, name))
        for name, edit in self.texts.items():
            if not edit.isModified() and edit.text() != (text := one_line(str(getattr(s, name)))):
                edit.setText(text)
                edit.setCursorPosition(0)
        for name in ("inflow", "outflow"):
            self.numbers[name].setVisible(s.ends == "open")
        self.numbers["l_max"].setEnabled(s.update == "shuffled" and s.v_max == 1 and not uses_floor(s))
        self._groups_button.setText(f"Groups ({len(s.groups)})…" if s.groups else "Groups…")
