"""A control for every setting that applies. There is no Apply: each change restarts the run."""

import math
from collections.abc import Callable
from functools import partial
from typing import get_args

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLineEdit, QMenu, QScrollArea, QVBoxLayout, QWidget

from corridor.scenario import Scenario
from corridor.scenario.parts import MAX_CELLS
from corridor.scenario.settings import applies, limits, uses_floor
from corridor.scenario.variation import find_setting
from corridor.scenario.wording import one_line
from ui.window.background.throttle import Throttle
from ui.window.dialogs.groups import GroupsDialog
from ui.window.panels.layout_tools import LayoutTools
from ui.window.panels.walkers import WalkersChoice
from ui.window.state.workspace import Workspace
from ui.window.widgets.choices import Span, Switch
from ui.window.widgets.controls import Choice, button, plain_label
from ui.window.widgets.number import Number
from ui.window.widgets.section import Section

_RULES = {
    "hop": ("Paper's hops", "The model of the paper: whole cells per step, along lanes."),
    "walk": ("Real walking", "Speeds in m/s, doors and exits. It is held to experiments."),
}
_SECTIONS = {
    "Floor": ("width", "length", "ends", "inflow", "outflow", "walls"),
    "Crowd": ("density", "pedestrians", "groups"),
    "Movement": (
        "p",
        "v_max",
        "update",
        "walkers",
        "free_speed",
        "speed_spread",
        "time_gap",
        "pre_movement",
    ),
}
"""Any other setting is under More."""
_SLIDERS = {
    "width": (1, 100),
    "length": (5, 5000),
    "density": (0, 1),
    "p": (0, 1),
    "v_max": (1, 20),
    "l_max": (0, 8),
    "free_speed": (0.5, 2.5),
    "time_gap": (0.4, 2),
    "cell_size": (0.25, 0.8),
    "step_duration": (0.1, 2),
    "lane_change": (0, 1),
    "inflow": (0, 1),
    "outflow": (0, 1),
}
_ENDS = {"periodic": "Ring", "open": "Open", "closed": "Closed room"}

_GROUPS = "Groups and start areas…"


def _scale(scenario: Scenario, name: str, si_units: bool) -> tuple[float, str]:
    """The factor and the unit in which a setting is shown. Cells and steps go without saying."""
    plain = find_setting(scenario, name)
    real = plain.in_real_units(scenario)
    if real != plain and not si_units:
        return 1.0, ""
    return real.factor, real.unit.replace("persons/m", "/m").replace("persons", "pers.")


