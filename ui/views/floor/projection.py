"""Which part of the corridor is seen, and where its cells fall in a picture."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QTransform

from corridor.frame import FloorPlan
from ui.views.settings import Camera

SMALLEST_DISC = 4.0
LARGEST_CELL = 64.0
_LANE = 21.0  # the height to which lanes are stretched

Extent = tuple[float, float]
"""Length and width, in cells."""


def shows_lanes(plan: FloorPlan) -> bool:
    """Whether lanes are numbered and drawn further apart than to scale, as on a plain ring of hops."""
    return plan.hops and not plan.walls and plan.ends == "periodic"


def is_building(plan: FloorPlan) -> bool:
    """Whether the floor's shape matters, so that it is drawn to scale however small its cells come out."""
    is_slender = max(plan.length, plan.width) > 30 * min(plan.length, plan.width)
    return (plan.ends == "closed" or plan.drawing is not None) and not is_slender


@dataclass(frozen=True)
class Projection:
    """The mapping between the floor's cells and a picture's points."""

    floor: QRectF
    """The visible part of the corridor."""
    origin: QPointF
    """Where the corner of cell (0, 0) is, even if out of sight."""
    along: float
    """The size of a cell along x, in points."""
    across: float
    most_zoom: float

    @property
    def transform(self) -> QTransform:
        return QTransform(self.along, 0, 0, self.across, self.origin.x(), self.origin.y())

    def point(self, x: float, lane: float) -> QPointF:
        return self.origin + QPointF(x * self.along, lane * self.across)

    def rectangle(self, x: float, lane: float, along: float, across: float) -> QRectF:
        return QRectF(self.point(x, lane), self.point(x + along, lane + across))

    def cell(self, point: QPointF) -> tuple[float, float]:
        return (point.x() - self.origin.x()) / self.along, (point.y() - self.origin.y()) / self.across

    @property
    def visible(self) -> tuple[float, float, float, float]:
        """The first cell and lane in sight, and the last."""
        return (*self.cell(self.floor.topLeft()), *self.cell(self.floor.bottomRight()))


def project(room: QRectF, plan: FloorPlan, extent: Extent, camera: Camera, scale: float) -> Projection:
    """Fit `extent` into the room: with square cells where they can be seen as such, or else stretched."""
    along, across = max(room.width(), 1) / extent[0], max(room.height(), 1) / extent[1]
    if min(along, across) >= SMALLEST_DISC * scale or is_building(plan):
        along = min(along, across, LARGEST_CELL * scale)
        across = max(along, min(across, _LANE * scale)) if shows_lanes(plan) else along
    else:
        along, across = min(along, _LANE * scale), min(across, _LANE * scale)
    most_zoom = max(1.0, LARGEST_CELL * scale / min(along, across))
    cell = min(along, across) * min(camera.zoom, most_zoom)
    along, across = max(along, cell), max(across, cell)

    def place(start: float, space: float, size: float, middle: float) -> tuple[float, float, float]:
        """On one axis: where the visible part begins, how long it is, and where cell 0 is."""
        if size <= space:
            edge = round(start + (space - size) / 2)
            return edge, round(size) or 1, edge
        return round(start), round(space) or 1, round(start) - min(max(middle - space / 2, 0), size - space)

    left, width, x = place(room.left(), room.width(), along * plan.length, camera.x * along)
    top, height, y = place(room.top(), room.height(), across * plan.width, camera.lane * across)
    return Projection(QRectF(left, top, width, height), QPointF(x, y), along, across, most_zoom)
