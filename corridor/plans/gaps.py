"""The doors, passages and exits of a floor, as lines from wall to wall. All in metres."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from corridor.errors import Stop, check
from corridor.plans.shapes import Points, parts_of, polylines_in, segments_in

ASSUMED_DOOR = 1.0  # the width of an exit in a wall that is drawn without an opening
ASSUMED_AREA = 1.3  # the side of an exit on open floor
_NARROWEST_DOOR = 0.5
_WIDEST = 2.5  # whole cells change a wider passage by less than a fifth
_WIDEST_BESIDE_A_WALL = 1.6  # between the end of one wall and the side of another, more is a corridor
_THICKEST_WALL = 0.8
_LONGEST_PILLAR_OUTLINE = 3.3
_NEAR = 0.6  # a point this close to a wall means that wall

Faces = tuple[float, float] | None
"""Where the two faces of a wall that ends at a gap lie, measured through the gap; None if it does not end."""


@dataclass(frozen=True, eq=False)
class Gap:
    """The line across a door or a passage."""

    start: Points
    end: Points
    depth: float = 0.01
    """The thickness of a door's wall."""

    @property
    def width(self) -> float:
        return float(np.hypot(*(self.end - self.start)))

    @property
    def middle(self) -> Points:
        return (self.start + self.end) / 2

    @property
    def along(self) -> Points:
        """The unit vector from start to end."""
        return (self.end - self.start) / self.width

    @property
    def through(self) -> Points:
        """A unit vector in which people pass."""
        return self.along[::-1] * (-1, 1)

    @property
    def line(self) -> Geometry:
        return shapely.LineString([self.start, self.end])

    def shifted(self, shift: Points) -> "Gap":
        return Gap(self.start + shift, self.end + shift, self.depth)

    def widened(self, each_end: float) -> "Gap":
        return Gap(self.start - each_end * self.along, self.end + each_end * self.along, self.depth)

    def area(self, beyond: float = 0.0) -> Geometry:
        """The rectangle that it takes out of its wall, and so much more before and behind."""
        return self.line.buffer(self.depth / 2 + beyond, cap_style="flat")

    def wall_ends(self, walls: Geometry) -> list[Faces]:
        """The faces of the walls that end at its start and at its end."""
        jambs = [(self.start, -self.along), (self.end, self.along)]
        return [_wall_end(walls, point, inward, self.through) for point, inward in jambs]

    def in_its_wall(self, ends: list[Faces]) -> "Gap":
        """The gap in the middle of the thinner wall that ends at it, and as deep as that is thick."""
        near, far = min(filter(None, ends), key=np.ptp, default=(-0.005, 0.005))
        return Gap(self.start, self.end, far - near).shifted((near + far) / 2 * self.through)


def _wall_end(walls: Geometry, point: Points, inward: Points, sideways: Points) -> Faces:
    """Measure a wall across, at several depths behind a point on it."""
    nearby = shapely.make_valid(shapely.clip_by_rect(walls, *(point - 2), *(point + 2)))

    def faces_at(depth: float) -> Points:
        centre = point + depth * inward
        across = shapely.linestrings([centre - sideways, centre + sideways])
        pieces = shapely.get_parts(shapely.intersection(across, nearby))
        pieces = pieces[shapely.dwithin(pieces, shapely.points(centre), 0.025)]
        offsets = (shapely.get_coordinates(pieces) - centre) @ sideways
        return np.array([offsets.min(), offsets.max()]) if len(pieces) else np.zeros(2)

    faces = faces_at(0.08)
    thickness = np.ptp(faces)
    if not 0 < thickness <= _THICKEST_WALL or np.ptp(faces_at(0.001)) > 1.5 * thickness:
        return None  # it is the side of a wall
    is_corner = thickness > 1.5 * np.ptp(faces_at(0.04))  # it grows thicker further in
    # The short wall between two doors is met from its side, and has a thinner wall behind it, or none.
    is_short_wall = thickness > 0.3 and np.ptp(faces_at(thickness)) < 0.7 * thickness
    return None if is_corner or is_short_wall else tuple(faces)


