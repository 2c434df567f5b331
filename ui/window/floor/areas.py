"""Rectangles that are dragged on the floor, such as the groups' starting areas; and the counting line."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from ui.views.floor.picture import FloorPicture
from ui.views.style import SERIES
from ui.views.text import CENTRE, write
from ui.window.floor.editor import REACH, Editor, Grip, Place
from ui.window.state.workspace import Workspace

Box = tuple[float, float, float, float]
"""The first x and lane of a rectangle, and its last ones, measured from the floor's corner."""
_Cursor = Qt.CursorShape


def _on_screen(picture: FloorPicture, box: Box) -> QRectF:
    return QRectF(picture.view.point(*box[:2]), picture.view.point(*box[2:]))


def _tag(picture: FloorPicture, box: Box, name: str) -> QRectF:
    corner, k = _on_screen(picture, box).topLeft(), picture.style.scale
    return QRectF(corner.x(), corner.y(), picture.style.text_width(name, 10) + 10 * k, 15 * k)


def paint_box(painter: QPainter, picture: FloorPicture, box: Box, name: str, colour: str) -> None:
    style, tag = picture.style, _tag(picture, box, name)
    painter.setClipRect(picture.view.floor)
    painter.setPen(style.pen(colour, 1.5, "dashed"))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(_on_screen(picture, box).adjusted(1, 1, -1, -1))
    painter.fillRect(tag, style.colour(colour, 0.85))
    write(painter, style, tag, name, CENTRE, "paper", 10)


def box_grip(
    picture: FloorPicture, point: QPointF, box: Box, name: str, moved: Callable[[Box], None]
) -> Grip | None:
    """Its name moves the rectangle, and its edges and corners size it. It stays on the floor."""
    area, limits = _on_screen(picture, box), (picture.plan.length, picture.plan.width)
    if not area.adjusted(-REACH / 2, -REACH / 2, REACH / 2, REACH / 2).contains(point):
        return None
    distances = (
        point.x() - area.left(),
        point.y() - area.top(),
        area.right() - point.x(),
        area.bottom() - point.y(),
    )
    edges = [distance < REACH for distance in distances]

    def move(start: Place, end: Place) -> None:
        dx, dlane = (min(max(end[k] - start[k], -box[k]), limits[k] - box[k + 2]) for k in (0, 1))
        moved((box[0] + dx, box[1] + dlane, box[2] + dx, box[3] + dlane))

    def size(_: Place, end: Place) -> None:
        x, lane, last, last_lane = (
            min(max(end[k % 2], 0), limits[k % 2]) if edges[k] else box[k] for k in range(4)
        )
        if last - x >= 1 and last_lane - lane >= 1:
            moved((x, lane, last, last_lane))

    if _tag(picture, box, name).contains(point):
        return Grip(_Cursor.SizeAllCursor, "Drag to move this area.", move)
    sideways, upright = edges[0] or edges[2], edges[1] or edges[3]
    if sideways and upright:
        cursor = _Cursor.SizeFDiagCursor if edges[0] == edges[1] else _Cursor.SizeBDiagCursor
    else:
        cursor = _Cursor.SizeHorCursor if sideways else _Cursor.SizeVerCursor
    return Grip(cursor, "Drag to size this area. Its name moves it.", size) if any(edges) else None


class AreaEditor(Editor):
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace

    def grip_at(self, picture: FloorPicture, point: QPointF) -> Grip | None:
        for number, box, name in self._areas(picture):
            if grip := box_grip(picture, point, box, name, partial(self._moved, object(), number)):
                return grip
        line = picture.crowd.marked_line
        on_floor = picture.view.floor.adjusted(-REACH, 0, REACH, 0).contains(point)
        if line is not None and on_floor and abs(picture.view.point(line, 0).x() - point.x()) < REACH:
            return Grip(_Cursor.SizeHorCursor, "Drag the line at which people are counted.", self._move_line)
        return None

    def paint(self, painter: QPainter, picture: FloorPicture) -> None:
        for number, box, name in self._areas(picture):
            paint_box(painter, picture, box, name, SERIES[number])

    def _areas(self, picture: FloorPicture) -> list[tuple[int, Box, str]]:
        if not self.workspace.shows_document(picture.frame) or self.workspace.view.settings.presenting:
            return []
        groups = self.workspace.scenario.groups
        areas: list[tuple[int, Box, str]] = []
        for number, group in enumerate(groups):
            if group.area:
                x, lane, along, across = group.area
                name = f"Start of group {number + 1}" if len(groups) > 1 else "Start"
                areas.append((number, (x, lane, x + along, lane + across), name))
        return areas

    def _moved(self, gesture: object, number: int, box: Box) -> None:
        x, lane, last, last_lane = (int(edge + 0.5) for edge in box)
        area = {"area": (x, lane, last - x, last_lane - lane)}
        groups = [
            g.model_dump() | (area if k == number else {})
            for k, g in enumerate(self.workspace.scenario.groups)
        ]
        self.workspace.document.drag(gesture, groups=groups)

    def _move_line(self, _: Place, place: Place) -> None:
        self.workspace.view.choose(line=max(round(place[0]), 0))
