"""Walls, and doors at their true width."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPolygonF

from corridor.frame import FloorPlan, Opening
from ui.views.floor.projection import Projection
from ui.views.style import Style
from ui.views.text import CENTRE, write

OUTER_WALL = 4
"""Its thickness in points. It lies outside the floor."""


def door_rectangle(door: Opening, plan: FloorPlan, view: Projection, scale: float) -> QRectF:
    """The opening: one cell deep, or for an exit as deep as the outer wall."""
    deep = OUTER_WALL * scale
    if door.spans_lanes:
        area = view.rectangle(door.x - 0.5, door.lane - door.width / 2, 1, door.width)
        if door.is_exit:
            area.setWidth(deep)
            area.moveLeft(
                view.origin.x() - deep if door.x < plan.length / 2 else view.point(plan.length, 0).x()
            )
    else:
        area = view.rectangle(door.x - door.width / 2, door.lane - 0.5, door.width, 1)
        if door.is_exit:
            area.setHeight(deep)
            area.moveTop(
                view.origin.y() - deep if door.lane < plan.width / 2 else view.point(0, plan.width).y()
            )
    return area


def draw_outer_walls(painter: QPainter, plan: FloorPlan, view: Projection, style: Style) -> None:
    if plan.outline or plan.ends == "recorded":
        return
    deep = OUTER_WALL * style.scale
    beside = deep if plan.ends == "closed" else 0
    floor, outside = view.floor, view.floor.adjusted(-beside, -deep, beside, deep)
    first, first_lane, last, last_lane = view.visible
    sides = (
        (first_lane * view.across, QRectF(outside.topLeft(), QPointF(outside.right(), floor.top()))),
        (
            (plan.width - last_lane) * view.across,
            QRectF(QPointF(outside.left(), floor.bottom()), outside.bottomRight()),
        ),
        (first * view.along, QRectF(outside.topLeft(), QPointF(floor.left(), outside.bottom()))),
        (
            (plan.length - last) * view.along,
            QRectF(QPointF(floor.right(), outside.top()), outside.bottomRight()),
        ),
    )
    for pixels_beyond, side in sides:
        if pixels_beyond < 1.5:  # zoomed in, a wall may be out of sight
            painter.fillRect(side, style.colour("wall"))
    for door in plan.doors:
        area = door_rectangle(door, plan, view, style.scale)
        if door.is_exit and outside.intersects(area):
            through = (-1, 0, 1, 0) if door.spans_lanes else (0, -1, 0, 1)
            painter.fillRect(area.adjusted(*through), style.colour("paper"))
            painter.fillRect(area, style.colour("green", 0.35))
            _draw_arrow(painter, area, floor.center(), door.spans_lanes, style)


def _draw_arrow(painter: QPainter, door: QRectF, away_from: QPointF, sideways: bool, style: Style) -> None:
    offset, k = door.center() - away_from, style.scale
    out = QPointF(math.copysign(k, offset.x()), 0) if sideways else QPointF(0, math.copysign(k, offset.y()))
    aside, base = QPointF(out.y(), out.x()), door.center() + out * 3
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(style.colour("green"))
    painter.drawPolygon([base + aside * 6, base + out * 7, base - aside * 6])


def draw_inner_walls(painter: QPainter, plan: FloorPlan, view: Projection, style: Style) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)  # or seams show between walls
    for wall in plan.walls:
        painter.fillRect(view.rectangle(*wall), style.colour("wall"))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for door in plan.doors:
        if not door.is_exit:
            _draw_inner_door(painter, door, view, style)
    if plan.outline:
        walkable = QPainterPath()
        for polygon in plan.outline:
            walkable.addPolygon(QPolygonF([view.point(*corner) for corner in polygon]))
            walkable.closeSubpath()
        solid = QPainterPath(walkable)
        solid.addRect(view.rectangle(-1e3, -1e3, plan.length + 2e3, plan.width + 2e3))
        painter.fillPath(solid, style.colour("wall", 0.25))
        painter.strokePath(walkable, style.pen("wall", 2))


def _draw_inner_door(painter: QPainter, door: Opening, view: Projection, style: Style) -> None:
    """A door takes whole cells; its jambs fill what is wider than the door."""
    cells = math.ceil(door.width - 1e-6)
    jamb = (cells - door.width) / 2 + 1 / view.along  # a pixel into the wall, to leave no seam
    parts = ((-door.width / 2 - jamb, jamb), (door.width / 2, jamb), (-door.width / 2, door.width))
    colours = (style.colour("wall"), style.colour("wall"), style.colour("green", 0.18))
    for (start, size), colour in zip(parts, colours, strict=True):
        if door.spans_lanes:
            painter.fillRect(view.rectangle(door.x - 0.5, door.lane + start, 1, size), colour)
        else:
            painter.fillRect(view.rectangle(door.x + start, door.lane - 0.5, size, 1), colour)


def number_doors(painter: QPainter, plan: FloorPlan, view: Projection, style: Style) -> None:
    """Where there are several, each gets its number at its first corner, on the floor."""
    size = 14 * style.scale
    for number, door in enumerate(plan.doors if 1 < len(plan.doors) < 100 else (), 1):
        area, tag = door_rectangle(door, plan, view, style.scale), QRectF(0, 0, size, size)
        if view.floor.adjusted(-size, -size, size, size).intersects(area):
            tag.moveBottomRight(area.topLeft())
            tag.moveTo(
                min(max(tag.left(), view.floor.left()), view.floor.right() - size),
                min(max(tag.top(), view.floor.top()), view.floor.bottom() - size),
            )
            painter.fillRect(tag, style.colour("green"))
            write(painter, style, tag, str(number), CENTRE, "paper", 10, bold=True)