def _narrow_places(floor: Geometry) -> list[Gap]:
    """The shortest lines from wall to wall whose middles are no nearer to any other wall; narrowest first."""
    shapely.prepare(floor)
    ends = segments_in(floor)
    segments = shapely.linestrings(ends)
    tree = shapely.STRtree(segments)
    points = shapely.points(np.concatenate([ends.mean(axis=1), ends[:, 0]]))
    point, segment = tree.query(points, "dwithin", _WIDEST + 0.001)
    lines = shapely.get_coordinates(shapely.shortest_line(points[point], segments[segment])).reshape(-1, 2, 2)
    widths, middles = np.hypot(*(lines[:, 1] - lines[:, 0]).T), lines.mean(axis=1)
    found = np.argsort(widths.round(6), kind="stable")
    _, firsts = np.unique(np.column_stack([widths, middles])[found].round(2), axis=0, return_index=True)
    found = found[np.sort(firsts)]  # most are found several times
    found = found[(widths[found] > 0.3) & shapely.contains_xy(floor, *middles[found].T)]
    crowded, _ = tree.query(shapely.points(middles[found]), "dwithin", 0.495 * widths[found])
    places = [Gap(*lines[number]) for number in np.delete(found, crowded)]
    return [place for place in places if floor.covers(place.widened(-0.002).line)]  # and cross no thin wall


def doors_of(floor: Geometry, stop: Stop) -> list[Gap]:
    """The narrow places that are openings in a wall, each once."""
    places = _narrow_places(floor)
    walls = floor.envelope.buffer(2, join_style="mitre").difference(floor)
    rings = shapely.get_rings(parts_of(floor))
    pillars = shapely.multilinestrings(rings[shapely.length(rings) < _LONGEST_PILLAR_OUTLINE])
    tree = shapely.STRtree([place.line for place in places])
    doors, covered = [], set[int]()
    for number, place in enumerate(places):
        check(stop)
        if number in covered or place.width < _NARROWEST_DOOR:
            continue
        faces = place.wall_ends(walls)
        ends = shapely.points([place.start, place.end])[[bool(each) for each in faces]]
        in_wall = not shapely.dwithin(pillars, ends, 0.01).all()
        if in_wall and (all(faces) or place.width <= _WIDEST_BESIDE_A_WALL):
            doors.append(door := place.in_its_wall(faces))
            covered.update(tree.query(door.widened(-0.3 * door.width).area(0.25), "intersects"))
    return doors


def passages_of(floor: Geometry) -> list[Gap]:
    """One narrow place for each passage of a floor."""
    places = _narrow_places(floor)
    middles = shapely.points(np.reshape([place.middle for place in places], (-1, 2)))
    tree, edge = shapely.STRtree(middles), floor.boundary
    passages, covered = [], set[int]()
    for number, place in enumerate(places):
        if number in covered:
            continue
        passages.append(place)
        covered.update(tree.query(middles[number], "dwithin", max(0.6, place.width)))
        axis = shapely.LineString([place.middle + way * 50 * place.through for way in (-1, 1)])
        others = tree.query(axis, "dwithin", 0.1 * place.width)
        # It is the same passage if the walls keep their distance all the way there.
        ways = shapely.points(np.linspace(place.middle, shapely.get_coordinates(middles[others]), 7))
        covered.update(others[(abs(shapely.distance(ways, edge) / place.width - 0.5) < 0.06).all(axis=0)])
    return passages


def exit_at(point: Geometry, floor: Geometry, drawn: list[Gap]) -> tuple[Gap | Geometry, bool]:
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
    if depth and wall.width <= _WIDEST:
        depth = depth if depth <= _THICKEST_WALL else wall.depth  # a shallow one is the recess of a door
        return wall.in_its_wall([(0, depth)]), False
    half = ASSUMED_DOOR / 2
    position = wall.line.project(point)
    if wall.width >= ASSUMED_DOOR:  # it is not, on a curve
        position = np.clip(position, half, wall.width - half)
    middle = wall.start + position * wall.along
    return Gap(middle - half * wall.along, middle + half * wall.along), True


def _nearest_wall(point: Geometry, floor: Geometry) -> tuple[Gap, float]:
    """The nearest straight piece of the floor's edge; and the depth of the dead end that it closes, or 0."""
    rings = polylines_in(shapely.orient_polygons(floor.simplify(0.002)))
    corners = min(rings, key=lambda ring: shapely.LineString(ring).distance(point))
    sides = shapely.linestrings(np.stack([corners[:-1], corners[1:]], axis=1))
    first = int(shapely.distance(sides, point).argmin())
    before, start, end, after = corners[:-1].take(range(first - 1, first + 3), axis=0, mode="wrap")
    wall = Gap(start, end)
    neighbours = np.array([before - start, after - end])
    depths = neighbours @ wall.through
    is_dead_end = wall.width > _NEAR and (depths > 0.7 * np.hypot(*neighbours.T)).all()
    return wall, depths.min() if is_dead_end else 0.0
