"""Lays a `Chart` out and paints it: into a file, or as a widget."""

import html
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPixmap, QTransform
from PySide6.QtWidgets import QToolTip, QWidget

from ui.views.chart import Chart, Panel, number_text, tick_values
from ui.views.chart_series import draw_legend, draw_series, legend_boxes
from ui.views.style import Style
from ui.views.text import CENTRE, RIGHT, write

_SMALLEST_READABLE = QSizeF(430, 260)  # points, for one panel with its legend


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


def paint_chart(painter: QPainter, box: QRectF, chart: Chart, style: Style) -> None:
    _paint_background(painter, box, chart, style)
    for placed in place_panels(chart, box, style):
        placed.paint_data(painter)


def _paint_background(painter: QPainter, box: QRectF, chart: Chart, style: Style) -> None:
    """Paint the legend and the axes."""
    k = style.scale
    painter.fillRect(box, style.colour("paper"))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    draw_legend(painter, chart.legend, box.topLeft() + QPointF(10 * k, 4 * k), box.width() - 14 * k, style)
    for placed in place_panels(chart, box, style):
        placed.paint_axes(painter, chart.small)


def place_panels(chart: Chart, box: QRectF, style: Style) -> Iterator[PlacedPanel]:
    """Share the box among the panels, leaving room for the legend, titles and axes."""
    k = style.scale
    room = box.adjusted(4 * k, 4 * k, -16 * k, -2 * k)
    entries = legend_boxes(chart.legend, box.width() - 14 * k, style)
    top = room.top() + (entries[-1].bottom() if entries else 0)
    gutter, under_axis = (30 * k, 18 * k) if chart.small else (66 * k, 40 * k)
    above = [24 * k if any(panel.title or panel.zones for panel in row) else 8 * k for row in chart.rows]
    below = [under_axis if any(panel.x.label for panel in row) else 4 * k for row in chart.rows]
    weights = np.array(chart.heights or [1.0] * len(chart.rows))
    heights = np.maximum(weights / weights.sum() * (room.bottom() - top - sum(above) - sum(below)), 10)
    for row, over, height, under in zip(chart.rows, above, heights, below, strict=True):
        between = 10 * k if len(row) > 1 else 0
        width = (room.width() + between) / len(row)
        for column, panel in enumerate(row):
            left = room.left() + column * width + gutter
            area = QRectF(left, top + over, max(width - gutter - between, 10), height)
            yield PlacedPanel(panel, _to_scale(area, panel) if panel.to_scale else area, style)
        top += over + height + under


def _to_scale(area: QRectF, panel: Panel) -> QRectF:
    """The middle of the area, in the axes' proportions, unless that would leave a mere line."""
    spans = QSizeF(panel.x.high - panel.x.low, panel.y.high - panel.y.low)
    scaled = QRectF(QPointF(), spans.scaled(area.size(), Qt.AspectRatioMode.KeepAspectRatio))
    scaled.moveCenter(area.center())
    return scaled if min(scaled.width(), scaled.height()) >= 10 else area


def readout(panel: Panel, x: float) -> str:
    """The values of the named series at x."""
    lines = [f"{panel.x.label or 'Density'}: {x:.4g}"]
    reach = (panel.x.high - panel.x.low) / 40
    for series in panel.series:
        label, kind = series.marking.label, series.marking.kind
        if not label or not len(series.x):
            continue
        nearest = int(np.argmin(np.abs(series.x - x)))
        if kind == "line" and series.x[0] <= x <= series.x[-1]:
            lines.append(f"{label}: {np.interp(x, series.x, series.y):.4g}")
        elif kind in ("dots", "bars") and abs(series.x[nearest] - x) < reach:
            error = "" if series.extra is None else f" ± {series.extra[nearest]:.2g}"
            lines.append(f"{label}, at {series.x[nearest]:.4g}: {series.y[nearest]:.4g}{error}")
    return "\n".join(lines)


class ChartView(QWidget):
    """Shows a chart, with its values in a tooltip."""

    clicked = Signal(float, float)
    """The x and y under a click."""

    def __init__(self, style: Style) -> None:
        super().__init__(mouseTracking=True)
        self.setMinimumSize(200, 120)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.chart = Chart([])
        self._background_key: tuple = ()
        self.set_style(style)

    @property
    def panels(self) -> list[PlacedPanel]:
        return list(place_panels(self.chart, QRectF(self.rect()), self._fitted_style()))

    def show_chart(self, chart: Chart) -> None:
        self.chart = chart
        self.update()

    def set_style(self, style: Style, enlarge: bool = False) -> None:
        """Change the style. With `enlarge`, type and marks grow as far as the widget allows, for a room."""
        self._style, self._enlarges = style, enlarge
        self.update()

    def _fitted_style(self) -> Style:
        fitting = min(self.width() / _SMALLEST_READABLE.width(), self.height() / _SMALLEST_READABLE.height())
        return replace(self._style, scale=max(self._style.scale, fitting)) if self._enlarges else self._style

    def paintEvent(self, _: QPaintEvent) -> None:
        """Paint the data over a background that is kept, since its text takes half of the time."""
        panels, style, ratio = self.panels, self._fitted_style(), self.devicePixelRatioF()
        axes = [(each.area, each.panel.without_data) for each in panels]
        if (key := (self.size(), ratio, style, self.chart.legend, axes)) != self._background_key:
            self._background_key, self._background = key, QPixmap(self.size() * ratio)
            self._background.setDevicePixelRatio(ratio)
            with QPainter(self._background) as painter:
                _paint_background(painter, QRectF(self.rect()), self.chart, style)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._background)
            for placed in panels:
                placed.paint_data(painter)

    def _under(self, position: QPointF) -> tuple[Panel, QPointF] | None:
        """The panel at a place in the widget, and that place on its axes."""
        for placed in self.panels:
            if placed.area.contains(position):
                return placed.panel, placed.placing.inverted()[0].map(position)
        return None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        found = self._under(event.position())
        text = html.escape(readout(found[0], found[1].x())) if found else ""
        tip = text and f"<p style='white-space:pre'>{text}</p>"
        QToolTip.showText(event.globalPosition().toPoint(), tip, self)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (found := self._under(event.position())):
            self.clicked.emit(found[1].x(), found[1].y())
