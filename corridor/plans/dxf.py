"""The lines of a DXF file's model space, by layer, with its blocks expanded."""

import io
import logging
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import reduce
from typing import Any

import numpy as np
import shapely
from ezdxf import path, recover
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader
from shapely import Geometry

from corridor.errors import InputError
from corridor.plans.shapes import polygons_in

MAX_ENTITIES = 200_000
MAX_NESTING = 16
_HEADER_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
_CURVES = ("LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE")
_FILLS = ("HATCH", "MPOLYGON", "SOLID", "TRACE")

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # it reports each small repair


def read_dxf(name: str, data: bytes) -> tuple[Any, ...]:
    """Read a `Sheet`'s layers, stated unit, hidden layers and head counts."""
    try:
        # Counting words takes a moment, where parsing them would take a minute.
        _check_count(name, sum(data.count(f"\n{kind}".encode()) for kind in (*_CURVES, *_FILLS, "INSERT")))
        document = _load(data)
        _check_count(name, _expanded_count(name, document.modelspace(), {}, 0))
        return _contents(document)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # on a damaged file, ezdxf raises errors of every kind
        cause = " ".join(str(error).split())[:120].rstrip(".") or "it ends too early"
        raise InputError(f"{name} is damaged, or is not a DXF file: {cause}. Export it again.") from None


def _load(data: bytes) -> Drawing:
    if data.startswith(b"AutoCAD Binary DXF"):
        return Drawing.load(binary_tags_loader(data))
    if b"EOF" not in data[-1000:]:  # `recover` would give half a plan without a word
        raise ValueError("its end is missing")
    lines = data.removeprefix(b"\xef\xbb\xbf").splitlines()
    return recover.read(io.BytesIO(b"".join(line.rstrip() + b"\n" for line in lines)))[0]


def _check_count(name: str, count: int) -> None:
    if count > MAX_ENTITIES:
        raise InputError(f"{name} is over the limit of {MAX_ENTITIES:,} entities. Save one storey alone.")


def _expanded_count(name: str, entities: Iterable[Any], known: dict[str, int], depth: int) -> int:
    """How many entities there are once every block is expanded. `known` keeps each block's count."""
    if depth > MAX_NESTING:
        raise InputError(
            f"{name} has blocks nested over {MAX_NESTING} deep, or a block that holds itself. "
            "Explode its blocks in the CAD program, and save it again."
        )
    count = 0
    for entity in entities:
        if entity.dxftype() == "INSERT":
            if entity.dxf.name not in known:
                known[entity.dxf.name] = _expanded_count(name, entity.block() or (), known, depth + 1)
            count += max(1, known[entity.dxf.name]) * entity.mcount
        else:
            count += 1
    return count


def _expanded(entities: Iterable[Any], outer_layer: str = "0") -> Iterator[tuple[str, Any]]:
    """Each plain entity with its layer. Within a block, layer 0 stands for the layer of the block."""
    for entity in entities:
        if not entity.dxf.is_supported("layer") or entity.dxf.get("invisible", 0):
            continue
        layer = outer_layer if entity.dxf.layer == "0" else entity.dxf.layer
        if entity.dxftype() == "INSERT" and entity.block() is not None:
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from _expanded(copy.virtual_entities(), layer)
        elif entity.dxftype() == "MLINE":
            yield from _expanded(entity.virtual_entities(), layer)
        else:
            yield layer.encode(errors="replace").decode(), entity


def _contents(document: Drawing) -> tuple[Any, ...]:
    layers: dict[str, list[Geometry]] = defaultdict(list)
    sectors: dict[str, list[Geometry]] = defaultdict(list)
    head_counts = []
    for layer, entity in _expanded(document.modelspace()):
        kind = entity.dxftype()
        if kind in _FILLS:
            layers[layer] += _fill(entity)
        elif kind in _CURVES and (line := _line(entity)):
            if kind == "LWPOLYLINE" and entity.has_width:
                width = max(entity.dxf.const_width, np.max(entity.get_points("se")))
                layers[layer].append(line.buffer(width / 2, cap_style="flat", join_style="mitre"))
            layers[layer].append(line)
            if kind == "ARC" and 80 <= (entity.dxf.end_angle - entity.dxf.start_angle) % 360 <= 100:
                centre = entity.ocs().to_wcs(entity.dxf.center).vec2
                sectors[layer].append(shapely.Polygon([centre, *line.coords]))
        elif kind in ("TEXT", "MTEXT") and (label := re.search(r"number=(\d{1,7})\b", entity.plain_text())):
            head_counts.append((shapely.Point(entity.dxf.insert.vec2), int(label[1])))
    hidden = {entry.dxf.name for entry in document.layers if entry.is_off() or entry.is_frozen()}
    for layer in sectors:
        layers[layer], layers[f"{layer} (door swings)"] = _split_off_swings(layers[layer], sectors[layer])
        hidden.add(f"{layer} (door swings)")
    return layers, _HEADER_UNITS.get(document.units), hidden, head_counts


def _flattened(curve: path.Path) -> list[tuple[float, float]]:
    """Points along a curve. The unit is not known yet, so the tolerance is a share of its size."""
    size = np.ptp([point.xyz for point in curve.control_vertices()] or [0], axis=0).max()
    return [(point.x, point.y) for point in curve.flattening(size / 2000, segments=2)] if size else []


def _line(entity: Any) -> Geometry | None:
    if entity.dxftype() == "LINE":
        points = [entity.dxf.start.xyz[:2], entity.dxf.end.xyz[:2]]
    elif entity.dxftype() == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh):
        return None
    else:
        points = _flattened(path.make_path(entity))
    if not np.isfinite(points).all():
        raise ValueError("a coordinate is not a number")
    return shapely.LineString(points) if len(set(points)) > 1 else None


def _fill(entity: Any) -> list[Geometry]:
    """The area of a hatch or a solid. An outline within another is a hole."""
    is_hatch = entity.dxftype() in ("HATCH", "MPOLYGON")
    outlines = map(_flattened, path.from_hatch(entity) if is_hatch else [path.make_path(entity)])
    areas = [shapely.make_valid(shapely.Polygon(points)).buffer(0) for points in outlines if len(points) > 3]
    return polygons_in(reduce(shapely.symmetric_difference, areas, shapely.Polygon()))


def _split_off_swings(lines: list[Geometry], sectors: list[Geometry]) -> tuple[list, list]:
    """The other lines, and the door symbols: quarter circles with a leaf from their centre, open or shut."""
    tree = shapely.STRtree(lines)
    shapes, is_swing = tree.geometries, np.zeros(len(lines), np.bool_)
    for sector in sectors:
        hinge, rim = shapely.points(sector.exterior.coords[:2])
        radius = hinge.distance(rim)
        inside = tree.query(sector.buffer(0.08 * radius), "contains")
        inside = inside[shapely.length(shapes[inside]) > 0.8 * radius]
        is_swing[inside] |= shapely.dwithin(shapes[inside], hinge, 0.08 * radius).any()
    return list(shapes[~is_swing]), list(shapes[is_swing])
