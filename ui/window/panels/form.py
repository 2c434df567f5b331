"""Rows of controls, made from the fields of a scenario, a group or a door."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, get_args

from pydantic import BaseModel
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QWidget

from corridor.scenario import Scenario
from corridor.scenario.facts import facts_in, limits
from corridor.scenario.parts import MAX_CELLS
from corridor.scenario.variation import find_setting
from ui.window.state.workspace import Workspace
from ui.window.widgets.controls import Choice, Span, Text, check_box, labelled, plain_label
from ui.window.widgets.number import Number

_WORDS = {
    "periodic": "Ring",
    "closed": "Closed room",
    "quickest": "Quickest way",
    "nearest": "Nearest exit",
    "right": "To the right",
    "left": "To the left",
    "exit": "To an exit",
}
"""How a setting's words are shown, where that is more than a capital letter."""


class Form:
    """The rows of one model's settings. A setting that may be unset has a box to tick."""

    def __init__(
        self,
        model: type[BaseModel],
        workspace: Workspace,
        edit: Callable[[str, Any], object],
        study: Callable[[str], object],
    ) -> None:
        """`edit` gets a setting's name and new value, and `study` the name of one to be studied."""
        self.model, self.workspace, self._edit, self._study = model, workspace, edit, study
        self.rows: dict[str, QWidget] = {}
        self.controls: dict[str, Any] = {}
        self.checks: dict[str, QCheckBox] = {}
        self._shown: dict[str, Any] = {}

    def add(self, name: str, title: str = "") -> QWidget:
        """Make the row of a setting, with the control that suits its type."""
        field = self.model.model_fields[name]
        title, tip = title or str(field.title), str(field.description)
        label = (
            plain_label(title) if field.default is not None else check_box(title, partial(self._tick, name))
        )
        if isinstance(label, QCheckBox):
            self.checks[name] = label
        typed = Scenario.model_fields.get(name, field)  # a group's own setting has the scenario's type
        control: Text | Choice | Span | Number
        if name in ("seed", "title", "name"):
            control = Text(title)
        elif isinstance(typed.default, str):
            control = Choice(
                title, {word: _WORDS.get(word, word.capitalize()) for word in get_args(typed.annotation)}
            )
        elif isinstance(typed.default, tuple):
            control = Span(title)
        else:
            low, high = limits(self.model, name)
            whole = isinstance(typed.default, int) or name == "l_max"
            control = Number(label, (low or 0, high or MAX_CELLS), facts_in(self.model)[name].slider, whole)
            control.box.out_of_range.connect(partial(self._complain, control))
        (control.chosen if isinstance(control, Choice) else control.changed).connect(
            partial(self._edit, name)
        )
        row = control if isinstance(control, Number) else labelled(label, control)
        can_study = isinstance(control, Number | Choice)
        for widget in (row, *row.findChildren(QWidget)):
            widget.setToolTip(f"{tip} Right-click to study it." if can_study else tip)
            if can_study:
                widget.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)  # leave it to the row
        if can_study:
            row.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
            row.addAction("Study this setting…", partial(self._study, name))
        self.controls[name], self.rows[name] = control, row
        return row

    def show(self, name: str, value: Any, offered: Any = None) -> None:
        """Show a setting's value. If it is unset, show the one that it gets when it is ticked."""
        control, shown = self.controls[name], offered if value is None else value
        self._shown[name] = shown
        if name in self.checks:
            self.checks[name].setChecked(value is not None)
        if isinstance(control, Number):
            control.show_value(shown, *self._unit(name), faint=value is None)
        else:
            control.show_value(shown)

    def _unit(self, name: str) -> tuple[float, str]:
        """The factor and the unit in which a number is shown. Cells and steps go without saying."""
        factor, unit = 1.0, facts_in(self.model)[name].unit
        if name in Scenario.model_fields:
            plain = find_setting(self.workspace.document.scenario, name)
            real = plain.in_real_units(self.workspace.document.scenario)
            if real == plain or self.workspace.view.settings.si_units:
                factor, unit = real.factor, real.unit
            else:
                unit = ""
        return factor, unit.replace("persons/m", "/m").replace("persons", "pers.")

    def _tick(self, name: str, on: bool) -> None:
        self._edit(name, self._shown[name] if on else None)

    def _complain(self, number: Number, value: float) -> None:
        box = number.box
        found = "" if math.isnan(value) else f", not {value:,.10g}"
        allowed = f"{box.minimum():,.10g} to {box.maximum():,.10g}{box.suffix()}"
        self.workspace.notices.complain(f"{number.label.text()} must be a number from {allowed}{found}.")
