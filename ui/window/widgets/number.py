"""A number with a label, a box and a slider."""

import math

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLabel, QWidget

from ui.window.widgets.controls import NumberBox, Slider

_NOTCHES = 1000


class Number(QWidget):
    """A label, a number box and a slider for one setting, shown in any unit."""

    changed = Signal(float)
    """In the setting's own unit."""

    def __init__(
        self,
        label: QLabel | QCheckBox,
        limits: tuple[float, float],
        span: tuple[float, float] | None,
        whole: bool,
    ) -> None:
        """`span` is the slider's part of the limits, if there is a slider. A wide one is logarithmic."""
        super().__init__()
        self.label, name, self._has_slider = label, label.text(), span is not None
        self.limits, self.span, self.whole = limits, span or limits, whole
        self.box = NumberBox(name, *limits)
        self.box.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 14))
        self._logarithmic = self.span[0] > 0 and self.span[1] / self.span[0] > 30
        notches_per_unit = 1 if whole else 100
        notches = _NOTCHES if self._logarithmic or not span else round((span[1] - span[0]) * notches_per_unit)
        self.slider = Slider(name, notches)
        self.slider.setSingleStep(20 if self._logarithmic else 1)
        self.slider.setPageStep(max(1, notches // 10))
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(0)
        grid.addWidget(self.label, 0, 0)
        grid.addWidget(self.box, 0, 1)
        grid.addWidget(self.slider, 1, 0, 1, 2)
        self.slider.setVisible(span is not None)
        self._set_unit(1.0, "")
        self.box.valueChanged.connect(lambda value: self._emit(value / self.factor))
        self.slider.valueChanged.connect(self._slid)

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
        if self._logarithmic:
            share = math.log(max(value, low) / low, high / low)
        else:
            share = (value - low) / (high - low)
        return round(min(share, 1) * self.slider.maximum())

    def _value_at(self, notch: int) -> float:
        (low, high), share = self.span, notch / self.slider.maximum()
        if self._logarithmic:
            value = float(f"{low * (high / low) ** share:.2g}")
        else:
            value = low + share * (high - low)
        return round(value) if self.whole else round(value, 4)

    def _slid(self, notch: int) -> None:
        self._emit(self._value_at(notch))

    def _emit(self, value: float) -> None:
        self.changed.emit(min(max(round(value, 8), self.limits[0]), self.limits[1]))
