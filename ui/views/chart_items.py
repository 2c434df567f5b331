"""The pyqtgraph items that draw each kind of series."""

import numpy as np
import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen, QTransform

from ui.views.chart import WALL, Marking, Series
from ui.views.style import Style


class Drawn:
    """The items of one series, which take new data without being rebuilt."""

    def __init__(self, marking: Marking, style: Style, pixel_ratio: float) -> None:
        self.marking = marking
        self.series: Series | None = None
        fill = style.colour("ink" if marking.kind == "image" else marking.colour, marking.alpha)
        none = pg.mkPen(None)

        def pen(role: str, width: float, dash: str = "solid", alpha: float = 1.0) -> QPen:
            # Pens that ignore the data's scale are counted in device pixels.
            made = style.pen(role, width * pixel_ratio, dash, alpha)
            made.setCosmetic(True)
            made.setJoinStyle(Qt.PenJoinStyle.BevelJoin)
            return made

        if marking.kind == "line":
            line = pen(marking.colour, marking.size, marking.dash, marking.alpha)
            self.items = [pg.PlotCurveItem(pen=line, antialias=True)]
        elif marking.kind == "dots":
            rim = pen("paper", 1.2) if marking.size > 9 else none  # sets a large dot off from those below
            if marking.hollow:
                rim = pen(marking.colour, 1.3)
            dots = pg.ScatterPlotItem(
                size=marking.size * style.scale,
                symbol=marking.symbol,
                pen=rim,
                brush=None if marking.hollow else fill,
                antialias=True,
            )
            self.items = [pg.PlotCurveItem(pen=pen(marking.colour, 1), connect="pairs", antialias=True), dots]
        elif marking.kind == "image":
            table = np.tile(style.rgb("floor"), (256, 1))
            table[1 : int(marking.size) + 1] = style.ramp(marking.colour, int(marking.size))
            table[WALL] = style.rgb("wall")
            self.items = [pg.ImageItem(axisOrder="row-major", lut=table)]
        else:
            self.items = [pg.QtWidgets.QGraphicsPathItem()]
            self.items[0].setPen(none)
            self.items[0].setBrush(fill)

    def show(self, series: Series) -> None:
        if self.series is not None and self.series.same_data(series):
            return
        self.series = series
        x, y, extra, item = series.x, series.y, series.extra, self.items[-1]
        match self.marking.kind:
            case "line":
                item.setData(x, y, connect="finite")
            case "dots":
                item.setData(x=x, y=y)
                if extra is not None:
                    error = np.nan_to_num(extra)
                    bar_ends = np.stack([y - error, y + error], 1).ravel()
                    self.items[0].setData(np.repeat(x, 2), bar_ends, connect="pairs")
            case "image":
                item.setImage(extra, autoLevels=False)
                item.setRect(QRectF(x[0], y[0], x[1] - x[0], y[1] - y[0]))
            case _:
                item.setPath(pg.arrayToQPath(*_outline(series)))

    def paint(self, painter: QPainter) -> None:
        """Draw the items into a file, as shapes in the page's own coordinates.

        The items' pens would become SVG's non-scaling strokes, which many programs draw as huge blots.
        """
        for item in self.items:
            placing = item.sceneTransform()
            if isinstance(item, pg.PlotCurveItem):
                painter.strokePath(placing.map(item.getPath()), _scaling(item.opts["pen"]))
            elif isinstance(item, pg.ScatterPlotItem):
                size = item.opts["size"]
                shape = QTransform.fromScale(size, size).map(Symbols[self.marking.symbol])
                painter.setPen(_scaling(item.opts["pen"]))
                painter.setBrush(item.opts["brush"])
                for x, y in zip(*item.getData(), strict=True):
                    painter.drawPath(shape.translated(placing.map(QPointF(x, y))))
            elif isinstance(item, pg.ImageItem):
                # Enlarged here, because a viewer would blur the cells into each other.
                area, cells = item.sceneBoundingRect(), item.getPixmap()
                if placing.m22() < 0:  # the y axis runs upwards
                    cells = cells.transformed(QTransform.fromScale(1, -1))
                sharp = cells.scaled(area.size().toSize().expandedTo(cells.size()))
                painter.drawPixmap(area, sharp, QRectF(sharp.rect()))
            else:
                painter.fillPath(placing.map(item.path()), item.brush())


def _scaling(pen: QPen) -> QPen:
    plain = QPen(pen)
    plain.setCosmetic(False)
    return plain


def _outline(series: Series) -> tuple[np.ndarray, np.ndarray]:
    """The corners of the filled shape of a zone, a band or bars."""
    x, y = series.x, series.y
    if series.marking.kind == "zone":
        return x[[0, 0, 1, 1]], y[[0, 1, 1, 0]]
    if series.marking.kind == "band" and series.extra is not None:
        return np.concatenate([x, x[::-1]]), np.concatenate([y, series.extra[::-1]])
    half = 0.42 * (x[1] - x[0] if len(x) > 1 else 1)
    corners_x = x[:, None] + half * np.array([-1, -1, 1, 1])
    corners_y = y[:, None] * np.array([0.0, 1, 1, 0])
    return corners_x.ravel(), corners_y.ravel()
