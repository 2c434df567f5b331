"""The widget that shows a `Chart`, and draws one into a file."""

import html
from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QGraphicsView, QToolTip

from ui.views.chart import Chart, Panel
from ui.views.chart_scene import ChartScene
from ui.views.style import Style

_SMALLEST_READABLE = QSizeF(430, 260)  # points, for one panel with its legend


def readout(panel: Panel, x: float) -> str:
    """The values of the named series at x."""
    lines = [f"{panel.x.label or 'Density'}: {x:.4g}"]
    reach = (panel.x.high - panel.x.low) / 40
    for series in panel.series:
        if not series.marking.label or not len(series.x):
            continue
        nearest = int(np.argmin(np.abs(series.x - x)))
        if series.marking.kind == "line" and series.x[0] <= x <= series.x[-1]:
            lines.append(f"{series.marking.label}: {np.interp(x, series.x, series.y):.4g}")
        elif series.marking.kind in ("dots", "bars") and abs(series.x[nearest] - x) < reach:
            error = "" if series.extra is None else f" ± {series.extra[nearest]:.2g}"
            value = f"{series.y[nearest]:.4g}{error}"
            lines.append(f"{series.marking.label}, at {series.x[nearest]:.4g}: {value}")
    return "\n".join(lines)


class ChartView(pg.GraphicsView):
    """Shows a chart, with its values in a tooltip. With `on_screen` false it only paints into files."""

    clicked = Signal(float, float)
    """The x and y under a click."""

    def __init__(self, style: Style, on_screen: bool = True) -> None:
        super().__init__(background=None)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheBackground)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.SmartViewportUpdate)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(240, 170)
        self._style, self._enlarges = style, False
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

    def set_style(self, style: Style, enlarge: bool = False) -> None:
        """Change the style. With `enlarge`, type and marks grow as far as the widget allows, for a room."""
        self._style, self._enlarges, chart = style, enlarge, self.chart
        if enlarge:
            fitting = min(
                self.width() / _SMALLEST_READABLE.width(), self.height() / _SMALLEST_READABLE.height()
            )
            style = replace(style, scale=max(style.scale, round(fitting, 1)))
        if style != self.picture.style:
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
            self.set_style(self._style, self._enlarges)

    def _under(self, position: QPointF) -> tuple[Panel, QPointF] | None:
        """The panel at a place in the widget, and that place on its axes."""
        for box, panel in zip(self.picture.boxes, self.chart.panels, strict=False):
            if box.geometry().contains(position):
                return panel, box.mapSceneToView(position)
        return None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        found = self._under(event.position())
        text = html.escape(readout(found[0], found[1].x())) if found else ""
        tip = f"<p style='white-space:pre'>{text}</p>" if text else ""
        QToolTip.showText(event.globalPosition().toPoint(), tip, self)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (found := self._under(event.position())):
            self.clicked.emit(found[1].x(), found[1].y())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        event.accept()


def paint_chart(painter: QPainter, box: QRectF, chart: Chart, style: Style) -> None:
    """Draw a chart once, laid out for `box`."""
    view = ChartView(style, on_screen=False)
    view.paint_chart(painter, box, chart)
    view.close()
