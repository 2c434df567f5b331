"""Rows and columns of widgets."""

from functools import partial

from PySide6.QtWidgets import QBoxLayout, QLayout, QWidget

STRETCH = None
"""An empty item that takes the spare room."""
Item = QWidget | QLayout | None


def _box(
    direction: QBoxLayout.Direction,
    *items: Item | tuple[Item, int],
    on: QWidget | None = None,
    margins: tuple[int, int, int, int] | None = None,
    spacing: int = -1,
) -> QBoxLayout:
    """Lay out widgets and layouts, `on` a widget if one is given. A pair is an item and its stretch."""
    layout = QBoxLayout(direction, on)
    layout.setSpacing(spacing)
    if margins:
        layout.setContentsMargins(*margins)
    for item, stretch in (each if isinstance(each, tuple) else (each, 0) for each in items):
        if isinstance(item, QWidget):
            layout.addWidget(item, stretch)
        elif isinstance(item, QLayout):
            layout.addLayout(item, stretch)
        else:
            layout.addStretch(stretch)
    return layout


hbox = partial(_box, QBoxLayout.Direction.LeftToRight)
vbox = partial(_box, QBoxLayout.Direction.TopToBottom)
NO_MARGINS = (0, 0, 0, 0)
