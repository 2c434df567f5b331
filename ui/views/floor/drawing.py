"""The plan that a floor was made from: its picture, its lines, and the marks of its notes."""

import math
from functools import lru_cache

from PySide6.QtCore import QByteArray, QPointF, Qt
from PySide6.QtGui import QImage, QPainter, QPainterPath

from corridor.frame import FloorPlan
from corridor.scenario import Drawing
from ui.views.chart_series import path_through
from ui.views.floor.projection import Projection
from ui.views.style import Style

_NOTE_SIZE = 7  # points
_TRIANGLE = ((0, -1), (1, 0.7), (-1, 0.7))


@lru_cache(maxsize=2)
def _picture(base64: str, dark: bool) -> QImage:
    """The decoded picture, inverted for a dark floor. A damaged one gives a null image."""
    image = QImage.fromData(QByteArray.fromBase64(base64.encode(errors="replace")))
    image = image.convertToFormat(QImage.Format.Format_ARGB32)
    if dark:
        image.invertPixels()
    return image


@lru_cache(maxsize=2)
def _lines(drawing: Drawing) -> QPainterPath:
    path = QPainterPath()
    for points in drawing.polylines():
        path.addPath(path_through(points[:, 0], points[:, 1]))
    return path


def draw_picture(painter: QPainter, plan: FloorPlan, view: Projection, style: Style, opacity: float) -> None:
    if plan.drawing and plan.drawing.picture:
        box = plan.drawing.box or (0, 0, plan.length, plan.width)
        painter.save()
        painter.setOpacity(opacity)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        image, area = _picture(plan.drawing.picture, style.dark), view.rectangle(*box)
        wanted = area.width() * painter.device().devicePixelRatioF()
        if image.width() > 2 * wanted >= 2:  # the painter would skip pixels, and lose thin lines
            image = image.scaledToWidth(round(2 * wanted), Qt.TransformationMode.SmoothTransformation)
        painter.drawImage(area, image)
        painter.restore()


def draw_lines_and_notes(painter: QPainter, drawing: Drawing, view: Projection, style: Style) -> None:
    """Draw the lines, in a colour that shows on floor and walls alike, and mark the notes with triangles."""
    painter.strokePath(view.transform.map(_lines(drawing)), style.pen("sky", 1, alpha=0.7))
    painter.setPen(style.pen("olive", 1.2))
    painter.setBrush(style.colour("C"))
    size = min(_NOTE_SIZE * style.scale, max(0.8 * view.along, 3 * style.scale))
    for note in drawing.notes:
        for middle in (view.point(*place) for place in note.places):
            painter.drawPolygon([middle + QPointF(*corner) * size for corner in _TRIANGLE])


def notes_at(drawing: Drawing, view: Projection, point: QPointF) -> list[str]:
    """The texts of the notes that are marked at a point."""
    place, reach = view.cell(point), _NOTE_SIZE / view.along
    return [note.text for note in drawing.notes if any(math.dist(place, at) <= reach for at in note.places)]
