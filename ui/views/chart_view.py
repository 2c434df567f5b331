"""Draws a `Chart` with pyqtgraph, on screen or into a file, touching only what changed."""

import html
from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QGraphicsScene, QGraphicsView, QToolTip

from ui.views.chart import Axis, Chart, Panel, number_text, tick_values
from ui.views.chart_items import Drawn
from ui.views.legend import arrange, draw_legend
from ui.views.style import Style
from ui.views.text import CENTRE, RIGHT, write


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
        """True if the axes or the legend have to be drawn anew."""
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
        k, chart = self.style.scale, self.chart
        room = self.size.adjusted(4 * k, 4 * k, -16 * k, -2 * k)
        self._legend = room.adjusted(6 * k, 0, 12 * k, 0)
        entries = arrange(chart.legend, self._legend.width(), self.style)
        top = room.top() + (entries[-1].bottom() if entries else 0)
        above = [(24 if any(p.title or _zones(p) for p in row) else 8) * k for row in chart.rows]
        below = [(40 if any(p.x.label for p in row) else 4) * k for row in chart.rows]
        weights = np.array(chart.heights or [1.0] * len(chart.rows))
        heights = np.maximum(weights / weights.sum() * (room.bottom() - top - sum(above) - sum(below)), 10)
        boxes = iter(self.boxes)
        for row, over, height, under in zip(chart.rows, above, heights, below, strict=True):
            for column, panel in enumerate(row):
                width, gutter = room.width() / len(row), 66 * k
                box = next(boxes)
                box.show()
                area = QRectF(
                    room.left() + column * width + gutter, top + over, max(width - gutter, 10), height
                )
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
        """What lies behind the data. The view caches it, which pyqtgraph's own axes do not allow."""
        painter.fillRect(self.size, self.style.colour("paper"))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw_legend(painter, self.chart.legend, self._legend.topLeft(), self._legend.width(), self.style)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        for box, panel in zip(self.boxes, self.chart.panels, strict=False):
            _draw_axes(painter, self.style, box.geometry(), panel)

    def draw_labels(self, painter: QPainter) -> None:
        """What lies over the data."""
        for box, panel in zip(self.boxes, self.chart.panels, strict=False):
            for x, y, text in panel.labels:
                _draw_label(painter, self.style, box.geometry(), box.mapViewToScene(QPointF(x, y)), text)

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


def _zones(panel: Panel) -> list:
    return [series for series in panel.series if series.marking.kind == "zone"]


def _share(axis: Axis, value: float) -> float:
    return (value - axis.low) / (axis.high - axis.low)


def _x_ticks(axis: Axis, most: float) -> list[tuple[float, str]]:
    if axis.names:
        return list(enumerate(axis.names))
    return [(value, number_text(value)) for value in tick_values(axis.low, axis.high, most, axis.whole)]


def _draw_label(painter: QPainter, style: Style, area: QRectF, middle: QPointF, text: str) -> None:
    plate = QRectF(0, 0, style.text_width(text, bold=True) + 14 * style.scale, 22 * style.scale)
    plate.moveCenter(middle)
    plate.moveLeft(max(area.left(), min(plate.left(), area.right() - plate.width())))
    painter.fillRect(plate, style.colour("paper", 0.85))
    write(painter, style, plate, text, CENTRE, bold=True)


def _draw_axes(painter: QPainter, style: Style, area: QRectF, panel: Panel) -> None:
    k, grid = style.scale, style.pen("grid")
    widest = style.text_width(number_text(round(panel.x.high))) + 46 * k
    for value, text in _x_ticks(panel.x, area.width() / widest):
        x = area.left() + _share(panel.x, value) * area.width()
        painter.setPen(grid)
        painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
        if panel.x.label and x + style.text_width(text, 11) / 2 < area.right() + 12 * k:
            box = QRectF(x - 60 * k, area.bottom() + 3 * k, 120 * k, 15 * k)
            write(painter, style, box, text, CENTRE, "muted", 11)
    for value in tick_values(
        panel.y.low,
        panel.y.high,
        max(area.height() / (30 * k), min(area.height() / (12 * k), 4)),
        panel.y.whole,
    ):
        share = _share(panel.y, value)
        y = area.top() + (share if panel.downwards else 1 - share) * area.height()
        painter.setPen(grid)
        painter.drawLine(QPointF(area.left(), y), QPointF(area.right(), y))
        write(
            painter,
            style,
            QRectF(area.left() - 85 * k, y - 8 * k, 80 * k, 16 * k),
            number_text(value),
            RIGHT,
            "muted",
            11,
        )
    painter.setPen(style.pen("faint"))
    painter.drawPolyline([area.topLeft(), area.bottomLeft(), area.bottomRight()])

    below = QRectF(area.left() - 30 * k, area.bottom() + 19 * k, area.width() + 46 * k, 18 * k)
    write(painter, style, below, panel.x.label, CENTRE)
    write(
        painter, style, QRectF(area.left(), area.top() - 21 * k, area.width(), 18 * k), panel.title, bold=True
    )
    write(painter, style, area.adjusted(12 * k, 0, -12 * k, 0), panel.note, CENTRE, "muted", wrap=True)
    for zone in _zones(panel):
        low, high = (area.left() + min(_share(panel.x, x), 1) * area.width() for x in zone.x)
        if high - low > 6 * k:
            box = QRectF((low + high) / 2 - 10 * k, area.top() - 16 * k, 20 * k, 15 * k)
            write(painter, style, box, zone.marking.label, CENTRE, "muted", 10)

    painter.save()
    painter.translate(area.left() - 66 * k, area.center().y())
    painter.rotate(-90)
    length = max(area.height() + 6 * k, 70 * k * panel.to_scale)
    size = float(np.clip(12 * length / max(style.text_width(panel.y.label), 1) - 0.5, 8, 12))
    write(painter, style, QRectF(-length / 2, 0, length, 17 * k), panel.y.label, CENTRE, size=size)
    painter.restore()


