"""Small widgets that the panels share."""

import math
from collections.abc import Callable, Mapping

from PySide6.QtCore import QLocale, QPointF, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QPalette, QValidator, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QComboBox,
    QDoubleSpinBox,
    QGridLayout,
    QLabel,
    QPushButton,
    QSlider,
    QVBoxLayout,
    QWidget,
)

_NOTCHES = 1000


def plain_label(text: str = "", wrap: bool = False, muted: bool = False) -> QLabel:
    """A label that never reads its text as markup."""
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    if muted:
        label.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return label


def button(text: str, tip: str, clicked: Callable[[], object] | None = None) -> QPushButton:
    made = QPushButton(text, autoDefault=False)
    made.setToolTip(tip)
    made.setAccessibleName(text.rstrip("…"))
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # so that after a click, Space still plays and pauses
    if clicked:
        made.clicked.connect(lambda: clicked())
    return made


class Choice(QComboBox):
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
    """Shows no trailing zeros, and takes a decimal comma as well as a point."""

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
        return f"{value:.{self.decimals()}f}".rstrip("0").rstrip(".") if self.decimals() else f"{value:.0f}"

    def _number(self, text: str) -> float:
        try:
            return float(
                text.removeprefix(self.prefix())
                .removesuffix(self.suffix())
                .replace(",", "." if self.decimals() else "")
            )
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
    def __init__(self, name: str, notches: int) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setAccessibleName(name)
        self.setToolTip(name)
        self.setMaximum(notches)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Number(QWidget):
    """A label, a number box and a slider for one setting, shown in any unit."""

    changed = Signal(float)
    """In the setting's own unit."""

    def __init__(
        self, name: str, tip: str, limits: tuple[float, float], span: tuple[float, float] | None, whole: bool
    ) -> None:
        """`span` is the slider's part of the limits; a wide one is logarithmic."""
        super().__init__(toolTip=tip)
        self.limits, self.span, self.whole, self.factor = limits, span or limits, whole, 1.0
        self.label = plain_label(name)
        self.box = NumberBox(name, *limits, 0 if whole else 4)
        self.box.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 14))
        self.box.setSingleStep(1 if whole else 0.01)
        self._logarithmic = self.span[0] > 0 and self.span[1] / self.span[0] > 30
        notches = (
            _NOTCHES if self._logarithmic else round((self.span[1] - self.span[0]) * (1 if whole else 100))
        )
        self.slider = Slider(name, notches)
        self.slider.setSingleStep(20 if self._logarithmic else 1)
        self.slider.setPageStep(max(1, notches // 10))
        for widget in (self.box, self.slider):
            widget.setToolTip(tip)
        self.label.setBuddy(self.box)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(0)
        grid.addWidget(self.label, 0, 0)
        grid.addWidget(self.box, 0, 1)
        grid.addWidget(self.slider, 1, 0, 1, 2)
        self.slider.setVisible(span is not None)
        self.box.valueChanged.connect(lambda value: self._emit(value / self.factor))
        self.slider.valueChanged.connect(self._slid)

    def show_value(self, value: float, factor: float = 1.0, unit: str = "") -> None:
        with QSignalBlocker(self.box), QSignalBlocker(self.slider):
            if factor != self.factor or unit != self.box.suffix().strip():
                self.factor = factor
                self.box.setDecimals(2 if unit and factor != 1 else 0 if self.whole else 4)
                self.box.setRange(self.limits[0] * factor, self.limits[1] * factor)
                self.box.setSingleStep(factor if self.whole else 0.01 if factor == 1 else 0.1)
                self.box.setSuffix(f" {unit}" if unit else "")
            self.box.setValue(value * factor)
            low, high = self.span
            share = (
                math.log(max(value, low) / low, high / low)
                if self._logarithmic
                else (value - low) / (high - low)
            )
            if not self.slider.isSliderDown() and self._value_at(self.slider.value()) != value:
                self.slider.setValue(round(min(share, 1) * self.slider.maximum()))

    def _value_at(self, notch: int) -> float:
        (low, high), share = self.span, notch / self.slider.maximum()
        value = (
            float(f"{low * (high / low) ** share:.2g}") if self._logarithmic else low + share * (high - low)
        )
        return round(value) if self.whole else round(value, 4)

    def _slid(self, notch: int) -> None:
        self._emit(self._value_at(notch))

    def _emit(self, value: float) -> None:
        self.changed.emit(
            min(max(round(value) if self.whole else round(value, 8), self.limits[0]), self.limits[1])
        )


class _Heading(QAbstractButton):
    def paintEvent(self, _: QPaintEvent) -> None:
        font, y = self.font(), self.height() / 2
        font.setBold(True)
        font.setUnderline(self.hasFocus())
        corners = ((3, -2), (11, -2), (7, 3)) if self.isChecked() else ((5, -4), (10, 0), (5, 4))
        with QPainter(self) as painter:
            painter.setFont(font)
            painter.drawText(self.rect().adjusted(17, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, self.text())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(self.palette().placeholderText())
            painter.drawPolygon([QPointF(x, y + dy) for x, dy in corners])


class Section(QWidget):
    """A heading that folds its rows away."""

    def __init__(self, title: str, unfolded: bool = True) -> None:
        super().__init__()
        self.heading = _Heading(text=title, checkable=True)
        self.heading.setAccessibleName(title)
        self.heading.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.heading.setMinimumHeight(self.fontMetrics().height() + 6)
        self._body = QWidget()
        self.rows = QVBoxLayout(self._body)
        self.rows.setContentsMargins(4, 0, 0, 4)
        self.rows.setSpacing(3)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addWidget(self.heading)
        column.addWidget(self._body)
        self.heading.toggled.connect(self._body.setVisible)
        self.heading.setChecked(unfolded)
        self._body.setVisible(unfolded)

    def add(self, *widgets: QWidget) -> None:
        """One row; the last widget takes the right-hand part."""
        row = QGridLayout()
        for column, widget in enumerate(widgets):
            row.addWidget(widget, 0, column)
        self.rows.addLayout(row)