class SettingsPanel(QScrollArea):
    def __init__(self, workspace: Workspace, tools: LayoutTools, study: Callable[[str], object]) -> None:
        """`study` is given the path of a setting that the user wants to study."""
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Settings")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 37))
        self.workspace, self.document, self.tools, self._study = workspace, workspace.document, tools, study
        self.numbers: dict[str, Number] = {}
        self.choices: dict[str, Choice] = {}
        self.texts: dict[str, QLineEdit] = {}
        self.spans: dict[str, Span] = {}
        self.groups: GroupsDialog | None = None
        self.rule = Switch(_RULES)
        self.rule.chosen.connect(partial(self._choose, "rule"))
        self._groups_button = button(
            _GROUPS,
            "Mix people of different speeds and directions, and say where they start.",
            self.edit_groups,
        )
        self.walkers = WalkersChoice(self.document)
        self.rows: dict[str, QWidget] = {
            "walls": tools,
            "groups": self._groups_button,
            "walkers": self.walkers,
        }
        self.sections: dict[str, Section] = {}
        self._arrange()
        self._soon = Throttle(self, 30, self.show_scenario)
        for signal in (self.document.changed, self.document.refused):
            signal.connect(self._soon.request)
        workspace.view.changed.connect(self._view_changed)
        self.show_scenario()

    def edit_groups(self) -> None:
        self.groups = self.groups or GroupsDialog(self, self.workspace)
        self.groups.show()
        self.groups.raise_()

    def show_scenario(self) -> None:
        s = self.document.scenario
        self.rule.show_value(s.rule)
        for name, row in self.rows.items():
            row.setVisible(s.rule == "walk" if row is self.walkers else applies(s, name))
        for name, number in self.numbers.items():
            if applies(s, name):
                number.show_value(
                    getattr(s, name) or 0, *_scale(s, name, self.workspace.view.settings.si_units)
                )
        for name, control in (self.choices | self.spans).items():
            control.show_value(getattr(s, name))
        for name, edit in self.texts.items():
            if not edit.isModified() and edit.text() != (text := one_line(str(getattr(s, name)))):
                edit.setText(text)
                edit.setCursorPosition(0)
        self.numbers["outflow"].label.setText("Outflow: free" if s.outflow == 1 else "Outflow")
        self.numbers["l_max"].setEnabled(s.update == "shuffled" and s.v_max == 1 and not uses_floor(s))
        self._groups_button.setText(f"Groups ({len(s.groups)})…" if len(s.groups) > 1 else _GROUPS)
        self.tools.show_scenario()
        self.walkers.show_scenario()

    def _arrange(self) -> None:
        placed = {"rule", "doors", "drawing", *(name for names in _SECTIONS.values() for name in names)}
        body = QWidget()
        column = QVBoxLayout(body)
        column.setContentsMargins(6, 6, 8, 6)
        column.setSpacing(2)
        column.addWidget(self.rule)
        for title, names in {
            **_SECTIONS,
            "More": [n for n in Scenario.model_fields if n not in placed],
        }.items():
            self.sections[title] = Section(title, unfolded=title in _SECTIONS)
            for name in names:
                self.rows[name] = self.rows.get(name) or self._control(name)
                self.sections[title].rows.addWidget(self.rows[name])
            column.addWidget(self.sections[title])
        column.addStretch()
        self.setWidget(body)
        for name in (*self.numbers, *self.choices):
            self._offer_study(self.rows[name], name)
        for number, row in enumerate(self.tools.rows):
            self._offer_study(row, f"doors.{number}.width_m")

    def _control(self, name: str) -> QWidget:
        field = Scenario.model_fields[name]
        label, tip, kinds = str(field.title), str(field.description), get_args(field.annotation)
        control: QWidget
        if name in ("seed", "title"):
            control = self.texts[name] = QLineEdit()
            control.setAccessibleName(label)
            control.editingFinished.connect(partial(self._set_text, name))
        elif isinstance(field.default, str):
            words = {word: _ENDS.get(word, word.capitalize()) for word in kinds}
            control = self.choices[name] = Choice(label, words, tip)
            control.chosen.connect(partial(self._choose, name))
        elif isinstance(field.default, tuple):
            control = self.spans[name] = Span(label)
            control.changed.connect(lambda span: self.document.change(**{name: span}))
        else:
            return self._number(name, label, tip, whole=not isinstance(field.default, float))
        row = QWidget(toolTip=tip)
        line = QHBoxLayout(row)
        line.setContentsMargins(0, 0, 0, 0)
        line.addWidget(plain_label(label), 1)
        line.addWidget(control, 1 if name in self.spans else 2)
        return row

    def _number(self, name: str, label: str, tip: str, whole: bool) -> Number:
        low, high = limits(name)
        optional = Scenario.model_fields[name].default is None
        reach = (0 if optional else low or 0, high or MAX_CELLS)
        number = self.numbers[name] = Number(
            label, f"{tip} Right-click to study it.", reach, _SLIDERS.get(name), whole
        )
        number.changed.connect(lambda value: self._set_number(name, value, whole, optional))
        number.box.out_of_range.connect(partial(self._out_of_range, number))
        if optional:
            number.box.setSpecialValueText("none")
        return number

    def _offer_study(self, row: QWidget, path: str) -> None:
        def offer(where: QPoint) -> None:
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.addAction("Study this setting…", partial(self._study, path))
            menu.popup(row.mapToGlobal(where))

        for child in row.findChildren(QWidget):
            child.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        row.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        row.customContextMenuRequested.connect(offer)

    def _view_changed(self, names: set[str]) -> None:
        if "si_units" in names:
            self._soon.request()

    def _choose(self, name: str, word: str) -> None:
        if word == "closed" and self.document.scenario.rule != "walk":  # only walkers find a room's exits
            self.document.change(rule="walk")
        self.document.change(**{name: word})

    def _set_number(self, name: str, given: float, whole: bool, optional: bool) -> None:
        value = round(given) if whole else given
        self.document.change(**{name: (value or None) if optional else value})
        self._soon.request()
        s = self.document.scenario
        if name in ("width", "length") and getattr(s, name) == value and abs(given - value) > 0.05:
            self.workspace.notices.confirm(
                f"The floor has whole cells of {s.cell_size:g} m, so it gets {value * s.cell_size:.2f} m."
            )

    def _set_text(self, name: str) -> None:
        edit = self.texts[name]
        if edit.isModified():
            edit.setModified(False)
            self.document.change(**{name: edit.text()})
        edit.clearFocus()

    def _out_of_range(self, number: Number, value: float) -> None:
        box = number.box
        found = "" if math.isnan(value) else f", not {value:,.10g}"
        reach = f"{box.minimum():,.10g} to {box.maximum():,.10g}{box.suffix()}"
        self.workspace.notices.complain(f"{number.label.text()} must be a number from {reach}{found}.")
