"""What the floor's view asks of anything that can be clicked or dragged on it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from corridor.scenario import Scenario
from corridor.scenario.parts import Rectangle
from ui.views.floor.picture import FloorPicture
from ui.views.text import CENTRE, write

Place = tuple[float, float]
"""x and lane, measured from the floor's corner."""
REACH = 6
"""Pixels within which the pointer is on an edge."""


@dataclass(frozen=True)
class Grip:
    """What the pointer is on, and what using it does. Without `drag`, dragging pans the floor."""

    cursor: Qt.CursorShape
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

    def grip_at(self, picture: FloorPicture, point: QPointF) -> Grip | None:
        raise NotImplementedError

    def paint(self, painter: QPainter, picture: FloorPicture) -> None:
        """Called for each floor on screen."""


def nearest_cell(scenario: Scenario, place: Place) -> tuple[int, int]:
    """The cell of the floor that is nearest to a place."""
    x, lane = np.clip(np.floor(place), 0, (scenario.length - 1, scenario.width - 1)).astype(int).tolist()
    return x, lane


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
        view, style = picture.view, picture.style
        for rectangle in self.rectangles:
            painter.fillRect(
                view.rectangle(*rectangle).intersected(view.floor), style.colour(self.colour, 0.6)
            )
        text = " × ".join(f"{cells * picture.plan.cell_size:.1f}" for cells in self.size) + " m"
        label = QRectF(0, 0, style.text_width(text, bold=True) + 12 * style.scale, 20 * style.scale)
        corner = pointer + QPointF(12, -28)
        label.moveLeft(min(max(corner.x(), picture.box.left()), picture.box.right() - label.width()))
        label.moveTop(min(max(corner.y(), picture.box.top()), picture.box.bottom() - label.height()))
        painter.fillRect(label, style.colour("ink"))
        write(painter, style, label, text, CENTRE, "paper", bold=True)


def area_sketch(scenario: Scenario, colour: str, start: Place, end: Place) -> Sketch:
    rectangle = rectangle_between(scenario, start, end)
    return Sketch((rectangle,), colour, rectangle[2:])
