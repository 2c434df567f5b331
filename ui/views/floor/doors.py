"""Doors at their true width, exit areas, and their names. All of it is drawn beneath the people."""

import math
from dataclasses import dataclass, field

from PySide6.QtCore import QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPolygonF

from corridor.frame import FloorPlan, Opening
from ui.views.floor.projection import Projection
from ui.views.style import Style
from ui.views.text import CENTRE, write

OUTER_WALL = 4
"""Its thickness in points. It lies outside the floor."""
_LABEL = 14  # points of height
_SIDES = ((-1, 0), (0, -1), (1, 0), (0, 1))  # in the order of a QMarginsF


def _labelled(plan: FloorPlan) -> list[tuple[Opening, str]]:
    """Each door with its name, or else its number. A single door needs no number."""
    has_numbers = len(plan.doors) > 1
    return [(door, door.name or (str(n) if has_numbers else "")) for n, door in enumerate(plan.doors, 1)]


def _gap_to_edge(door: Opening, plan: FloorPlan) -> float | None:
    """The cells between an exit and the floor's edge, if it is in the outer wall or one that lines it."""
    gaps = (door.x, door.lane, plan.length - door.x, plan.width - door.lane)
    gap = dict(zip(_SIDES, gaps, strict=True)).get(door.outward, math.inf)
    return gap if gap <= 1 and not door.slant else None


def label_margins(plan: FloorPlan, style: Style) -> QMarginsF:
    """The room that the names of exits take round the floor."""
    sides = {door.outward for door, text in _labelled(plan) if text and _gap_to_edge(door, plan) is not None}
    return QMarginsF(*(_LABEL + 6 if side in sides else 0 for side in _SIDES)) * style.scale


