"""Rectangles that are dragged on the floor, and the line at which people are counted."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from corridor.scenario.parts import Rectangle
from ui.views.floor.picture import FloorPicture
from ui.views.text import CENTRE, write
from ui.window.floor.editor import REACH, Editor, Grip, Place
from ui.window.floor.tools import Tools

Box = tuple[float, float, float, float]
"""The first x and lane of a rectangle, and its last ones, measured from the floor's corner."""
_Cursor = Qt.CursorShape


def box_of(rectangle: Rectangle) -> Box:
    x, lane, along, across = rectangle
    return x, lane, x + along, lane + across


def whole_cells(box: Box) -> Rectangle:
    """The rectangle of cells that is nearest to a box."""
    x, lane, last, last_lane = (int(edge + 0.5) for edge in box)
    return x, lane, last - x, last_lane - lane


def on_screen(picture: FloorPicture, box: Box) -> QRectF:
    return QRectF(picture.view.point(*box[:2]), picture.view.point(*box[2:]))


def _tag(picture: FloorPicture, box: Box, name: str) -> QRectF:
    corner, k = on_screen(picture, box).topLeft(), picture.style.scale
    return QRectF(corner.x(), corner.y(), picture.style.text_width(name, 10) + 10 * k, 15 * k)


def paint_tag(painter: QPainter, picture: FloorPicture, box: Box, name: str, colour: str) -> None:
    """Write a name in the box's first corner, if the box is large enough for it."""
    tag, area = _tag(picture, box, name), on_screen(picture, box)
    if tag.width() <= 1.5 * area.width() and tag.height() <= 1.5 * area.height():
        painter.fillRect(tag, picture.style.colour(colour, 0.18))
        write(painter, picture.style, tag, name, CENTRE, colour, 10, bold=True)


def box_grip(
    picture: FloorPicture, point: QPointF, box: Box, name: str | None, moved: Callable[[Box], None]
) -> Grip | None:
    """The grip of a box, which stays on the floor.

    Its edges and corners size it. Its name moves it, or without a name its whole inside.
    """
    area, limits = on_screen(picture, box), (picture.plan.length, picture.plan.width)
    if not area.adjusted(-REACH / 2, -REACH / 2, REACH / 2, REACH / 2).contains(point):
        return None
    distances = (
        point.x() - area.left(),
        point.y() - area.top(),
        area.right() - point.x(),
        area.bottom() - point.y(),
    )
    reach = min(REACH, area.width() / 4, area.height() / 4)
    edges = [distance < reach for distance in distances]

    def move(start: Place, end: Place) -> None:
        dx, dlane = (min(max(end[k] - start[k], -box[k]), limits[k] - box[k + 2]) for k in (0, 1))
        moved((box[0] + dx, box[1] + dlane, box[2] + dx, box[3] + dlane))

    def size(_: Place, end: Place) -> None:
        x, lane, last, last_lane = (
            min(max(end[k % 2], 0), limits[k % 2]) if edges[k] else box[k] for k in range(4)
        )
        if last - x >= 1 and last_lane - lane >= 1:
            moved((x, lane, last, last_lane))

    is_on_handle = _tag(picture, box, name).contains(point) if name else not any(edges)
    if is_on_handle:
        return Grip(_Cursor.SizeAllCursor, "Drag to move this area.", move)
    sideways, upright = edges[0] or edges[2], edges[1] or edges[3]
    if sideways and upright:
        cursor = _Cursor.SizeFDiagCursor if edges[0] == edges[1] else _Cursor.SizeBDiagCursor
    else:
        cursor = _Cursor.SizeHorCursor if sideways else _Cursor.SizeVerCursor
    return Grip(cursor, "Drag to size this area.", size) if any(edges) else None


class CountingLineEditor(Editor):
    """Moves the line at which a plot counts the people who pass."""

    def __init__(self, tools: Tools) -> None:
        self.workspace = tools.workspace

    def grip_at(self, picture: FloorPicture, point: QPointF) -> Grip | None:
        line = picture.scene.marked_line
        on_floor = picture.view.floor.adjusted(-REACH, 0, REACH, 0).contains(point)
        if line is not None and on_floor and abs(picture.view.point(line, 0).x() - point.x()) < REACH:
            return Grip(_Cursor.SizeHorCursor, "Drag the line at which people are counted.", self._move_line)
        return None

    def _move_line(self, _: Place, place: Place) -> None:
        self.workspace.view.choose(line=max(round(place[0]), 0))
