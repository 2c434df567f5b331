"""The choice of one setting to vary, and of its range."""

from contextlib import suppress

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from corridor.errors import InputError
from corridor.scenario import Scenario, variation
from corridor.scenario.variation import Setting, Value, find_setting
from ui.window.widgets.controls import Choice, NumberBox, plain_label
from ui.window.widgets.layouts import NO_MARGINS, STRETCH, hbox

_MOST_VALUES = 50


def _allowed_values(scenario: Scenario, path: str) -> list[Value]:
    """The usual values that the scenario can take; or all, so that the study says why it cannot."""
    usual, allowed = variation.usual_values(scenario, path), []
    for value in usual:
        with suppress(InputError):
            variation.with_values(scenario, {path: value})
            allowed.append(value)
    return allowed or usual


class StudyRow(QWidget):
    """A list of settings, with the first and last value and the number of values of the chosen one."""

    changed = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setting: Setting | None = None
        self.values: list[Value] = []
        self.paths = Choice(f"{name} to vary", {}, minimumContentsLength=11)
        self.paths.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.first, self.last = (NumberBox(f"{name}: {end} value", 0, 1e12, 3) for end in ("first", "last"))
        self.count = NumberBox(f"{name}: number of values", 2, _MOST_VALUES, suffix=" values")
        self._range = (self.first, plain_label("to"), self.last, self.count)
        hbox(self.paths, *self._range, STRETCH, on=self, margins=NO_MARGINS, spacing=4)
        for box in (self.first, self.last, self.count):
            box.setButtonSymbols(NumberBox.ButtonSymbols.NoButtons)
            box.valueChanged.connect(self._range_edited)

    def vary(self, scenario: Scenario, path: str, si_units: bool) -> None:
        self.setting, self.values = find_setting(scenario, path), _allowed_values(scenario, path)
        self.show_scenario(scenario, si_units)

    def show_scenario(self, scenario: Scenario, si_units: bool) -> None:
        """Show the setting as this scenario has it. Raises InputError if it no longer has it."""
        if self.setting is None:
            return
        own = find_setting(scenario, self.setting.path)
        self.setting = own.in_real_units(scenario) if si_units else own
        paths = (*variation.usual_paths(scenario), own.path)
        self.paths.show_items({path: find_setting(scenario, path).title for path in paths})
        self.paths.show_value(own.path)
        self.paths.view().setMinimumWidth(self.paths.view().sizeHintForColumn(0) + 30)
        for widget in self._range:
            widget.setVisible(not own.choices)
        if not own.choices:
            self._show_range(self.setting)

    def _show_range(self, setting: Setting) -> None:
        for box, value in ((self.first, self.values[0]), (self.last, self.values[-1])):
            box.setSuffix(f" {setting.unit.removeprefix('persons')}".rstrip())
            box.show_value(float(value or 0) * setting.factor)
        self.count.show_value(len(self.values))
        for box in (self.first, self.last, self.count):
            box.setFixedWidth(box.fontMetrics().horizontalAdvance(f"{box.text()}000"))

    def _range_edited(self) -> None:
        if self.setting:
            first, last = (box.value() / self.setting.factor for box in (self.first, self.last))
            self.values = variation.spaced_values(self.setting, first, last, round(self.count.value()))
            self._show_range(self.setting)
            self.changed.emit()
