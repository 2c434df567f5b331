"""The exits of a plan: those that it has, and those that someone means by a point. All in metres."""

import numpy as np
import shapely
from shapely import Geometry

from corridor.errors import InputError
from corridor.plans.changes import marked
from corridor.plans.cutting import CutFloor
from corridor.plans.grid import cells_in
from corridor.plans.openings import THICKEST_WALL, WIDEST_OPENING, Gap
from corridor.plans.placed import PlacedPlan
from corridor.plans.shapes import polylines_in
from corridor.scenario import Door, PlanNote

ASSUMED_DOOR = 1.0
ASSUMED_AREA = 1.3
"""The width of an exit that is not drawn: of a door in a wall, and of a square on open floor."""
FARTHEST = 3.0
"""A point may lie this far outside the floor."""
_NEAR = 0.6


def find_exits(
    plan: PlacedPlan, drawn: list[Gap], cell_size: float
) -> tuple[list[Gap], list[Geometry], list[PlanNote]]:
    """The exits that are doors, those that are areas, and a note on each kind whose size is assumed."""
    exits: dict[Gap | Geometry, bool] = {}
    for shape in plan.exits():
        area = shape.intersection(plan.floor)
        if area.area:
            exits[area] = False
            continue
        point = shape.centroid  # also of an area that lies outside, as before a door
        if plan.floor.distance(point) > FARTHEST:
            cause = f"The exit at {plan.point_text(point.coords[0])} is not on the floor."
            raise InputError(cause, plan.reach_text(), "Click it again to remove it.")
        found, is_assumed = _exit_at(point, plan.floor, drawn)
        exits[found] = is_assumed
    doors = [found for found in exits if isinstance(found, Gap)]
    areas = [found for found in exits if not isinstance(found, Gap)]
    notes = []
    if middles := [door.middle for door in doors if exits[door]]:
        text = f"An exit in a wall that is drawn without an opening is taken to be {ASSUMED_DOOR:g} m wide."
        notes.append(marked(text, middles, cell_size))
    if middles := [area.centroid.coords[0] for area in areas if exits[area]]:
        text = f"An exit on open floor is taken to be a square of {ASSUMED_AREA:g} m."
        notes.append(marked(text, middles, cell_size))
    return doors, areas, notes


def area_doors(areas: list[Geometry], cut: CutFloor, cell_size: float) -> list[Door]:
    """An exit of whole cells for each area. One that is thinner than a cell takes the nearest cells."""
    taken = np.zeros(np.add(cut.free.shape, 2), np.bool_)
    for _, doorway in cut.doors.values():
        taken[doorway.index] = True
    taken = taken[1:-1, 1:-1]
    doors = []
    for area in areas:
        for margin in np.array([0, 0.25, 0.5, 1]) * cell_size:
            lanes, columns = np.nonzero(
                cells_in(area.buffer(margin), taken.shape, cell_size) & cut.free & ~taken
            )
            if len(lanes) >= 0.6 * area.area / cell_size**2:
                break
        if len(lanes):
            window = slice(lanes.min(), lanes.max() + 1), slice(columns.min(), columns.max() + 1)
            if not (taken & cut.free)[window].any():
                taken[window] = True
                doors.append(Door(area=(columns.min(), lanes.min(), np.ptp(columns) + 1, np.ptp(lanes) + 1)))
    return doors


def _exit_at(point: Geometry, floor: Geometry, drawn: list[Gap]) -> tuple[Gap | Geometry, bool]:
    """The door or the area for a point, and whether its size is assumed.

    That is a drawn opening nearby, else the end of a corridor, else a door in a wall nearby, else a square.
    """
    outside = floor.distance(point)
    nearest = min(drawn, key=lambda opening: opening.line.distance(point), default=None)
    if nearest and nearest.line.distance(point) <= outside + _NEAR + 0.2:
        return nearest, False
    if not outside and floor.boundary.distance(point) > _NEAR:
        return point.buffer(ASSUMED_AREA / 2, cap_style="square"), True
    wall, depth = _nearest_wall(point, floor)
    if depth and wall.width <= WIDEST_OPENING:
        depth = depth if depth <= THICKEST_WALL else wall.depth  # a shallow one is the recess of a door
        shift = depth / 2 * wall.through
        return Gap(wall.start + shift, wall.end + shift, depth), False
    half = ASSUMED_DOOR / 2
    position = wall.line.project(point)
    if wall.width >= ASSUMED_DOOR:  # it is not, on a curve
        position = np.clip(position, half, wall.width - half)
    middle = wall.start + position * wall.along
    return Gap(middle - half * wall.along, middle + half * wall.along), True


def _nearest_wall(point: Geometry, floor: Geometry) -> tuple[Gap, float]:
    """The nearest straight piece of the floor's edge; and the depth of the dead end that it closes, or 0."""
    rings = polylines_in(shapely.orient_polygons(floor.simplify(0.004)))
    corners = min(rings, key=lambda ring: shapely.LineString(ring).distance(point))
    first = int(
        shapely.distance(shapely.linestrings(np.stack([corners[:-1], corners[1:]], 1)), point).argmin()
    )
    before, start, end, after = corners[:-1].take(range(first - 1, first + 3), axis=0, mode="wrap")
    wall = Gap(start, end)
    sides = np.array([before - start, after - end])
    depths = sides @ wall.through
    is_dead_end = wall.width > _NEAR and (depths > 0.7 * np.hypot(*sides.T)).all()
    return wall, depths.min() if is_dead_end else 0.0
