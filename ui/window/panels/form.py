"""Rows of controls, made from the fields of a scenario, a group or a door."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, get_args

from pydantic import BaseModel
from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QCheckBox, QLabel, QWidget

from corridor.scenario import Scenario
from corridor.scenario.facts import facts_in
from corridor.scenario.parts import MAX_CELLS
from corridor.scenario.variation import find_setting
from ui.window.state.workspace import Workspace
from ui.window.widgets.controls import Choice, NumberBox, Slider, Span, Text, check_box, labelled, plain_label
from ui.window.widgets.layouts import NO_MARGINS, hbox, vbox

Range = tuple[float, float]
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
_NOTCHES = 1000


class Number(QWidget):
    """A label, a number box and a slider for one setting, shown in any unit."""

    changed = Signal(float)
    """In the setting's own unit."""

    def __init__(self, label: QLabel | QCheckBox, limits: Range, span: Range | None, whole: bool) -> None:
        """`span` is the slider's part of the limits, if there is a slider. A wide one is logarithmic."""
        super().__init__()
        self.label, name, self._has_slider = label, label.text(), span is not None
        self.limits, self.span, self.whole = limits, span or limits, whole
        self.box = NumberBox(name, *limits)
        self.box.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 14))
        self._logarithmic = self.span[0] > 0 and self.span[1] / self.span[0] > 30
        notches_per_unit = 1 if whole else 100
        notches = _NOTCHES if self._logarithmic or not span else round((span[1] - span[0]) * notches_per_unit)
        self.slider = Slider(name, maximum=notches, pageStep=max(1, notches // 10))
        self.slider.setSingleStep(20 if self._logarithmic else 1)
        vbox(hbox(label, self.box, spacing=6), self.slider, on=self, margins=NO_MARGINS, spacing=0)
        self.slider.setVisible(span is not None)
        self._set_unit(1.0, "")
        self.box.valueChanged.connect(lambda value: self._emit(value / self.factor))
        self.slider.valueChanged.connect(lambda notch: self._emit(self._value_at(notch)))

    def show_value(self, value: float, factor: float = 1.0, unit: str = "", faint: bool = False) -> None:
        """Show a value times `factor`, in `unit`. A faint one is only on offer, and not in use."""
        with QSignalBlocker(self.box), QSignalBlocker(self.slider):
            if factor != self.factor or unit != self.box.suffix().strip():
                self._set_unit(factor, unit)
            if self.box.value() != round(value * factor, self.box.decimals()) or not self.box.hasFocus():
                self.box.setValue(value * factor)
            palette = QPalette()  # it follows the theme, but for what is set here
            if faint:
                palette.setColor(QPalette.ColorRole.Text, Qt.GlobalColor.gray)
            self.box.setPalette(palette)
            if not self.slider.isSliderDown() and self._value_at(self.slider.value()) != value:
                self.slider.setValue(self._notch_at(value))

    def _set_unit(self, factor: float, unit: str) -> None:
        self.factor = factor
        own_decimals, usual_step = 0 if self.whole else 4, 0.01 if factor == 1 and self._has_slider else 0.1
        self.box.setDecimals(2 if unit and factor != 1 else own_decimals)
        self.box.setRange(self.limits[0] * factor, self.limits[1] * factor)
        self.box.setSingleStep(factor if self.whole else usual_step)
        self.box.setSuffix(f" {unit}" if unit else "")

    def _notch_at(self, value: float) -> int:
        low, high = self.span
        value = max(value, low)
        share = math.log(value / low, high / low) if self._logarithmic else (value - low) / (high - low)
        return round(min(share, 1) * self.slider.maximum())

    def _value_at(self, notch: int) -> float:
        (low, high), share = self.span, notch / self.slider.maximum()
        if self._logarithmic:
            value = float(f"{low * (high / low) ** share:.2g}")
        else:
            value = low + share * (high - low)
        return round(value) if self.whole else round(value, 4)

    def _emit(self, value: float) -> None:
        self.changed.emit(min(max(round(value, 8), self.limits[0]), self.limits[1]))


class Form:
    """The rows of one model's settings. A setting that may be unset has a box to tick."""

    def __init__(self, model: type[BaseModel], workspace: Workspace, edit: Callable, study: Callable) -> None:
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
        if field.default is None:
            self.checks[name] = check_box(title, partial(self._tick, name))
        label = self.checks.get(name) or plain_label(title)
        typed = Scenario.model_fields.get(name, field)  # a group's own setting has the scenario's type
        control: Text | Choice | Span | Number
        if name in ("seed", "title", "name"):
            control = Text(title)
        elif isinstance(typed.default, str):
            words = get_args(typed.annotation)
            control = Choice(title, {word: _WORDS.get(word, word.capitalize()) for word in words})
        elif isinstance(typed.default, tuple):
            control = Span(title)
        else:
            low, high = facts_in(self.model)[name].limits
            whole = isinstance(typed.default, int) or name == "l_max"
            control = Number(label, (low or 0, high or MAX_CELLS), facts_in(self.model)[name].slider, whole)
            control.box.out_of_range.connect(partial(self._complain, control))
        changed = control.chosen if isinstance(control, Choice) else control.changed
        changed.connect(partial(self._edit, name))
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
