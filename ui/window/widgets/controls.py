"""Small widgets that the panels share."""

import math
from collections.abc import Callable, Mapping

from PySide6.QtCore import QLocale, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QPalette, QValidator, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QComboBox,
    QDoubleSpinBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QSlider,
    QToolButton,
    QWidget,
)


def plain_label(text: str = "", wrap: bool = False, muted: bool = False) -> QLabel:
    """A label that never reads its text as markup."""
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    if muted:
        label.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return label


def labelled(label: QWidget, control: QWidget, stretch: int = 2) -> QWidget:
    """A row with a label and its control, which gets `stretch` times the label's share of the width."""
    row = QWidget(toolTip=control.toolTip())
    line = QHBoxLayout(row)
    line.setContentsMargins(0, 0, 0, 0)
    line.addWidget(label, 1)
    line.addWidget(control, stretch)
    return row


def show_text(edit: QLineEdit, text: str) -> None:
    """Show a text from its beginning, unless the user is typing there."""
    if not edit.isModified() and edit.text() != text:
        edit.setText(text)
        edit.setCursorPosition(0)


def button(text: str, tip: str, clicked: Callable[[], object] | None = None) -> QPushButton:
    made = QPushButton(text, autoDefault=False)
    made.setToolTip(tip)
    made.setAccessibleName(text.rstrip("…"))
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # so that after a click, Space still plays and pauses
    if clicked:
        made.clicked.connect(lambda: clicked())
    return made


def cross(tip: str, clicked: Callable[[], object]) -> QToolButton:
    """The small × that closes or removes something."""
    made = QToolButton(autoRaise=True)
    made.setText("×")
    made.setToolTip(tip)
    made.setAccessibleName(tip)
    made.clicked.connect(lambda: clicked())
    return made


class Choice(QComboBox):
    """A drop-down list of texts, each with a key. It signals the key that the user chooses."""

    chosen = Signal(str)

    def __init__(self, name: str, items: Mapping[str, str], tip: str = "") -> None:
        super().__init__()
        self.setToolTip(tip or name)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for key, text in items.items():
            self.addItem(text, key)
        self.currentIndexChanged.connect(lambda: self.chosen.emit(self.currentData()))

    def show_value(self, key: str) -> None:
        with QSignalBlocker(self):
            self.setCurrentIndex(self.findData(key))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # the wheel scrolls the panel


class NumberBox(QDoubleSpinBox):
    """A box for a number. It shows no trailing zeros, and takes a decimal comma as well as a point."""

    out_of_range = Signal(float)

    def __init__(self, name: str, low: float, high: float, decimals: int = 0, value: float = 0) -> None:
        super().__init__(decimals=decimals)
        self.setAccessibleName(name)
        self.setToolTip(name)
        self.setKeyboardTracking(False)
        self.setLocale(QLocale.c())
        self.setRange(low, high)
        self.setValue(value)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCorrectionMode(QAbstractSpinBox.CorrectionMode.CorrectToPreviousValue)
        self.lineEdit().returnPressed.connect(self.clearFocus, Qt.ConnectionType.QueuedConnection)

    def textFromValue(self, value: float) -> str:
        text = f"{value:.{self.decimals()}f}"
        return text.rstrip("0").rstrip(".") if self.decimals() else text

    def _number(self, text: str) -> float:
        """The number in a text; NaN if there is none. In a whole number, commas part the thousands."""
        digits = text.removeprefix(self.prefix()).removesuffix(self.suffix())
        try:
            return float(digits.replace(",", "." if self.decimals() else ""))
        except ValueError:
            return math.nan

    def valueFromText(self, text: str) -> float:
        return self._number(text)

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        fits = self.minimum() <= self._number(text) <= self.maximum()
        return QValidator.State.Acceptable if fits else QValidator.State.Intermediate, text, position

    def fixup(self, text: str) -> str:
        if text != self.specialValueText():
            self.out_of_range.emit(self._number(text))
        return text

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class Slider(QSlider):
    """A horizontal slider that leaves the wheel to the panel."""

    def __init__(self, name: str, notches: int) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setAccessibleName(name)
        self.setToolTip(name)
        self.setMaximum(notches)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
