"""Small widgets that the panels share. `properties` are Qt's own, such as `checkable=True`."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QLocale, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QFont, QPalette, QValidator, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QLabel,
    QLineEdit,
    QMenu,
    QPushButton,
    QSlider,
    QToolButton,
    QWidget,
)

from ui.window.widgets.layouts import NO_MARGINS, hbox, vbox

_BY_TAB = Qt.FocusPolicy.TabFocus  # so that after a click, Space still plays and pauses


def plain_label(text: str = "", wrap: bool = False, muted: bool = False, **properties: Any) -> QLabel:
    """A label that never reads its text as markup."""
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap, **properties)
    if muted:
        label.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return label


def labelled(label: QWidget, control: QWidget, stretch: int = 2) -> QWidget:
    """A row with a label and its control, which gets `stretch` times the label's share of the width."""
    row = QWidget()
    hbox((label, 1), (control, 0 if isinstance(control, Span) else stretch), on=row, margins=NO_MARGINS)
    return row


def button(
    text: str, tip: str, clicked: Callable[[], object] | None = None, **properties: Any
) -> QPushButton:
    made = QPushButton(text, autoDefault=False, toolTip=tip, accessibleName=text.rstrip("…"), **properties)
    made.setFocusPolicy(_BY_TAB)
    if clicked:
        made.clicked.connect(lambda: clicked())
    return made


def menu_button(text: str, tip: str, fill: Callable[[QMenu], object]) -> QPushButton:
    """A button with a menu, which `fill` fills anew each time that it opens."""
    made = button(text, tip)
    made.setMenu(menu := QMenu(made))
    menu.aboutToShow.connect(menu.clear)
    menu.aboutToShow.connect(partial(fill, menu))
    return made


def check_box(text: str, clicked: Callable[[bool], object]) -> QCheckBox:
    made = QCheckBox(text, accessibleName=text, focusPolicy=_BY_TAB)
    made.clicked.connect(lambda on: clicked(on))
    return made


def cross(tip: str, clicked: Callable[[], object], sign: str = "×", **properties: Any) -> QToolButton:
    """The small × that closes or removes something, or a like button with another sign."""
    made = QToolButton(autoRaise=True, text=sign, toolTip=tip, accessibleName=tip, **properties)
    made.clicked.connect(lambda: clicked())
    return made


class Text(QLineEdit):
    """A line of text that signals when the user has finished changing it."""

    changed = Signal(str)

    def __init__(self, name: str) -> None:
        super().__init__(accessibleName=name)
        self.editingFinished.connect(self._finish)

    def show_value(self, value: object) -> None:
        text = " ".join(str(value).split())
        if not self.isModified() and self.text() != text:
            self.setText(text)
            self.setCursorPosition(0)

    def _finish(self) -> None:
        if self.isModified():
            self.setModified(False)
            self.changed.emit(self.text().strip())
        self.clearFocus()


class Choice(QComboBox):
    """A drop-down list of texts, each with a key. It signals the key that the user chooses."""

    chosen = Signal(str)

    def __init__(self, name: str, items: Mapping[str, str], tip: str = "", **properties: Any) -> None:
        super().__init__(toolTip=tip or name, accessibleName=name, focusPolicy=_BY_TAB, **properties)
        self.show_items(items)
        self.currentIndexChanged.connect(lambda: self.chosen.emit(self.currentData()))

    def show_items(self, items: Mapping[str, str]) -> None:
        with QSignalBlocker(self):
            self.clear()
            for key, text in items.items():
                self.addItem(text, key)

    def show_value(self, key: str) -> None:
        with QSignalBlocker(self):
            self.setCurrentIndex(self.findData(key))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # the wheel scrolls the panel


class NumberBox(QDoubleSpinBox):
    """A box for a number. It shows no trailing zeros, and takes a decimal comma as well as a point."""

    out_of_range = Signal(float)

    def __init__(
        self, name: str, low: float, high: float, decimals: int = 0, value: float = 0, **properties: Any
    ) -> None:
        super().__init__(decimals=decimals, accessibleName=name, toolTip=name, **properties)
        self.setKeyboardTracking(False)
        self.setLocale(QLocale.c())
        self.setRange(low, high)
        self.setValue(value)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCorrectionMode(self.CorrectionMode.CorrectToPreviousValue)
        self.lineEdit().returnPressed.connect(self.clearFocus, Qt.ConnectionType.QueuedConnection)

    def show_value(self, value: float) -> None:
        with QSignalBlocker(self):
            self.setValue(value)

    def textFromValue(self, value: float) -> str:
        text = f"{value:.{self.decimals()}f}"
        return text.rstrip("0").rstrip(".") if self.decimals() else text

    def valueFromText(self, text: str) -> float:
        """The number in a text; NaN if there is none. In a whole number, commas part the thousands."""
        digits = text.removeprefix(self.prefix()).removesuffix(self.suffix())
        try:
            return float(digits.replace(",", "." if self.decimals() else ""))
        except ValueError:
            return math.nan

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        fits = self.minimum() <= self.valueFromText(text) <= self.maximum()
        return QValidator.State.Acceptable if fits else QValidator.State.Intermediate, text, position

    def fixup(self, text: str) -> str:
        if text != self.specialValueText():
            self.out_of_range.emit(self.valueFromText(text))
        return text

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class Slider(QSlider):
    """A horizontal slider that leaves the wheel to the panel."""

    def __init__(self, name: str, **properties: Any) -> None:
        super().__init__(Qt.Orientation.Horizontal, accessibleName=name, toolTip=name, **properties)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Span(QWidget):
    """From one time to another, in seconds. The one that is not being edited gives way."""

    changed = Signal(object)

    def __init__(self, name: str) -> None:
        super().__init__()
        earliest = NumberBox(f"{name}: earliest", 0, 86_400, 1, suffix=" s")
        latest = NumberBox(f"{name}: latest", 0, 86_400, 1, suffix=" s")
        self.boxes = earliest, latest
        hbox(earliest, plain_label("to"), latest, on=self, margins=NO_MARGINS, spacing=3)
        for box in self.boxes:
            box.setButtonSymbols(NumberBox.ButtonSymbols.NoButtons)
            box.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 7))
        earliest.valueChanged.connect(lambda value: self.changed.emit((value, max(value, latest.value()))))
        latest.valueChanged.connect(lambda value: self.changed.emit((min(value, earliest.value()), value)))

    def show_value(self, span: tuple[float, float]) -> None:
        for box, value in zip(self.boxes, span, strict=True):
            box.show_value(value)


class Section(QWidget):
    """A heading that folds its rows away."""

    def __init__(self, title: str, unfolded: bool = True) -> None:
        super().__init__()
        self.heading = QToolButton(text=title, accessibleName=title, autoRaise=True, iconSize=QSize(12, 12))
        self.heading.setFont(QFont(self.font().family(), -1, QFont.Weight.Bold))
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._body = QWidget()
        self.rows = vbox(on=self._body, margins=(4, 0, 0, 4), spacing=3)
        vbox(self.heading, self._body, on=self, margins=NO_MARGINS, spacing=2)
        self.heading.clicked.connect(lambda: self.unfold(not self.unfolded))
        self.unfold(unfolded)

    def unfold(self, unfolded: bool) -> None:
        self.heading.setArrowType(Qt.ArrowType.DownArrow if unfolded else Qt.ArrowType.RightArrow)
        self._body.setVisible(unfolded)
        self.unfolded = unfolded
