"""A floor's walls, and what they were made from: a plan's lines or picture, or a recording's outline."""

import math
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QByteArray, QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPainterPath, QPolygonF

from corridor.frame import FloorPlan
from corridor.scenario import Drawing, Rectangle
from corridor.scenario.doors import FloorLayout, uncut_walls
from corridor.scenario.geometry import walls_from_mask
from ui.views.chart_series import path_through
from ui.views.floor.doors import OUTER_WALL
from ui.views.floor.projection import Projection
from ui.views.style import Style

_NOTE_SIZE = 7  # points
_TRIANGLE = ((0, -1), (1, 0.7), (-1, 0.7))


@lru_cache(maxsize=4)
def _rim_and_outdoors(plan: FloorPlan) -> tuple[tuple[Rectangle, ...], tuple[Rectangle, ...]]:
    """The walls in two parts. Outdoors are those of a closed floor that touch no free cell."""
    if plan.ends != "closed" or not plan.walls:
        return plan.walls, ()
    walls = uncut_walls(FloorLayout(plan.width, plan.length, plan.cell_size, plan.ends, plan.walls, ()))
    three_lanes = walls[:-2] & walls[1:-1] & walls[2:]
    outdoors = three_lanes[:, :-2] & three_lanes[:, 1:-1] & three_lanes[:, 2:]
    return walls_from_mask(walls[1:-1, 1:-1] & ~outdoors), walls_from_mask(outdoors)


def draw_outer_walls(painter: QPainter, plan: FloorPlan, view: Projection, style: Style) -> None:
    """Draw the walls round the floor, on the sides that are in sight. Call it before drawing the floor."""
    if plan.outline or plan.ends == "recorded":
        return
    deep = min(OUTER_WALL * style.scale, view.along if _rim_and_outdoors(plan)[1] else np.inf)
    ends = deep if plan.ends == "closed" else 0
    floor, whole = view.floor, view.rectangle(0, 0, plan.length, plan.width)
    before, behind = floor.topLeft() - whole.topLeft(), whole.bottomRight() - floor.bottomRight()
    hidden = (before.x(), before.y(), behind.x(), behind.y())
    thickness = [each if pixels < 1.5 else 0 for each, pixels in zip((ends, deep) * 2, hidden, strict=True)]
    outside = floor.marginsAdded(QMarginsF(*thickness))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)  # or seams show
    painter.fillRect(outside, style.colour("wall"))
    _clear_outdoors(painter, plan, view, style, outside + (QMarginsF() + 1))


def _clear_outdoors(painter: QPainter, plan: FloorPlan, view: Projection, style: Style, part: QRectF) -> None:
    """Paint paper over what is outdoors within a part of the picture, and over the outer wall there."""
    for x, lane, along, across in _rim_and_outdoors(plan)[1]:
        at_edges = (x == 0, lane == 0, x + along == plan.length, lane + across == plan.width)
        area = view.rectangle(x, lane, along, across) + QMarginsF(*at_edges) * (OUTER_WALL * style.scale + 2)
        painter.fillRect(area & part, style.colour("paper"))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)


def draw_inner_walls(painter: QPainter, plan: FloorPlan, view: Projection, style: Style) -> None:
    """Draw the walls on the floor. Of a thick mass of wall only the rim is dark."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)  # or seams show between walls
    for rectangle in _rim_and_outdoors(plan)[0]:
        painter.fillRect(view.rectangle(*rectangle), style.colour("wall"))
    _clear_outdoors(painter, plan, view, style, view.floor + (QMarginsF() + 1))
    if plan.outline:
        walkable = QPainterPath()
        for polygon in plan.outline:
            walkable.addPolygon(QPolygonF([view.point(*corner) for corner in polygon]))
            walkable.closeSubpath()
        solid = QPainterPath(walkable)
        solid.addRect(view.rectangle(-1e3, -1e3, plan.length + 2e3, plan.width + 2e3))
        painter.fillPath(solid, style.colour("wall", 0.25))
        painter.strokePath(walkable, style.pen("wall", 2))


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