def readout(panel: Panel, x: float) -> str:
    """The values of the named series at x."""
    lines = [f"{panel.x.label or 'Density'}: {x:.4g}"]
    for series in panel.series:
        if not series.marking.label or not len(series.x):
            continue
        nearest = int(np.argmin(np.abs(series.x - x)))
        if series.marking.kind == "line" and series.x[0] <= x <= series.x[-1]:
            lines.append(f"{series.marking.label}: {np.interp(x, series.x, series.y):.4g}")
        elif (
            series.marking.kind in ("dots", "bars")
            and abs(series.x[nearest] - x) < (panel.x.high - panel.x.low) / 40
        ):
            error = "" if series.extra is None else f" ± {series.extra[nearest]:.2g}"
            lines.append(
                f"{series.marking.label}, at {series.x[nearest]:.4g}: {series.y[nearest]:.4g}{error}"
            )
    return "\n".join(lines)


class ChartView(pg.GraphicsView):
    clicked = Signal(float)
    """The x value under a click."""

    def __init__(self, style: Style, on_screen: bool = True) -> None:
        super().__init__(background=None)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheBackground)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.SmartViewportUpdate)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(240, 170)
        self.picture = ChartScene(self.scene(), style, self.devicePixelRatioF() if on_screen else 1.0)

    @property
    def chart(self) -> Chart:
        return self.picture.chart

    def show_chart(self, chart: Chart) -> None:
        if chart.rows and self.picture.show(chart, QRectF(self.rect())):
            self.resetCachedContent()
            self.viewport().update()

    def paint_chart(self, painter: QPainter, box: QRectF, chart: Chart) -> None:
        """For a view that is never shown: draw into a file, laid out for `box`."""
        self.picture.show(chart, QRectF(0, 0, box.width(), box.height()))
        self.picture.paint(painter, box.topLeft())

    def set_style(self, style: Style) -> None:
        chart = self.chart
        for box in self.picture.boxes:
            box.close()
        self.picture = ChartScene(self.scene(), style, self.devicePixelRatioF())
        self.show_chart(chart)

    def drawBackground(self, painter: QPainter, _rect: QRectF) -> None:
        painter.fillRect(self.rect(), self.picture.style.colour("paper"))
        self.picture.draw_frame(painter)

    def drawForeground(self, painter: QPainter, _rect: QRectF) -> None:
        self.picture.draw_labels(painter)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if "picture" in vars(self):
            self.show_chart(self.chart)

    def _under(self, position: QPointF) -> tuple[Panel, float] | None:
        for box, panel in zip(self.picture.boxes, self.chart.panels, strict=False):
            area = box.geometry()
            if area.contains(position):
                return panel, panel.x.low + (position.x() - area.left()) / area.width() * (
                    panel.x.high - panel.x.low
                )
        return None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        found = self._under(event.position())
        text = html.escape(readout(*found)) if found else ""
        QToolTip.showText(
            event.globalPosition().toPoint(), text and f"<p style='white-space:pre'>{text}</p>", self
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (found := self._under(event.position())):
            self.clicked.emit(found[1])

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        event.accept()


def paint_chart(painter: QPainter, box: QRectF, chart: Chart, style: Style) -> None:
    """Draw a chart once, laid out for `box`."""
    view = ChartView(style, on_screen=False)
    view.paint_chart(painter, box, chart)
    view.close()
