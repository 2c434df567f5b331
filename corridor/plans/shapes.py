"""Small steps of geometry that several parts of the import need."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry

Points = NDArray[np.float64]


def parts_of(shapes: Any) -> NDArray[np.object_]:
    """The single points, lines and polygons in any nesting of collections."""
    parts = shapely.get_parts(shapes)
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    return parts[~shapely.is_empty(parts)]


def polygons_in(shapes: Any) -> list[Geometry]:
    return [part for part in parts_of(shapes) if part.geom_type == "Polygon"]


def polylines_in(shapes: Any) -> list[Points]:
    """The points of each line, and of each outline of a polygon."""
    parts = parts_of(shapes)
    lines = parts[shapely.get_dimensions(parts) == 1]
    return [shapely.get_coordinates(line) for line in (*lines, *shapely.get_rings(parts))]


def segments_in(shapes: Any) -> Points:
    """Every straight piece of the lines and outlines; indexed [segment, end, axis]."""
    pieces = [np.stack([line[:-1], line[1:]], axis=1) for line in polylines_in(shapes)]
    return np.concatenate([np.empty((0, 2, 2)), *pieces])


def grown(shape: Geometry, distance: float) -> Geometry:
    """A shape made larger, or smaller, with its corners kept sharp."""
    return shape.buffer(distance, cap_style="square", join_style="mitre")


def moved(shape: Any, matrix: NDArray) -> Any:
    """Shapes after the affine map that a 3 × 3 matrix describes."""
    return shapely.transform(shape, lambda points: points @ matrix[:2, :2].T + matrix[:2, 2])


def placing(metres_per_unit: float, turn: float) -> Points:
    """The matrix that scales and turns a drawing. It also flips it, since lanes count downwards."""
    cos, sin = metres_per_unit * np.cos(np.radians(turn)), metres_per_unit * np.sin(np.radians(turn))
    return np.array([[cos, -sin, 0], [-sin, -cos, 0], [0, 0, 1]])


def within(shapes: Geometry, frame: Geometry | None) -> Geometry:
    """What lies in a frame, if there is one."""
    if frame is None:
        return shapes
    parts = shapely.make_valid(parts_of(shapes))
    return shapely.GeometryCollection(list(parts_of(shapely.intersection(parts, frame))))
