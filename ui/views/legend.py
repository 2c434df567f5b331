"""Legends in wrapped rows above a picture, where they cover no data."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from ui.views.chart import Marking
from ui.views.chart_series import draw_dots
from ui.views.style import Style
from ui.views.text import RIGHT, write

_ROW, _SAMPLE, _RAMP = 18, 22, 56


def entry_width(marking: Marking, style: Style) -> float:
    if marking.kind == "ramp":
        return style.text_width(marking.label + marking.high) + (_RAMP + 12) * style.scale
    return style.text_width(marking.label) + (_SAMPLE + 4) * style.scale


def arrange(markings: Sequence[Marking], width: float, style: Style) -> list[QRectF]:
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
    for marking, place in zip(markings, arrange(markings, width, style), strict=True):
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
