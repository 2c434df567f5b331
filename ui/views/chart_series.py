"""Paints each kind of series, and their legend. `placing` maps its data to the painter's coordinates."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from pyqtgraph import arrayToQPath
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPaintEngine, QPainter, QPainterPath, QPixmap, QTransform

from ui.views.chart import WALL, Marking, Series
from ui.views.style import Style
from ui.views.text import RIGHT, write

_MANY_DOTS = 200
_ROW, _SAMPLE, _RAMP = 18, 22, 56


def path_through(x: NDArray, y: NDArray, pairs: bool = False) -> QPainterPath:
    """A line through the points, broken wherever one is NaN; or a separate line for each pair of points."""
    return arrayToQPath(np.asarray(x, float), np.asarray(y, float), "pairs" if pairs else "finite")


def draw_series(painter: QPainter, series: Series, placing: QTransform, style: Style) -> None:
    marking, x, y = series.marking, series.x, series.y
    match marking.kind:
        case "line":
            pen = style.pen(marking.colour, marking.size, marking.dash, marking.alpha)
            painter.strokePath(placing.map(path_through(x, y)), pen)
        case "dots":
            if series.extra is not None:
                error = np.nan_to_num(series.extra)
                bars = path_through(np.repeat(x, 2), np.stack([y - error, y + error], 1).ravel(), pairs=True)
                painter.strokePath(placing.map(bars), style.pen(marking.colour))
            known = np.isfinite(x + y)
            across, down = x[known] * placing.m11() + placing.dx(), y[known] * placing.m22() + placing.dy()
            draw_dots(painter, marking, np.column_stack([across, down]), style)
        case "image":
            _draw_image(painter, series, placing, style)
        case _:
            shape = placing.map(path_through(*_outline(series)))
            painter.fillPath(shape, style.colour(marking.colour, marking.alpha))


def draw_dots(painter: QPainter, marking: Marking, places: NDArray, style: Style) -> None:
    """Paint a dot at each row of `places`. On pixels, many are copies of one, which is far quicker."""
    size = marking.size * style.scale
    if len(places) > _MANY_DOTS and painter.paintEngine().type() == QPaintEngine.Type.Raster:
        ratio, half = painter.device().devicePixelRatioF(), math.ceil(size / 2) + 1
        stamp = QPixmap(math.ceil(2 * half * ratio), math.ceil(2 * half * ratio))
        stamp.setDevicePixelRatio(ratio)
        stamp.fill(Qt.GlobalColor.transparent)
        with QPainter(stamp) as stamp_painter:
            stamp_painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            draw_dots(stamp_painter, marking, np.array([[half, half]]), style)
        for left, top in np.rint(places - half).clip(-1e6, 1e6).astype(int).tolist():
            painter.drawPixmap(left, top, stamp)
        return
    rim = style.pen("paper", 1.2) if marking.size > 11 else Qt.PenStyle.NoPen  # sets a large dot off
    painter.setPen(style.pen(marking.colour, 1.3) if marking.hollow else rim)
    painter.setBrush(Qt.BrushStyle.NoBrush if marking.hollow else style.colour(marking.colour, marking.alpha))
    shape = QTransform.fromScale(size, size).map(Symbols[marking.symbol])
    for x, y in places.tolist():
        painter.drawPath(shape.translated(x, y))


def _draw_image(painter: QPainter, series: Series, placing: QTransform, style: Style) -> None:
    assert series.extra is not None
    shades, colours = int(series.marking.size), np.tile(style.rgb("floor"), (256, 1))
    colours[1 : shades + 1] = style.ramp(series.marking.colour, shades)
    colours[WALL] = style.rgb("wall")
    rows = series.extra if placing.m22() > 0 else series.extra[::-1]  # the y axis may run upwards
    pixels, (height, width) = np.ascontiguousarray(colours[rows]), rows.shape
    cells = QImage(pixels.data, width, height, 3 * width, QImage.Format.Format_RGB888)
    area = placing.mapRect(QRectF(series.x[0], series.y[0], np.ptp(series.x), np.ptp(series.y)))
    # Enlarged here, because a viewer of SVG or PDF would blur the cells into each other.
    size = area.size() * painter.device().devicePixelRatioF()
    painter.drawImage(area, cells.scaled(size.toSize().expandedTo(cells.size())))


def _outline(series: Series) -> tuple[NDArray, NDArray]:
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


def entry_width(marking: Marking, style: Style) -> float:
    if marking.kind == "ramp":
        return style.text_width(marking.label + marking.high) + (_RAMP + 12) * style.scale
    return style.text_width(marking.label) + (_SAMPLE + 4) * style.scale


def legend_boxes(markings: Sequence[Marking], width: float, style: Style) -> list[QRectF]:
    """The box of each entry, in rows of that width that begin at (0, 0)."""
    boxes, x, y = [], 0.0, 0.0
    for marking in markings:
        need = min(entry_width(marking, style), width)
        if x and x + need > width:
            x, y = 0.0, y + _ROW * style.scale
        boxes.append(QRectF(x, y, need, _ROW * style.scale))
        x += need + 12 * style.scale
    return boxes


def draw_legend(
    painter: QPainter, markings: Sequence[Marking], origin: QPointF, width: float, style: Style
) -> None:
    k = style.scale
    for marking, place in zip(markings, legend_boxes(markings, width, style), strict=True):
        box = place.translated(origin)
        if marking.kind == "ramp":
            left = write(painter, style, box, marking.label).right() + 6 * k
            for i, rgb in enumerate(style.ramp(marking.colour, 14).tolist()):
                piece = QRectF(left + i * _RAMP * k / 14, box.top() + 5 * k, _RAMP * k / 14 + 1, 8 * k)
                painter.fillRect(piece, QColor(*rgb))
            write(painter, style, box, marking.high, RIGHT)
        else:
            _draw_sample(painter, marking, QPointF(box.left() + _SAMPLE * k / 2, box.center().y()), style)
            write(painter, style, box.adjusted((_SAMPLE + 4) * k, 0, 0, 0), marking.label)


def _draw_sample(painter: QPainter, marking: Marking, middle: QPointF, style: Style) -> None:
    k, colour = style.scale, style.colour(marking.colour, marking.alpha)
    if marking.kind == "line":
        painter.setPen(style.pen(marking.colour, marking.size, marking.dash, marking.alpha))
        painter.drawLine(middle - QPointF(10 * k, 0), middle + QPointF(10 * k, 0))
    elif marking.kind == "dots":
        draw_dots(painter, replace(marking, size=min(marking.size, 11)), np.array([middle.toTuple()]), style)
    else:
        painter.fillRect(QRectF(middle.x() - 7 * k, middle.y() - 5 * k, 14 * k, 10 * k), colour)
