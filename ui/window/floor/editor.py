"""Editors of the floor: the grips, sketches and boxes that all share, and the two for measuring."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from corridor.scenario import Rectangle, Scenario
from ui.views.floor.picture import FloorPicture
from ui.views.text import CENTRE, write
from ui.window.floor.tools import Kind, Tools
from ui.window.state.measuring import Measuring

Place = tuple[float, float]
"""x and lane, measured from the floor's corner."""
Box = tuple[float, float, float, float]
"""The first x and lane of a rectangle, and its last ones."""
Cursor = Qt.CursorShape
REACH = 6  # pixels within which the pointer is on an edge


@dataclass(frozen=True)
class Grip:
    """What the pointer is on, and what using it does. Without `drag`, dragging pans the floor."""

    cursor: Cursor
    hint: str
    drag: "Callable[[Place, Place], Sketch | None] | None" = None
    """Called while the pointer is dragged, with the place of the press and the present one."""
    drop: Callable[[Place, Place], object] | None = None
    """Called in the same way at the end of a drag."""
    click: Callable[[Place], object] | None = None
    """Called after a press without a drag."""
    menu: tuple[tuple[str, Callable[[], object]], ...] = ()


class Editor:
    """Offers grips on the floor, and paints what belongs to them beneath the people."""

    def __init__(self, tools: Tools) -> None:
        self.tools, self.workspace, self.document = tools, tools.workspace, tools.workspace.document

    def is_edited(self, picture: FloorPicture) -> bool:
        """Whether a picture is of the scenario that is being edited."""
        return self.workspace.shows_document(picture.frame)

    def shows_marks(self, picture: FloorPicture) -> bool:
        """Whether the selection and the starting areas are drawn on a picture."""
        return self.is_edited(picture) and not picture.settings.presenting

    def select(self, kind: Kind, index: int, _: Place) -> None:
        self.tools.select(kind, index)

    def grip_at(self, picture: FloorPicture, point: QPointF) -> Grip | None:
        raise NotImplementedError

    def paint(self, painter: QPainter, picture: FloorPicture) -> None:
        """Called for each floor on screen."""


def nearest_cell(scenario: Scenario, place: Place, beyond: int = 0) -> tuple[int, int]:
    """The cell of the floor that is nearest to a place. With `beyond` 1, the outer wall's count too."""
    x, lane = (max(math.floor(each), -beyond) for each in place)
    return min(x, scenario.length - 1 + beyond), min(lane, scenario.width - 1 + beyond)


def rectangle_between(scenario: Scenario, start: Place, end: Place) -> Rectangle:
    """The cells of the floor that a drag spans."""
    (x, lane), (last, last_lane) = nearest_cell(scenario, start), nearest_cell(scenario, end)
    return min(x, last), min(lane, last_lane), abs(last - x) + 1, abs(last_lane - lane) + 1


@dataclass(frozen=True)
class Sketch:
    """The cells that a drag is about to change, with their size in metres beside the pointer."""

    rectangles: tuple[Rectangle, ...]
    colour: str
    size: tuple[float, ...]
    """A length, or the two sides of an area, in cells."""

    def paint(self, painter: QPainter, picture: FloorPicture, pointer: QPointF) -> None:
        view, colour = picture.view, picture.style.colour(self.colour, 0.6)
        for rectangle in self.rectangles:
            painter.fillRect(view.rectangle(*rectangle) & view.floor, colour)
        text = " × ".join(f"{cells * picture.plan.cell_size:.1f}" for cells in self.size) + " m"
        paint_label(painter, picture, text, pointer + QPointF(45, -20), "ink")


def paint_label(painter: QPainter, picture: FloorPicture, text: str, middle: QPointF, colour: str) -> None:
    """Write a text on a coloured plate, which stays within the picture."""
    style, box = picture.style, picture.box
    width, height = style.text_width(text, bold=True) + 12 * style.scale, 20 * style.scale
    left = min(max(middle.x() - width / 2, box.left()), box.right() - width)
    plate = QRectF(left, min(max(middle.y() - height / 2, box.top()), box.bottom() - height), width, height)
    painter.fillRect(plate, style.colour(colour))
    write(painter, style, plate, text, CENTRE, "paper", bold=True)


