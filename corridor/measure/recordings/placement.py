"""Where a recording lies on a floor plan: between the file's own axes in metres, and cells."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from corridor.errors import InputError
from corridor.files.trajectories.tracks import Tracks
from corridor.frame import FloorPlan, plan_of
from corridor.scenario.parts import MAX_CELLS

CELL_SIZE = 0.4
"""People are drawn about a cell wide."""
HALF_BODY_M = 0.22
"""How near to a wall the middle of a walking person comes."""


class Area(NamedTuple):
    """A rectangle in metres in the file's own axes or, where that is said, in cells of the plan."""

    x0: float
    y0: float
    x1: float
    y1: float

    @classmethod
    def around(cls, x: Any, y: Any, margin: float = 0.0) -> "Area":
        corners = (np.min(x) - margin, np.min(y) - margin, np.max(x) + margin, np.max(y) + margin)
        return cls(*map(float, corners))

    def holds(self, x: Any, y: Any) -> Any:
        """Whether points are inside. As in PedPy, a point on the edge is not."""
        return (self.x0 < x) & (x < self.x1) & (self.y0 < y) & (y < self.y1)

    @property
    def text(self) -> str:
        return f"x = {self.x0:g} to {self.x1:g} m, y = {self.y0:g} to {self.y1:g} m"


class Placement(NamedTuple):
    """Converts between a file's axes in metres and cells from the floor's corner."""

    corner: tuple[float, float]
    along: tuple[int, int]
    """The direction in the file's axes in which the picture's x grows."""
    across: tuple[int, int]
    """The same for its lanes, which are counted downwards."""
    cell_size: float

    def turned(self, dx: Any, dy: Any) -> tuple[Any, Any]:
        """Convert a displacement in metres to cells along and across."""
        along, across = ((dx * way[0] + dy * way[1]) / self.cell_size for way in (self.along, self.across))
        return along, across

    def to_cells(self, x: Any, y: Any) -> tuple[Any, Any]:
        return self.turned(x - self.corner[0], y - self.corner[1])

    def to_metres(self, x: Any, lane: Any) -> tuple[Any, Any]:
        a, b = (self.corner[k] + (x * self.along[k] + lane * self.across[k]) * self.cell_size for k in (0, 1))
        return a, b

    def area_to_cells(self, area: Area) -> Area:
        """Return the area's lowest x and lane in cells, and then its highest."""
        return Area.around(*self.to_cells(np.array(area[::2]), np.array(area[1::2])))

    def area_from_cells(self, x0: float, lane0: float, x1: float, lane1: float) -> Area:
        """Convert a box in cells to an area, to the centimetre, so that it can be typed as it is shown."""
        x, y = self.to_metres(np.array([x0, x1]), np.array([lane0, lane1]))
        return Area.around(x.round(2) + 0.0, y.round(2) + 0.0)


def place(tracks: Tracks, drift_y: float) -> tuple[Placement, FloorPlan]:
    """Lay tracks on a floor, long side along the picture. If turned, people going by `drift_y` go right."""
    if tracks.scenario:
        plan = replace(plan_of(tracks.scenario), hops=False, step_duration=tracks.step_duration)
        return Placement((0.0, 0.0), (1, 0), (0, 1), plan.cell_size), plan
    bounds = Area.around(tracks.x, tracks.y, 0 if tracks.outline else HALF_BODY_M)
    bounds = Area.around(*np.concatenate([*tracks.outline, [bounds[:2], bounds[2:]]]).T)
    is_upright = bounds.y1 - bounds.y0 > bounds.x1 - bounds.x0
    along = (0, 1 if drift_y >= 0 else -1) if is_upright else (1, 0)
    # A quarter turn clockwise from `along`: y points up in files, and nothing is mirrored.
    across = (along[1], -along[0])
    middle = Placement(((bounds.x0 + bounds.x1) / 2, (bounds.y0 + bounds.y1) / 2), along, across, CELL_SIZE)
    length, width = (max(1, math.ceil(2 * half - 1e-9)) for half in middle.area_to_cells(bounds)[2:])
    if length * width > MAX_CELLS or length > 1_000_000:
        raise InputError(
            f"Its people are spread over {bounds.text}, which is too large a floor. "
            "The unit of length may be wrong, or a row damaged."
        )
    placement = middle._replace(corner=middle.to_metres(-length / 2, -width / 2))
    outline = tuple(tuple(placement.to_cells(*point) for point in ring) for ring in tracks.outline)
    plan = FloorPlan(width, length, CELL_SIZE, tracks.step_duration, "recorded", 1.0, hops=False)
    return placement, replace(plan, outline=outline)
