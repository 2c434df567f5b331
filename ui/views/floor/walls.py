"""The outer wall, the walls within it, and a recording's outline."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QMarginsF
from PySide6.QtGui import QPainter, QPainterPath, QPolygonF

from corridor.frame import FloorPlan
from corridor.scenario.geometry import walls_from_mask
from corridor.scenario.parts import Rectangle
from ui.views.floor.doors import OUTER_WALL
from ui.views.floor.projection import Projection
from ui.views.style import Style


@lru_cache(maxsize=4)
def _outdoors(plan: FloorPlan) -> tuple[Rectangle, ...]:
    """The wall cells of a closed floor that touch no free cell, as outside an L-shaped building."""
    if plan.ends != "closed" or not plan.walls:
        return ()
    walls = np.ones((plan.width + 2, plan.length + 2), np.bool_)
    walls[1:-1, 1:-1] = False
    for x, lane, along, across in plan.walls:
        walls[lane + 1 : lane + 1 + across, x + 1 : x + 1 + along] = True
    three_lanes = walls[:-2] & walls[1:-1] & walls[2:]
    return walls_from_mask(three_lanes[:, :-2] & three_lanes[:, 1:-1] & three_lanes[:, 2:])


def draw_outer_walls(painter: QPainter, plan: FloorPlan, view: Projection, style: Style) -> None:
    """Draw the walls round the floor, on the sides that are in sight. Call it before drawing the floor."""
    if plan.outline or plan.ends == "recorded":
        return
    deep = min(OUTER_WALL * style.scale, view.along if _outdoors(plan) else np.inf)  # like the rim
    ends = deep if plan.ends == "closed" else 0
    floor, whole = view.floor, view.rectangle(0, 0, plan.length, plan.width)
    before, behind = floor.topLeft() - whole.topLeft(), whole.bottomRight() - floor.bottomRight()
    hidden = (before.x(), before.y(), behind.x(), behind.y())
    thickness = [each if pixels < 1.5 else 0 for each, pixels in zip((ends, deep) * 2, hidden, strict=True)]
    outside = floor.marginsAdded(QMarginsF(*thickness))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)  # or seams show
    painter.fillRect(outside, style.colour("wall"))
    for x, lane, along, across in _outdoors(plan):
        at_edges = (x == 0, lane == 0, x + along == plan.length, lane + across == plan.width)
        if any(at_edges):
            area = view.rectangle(x, lane, along, across).marginsAdded(QMarginsF(*at_edges) * (deep + 1))
            painter.fillRect(area.intersected(outside.adjusted(-1, -1, 1, 1)), style.colour("paper"))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)


def draw_inner_walls(painter: QPainter, plan: FloorPlan, view: Projection, style: Style) -> None:
    """Draw the walls on the floor. Of a thick mass of wall only the rim is dark."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)  # or seams show between walls
    for rectangles, role in ((plan.walls, "wall"), (_outdoors(plan), "paper")):
        for rectangle in rectangles:
            painter.fillRect(view.rectangle(*rectangle), style.colour(role))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if plan.outline:
        walkable = QPainterPath()
        for polygon in plan.outline:
            walkable.addPolygon(QPolygonF([view.point(*corner) for corner in polygon]))
            walkable.closeSubpath()
        solid = QPainterPath(walkable)
        solid.addRect(view.rectangle(-1e3, -1e3, plan.length + 2e3, plan.width + 2e3))
        painter.fillPath(solid, style.colour("wall", 0.25))
        painter.strokePath(walkable, style.pen("wall", 2))