def area_sketch(scenario: Scenario, colour: str, start: Place, end: Place) -> Sketch:
    rectangle = rectangle_between(scenario, start, end)
    return Sketch((rectangle,), colour, rectangle[2:])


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
    """The grip of a box. Its edges size it. Its name moves it, or without a name its whole inside."""
    area, limits = on_screen(picture, box), (picture.plan.length, picture.plan.width)
    if not area.adjusted(-REACH / 2, -REACH / 2, REACH / 2, REACH / 2).contains(point):
        return None
    inside = (*(point - area.topLeft()).toTuple(), *(area.bottomRight() - point).toTuple())
    edges = [distance < min(REACH, area.width() / 4, area.height() / 4) for distance in inside]

    def move(start: Place, end: Place) -> None:
        dx, dlane = (min(max(end[k] - start[k], -box[k]), limits[k] - box[k + 2]) for k in (0, 1))
        moved((box[0] + dx, box[1] + dlane, box[2] + dx, box[3] + dlane))

    def size(_: Place, end: Place) -> None:
        on_floor = [min(max(end[k], 0), limits[k]) for k in (0, 1)]
        x, lane, last, last_lane = (on_floor[k % 2] if edges[k] else box[k] for k in range(4))
        if last - x >= 1 and last_lane - lane >= 1:
            moved((x, lane, last, last_lane))

    is_on_handle = _tag(picture, box, name).contains(point) if name else not any(edges)
    if is_on_handle:
        return Grip(Cursor.SizeAllCursor, "Drag to move this area.", move)
    sideways, upright = edges[0] or edges[2], edges[1] or edges[3]
    if sideways and upright:
        cursor = Cursor.SizeFDiagCursor if edges[0] == edges[1] else Cursor.SizeBDiagCursor
    else:
        cursor = Cursor.SizeHorCursor if sideways else Cursor.SizeVerCursor
    return Grip(cursor, "Drag to size this area.", size) if any(edges) else None


class CountingLineEditor(Editor):
    """Moves the line at which a plot counts the people who pass."""

    def grip_at(self, picture: FloorPicture, point: QPointF) -> Grip | None:
        line = picture.scene.marked_line
        on_floor = picture.view.floor.adjusted(-REACH, 0, REACH, 0).contains(point)
        if line is not None and on_floor and abs(picture.view.point(line, 0).x() - point.x()) < REACH:
            return Grip(Cursor.SizeHorCursor, "Drag the line at which people are counted.", self._move_line)
        return None

    def _move_line(self, _: Place, place: Place) -> None:
        self.workspace.view.choose(line=max(round(place[0]), 0))


class MeasuringAreaEditor(Editor):
    """Moves and sizes the area in which a recording is measured, and shows it on the model's floor too."""

    def __init__(self, measuring: Measuring) -> None:
        self.measuring = measuring

    def grip_at(self, picture: FloorPicture, point: QPointF) -> Grip | None:
        box = self.measuring.box_on(picture.plan)
        is_movable = self.measuring.is_recorded(picture.plan)
        return box_grip(picture, point, box, None, self._moved) if box and is_movable else None

    def paint(self, painter: QPainter, picture: FloorPicture) -> None:
        if box := self.measuring.box_on(picture.plan):
            painter.setClipRect(picture.view.floor)
            painter.setPen(picture.style.pen("green", 1.5, "dashed"))
            painter.drawRect(on_screen(picture, box))
            if self.measuring.is_recorded(picture.plan):
                paint_tag(painter, picture, box, "Area", "green")

    def _moved(self, box: Box) -> None:
        if shown := self.measuring.shown:
            self.measuring.move_area(shown.recording.placement.area_from_cells(*box))
