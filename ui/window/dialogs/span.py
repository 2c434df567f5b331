# mypy: disable-error-code="call-arg, call-overload"
"""Asks which steps of the run to export."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from corridor.scenario import Scenario
from ui.window.widgets.controls import NumberBox, plain_label


class SpanDialog(QDialog):
    chosen = Signal(object, object)
    """The first step, and the number of steps."""

    def __init__(self, parent: QWidget, title: str, now: int, scenario: Scenario) -> None:
        super().__init__(parent, windowTitle=title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        steps = min(max(now, 100), 1000)
        self.first = NumberBox("First step", 0, 1e12, value=max(now - steps, 0))
        self.steps = NumberBox("Number of steps", 1, 1e9, value=steps)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel, accepted=self._choose, rejected=self.reject)
        form = QFormLayout(self)
        form.addRow(plain_label(f"The run on screen, with seed {scenario.seed}, is at step {now:,}."))
        for box in (self.first, self.steps):
            form.addRow(box.accessibleName(), box)
        form.addRow(buttons)

    def _choose(self) -> None:
        self.hide()
        self.chosen.emit(round(self.first.value()), round(self.steps.value()))
        self.accept()
