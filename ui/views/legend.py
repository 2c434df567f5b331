"""Legends in wrapped rows above a picture, where they cover no data."""

from collections.abc import Sequence

from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QTransform

from ui.views.chart import Look
from ui.views.style import Style

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter
_ROW, _SAMPLE, _RAMP = 18, 22, 56


def write(
    painter: QPainter,
    style: Style,
    box: QRectF,
    text: str,
    align: Qt.AlignmentFlag = LEFT,
    role: str = "ink",
    size: float = 12,
    bold: bool = False,
    wrap: bool = False,
) -> QRectF:
    """Draw plain text, shortened or wrapped to the box; returns the room it took."""
    painter.setFont(style.font(size, bold))
    painter.setPen(style.colour(role))
    flags = align.value | Qt.TextFlag.TextDontClip.value | (Qt.TextFlag.TextWordWrap.value if wrap else 0)
    return painter.drawText(box, flags, text if wrap else style.elided(text, box.width() + 1, size, bold))


def entry_width(look: Look, style: Style) -> float:
    if look.kind == "ramp":
        return style.text_width(look.label + look.high) + (_RAMP + 12) * style.scale
    return style.text_width(look.label) + (_SAMPLE + 4) * style.scale


def arrange(looks: Sequence[Look], width: float, style: Style) -> list[QRectF]:
    boxes, x, y = [], 0.0, 0.0
    for look in looks:
        need = min(entry_width(look, style), width)
        if x and x + need > width:
            x, y = 0.0, y + _ROW * style.scale
        boxes.append(QRectF(x, y, need, _ROW * style.scale))
        x += need + 12 * style.scale
    return boxes


def draw_legend(
    painter: QPainter, looks: Sequence[Look], origin: QPointF, width: float, style: Style
) -> None:
    k = style.scale
    for look, place in zip(looks, arrange(looks, width, style), strict=True):
        box = place.translated(origin)
        if look.kind == "ramp":
            left = write(painter, style, box, look.label).right() + 6 * k
            for i, rgb in enumerate(style.ramp(look.colour, 14).tolist()):
                piece = QRectF(left + i * _RAMP * k / 14, box.top() + 5 * k, _RAMP * k / 14 + 1, 8 * k)
                painter.fillRect(piece, QColor(*rgb))
            write(painter, style, box, look.high, RIGHT)
        else:
            _draw_sample(painter, look, QPointF(box.left() + _SAMPLE * k / 2, box.center().y()), style)
            write(painter, style, box.adjusted((_SAMPLE + 4) * k, 0, 0, 0), look.label)


def _draw_sample(painter: QPainter, look: Look, middle: QPointF, style: Style) -> None:
    k, colour = style.scale, style.colour(look.colour, look.alpha)
    if look.kind == "line":
        painter.setPen(style.pen(look.colour, look.size, look.dash, look.alpha))
        painter.drawLine(middle - QPointF(10 * k, 0), middle + QPointF(10 * k, 0))
    elif look.kind == "dots":
        size = min(look.size, 11) * k
        shape = QTransform.fromTranslate(middle.x(), middle.y()).scale(size, size).map(Symbols[look.symbol])
        if look.hollow:
            painter.strokePath(shape, style.pen(look.colour, 1.3))
        else:
            painter.fillPath(shape, colour)
    else:
        painter.fillRect(QRectF(middle.x() - 7 * k, middle.y() - 5 * k, 14 * k, 10 * k), colour)
