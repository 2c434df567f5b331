"""Asks for the frame rate and the unit of length of a file of trajectories."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from corridor.files.trajectories.scale import FRAME_RATES
from corridor.files.trajectories.tracks import TrajectoryFile
from ui.window.widgets.controls import Choice, NumberBox, plain_label

_UNITS = {"m": "Metres", "cm": "Centimetres", "mm": "Millimetres"}
_Button = QDialogButtonBox.StandardButton


class ScaleDialog(QDialog):
    chosen = Signal(object)
    """The TrajectoryFile with the answers."""

    def __init__(self, parent: QWidget, question: str, suggested: TrajectoryFile) -> None:
        """It asks for what `suggested` has a value for."""
        super().__init__(parent)
        self.setWindowTitle("Frame rate and unit")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(420)
        self._suggested = suggested
        self.frame_rate = NumberBox("Frames per second", *FRAME_RATES, 3, suggested.frame_rate or 1)
        self.unit = Choice("Positions are in", _UNITS)
        self.unit.show_value(suggested.length_unit or "m")
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        buttons.accepted.connect(self._choose)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow(plain_label(question, wrap=True))
        for field, is_asked in ((self.frame_rate, suggested.frame_rate), (self.unit, suggested.length_unit)):
            form.addRow(field.accessibleName(), field)
            form.setRowVisible(field, bool(is_asked))
        form.addRow(buttons)

    def _choose(self) -> None:
        file = self._suggested
        self.frame_rate.interpretText()
        self.chosen.emit(
            replace(
                file,
                frame_rate=file.frame_rate and self.frame_rate.value(),
                length_unit=file.length_unit and self.unit.currentData(),
            )
        )
        self.accept()
