"""The narrow places of a floor, and which of them are doors. All in metres."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from corridor.errors import Stop, check
from corridor.plans.shapes import Points, parts_of, segments_in

NARROWEST_DOOR = 0.5
WIDEST_OPENING = 2.5
"""Whole cells change a wider passage by less than a fifth."""
THICKEST_WALL = 0.8
_WIDEST_BESIDE_A_WALL = 1.6
"""Between the end of one wall and the side of another, a wider gap is a corridor and no door."""
_LONGEST_PILLAR_OUTLINE = 3.3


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

    def jambs(self) -> list[tuple[Points, Points]]:
        """Each end, with the direction that leads from it into its wall."""
        return [(self.start, -self.along), (self.end, self.along)]

    def widened(self, each_end: float) -> "Gap":
        return Gap(self.start - each_end * self.along, self.end + each_end * self.along, self.depth)

    def area(self, beyond: float = 0.0) -> Geometry:
        """The rectangle that it takes out of its wall, and so much more before and behind."""
        return self.line.buffer(self.depth / 2 + beyond, cap_style="flat")


def wall_end(walls: Geometry, point: Points, inward: Points) -> tuple[float, float] | None:
    """Where a wall that ends at `point` has its two faces, measured sideways from there.

    None if the point is on a wall's long side, or on a corner, which grows thicker further in.
    """
    sideways = inward[::-1] * (-1, 1)
    nearby = shapely.clip_by_rect(walls, *(point - 1.2), *(point + 1.2))
    if not nearby.is_valid:
        nearby = walls

    def faces_at(depth: float) -> Points:
        centre = point + depth * inward
        pieces = parts_of(shapely.LineString([centre - sideways, centre + sideways]).intersection(nearby))
        pieces = pieces[shapely.dwithin(pieces, shapely.Point(centre), 0.025)]
        offsets = (shapely.get_coordinates(pieces) - centre) @ sideways
        return np.array([offsets.min(), offsets.max()]) if len(pieces) else np.zeros(2)

    faces = faces_at(0.08)
    thickness = np.ptp(faces)
    if not 0 < thickness <= THICKEST_WALL or thickness > 1.5 * np.ptp(faces_at(0.04)):
        return None
    if np.ptp(faces_at(0.008)) > 1.5 * thickness:  # the side of a thin wall, with another behind it
        return None
    # The short wall between two doors is met from its side, and has a thinner wall behind it, or none.
    if thickness > 0.3 and np.ptp(faces_at(thickness)) < 0.7 * thickness:
        return None
    return faces[0], faces[1]


def narrow_places(floor: Geometry) -> list[Gap]:
    """The shortest lines from wall to wall whose middles are no nearer to any other wall; narrowest first."""
    ends = segments_in(floor)
    segments = shapely.linestrings(ends)
    tree = shapely.STRtree(segments)
    points = shapely.points(np.concatenate([ends.mean(axis=1), ends[:, 0]]))
    point, segment = tree.query(points, "dwithin", WIDEST_OPENING + 0.001)
    lines = shapely.get_coordinates(shapely.shortest_line(points[point], segments[segment])).reshape(-1, 2, 2)
    widths, middles = np.hypot(*(lines[:, 1] - lines[:, 0]).T), lines.mean(axis=1)
    on_floor = np.flatnonzero((widths > 0.3) & shapely.contains_xy(floor, *middles.T))
    _, room = tree.query_nearest(shapely.points(middles[on_floor]), return_distance=True, all_matches=False)
    found = on_floor[room > 0.495 * widths[on_floor]]
    return [Gap(*lines[number]) for number in found[np.argsort(widths[found].round(6), kind="stable")]]


def in_its_wall(place: Gap, faces: list[tuple[float, float] | None]) -> Gap:
    """An opening moved to the middle of the thinner of its jambs' walls, which `wall_end` has measured."""
    first, second = faces
    # The first jamb looks the other way, so its sideways is the opposite of `through`.
    spans = filter(None, [first and (-first[1], -first[0]), second])
    near, far = min(spans, key=np.ptp, default=(-0.005, 0.005))
    shift = (near + far) / 2 * place.through
    return Gap(place.start + shift, place.end + shift, far - near)


def doors_of(floor: Geometry, stop: Stop) -> list[Gap]:
    """The narrow places that are openings in a wall, each once."""
    places = narrow_places(floor)
    walls = floor.envelope.buffer(2, join_style="mitre").difference(floor)
    rings = shapely.get_rings(parts_of(floor))
    pillars = shapely.multilinestrings(rings[shapely.length(rings) < _LONGEST_PILLAR_OUTLINE])
    tree = shapely.STRtree([place.line for place in places])
    doors: list[Gap] = []
    covered: set[int] = set()
    for number, place in enumerate(places):
        check(stop)
        if number in covered or place.width < NARROWEST_DOOR:
            continue
        faces = [wall_end(walls, *jamb) for jamb in place.jambs()]
        ends = shapely.points([place.start, place.end])[[bool(each) for each in faces]]
        in_wall = not shapely.dwithin(pillars, ends, 0.01).all()
        if in_wall and (all(faces) or place.width <= _WIDEST_BESIDE_A_WALL):
            doors.append(door := in_its_wall(place, faces))
            covered.update(tree.query(door.widened(-0.3 * door.width).area(0.25), "intersects"))
    return doors


def passages_of(floor: Geometry) -> list[Gap]:
    """One narrow place for each passage of a floor."""
    places = narrow_places(floor)
    middles = shapely.points(np.reshape([place.middle for place in places], (-1, 2)))
    tree, edge = shapely.STRtree(middles), floor.boundary
    passages: list[Gap] = []
    covered: set[int] = set()
    for number, place in enumerate(places):
        if number in covered:
            continue
        passages.append(place)
        covered.update(tree.query(middles[number], "dwithin", max(0.6, place.width)))
        axis = shapely.LineString([place.middle + way * 50 * place.through for way in (-1, 1)])
        for other in tree.query(axis, "dwithin", 0.1 * place.width):
            # It is the same passage if the walls keep their distance all the way there.
            way = shapely.points(np.linspace(place.middle, places[other].middle, 7))
            if (abs(shapely.distance(way, edge) / place.width - 0.5) < 0.06).all():
                covered.add(other)
    return passages
