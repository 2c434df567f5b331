"""Doors at their true width, exit areas, and their names. All of it is drawn beneath the people."""

import math
from collections.abc import Iterator

from PySide6.QtCore import QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QPainter, QPolygonF

from corridor.frame import FloorPlan, Opening
from ui.views.floor.projection import Projection
from ui.views.style import Style
from ui.views.text import CENTRE, write

OUTER_WALL = 4
"""Its thickness in points. It lies outside the floor."""
_LABEL = 14  # points of height
_SIDES = ((-1, 0), (0, -1), (1, 0), (0, 1))  # in the order of a QMarginsF


def _labelled(plan: FloorPlan) -> Iterator[tuple[Opening, str]]:
    """Each door with its name, or else its number. A single door needs no number."""
    for number, door in enumerate(plan.doors, 1):
        yield door, door.name or (str(number) if len(plan.doors) > 1 else "")


def _gap_to_edge(door: Opening, plan: FloorPlan) -> float:
    """The cells between an exit and the floor's edge that it faces."""
    gaps = (door.x, door.lane, plan.length - door.x, plan.width - door.lane)
    return gaps[_SIDES.index(door.outward)] if door.outward in _SIDES else math.inf


def is_at_edge(door: Opening, plan: FloorPlan) -> bool:
    """Whether it is an exit through the outer wall, or through a wall that lines it."""
    return _gap_to_edge(door, plan) <= 1


def label_margins(plan: FloorPlan, style: Style) -> QMarginsF:
    """The room that the names of exits take round the floor."""
    sides = {door.outward for door, label in _labelled(plan) if label and is_at_edge(door, plan)}
    return QMarginsF(*(_LABEL if side in sides else 0 for side in _SIDES)) * style.scale


def _strip(
    door: Opening, view: Projection, along: tuple[float, float], deep: tuple[float, float]
) -> QPolygonF:
    """A rectangle, given in cells from the door's middle: along it, and through it or outwards."""
    length = math.hypot(1, door.slant)
    if door.spans_lanes:
        sideways, through = QPointF(door.slant, 1) / length, QPointF(1, -door.slant) / length
    else:
        sideways, through = QPointF(1, door.slant) / length, QPointF(-door.slant, 1) / length
    if min(door.outward) < 0:
        through = -through
    corners = ((along[0], deep[0]), (along[1], deep[0]), (along[1], deep[1]), (along[0], deep[1]))
    places = (QPointF(door.x, door.lane) + sideways * a + through * b for a, b in corners)
    return QPolygonF([view.point(place.x(), place.y()) for place in places])


def _depth(door: Opening, plan: FloorPlan, view: Projection, scale: float) -> tuple[float, float]:
    """Where the opening begins and ends, in cells. An exit at the edge reaches through the outer wall."""
    if is_at_edge(door, plan):
        cell = view.along if door.spans_lanes else view.across
        return 0, _gap_to_edge(door, plan) + OUTER_WALL * scale / cell
    return (0, 1) if door.is_exit else (-0.5, 0.5)


def door_shape(door: Opening, plan: FloorPlan, view: Projection, scale: float) -> QPolygonF:
    """The corners of a door's opening or of an exit area, in the picture."""
    if door.area:
        return QPolygonF(view.rectangle(*door.area))
    return _strip(door, view, (-door.width / 2, door.width / 2), _depth(door, plan, view, scale))


def _fill(painter: QPainter, shape: QPolygonF, brush: QBrush) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(brush)
    painter.drawPolygon(shape)


def _colour(door: Opening, seconds: float) -> str:
    return "red" if door.is_closed(seconds) else "green"


def draw_exit_areas(
    painter: QPainter, plan: FloorPlan, view: Projection, style: Style, seconds: float
) -> None:
    for door, label in _labelled(plan):
        if door.area:
            area, colour = view.rectangle(*door.area), _colour(door, seconds)
            painter.setPen(style.pen(colour, 1.5))
            painter.setBrush(style.colour(colour, 0.22))
            painter.drawRect(area)
            if door.is_closed(seconds):
                painter.fillRect(area, QBrush(style.colour("red", 0.5), Qt.BrushStyle.DiagCrossPattern))
            text = door.name or f"Exit {label}".strip()
            upright = style.text_width(text, 10, True) > area.width() < area.height()
            _draw_label(painter, area.center(), text, upright, colour, style)


