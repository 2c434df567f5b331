"""Where people can walk: a drawing's walkable area, or the space that its walls enclose. All in metres."""

import numpy as np
import shapely
from shapely import Geometry

from corridor.plans.gaps import Gap
from corridor.plans.shapes import grown, parts_of, polygons_in, segments_in

_LINE = 0.004  # the thickness of a wall that is drawn as one line
_NOISE = 0.0005
_SLIT = 0.38  # no one passes a narrower gap; closing those also fills a wall that is drawn as two lines
_SMALL_GAP, _WIDE_GAPS = 2.6, (6.0, 20.0)  # in an outer wall; they are sealed in this order
_LARGEST_SHAFT = 3  # m²; a sealed space up to this size is taken for wall
_SMALLEST_ROOM = 0.75  # a closed space that is nowhere wider is a pillar, or the inside of a wall


def main_angle(shapes: Geometry) -> float:
    """The turn in degrees, from -45 to 45, that lays most of the lines along the axes; 0 if none does."""
    steps = np.diff(segments_in(shapes), axis=1)[:, 0]
    weights = (steps**2).sum(axis=1)  # squared, so that long walls outweigh the strokes that hatch them
    angles = np.degrees(np.arctan2(steps[:, 1], steps[:, 0]))

    def off(angle: float) -> np.ndarray:
        return (angles - angle + 45) % 90 - 45

    peak = max(range(-45, 45), key=lambda angle: weights[np.abs(off(angle)) < 1].sum())
    near = np.abs(off(peak)) < 1
    if weights[near].sum() <= 0.6 * weights.sum():
        return 0.0
    angle = peak + np.quantile(off(peak)[near], 0.5, weights=weights[near], method="inverted_cdf")
    return -round(float(angle), 3) if abs(angle) > 0.2 else 0.0


def areas_in(shapes: Geometry) -> list[Geometry]:
    """One polygon for each fill, each closed line, and each ring that loose lines form."""
    parts = parts_of(shapes)
    lines = [part for part in parts if part.geom_type == "LineString"]
    rings = [line for line in lines if line.is_closed and len(line.coords) > 3]
    closed = shapely.make_valid([shapely.Polygon(ring) for ring in rings], method="structure")
    loose = shapely.union_all([line for line in lines if not line.is_closed], grid_size=0.001)
    return polygons_in([*parts, *closed, shapely.polygonize([loose])])


def walkable_floor(outlines: Geometry, obstacles: Geometry, frame: Geometry | None) -> Geometry:
    """The floor of a JuPedSim drawing or a WKT file. An outline within another is a hole."""
    parts = parts_of(outlines)
    lines = list(parts[shapely.get_dimensions(parts) == 1])
    if len(lines) == 1 and len(lines[0].coords) > 2:  # it may have been left open
        lines = [shapely.LinearRing(lines[0].coords)]
    enclosed = shapely.build_area(shapely.union_all(lines, grid_size=0.001))
    floor = shapely.union_all([enclosed, *shapely.make_valid(polygons_in(parts), method="structure")])
    floor = floor.difference(shapely.union_all([*areas_in(obstacles), _solid(obstacles)]))
    return _without_slits(floor if frame is None else floor.intersection(frame))


def enclosed_floor(lines: Geometry) -> tuple[Geometry, list[Gap]]:
    """The floor within an architect's walls, and the gaps in the outer wall, which are doors or windows."""
    walls = _solid(lines)
    walls = walls.union(grown(grown(walls, _SLIT / 2), -_SLIT / 2)).simplify(_NOISE)
    holes = [shapely.Polygon(ring) for part in polygons_in(walls) for ring in part.interiors]
    walls = shapely.union_all([walls, *(hole for hole in holes if not _is_room(hole))])
    envelope = _envelope(walls, _SMALL_GAP)
    # A wider gap is sealed only if a wall ends at it. Otherwise it is a yard, or parts two storeys.
    for widest in _WIDE_GAPS:
        gaps = _gaps(_envelope(envelope, widest), envelope)
        seals = shapely.MultiLineString([gap.line for gap in gaps if any(gap.wall_ends(walls))])
        envelope = _envelope(envelope.union(_solid(seals)), _SMALL_GAP)
    if envelope.area - walls.area < 0.05 * walls.convex_hull.area:  # such as two sides of a street
        envelope = walls.convex_hull
    floor = _without_slits(envelope.difference(walls))
    gaps = [gap.in_its_wall(gap.wall_ends(walls)) for gap in _gaps(floor, walls) if gap.width > _SLIT]
    return _without_slits(floor.difference(shapely.union_all([gap.area() for gap in gaps]))), gaps


def _solid(shapes: Geometry) -> Geometry:
    """Lines and fills as one area."""
    parts = shapely.simplify(parts_of(shapes), 0.004)
    half = np.where(shapely.get_dimensions(parts) == 2, 0, _LINE / 2)
    return shapely.union_all(shapely.buffer(parts, half, cap_style="flat", join_style="mitre"))


def _is_room(space: Geometry) -> bool:
    return not space.buffer(-_SMALLEST_ROOM / 2).is_empty


def _without_slits(floor: Geometry) -> Geometry:
    """The part of a floor that a person fits into."""
    roomy = grown(grown(floor, -_SLIT / 2), _SLIT / 2 + _NOISE / 2)
    pieces = polygons_in(floor.intersection(roomy).simplify(_NOISE))
    return shapely.MultiPolygon([p for p in pieces if p.area > _LARGEST_SHAFT and _is_room(p)] or pieces)


def _envelope(walls: Geometry, widest_gap: float) -> Geometry:
    """The walls with all that they enclose, once gaps up to a width are closed."""
    swollen = polygons_in(grown(walls, widest_gap / 2))
    filled = shapely.union_all([shapely.Polygon(part.exterior) for part in swollen])
    return shapely.MultiPolygon(polygons_in(grown(filled, -widest_gap / 2).union(walls).simplify(_NOISE)))


def _gaps(area: Geometry, walls: Geometry) -> list[Gap]:
    """The straight stretches of an area's outline that do not run along walls."""
    bare = shapely.line_merge(area.boundary.difference(grown(walls, _LINE / 2))).simplify(0.2)
    return [gap.widened(_LINE / 2) for ends in segments_in(bare) if (gap := Gap(*ends)).width > 0.1]
