"""What a DXF or WKT file holds, in the file's own coordinates."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import shapely
from shapely import Geometry

from corridor.errors import InputError, Progress, suggestion
from corridor.files.kinds import Kind, require
from corridor.files.text import decode
from corridor.plans.shapes import parts_of
from corridor.scenario.wording import shortened

MAX_BYTES = 50_000_000
PICTURES = (".png", ".jpg", ".jpeg")
_WALL_NAMES = (r"(?i)\bA-WALL\b", r"(?i)wall|wand|wände|mauer|\bmur|pared")  # the standard name comes first
_COLUMN_NAMES = r"(?i)\bcols\b|column|pillar|stütze"
_ANNOTATION_NAMES = r"(?i)dim|te?xt|anno|iden\b|\btag|label|beschrift|bema"


@dataclass
class Sheet:
    """A plan as it was drawn. A WKT file gives a sheet with only a walkable area."""

    name: str
    layers: dict[str, list[Geometry]]
    """The lines of each layer, and polygons for its filled shapes."""
    stated_unit: str | None = None
    hidden: set[str] = field(default_factory=set)
    """The layers that are taken for walls only on request."""
    head_counts: list[tuple[Geometry, int]] = field(default_factory=list)
    """JuPedSim's labels `number=…`, each with its point."""

    def layers_for(self, role: str) -> list[str]:
        """JuPedSim's layers for walkablearea, obstacles, exits or distributions."""
        return [name for name in self.layers if name.lower().removeprefix("jps-") == role]

    def likely_walls(self) -> list[str]:
        """The layers whose names say that they bound the floor, or else the only layer."""
        if walkable := self.layers_for("walkablearea"):
            return walkable + self.layers_for("obstacles")
        shown = [name for name in self.layers if name not in self.hidden]
        drawn = [name for name in shown if not re.search(_ANNOTATION_NAMES, short_name(name))]
        for pattern in _WALL_NAMES:
            if named := [name for name in drawn if re.search(pattern, name)]:
                return [name for name in drawn if name in named or re.search(_COLUMN_NAMES, name)]
        return shown if len(shown) == 1 else []

    def wall_layers(self, names: Iterable[str] | None) -> list[str]:
        """The layers that are named, in any case and with or without a prefix; by default the likely ones."""
        known = sorted(set(map(short_name, self.layers)))
        found = self.likely_walls() if names is None else []
        for name in names or ():
            matches = [key for key in self.layers if name.lower() in (key.lower(), short_name(key).lower())]
            if not matches:
                raise InputError(f"{self.name} has no layer {name!r} with lines. {suggestion(name, known)}")
            found += matches
        if not found:
            in_command = f"Name them with --layers A,B. It has: {shortened(', '.join(known), 1000)}."
            raise InputError(f"Which layers of {self.name} are walls?", in_command, "Tick them in the list.")
        return found

    def shapes(self, names: Iterable[str]) -> Geometry:
        """All that these layers hold."""
        return shapely.GeometryCollection([shape for name in names for shape in self.layers[name]])


def short_name(layer: str) -> str:
    """A layer's name without the drawing that it was referenced from."""
    return re.split(r"\$\d+\$|\|", layer)[-1]


def plan_bytes(path: str) -> bytes:
    """The content of a plan's file. Refuses other kinds of file, and one that is too large."""
    require(path, Kind.PLAN)
    try:
        with Path(path).expanduser().open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{path} is over the limit of {MAX_BYTES // 10**6} MB. Save one storey alone.")
    return data


def read_sheet(path: str, progress: Progress | None = None) -> Sheet:
    """The lines of a DXF or WKT file. `progress` is what `in_child` passes."""
    data, name = plan_bytes(path), Path(path).name.encode(errors="replace").decode()
    if name.lower().endswith(PICTURES):
        raise InputError(f"{name} is a picture, which can only be traced. Open it in the window.")
    if name.lower().endswith(".wkt") or re.match(r"\s*(SRID|POLY|MULTI|GEOM)", decode(data[:100]).upper()):
        sheet = Sheet(name, _wkt_layers(name, decode(data)), "m")
    else:
        from corridor.plans.dxf import read_dxf  # ezdxf takes long to load

        sheet = Sheet(name, *read_dxf(name, data))
    sheet.layers = {key: shapes for key, shapes in sorted(sheet.layers.items()) if shapes}
    if not sheet.layers:
        raise InputError(f"{name} has no lines. Export the storey's model space again, as a 2D drawing.")
    if not (np.abs(shapely.get_coordinates(sheet.shapes(sheet.layers))) < 1e12).all():
        raise InputError(f"{name} is damaged: it has coordinates that are no usable number. Export it again.")
    return sheet


def _wkt_layers(name: str, text: str) -> dict[str, list[Geometry]]:
    """Polygons are the walkable area, and lines are walls. A file may list several geometries."""
    text = re.sub(r"SRID=\d+;|\"|^\s*#.*", "", text, flags=re.IGNORECASE | re.MULTILINE)
    try:
        if text.upper().count("COLLECTION") > 1000:  # deep nesting crashes the parser
            raise ValueError("it has over 1,000 geometry collections")
        with np.errstate(all="ignore"):
            parts = parts_of(shapely.from_wkt(re.split(r"(?<=\))\s*(?=[A-Za-z])", text.strip())))
    except (shapely.errors.ShapelyError, NotImplementedError, ValueError) as error:
        raise InputError(
            f"{name} is damaged, or is not WKT: {shortened(str(error).strip(), 100)}. It should hold the "
            "walkable area in metres, such as POLYGON ((0 0, 9 0, 9 6, 0 6, 0 0))."
        ) from None
    lines, areas = (list(shapely.force_2d(parts[shapely.get_dimensions(parts) == n])) for n in (1, 2))
    return {"walkablearea": areas, "obstacles" if areas else "walls": lines}