def draw_doors(painter: QPainter, plan: FloorPlan, view: Projection, style: Style, seconds: float) -> None:
    """Draw the doors within the floor. A number stands in the opening, and a name beside it."""
    for door, label in _labelled(plan):
        if door.area:
            continue
        shape, colour = door_shape(door, plan, view, style.scale), _colour(door, seconds)
        if not door.slant:
            _draw_jambs(painter, door, _depth(door, plan, view, style.scale), view, style)
        strength = 1 if door.is_closed(seconds) else 0.35 if door.is_exit else 0.18
        _fill(painter, shape, QBrush(style.colour(colour, strength)))
        middle = shape.boundingRect().center()
        if is_at_edge(door, plan):
            continue
        if door.is_exit:
            _draw_exit_sign(
                painter, door, label, middle + QPointF(*door.outward) * view.along / 2, style, seconds
            )
        elif door.name:
            aside = QPointF(1, 0) if door.spans_lanes else QPointF(0, 1)
            beside = middle + aside * (view.along + _LABEL * style.scale) / 2
            _draw_label(painter, beside, label, door.spans_lanes, colour, style)
        elif view.along >= 8 * style.scale:
            box = QRectF(middle, middle).marginsAdded(QMarginsF() + 20 * style.scale)
            write(painter, style, box, label, CENTRE, "paper" if strength == 1 else colour, 9, bold=True)


def _draw_jambs(
    painter: QPainter, door: Opening, deep: tuple[float, float], view: Projection, style: Style
) -> None:
    """Fill what the door's whole cells have beyond its true width."""
    reach = math.ceil(door.width - 1e-6) / 2 + 1 / view.along  # a pixel into the wall, to leave no seam
    for side in (-1, 1):
        _fill(
            painter,
            _strip(door, view, (side * door.width / 2, side * reach), deep),
            QBrush(style.colour("wall")),
        )


def draw_edge_exits(
    painter: QPainter, plan: FloorPlan, view: Projection, style: Style, seconds: float
) -> None:
    """Cut the exits into the outer wall, with their signs outside it."""
    in_sight = view.floor.marginsAdded(QMarginsF() + OUTER_WALL * style.scale)
    for door, label in _labelled(plan):
        if is_at_edge(door, plan):
            area = door_shape(door, plan, view, style.scale).boundingRect()
            outward = QPointF(*door.outward)
            face = area.center() + outward * (area.width() if door.spans_lanes else area.height()) / 2
            if in_sight.adjusted(-2, -2, 2, 2).contains(face):
                through = (-1, 0, 1, 0) if door.spans_lanes else (0, -1, 0, 1)
                painter.fillRect(area.adjusted(*through), style.colour("paper"))
                painter.fillRect(
                    area, style.colour("red") if door.is_closed(seconds) else style.colour("green", 0.35)
                )
                _draw_exit_sign(painter, door, label, face, style, seconds)


def _draw_exit_sign(
    painter: QPainter, door: Opening, label: str, face: QPointF, style: Style, seconds: float
) -> None:
    """Draw an arrow out of an exit, or a cross once it is closed, and its label beyond that."""
    out = QPointF(*door.outward) * style.scale
    aside = out.transposed()
    if door.is_closed(seconds):
        painter.setPen(style.pen("red", 2))
        for arm in ((out + aside) * 3.5, (out - aside) * 3.5):
            painter.drawLine(face + out * 5.5 - arm, face + out * 5.5 + arm)
    else:
        arrow = QPolygonF([face + out + aside * 6, face + out * 8, face + out - aside * 6])
        _fill(painter, arrow, QBrush(style.colour("green")))
    if label:
        upright = door.spans_lanes and bool(door.name)
        _draw_label(painter, face + out * (10 + _LABEL / 2), label, upright, _colour(door, seconds), style)


def _draw_label(
    painter: QPainter, middle: QPointF, text: str, upright: bool, colour: str, style: Style
) -> None:
    """Write a short text on a plate of the paper's colour. An upright one reads from the bottom up."""
    width = min(style.text_width(text, 10, True), 130 * style.scale)
    box = QRectF(0, 0, width + 4 * style.scale, (_LABEL - 2) * style.scale)
    box.moveCenter(QPointF())
    painter.save()
    painter.translate(middle)
    painter.rotate(-90 if upright else 0)
    painter.fillRect(box, style.colour("paper", 0.85))
    write(painter, style, box, text, CENTRE, colour, 10, bold=True)
    painter.restore()