@dataclass(frozen=True)
class DoorPainter:
    """Draws a floor's doors as they are at one time: green while open, and red once closed."""

    plan: FloorPlan
    view: Projection
    style: Style
    seconds: float
    _taken: list[QRectF] = field(default_factory=list)  # by labels, which must not cover each other

    def shape(self, door: Opening, span: tuple[float, float] | None = None) -> QPolygonF:
        """The corners of an exit area or a door's opening, or of a `span` of cells along the door's wall."""
        if door.area:
            return QPolygonF(self.view.rectangle(*door.area))
        first, last = span or (-door.width / 2, door.width / 2)
        near, far = (0.0, 1.0) if door.is_exit else (-0.5, 0.5)
        if (gap := _gap_to_edge(door, self.plan)) is not None:
            cell = self.view.along if door.spans_lanes else self.view.across
            far = gap + OUTER_WALL * self.style.scale / cell
        along, through = QPointF(door.slant, 1), QPointF(1, -door.slant)
        if not door.spans_lanes:
            along, through = along.transposed(), through.transposed()
        if min(door.outward) < 0:
            through = -through
        corners = ((first, near), (last, near), (last, far), (first, far))
        offsets = ((along * a + through * b) / math.hypot(1, door.slant) for a, b in corners)
        return QPolygonF([self.view.point(door.x + step.x(), door.lane + step.y()) for step in offsets])

    def draw_on_floor(self, painter: QPainter) -> None:
        """Draw all that lies within the floor. A number stands in the opening, and a name beside it."""
        style, cell = self.style, self.view.along
        for door, text in _labelled(self.plan):
            if door.area:
                self._draw_area(painter, door, door.name or f"Exit {text}".strip())
                continue
            self._draw_opening(painter, door)
            middle = self.shape(door).boundingRect().center()
            if _gap_to_edge(door, self.plan) is not None:
                continue
            if door.is_exit:
                self._draw_exit_sign(painter, door, text, middle + QPointF(*door.outward) * cell / 2)
            elif door.name and cell >= 5:
                self._draw_name(painter, door, middle)
            elif cell >= 8 * style.scale:
                box = QRectF(middle, middle).marginsAdded(QMarginsF() + 20 * style.scale)
                colour = "paper" if door.is_closed(self.seconds) else "green"
                write(painter, style, box, text, CENTRE, colour, 9, bold=True)

    def draw_in_outer_wall(self, painter: QPainter) -> None:
        """Cut the exits that are in sight into the outer wall, with their signs outside it."""
        in_sight = self.view.floor.marginsAdded(QMarginsF() + (OUTER_WALL * self.style.scale + 2))
        for door, text in _labelled(self.plan):
            area = self.shape(door).boundingRect()
            depth = area.width() if door.spans_lanes else area.height()
            face = area.center() + QPointF(*door.outward) * depth / 2
            if _gap_to_edge(door, self.plan) is not None and in_sight.contains(face):
                through = (-1, 0, 1, 0) if door.spans_lanes else (0, -1, 0, 1)
                painter.fillRect(area.adjusted(*through), self.style.colour("paper"))
                self._draw_opening(painter, door)
                self._draw_exit_sign(painter, door, text, face)

    def _colour(self, door: Opening) -> str:
        return "red" if door.is_closed(self.seconds) else "green"

    def _draw_opening(self, painter: QPainter, door: Opening) -> None:
        """Fill the opening, and with jambs what its whole cells have beyond its true width."""
        reach = math.ceil(door.width - 1e-6) / 2 + 1 / self.view.along  # a pixel more, to leave no seam
        for side in () if door.slant else (-1, 1):
            fill(painter, self.shape(door, (side * door.width / 2, side * reach)), self.style.colour("wall"))
        while_open = 0.35 if door.is_exit else 0.18
        opacity = 1 if door.is_closed(self.seconds) else while_open
        fill(painter, self.shape(door), self.style.colour(self._colour(door), opacity))

    def _draw_name(self, painter: QPainter, door: Opening, middle: QPointF) -> None:
        """Write an inner door's name on the wall beside it, where no one walks; or else before the door."""
        k, cell, upright = self.style.scale, self.view.along, door.spans_lanes
        along, width = QPointF(not upright, upright), self.style.text_width(door.name, 10, True) + 12 * k
        for side in (1, -1) if cell >= 11 * k else ():
            at = middle + along * side * (math.ceil(door.width) * cell + width) / 2
            span = QRectF(at - along * (width / 2 - 2), at + along * (width / 2 - 2)).adjusted(-1, -1, 1, 1)
            if any(self.view.rectangle(*wall).contains(span) for wall in self.plan.walls):
                return self._draw_label(painter, door, door.name, at, upright, on_wall=True)
        before = middle + along.transposed() * (cell + _LABEL * k) / 2
        self._draw_label(painter, door, door.name, before, upright)

    def _draw_area(self, painter: QPainter, door: Opening, text: str) -> None:
        area, style = self.shape(door).boundingRect(), self.style
        painter.setPen(style.pen(self._colour(door), 1.5))
        painter.setBrush(style.colour(self._colour(door), 0.22))
        painter.drawRect(area)
        if door.is_closed(self.seconds):
            painter.fillRect(area, QBrush(style.colour("red", 0.5), Qt.BrushStyle.DiagCrossPattern))
        upright = area.width() < min(area.height(), style.text_width(text, 10, True))
        self._draw_label(painter, door, text, area.center(), upright)

    def _draw_exit_sign(self, painter: QPainter, door: Opening, text: str, face: QPointF) -> None:
        """Draw an arrow out of an exit, or a cross once it is closed, and its label beyond that."""
        out = QPointF(*door.outward) * self.style.scale
        aside = out.transposed()
        if door.is_closed(self.seconds):
            painter.setPen(self.style.pen("red", 2))
            for arm in ((out + aside) * 3.5, (out - aside) * 3.5):
                painter.drawLine(face + out * 5.5 - arm, face + out * 5.5 + arm)
        else:
            arrow = QPolygonF([face + out + aside * 6, face + out * 8, face + out - aside * 6])
            fill(painter, arrow, self.style.colour("green"))
        if text:
            upright = door.spans_lanes and len(text) > 2
            self._draw_label(painter, door, text, face + out * (10 + _LABEL / 2), upright)

    def _draw_label(
        self, painter: QPainter, door: Opening, text: str, at: QPointF, upright: bool, on_wall: bool = False
    ) -> None:
        """Write a short text on a wall, or on a plate. An upright one reads from the bottom up."""
        style = self.style
        width = min(style.text_width(text, 10, True), 130 * style.scale) + 4 * style.scale
        box = QRectF(-width / 2, -6 * style.scale, width, 12 * style.scale)
        floor, reach = self.view.floor, box.transposed() if upright else box
        if _gap_to_edge(door, self.plan) is None and floor.contains(self.view.point(door.x, door.lane)):
            x = min(max(at.x(), floor.left() + reach.width() / 2), floor.right() - reach.width() / 2)
            y = min(max(at.y(), floor.top() + reach.height() / 2), floor.bottom() - reach.height() / 2)
            at = QPointF(x, y)  # or the floor's edge would cut it off
        reach = reach.translated(at)
        if any(other != reach and other.intersects(reach) for other in self._taken):
            return
        self._taken.append(reach)
        painter.save()
        painter.translate(at)
        painter.rotate(-90 if upright else 0)
        painter.fillRect(box, style.colour("paper", 0 if on_wall else 0.85))
        write(painter, style, box, text, CENTRE, "paper" if on_wall else self._colour(door), 10, bold=True)
        painter.restore()


def fill(painter: QPainter, shape: QPolygonF, colour: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon(shape)
