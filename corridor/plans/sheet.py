"""What a plan's file holds, in the file's own coordinates."""

import re
from dataclasses import dataclass, field

import shapely
from shapely import Geometry

UNITS = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": 0.0254, "ft": 0.3048}
"""Metres for each unit of a drawing."""
UNIT_NAMES = {"mm": "Millimetres", "cm": "Centimetres", "m": "Metres", "in": "Inches", "ft": "Feet"}
MAX_BYTES = 50_000_000
MAX_ENTITIES = 200_000
MAX_NESTING = 16
MAX_POINTS = 2_000_000
SMALLER_FILE = "Save a copy with only this storey's walls, and open that."
SWINGS = " (door swings)"
"""Ends the name of the layer into which another layer's door symbols are moved."""

_JUPEDSIM = re.compile(r"(?:jps-)?(walkablearea|obstacles|exits|distributions)", re.IGNORECASE)
_WALL_NAMES = (r"\bA-WALL\b", r"wall|wand|wände|mauer|\bmur|pared|column")
"""The standard name of a layer of walls, and then words that such layers have in their names."""


@dataclass
class Layer:
    """The lines of one layer, and its filled shapes such as hatches."""

    lines: list[Geometry] = field(default_factory=list)
    fills: list[Geometry] = field(default_factory=list)
    hidden: bool = False


@dataclass
class Sheet:
    """A plan as it was drawn. A WKT file gives a sheet with only a walkable area."""

    name: str
    layers: dict[str, Layer] = field(default_factory=dict)
    stated_unit: str | None = None
    """The unit in the file's header, which is often wrong."""
    head_counts: list[tuple[Geometry, int]] = field(default_factory=list)
    """JuPedSim's labels `number=…`, each with its point."""

    def layers_for(self, role: str) -> list[str]:
        """The names of JuPedSim's layers for walkablearea, obstacles, exits or distributions."""
        matches = filter(None, map(_JUPEDSIM.fullmatch, self.layers))
        return [match[0] for match in matches if match[1].lower() == role]

    @property
    def has_walkable_area(self) -> bool:
        return bool(self.layers_for("walkablearea"))

    def likely_walls(self) -> tuple[str, ...]:
        """The layers whose names say that they bound the floor, or else the only layer."""
        if self.has_walkable_area:
            return (*self.layers_for("walkablearea"), *self.layers_for("obstacles"))
        shown = [name for name, layer in self.layers.items() if not (layer.hidden or name.endswith(SWINGS))]
        for pattern in _WALL_NAMES:
            if named := [name for name in shown if re.search(pattern, name, re.IGNORECASE)]:
                return tuple(named)
        return tuple(shown) if len(shown) == 1 else ()

    def shapes(self, names: tuple[str, ...] | list[str]) -> Geometry:
        """The lines and fills of some layers, as one collection."""
        layers = [self.layers[name] for name in names]
        return shapely.GeometryCollection([shape for layer in layers for shape in layer.lines + layer.fills])


def short_name(layer: str) -> str:
    """A layer's name without the drawing that it was referenced from."""
    return re.split(r"\$\d+\$|\|", layer)[-1]
