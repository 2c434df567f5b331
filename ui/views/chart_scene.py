"""Lays a `Chart` out in a pyqtgraph scene, touching only what changed."""

from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QGraphicsScene

from ui.views.chart import Chart, Panel
from ui.views.chart_axes import draw_axes, draw_label, zones_of
from ui.views.chart_items import Drawn
from ui.views.legend import arrange, draw_legend
from ui.views.style import Style


def _frame_of(chart: Chart) -> tuple:
    """Everything about a chart but the data."""
    zones = [(s.marking, *s.x) for panel in chart.panels for s in panel.series if s.marking.kind == "zone"]
    return [replace(panel, series=[]) for panel in chart.panels], chart.heights, chart.legend, zones


class ChartScene:
    """The pyqtgraph scene of a chart: a view box for each panel, over axes and a legend."""

    def __init__(self, scene: QGraphicsScene, style: Style, pixel_ratio: float = 1.0) -> None:
        self.scene, self.style, self.pixel_ratio = scene, style, pixel_ratio
        self.chart = Chart([])
        self.size = QRectF()
        self.boxes: list[pg.ViewBox] = []
        self.drawn: list[list[Drawn]] = []
        self._legend = QRectF()

    def show(self, chart: Chart, size: QRectF) -> bool:
        """Show a chart at a size. True if the axes or the legend have to be drawn anew."""
        changed = size != self.size or _frame_of(chart) != _frame_of(self.chart)
        self.chart, self.size = chart, size
        while len(self.boxes) < len(chart.panels):
            box = pg.ViewBox(enableMouse=False, enableMenu=False, defaultPadding=0)
            box.disableAutoRange()
            self.scene.addItem(box)
            self.boxes.append(box)
            self.drawn.append([])
        if changed:
            self._lay_out()
        for box, drawn, panel in zip(self.boxes, self.drawn, chart.panels, strict=False):
            self._show_series(box, drawn, panel)
        return changed

    def _show_series(self, box: pg.ViewBox, drawn: list[Drawn], panel: Panel) -> None:
        """Give a panel's series to the items in `drawn`, reusing those with the same marking."""
        spare = drawn.copy()
        drawn.clear()
        for depth, series in enumerate(panel.series):
            found = next((d for d in spare if d.marking == series.marking), None)
            if found:
                spare.remove(found)
            else:
                found = Drawn(series.marking, self.style, self.pixel_ratio)
                for item in found.items:
                    box.addItem(item, ignoreBounds=True)
            found.show(series)
            for item in found.items:
                item.setZValue(depth)
            drawn.append(found)
        for unused in spare:
            for item in unused.items:
                box.removeItem(item)

    def _lay_out(self) -> None:
        """Place the legend and each panel's view box, and set its ranges."""
        k, chart = self.style.scale, self.chart
        room = self.size.adjusted(4 * k, 4 * k, -16 * k, -2 * k)
        self._legend = room.adjusted(6 * k, 0, 12 * k, 0)
        entries = arrange(chart.legend, self._legend.width(), self.style)
        top = room.top() + (entries[-1].bottom() if entries else 0)
        above = [(24 if any(p.title or zones_of(p) for p in row) else 8) * k for row in chart.rows]
        gutter, under_axis = (30 * k, 18 * k) if chart.small else (66 * k, 40 * k)
        below = [under_axis if any(p.x.label for p in row) else 4 * k for row in chart.rows]
        weights = np.array(chart.heights or [1.0] * len(chart.rows))
        heights = np.maximum(weights / weights.sum() * (room.bottom() - top - sum(above) - sum(below)), 10)
        boxes = iter(self.boxes)
        for row, over, height, under in zip(chart.rows, above, heights, below, strict=True):
            for column, panel in enumerate(row):
                between = 10 * k if len(row) > 1 else 0
                width = (room.width() + between) / len(row)
                box = next(boxes)
                box.show()
                left = room.left() + column * width + gutter
                area = QRectF(left, top + over, max(width - gutter - between, 10), height)
                box.setGeometry(_to_scale(area, panel) if panel.to_scale else area)
                box.invertY(panel.downwards)
                box.setRange(
                    xRange=(panel.x.low, panel.x.high), yRange=(panel.y.low, panel.y.high), padding=0
                )
                box.updateMatrix()
            top += over + height + under
        for box in boxes:
            box.hide()

    def draw_frame(self, painter: QPainter) -> None:
        """Paint the legend and axes behind the data. Unlike pyqtgraph's, they can be cached."""
        painter.fillRect(self.size, self.style.colour("paper"))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw_legend(painter, self.chart.legend, self._legend.topLeft(), self._legend.width(), self.style)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        for box, panel in zip(self.boxes, self.chart.panels, strict=False):
            draw_axes(painter, self.style, box.geometry(), panel, self.chart.small)

    def draw_labels(self, painter: QPainter) -> None:
        """Paint the words that lie over the data."""
        for box, panel in zip(self.boxes, self.chart.panels, strict=False):
            for x, y, text in panel.labels:
                draw_label(painter, self.style, box.geometry(), box.mapViewToScene(QPointF(x, y)), text)

    def paint(self, painter: QPainter, corner: QPointF) -> None:
        """Draw into a file."""
        painter.save()
        painter.translate(corner)
        self.draw_frame(painter)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for box, drawn in zip(self.boxes[: len(self.chart.panels)], self.drawn, strict=False):
            painter.save()
            painter.setClipRect(box.geometry(), Qt.ClipOperation.IntersectClip)
            for each in drawn:
                each.paint(painter)
            painter.restore()
        self.draw_labels(painter)
        painter.restore()


def _to_scale(area: QRectF, panel: Panel) -> QRectF:
    """The middle of the area, in the axes' proportions, unless that would leave a mere line."""
    aspect = (panel.x.high - panel.x.low) / (panel.y.high - panel.y.low)
    width, height = min(area.width(), area.height() * aspect), min(area.height(), area.width() / aspect)
    scaled = QRectF(0, 0, width, height)
    scaled.moveCenter(area.center())
    return scaled if min(width, height) >= 10 else area
