"""Paints what surrounds a panel's data: grid, ticks, titles and labels."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from ui.views.chart import Axis, Panel, Series, number_text, tick_values
from ui.views.style import Style
from ui.views.text import CENTRE, RIGHT, write


def zones_of(panel: Panel) -> list[Series]:
    return [series for series in panel.series if series.marking.kind == "zone"]


def _share(axis: Axis, value: float) -> float:
    return (value - axis.low) / (axis.high - axis.low)


def _x_ticks(axis: Axis, most: float) -> list[tuple[float, str]]:
    if axis.names:
        return list(enumerate(axis.names))
    return [(value, number_text(value)) for value in tick_values(axis.low, axis.high, most, axis.whole)]


def draw_label(painter: QPainter, style: Style, area: QRectF, middle: QPointF, text: str) -> None:
    plate = QRectF(0, 0, style.text_width(text, bold=True) + 14 * style.scale, 22 * style.scale)
    plate.moveCenter(middle)
    plate.moveLeft(max(area.left(), min(plate.left(), area.right() - plate.width())))
    painter.fillRect(plate, style.colour("paper", 0.85))
    write(painter, style, plate, text, CENTRE, bold=True)


def draw_axes(painter: QPainter, style: Style, area: QRectF, panel: Panel, small: bool) -> None:
    """Paint the grid, ticks and names round `area`. A small chart has the names in its upper right corner."""
    _draw_x_ticks(painter, style, area, panel.x)
    _draw_y_ticks(painter, style, area, panel)
    painter.setPen(style.pen("faint"))
    painter.drawPolyline([area.topLeft(), area.bottomLeft(), area.bottomRight()])
    if small:
        text = f"{panel.y.label} over {panel.x.label.lower()}"
        corner = QRectF(0, 0, min(style.text_width(text, 11), area.width()), 15 * style.scale)
        corner.moveTopRight(area.topRight())
        painter.fillRect(corner, style.colour("paper"))
        write(painter, style, corner, text, RIGHT, "muted", 11)
    else:
        _draw_texts(painter, style, area, panel)
        _draw_y_label(painter, style, area, panel)


def _draw_x_ticks(painter: QPainter, style: Style, area: QRectF, axis: Axis) -> None:
    k = style.scale
    widest = style.text_width(number_text(round(axis.high))) + 46 * k
    room = area.width() / len(axis.names) if axis.names else 120 * k
    for value, text in _x_ticks(axis, area.width() / widest):
        x = area.left() + _share(axis, value) * area.width()
        painter.setPen(style.pen("grid"))
        painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
        if axis.label and x + min(style.text_width(text, 11), room) / 2 < area.right() + 12 * k:
            box = QRectF(x - room / 2, area.bottom() + 3 * k, room, 15 * k)
            write(painter, style, box, text, CENTRE, "muted", 11)


def _draw_y_ticks(painter: QPainter, style: Style, area: QRectF, panel: Panel) -> None:
    k, axis = style.scale, panel.y
    most = max(area.height() / (30 * k), min(area.height() / (12 * k), 4))
    for value in tick_values(axis.low, axis.high, most, axis.whole):
        share = _share(axis, value)
        y = area.top() + (share if panel.downwards else 1 - share) * area.height()
        painter.setPen(style.pen("grid"))
        painter.drawLine(QPointF(area.left(), y), QPointF(area.right(), y))
        box = QRectF(area.left() - 85 * k, y - 8 * k, 80 * k, 16 * k)
        write(painter, style, box, number_text(value), RIGHT, "muted", 11)


def _draw_texts(painter: QPainter, style: Style, area: QRectF, panel: Panel) -> None:
    k = style.scale
    below = QRectF(area.left() - 30 * k, area.bottom() + 19 * k, area.width() + 46 * k, 18 * k)
    write(painter, style, below, panel.x.label, CENTRE)
    write(
        painter, style, QRectF(area.left(), area.top() - 21 * k, area.width(), 18 * k), panel.title, bold=True
    )
    write(painter, style, area.adjusted(12 * k, 0, -12 * k, 0), panel.note, CENTRE, "muted", wrap=True)
    for zone in zones_of(panel):
        low, high = (area.left() + min(_share(panel.x, x), 1) * area.width() for x in zone.x)
        if high - low > 6 * k:
            box = QRectF((low + high) / 2 - 10 * k, area.top() - 16 * k, 20 * k, 15 * k)
            write(painter, style, box, zone.marking.label, CENTRE, "muted", 10)


def _draw_y_label(painter: QPainter, style: Style, area: QRectF, panel: Panel) -> None:
    k = style.scale
    painter.save()
    painter.translate(area.left() - 66 * k, area.center().y())
    painter.rotate(-90)
    length = max(area.height() + 6 * k, 70 * k * panel.to_scale)
    label = panel.y.label
    if style.text_width(label, 8) > length:
        label = label.partition(" (")[0]  # rather without its unit than cut off
    size = float(np.clip(12 * length / max(style.text_width(label), 1) - 0.5, 8, 12))
    write(painter, style, QRectF(-length / 2, 0, length, 17 * k), label, CENTRE, size=size)
    painter.restore()
