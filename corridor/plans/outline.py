"""Where people can walk: a drawing's walkable area, or the space that its walls enclose. All in metres."""

import numpy as np
import shapely
from shapely import Geometry

from corridor.plans.openings import Gap, in_its_wall, wall_end
from corridor.plans.shapes import grown, parts_of, polygons_in, segments_in

LINE_THICKNESS = 0.02
"""A wall that is drawn as one line is this thick."""
SLIT = 0.38
"""No one passes a narrower gap. This also fills a wall that is drawn as two lines."""
_SMALL_GAP, _WIDE_GAPS = 2.6, (6.0, 20.0)
_SMALLEST_ROOM = 0.75
"""A closed space that is nowhere wider is a pillar, or the inside of a wall."""


def main_angle(shapes: Geometry) -> float:
    """The turn in degrees, from -45 to 45, that lays most of the lines along the axes; 0 if none does."""
    steps = np.diff(segments_in(shapes), axis=1)[:, 0]
    lengths, angles = np.hypot(*steps.T), np.degrees(np.arctan2(steps[:, 1], steps[:, 0]))

    def off(angle: float) -> np.ndarray:
        return (angles - angle + 45) % 90 - 45

    peak = max(range(-45, 45), key=lambda angle: lengths[np.abs(off(angle)) < 1].sum())
    near = np.abs(off(peak)) < 1
    if lengths[near].sum() <= 0.4 * lengths.sum():
        return 0.0
    angle = peak + np.quantile(off(peak)[near], 0.5, weights=lengths[near], method="inverted_cdf")
    return -round(float(angle), 3) if abs(angle) > 0.2 else 0.0


def areas_in(shapes: Geometry) -> list[Geometry]:
    """One polygon for each fill, each closed line, and each ring that loose lines form."""
    parts = parts_of(shapes)
    lines = [part for part in parts if part.geom_type == "LineString"]
    rings = [line for line in lines if line.is_closed and len(line.coords) > 3]
    closed = shapely.make_valid([shapely.Polygon(ring) for ring in rings], method="structure")
    loose = shapely.union_all([line for line in lines if not line.is_closed], grid_size=0.001)
    return polygons_in([*parts, *closed, shapely.polygonize([loose])])


def walkable_area(shapes: Geometry) -> Geometry:
    """The area within the outlines of JuPedSim's layer. An outline within another is a hole."""
    parts = parts_of(shapes)
    lines = parts[shapely.get_dimensions(parts) == 1]
    # An outline that was left open by mistake is closed; loose straight lines join up by themselves.
    lines = [
        shapely.LinearRing(line.coords) if len(line.coords) > 3 and len(lines) == 1 else line
        for line in lines
    ]
    enclosed = shapely.build_area(shapely.union_all(lines, grid_size=0.001)) if lines else None
    return shapely.union_all([*polygons_in(parts), enclosed])


def solid(shapes: Geometry) -> Geometry:
    """Lines and fills as one area."""
    parts = shapely.simplify(parts_of(shapes), 0.004)
    half = np.where(shapely.get_dimensions(parts) == 2, 0, LINE_THICKNESS / 2)
    return shapely.union_all(shapely.buffer(parts, half, cap_style="flat", join_style="mitre"))


def without_slits(floor: Geometry) -> Geometry:
    """The part of a floor that a person fits into. Closed pillars and the insides of walls fall away."""
    roomy = grown(grown(floor, -SLIT / 2), SLIT / 2 + 0.001)
    pieces = polygons_in(floor.intersection(roomy).simplify(0.003))
    rooms = [piece for piece in pieces if not piece.buffer(-_SMALLEST_ROOM / 2).is_empty]
    return shapely.MultiPolygon(rooms or pieces)


def enclosed_floor(walls: Geometry) -> tuple[Geometry, list[Gap]]:
    """The floor within walls, and the gaps in the outer wall, which may be doors or windows."""
    walls = walls.union(grown(grown(walls, SLIT / 2), -SLIT / 2)).simplify(0.003)
    holes = [shapely.Polygon(ring) for part in polygons_in(walls) for ring in part.interiors]
    walls = shapely.union_all([walls, *(hole for hole in holes if hole.buffer(-_SMALLEST_ROOM / 2).is_empty)])
    envelope = _envelope(walls, _SMALL_GAP)
    # A wider gap is sealed only if a wall ends at it. Otherwise it is a yard, or parts two storeys.
    for widest in _WIDE_GAPS:
        gaps = _gaps(_envelope(envelope, widest), envelope)
        seals = [gap.line for gap in gaps if any(wall_end(walls, *jamb) for jamb in gap.jambs())]
        if seals:
            envelope = _envelope(envelope.union(solid(shapely.MultiLineString(seals))), _SMALL_GAP)
    if envelope.area - walls.area < 0.05 * walls.convex_hull.area:  # such as two sides of a street
        envelope = walls.convex_hull
    floor = without_slits(envelope.difference(walls))
    gaps = [gap for gap in _gaps(floor, walls) if gap.width > SLIT]
    gaps = [in_its_wall(gap, [wall_end(walls, *jamb) for jamb in gap.jambs()]) for gap in gaps]
    return without_slits(floor.difference(shapely.union_all([gap.area() for gap in gaps]))), gaps


def _envelope(walls: Geometry, widest_gap: float) -> Geometry:
    """The walls with all that they enclose, once gaps up to a width are closed."""
    swollen = polygons_in(grown(walls, widest_gap / 2))
    filled = shapely.union_all([shapely.Polygon(part.exterior) for part in swollen])
    return grown(filled, -widest_gap / 2).union(walls).simplify(0.003)


def _gaps(area: Geometry, walls: Geometry) -> list[Gap]:
    """The straight stretches of an area's outline that do not run along walls."""
    bare = shapely.line_merge(area.boundary.difference(grown(walls, 0.005))).simplify(0.03)
    gaps = [Gap(*ends) for ends in segments_in(bare)]
    return [gap.widened(0.005) for gap in gaps if gap.width > 0.1]
