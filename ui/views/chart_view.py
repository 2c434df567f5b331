"""Lays a `Chart` out and paints it: into a file, or as a widget."""

import html
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QToolTip, QWidget

from ui.views.chart import Chart, Panel
from ui.views.chart_axes import PlacedPanel
from ui.views.chart_series import draw_legend, legend_boxes
from ui.views.style import Style

_SMALLEST_READABLE = QSizeF(430, 260)  # points, for one panel with its legend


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
