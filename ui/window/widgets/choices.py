"""Widgets for a choice of two or three, and for a span of time."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QWidget

from ui.window.widgets.controls import NumberBox, button, plain_label


class Switch(QWidget):
    """A row of buttons of which one is down."""

    chosen = Signal(str)

    def __init__(self, items: Mapping[str, tuple[str, str]]) -> None:
        """Each item has a text and a tip."""
        super().__init__()
        self.buttons = {key: button(*texts, partial(self.chosen.emit, key)) for key, texts in items.items()}
        group, row = QButtonGroup(self), QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 2)
        row.setSpacing(0)
        for each in self.buttons.values():
            each.setCheckable(True)
            group.addButton(each)
            row.addWidget(each)
        self.follow_palette()

    def follow_palette(self) -> None:
        """Take on the theme's colours. A style sheet keeps the palette that it was set with."""
        self.setStyleSheet(
            "QPushButton { border: 1px solid palette(mid); padding: 5px; background: palette(button) }"
            "QPushButton:checked { background: palette(highlight); color: palette(highlighted-text) }"
        )

    def show_value(self, key: str) -> None:
        self.buttons[key].setChecked(True)


class Span(QWidget):
    """From one time to another, in seconds. The one that is not being edited gives way."""

    changed = Signal(object)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.boxes = [NumberBox(f"{name}: {end}", 0, 86_400, 1) for end in ("earliest", "latest")]
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(3)
        for widget in (self.boxes[0], plain_label("to"), self.boxes[1]):
            row.addWidget(widget)
        for box in self.boxes:
            box.setSuffix(" s")
            box.setButtonSymbols(NumberBox.ButtonSymbols.NoButtons)
            box.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 7))
        earliest, latest = self.boxes
        earliest.valueChanged.connect(lambda value: self.changed.emit((value, max(value, latest.value()))))
        latest.valueChanged.connect(lambda value: self.changed.emit((min(value, earliest.value()), value)))

    def show_value(self, span: tuple[float, float]) -> None:
        for box, value in zip(self.boxes, span, strict=True):
            with QSignalBlocker(box):
                box.setValue(value)
