"""Reading a DXF or WKT file into a `Sheet`."""

import re
from pathlib import Path

import numpy as np
import shapely

from corridor.errors import InputError, Progress
from corridor.files.kinds import Kind, require
from corridor.files.text import decode
from corridor.plans.shapes import polygons_in
from corridor.plans.sheet import MAX_BYTES, MAX_POINTS, SMALLER_FILE, Layer, Sheet

_WKT = re.compile(r"\b(?:GEOMETRYCOLLECTION|MULTIPOLYGON|POLYGON|(?:MULTI)?LINESTRING)\b", re.IGNORECASE)
_PICTURES = (b"\x89PNG", b"\xff\xd8\xff")
_FARTHEST = 1e12


def plan_bytes(path: str) -> bytes:
    """The content of a plan's file. Refuses other kinds of file, and one that is too large."""
    require(path, Kind.PLAN)
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{Path(path).name} is over the limit of {MAX_BYTES // 10**6} MB. {SMALLER_FILE}")
    return data


def is_picture(path: str) -> bool:
    """Whether a file is named as a PNG or JPEG."""
    return Path(path).suffix.lower() in (".png", ".jpg", ".jpeg")


def read_sheet(path: str, progress: Progress | None = None) -> Sheet:
    """The lines of a DXF or WKT file. `progress` is there for `in_child`."""
    data, name = plan_bytes(path), Path(path).name.encode(errors="replace").decode()
    if is_picture(path) or data.startswith(_PICTURES):
        raise InputError(
            f"{name} is a picture, which can only be traced.",
            f"Open it in the window, with: corridor {path}",
            "Give it a name that ends in .png or .jpg, and open it again.",
        )
    start = decode(data[:1000])
    if name.lower().endswith(".wkt") or (_WKT.search(start) and "SECTION" not in start):
        sheet = _read_wkt(name, decode(data))
    else:
        from corridor.plans.dxf import read_dxf  # ezdxf takes long to load

        sheet = read_dxf(name, data)
    points = shapely.get_coordinates(sheet.shapes(list(sheet.layers)))
    if not len(points):
        raise InputError(f"{name} has no lines. Export the storey's model space again, as a 2D drawing.")
    if not (np.abs(points) < _FARTHEST).all():
        raise InputError(f"{name} is damaged: it has coordinates that are no usable number. Export it again.")
    if len(points) > MAX_POINTS:
        raise InputError(f"{name} has {len(points):,} points; the limit is {MAX_POINTS:,}. {SMALLER_FILE}")
    return sheet


def _read_wkt(name: str, text: str) -> Sheet:
    """Polygons are the walkable area, and loose lines are walls. A file may list several geometries."""
    text = re.sub(r"SRID=\d+;|\"|^\s*#.*", "", text, flags=re.IGNORECASE | re.MULTILINE)
    if text.upper().count("GEOMETRYCOLLECTION") > 1000:
        raise InputError(f"{name} has over 1,000 geometry collections. Save it as one MULTIPOLYGON.")
    try:
        with np.errstate(invalid="ignore", over="ignore"):
            shapes = shapely.force_2d(shapely.from_wkt(re.split(r"(?<=\))\s*(?=[A-Za-z])", text.strip())))
            areas = polygons_in(shapely.make_valid(shapes, method="structure"))
    except (shapely.errors.ShapelyError, NotImplementedError) as error:
        cause = str(error).removeprefix("ParseException: ").strip()[:100]
        raise InputError(
            f"{name} is damaged, or is not WKT: {cause}. It should hold the walkable area in metres, "
            "such as POLYGON ((0 0, 9 0, 9 6, 0 6, 0 0))."
        ) from None
    parts = shapely.get_parts(shapely.get_parts(shapes))
    lines = [part for part in parts if part.geom_type == "LineString" and not part.is_empty]
    layers = {"walkablearea": Layer(fills=areas), "obstacles" if areas else "walls": Layer(lines)}
    return Sheet(name, {key: layer for key, layer in layers.items() if layer.lines or layer.fills}, "m")
