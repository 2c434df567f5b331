"""A panel of a chart in its place, with what surrounds its data: grid, ticks, titles and labels."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QTransform

from ui.views.chart import Panel, number_text, tick_values
from ui.views.chart_series import draw_series
from ui.views.style import Style
from ui.views.text import CENTRE, RIGHT, write


@dataclass(frozen=True)
class PlacedPanel:
    """A panel whose data fill `area`."""

    panel: Panel
    area: QRectF
    style: Style

    @cached_property
    def placing(self) -> QTransform:
        """Maps the panel's x and y to pixels."""
        area, x, y = self.area, self.panel.x, self.panel.y
        along, down = area.width() / (x.high - x.low), area.height() / (y.high - y.low)
        if self.panel.downwards:
            return QTransform(along, 0, 0, down, area.left() - along * x.low, area.top() - down * y.low)
        return QTransform(along, 0, 0, -down, area.left() - along * x.low, area.top() + down * y.high)

    def paint_axes(self, painter: QPainter, small: bool) -> None:
        """Paint all that does not depend on the data. A small chart has the axes' names in one line."""
        area, panel, style = self.area, self.panel, self.style
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        self._draw_x_ticks(painter)
        self._draw_y_ticks(painter)
        painter.setPen(style.pen("faint"))
        painter.drawPolyline([area.topLeft(), area.bottomLeft(), area.bottomRight()])
        if small:
            line = QRectF(area.left(), area.top() - 12 * style.scale, area.width(), 16 * style.scale)
            write(painter, style, line, f"{panel.y.label} over {panel.x.label.lower()}", RIGHT, "muted", 11)
        else:
            self._draw_texts(painter)
            self._draw_y_label(painter)

    def paint_data(self, painter: QPainter) -> None:
        area, panel, style = self.area, self.panel, self.style
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.save()
        painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
        for series in panel.series:
            draw_series(painter, series, self.placing, style)
        painter.restore()
        write(painter, style, area, panel.note, CENTRE, "muted", wrap=True)
        for x, y, text in panel.labels:
            self._draw_label(painter, self.placing.map(QPointF(x, y)), text)

    def _draw_label(self, painter: QPainter, middle: QPointF, text: str) -> None:
        """Write words on a plate, as near to `middle` as the area allows."""
        area, style = self.area, self.style
        plate = QRectF(0, 0, style.text_width(text, bold=True) + 14 * style.scale, 22 * style.scale)
        plate.moveCenter(middle)
        plate.moveLeft(max(area.left(), min(plate.left(), area.right() - plate.width())))
        plate.moveTop(max(area.top(), plate.top()))
        painter.fillRect(plate, style.colour("paper", 0.85))
        write(painter, style, plate, text, CENTRE, bold=True)

    def _draw_x_ticks(self, painter: QPainter) -> None:
        area, axis, style, k = self.area, self.panel.x, self.style, self.style.scale
        widest = style.text_width(number_text(round(axis.high))) + 46 * k
        values = tick_values(axis.low, axis.high, area.width() / widest, axis.whole)
        ticks = enumerate(axis.names) if axis.names else zip(values, map(number_text, values), strict=True)
        room = area.width() / len(axis.names) if axis.names else 120 * k
        for value, text in ticks:
            x = self.placing.map(QPointF(value, 0)).x()
            painter.setPen(style.pen("grid"))
            painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
            if axis.label and x + min(style.text_width(text, 11), room) / 2 < area.right() + 12 * k:
                box = QRectF(x - room / 2, area.bottom() + 3 * k, room, 15 * k)
                write(painter, style, box, text, CENTRE, "muted", 11)

    def _draw_y_ticks(self, painter: QPainter) -> None:
        area, axis, style, k = self.area, self.panel.y, self.style, self.style.scale
        most = max(area.height() / (30 * k), min(area.height() / (12 * k), 4))
        for value in tick_values(axis.low, axis.high, most, axis.whole):
            y = self.placing.map(QPointF(0, value)).y()
            painter.setPen(style.pen("grid"))
            painter.drawLine(QPointF(area.left(), y), QPointF(area.right(), y))
            box = QRectF(area.left() - 85 * k, y - 8 * k, 80 * k, 16 * k)
            write(painter, style, box, number_text(value), RIGHT, "muted", 11)

    def _draw_texts(self, painter: QPainter) -> None:
        area, panel, style, k = self.area, self.panel, self.style, self.style.scale
        below = QRectF(area.left() - 30 * k, area.bottom() + 19 * k, area.width() + 46 * k, 18 * k)
        write(painter, style, below, panel.x.label, CENTRE)
        above = QRectF(area.left(), area.top() - 21 * k, area.width(), 18 * k)
        write(painter, style, above, panel.title, bold=True)
        for zone in panel.zones:
            low, high = (min(self.placing.map(QPointF(x, 0)).x(), area.right()) for x in zone.x)
            if high - low > 6 * k:
                box = QRectF((low + high) / 2 - 10 * k, area.top() - 16 * k, 20 * k, 15 * k)
                write(painter, style, box, zone.marking.label, CENTRE, "muted", 10)

    def _draw_y_label(self, painter: QPainter) -> None:
        area, label, style, k = self.area, self.panel.y.label, self.style, self.style.scale
        painter.save()
        painter.translate(area.left() - 66 * k, area.center().y())
        painter.rotate(-90)
        length = max(area.height() + 6 * k, 70 * k if self.panel.to_scale else 0)
        if style.text_width(label, 8) > length:
            label = label.partition(" (")[0]  # rather without its unit than cut off
        size = float(np.clip(12 * length / max(style.text_width(label), 1) - 0.5, 8, 12))
        write(painter, style, QRectF(-length / 2, 0, length, 17 * k), label, CENTRE, size=size)
        painter.restore()
