"""A sheet's floor in metres: scaled, turned, and moved so that its first cell lies at the origin."""

import re
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from corridor.errors import InputError
from corridor.plans import outline
from corridor.plans.choices import PlanChoices, extent
from corridor.plans.openings import Gap
from corridor.plans.shapes import Points, grown, moved
from corridor.plans.sheet import SMALLER_FILE, Sheet

MAX_WALL_POINTS = 100_000
_ALSO_SHOWN = re.compile(r"door|opening|window|glaz|stair|tür|fenster|treppe", re.IGNORECASE)


def placing(metres_per_unit: float, turn: float) -> Points:
    """The matrix that scales and turns a drawing. It also flips it, since lanes count downwards."""
    cos, sin = metres_per_unit * np.cos(np.radians(turn)), metres_per_unit * np.sin(np.radians(turn))
    return np.array([[cos, -sin, 0], [-sin, -cos, 0], [0, 0, 1]])


def _within(shapes: Geometry, frame: Geometry | None) -> Geometry:
    if frame is None:
        return shapes
    parts = shapely.intersection(shapely.get_parts(shapes), frame)
    return shapely.GeometryCollection(list(parts[~shapely.is_empty(parts)]))


def measured_shapes(sheet: Sheet, layers: tuple[str, ...], frame: Geometry | None) -> Geometry:
    """What gives the floor its size: the walkable area if there is one, or else the walls."""
    walkable = [layer for layer in sheet.layers_for("walkablearea") if layer in layers]
    shapes = _within(sheet.shapes(walkable or layers), frame)
    if shapes.is_empty:
        raise InputError("The frame holds no walls.", "Check --frame.", "Drag it round the floor.")
    return shapes


class PlacedPlan:
    """The floor that the chosen layers give, and whatever else of the sheet lies on it."""

    def __init__(
        self, sheet: Sheet, layers: tuple[str, ...], choices: PlanChoices, matrix: Points, cell_size: float
    ) -> None:
        self._sheet, self._choices = sheet, choices
        self.matrix = matrix.copy()
        """From the drawing's coordinates to metres."""
        # Surveyors' coordinates run into millions, where small lengths lose their digits.
        self.matrix[:2, 2] = -np.array(
            moved(measured_shapes(sheet, layers, choices.frame), matrix).bounds[:2]
        )
        floor, gaps = self._find_floor(layers)
        if floor.is_empty:
            raise InputError(
                f"The chosen layers of {sheet.name} enclose no floor.",
                "Check --layers and --length-unit.",
                "Check the layers and the unit.",
            )
        length, width = np.maximum(np.rint(extent(floor) / cell_size), 1).astype(int).tolist()
        self.cells = width, length
        shift = (np.array([length, width]) * cell_size - extent(floor)) / 2 - floor.bounds[:2]
        self.matrix[:2, 2] += shift
        self.floor = shapely.transform(floor, lambda points: points + shift)
        self.gaps = [Gap(gap.start + shift, gap.end + shift, gap.depth) for gap in gaps]
        """In the outer wall."""
        shown = [name for name in sheet.layers if name in layers or _ALSO_SHOWN.search(name)]
        self.lines = _within(self._placed(shown), grown(self.floor.envelope, 0.5))

    def _placed(self, layers: list[str] | tuple[str, ...]) -> Geometry:
        return moved(self._sheet.shapes(layers), self.matrix)

    def _find_floor(self, layers: tuple[str, ...]) -> tuple[Geometry, list[Gap]]:
        sheet, frame = self._sheet, moved(self._choices.frame, self.matrix)
        walkable = [layer for layer in sheet.layers_for("walkablearea") if layer in layers]
        obstacles = self._placed([layer for layer in layers if layer not in walkable])
        walls, outlines = _within(obstacles, frame), self._placed(walkable)
        count = shapely.get_num_coordinates(shapely.simplify([walls, outlines], 0.004)).sum()
        if count > MAX_WALL_POINTS:
            raise InputError(
                f"The walls have {count:,} corners; the limit is {MAX_WALL_POINTS:,}. {SMALLER_FILE}"
            )
        if not walkable:
            return outline.enclosed_floor(outline.solid(walls))
        area = outline.walkable_area(outlines)
        blocked = outline.areas_in(obstacles)
        # A closed outline is an obstacle by itself, and needs no thickness.
        loose = [line for line in shapely.get_parts(obstacles) if not (line.area or line.is_closed)]
        area = area.difference(
            shapely.union_all([*blocked, outline.solid(shapely.GeometryCollection(loose))])
        )
        return outline.without_slits(area if frame is None else area.intersection(frame)), []

    def exits(self) -> list[Geometry]:
        """The plan's own exits, where they touch the floor, and then the user's."""
        own = outline.areas_in(self._placed(self._sheet.layers_for("exits")))
        near = [area for area in own if area.dwithin(self.floor, 0.5)]
        return [*near, *(moved(shape, self.matrix) for shape in self._choices.exits)]

    def starting_areas(self) -> list[tuple[Geometry, int | None]]:
        """JuPedSim's starting areas, each with the head count that is written in it."""
        labels = [(moved(point, self.matrix), count) for point, count in self._sheet.head_counts]
        areas = outline.areas_in(self._placed(self._sheet.layers_for("distributions")))
        return [(area, next((n for point, n in labels if area.intersects(point)), None)) for area in areas]

    def point_text(self, point: Any) -> str:
        """A point in the drawing's own coordinates, to about a centimetre, as `--exit` takes it."""
        x, y, _ = np.linalg.solve(self.matrix, (*point, 1))
        digits = max(0, round(np.log10(100 * np.hypot(*self.matrix[0, :2]))))
        return f"{x:z.{digits}f},{y:z.{digits}f}"

    def reach_text(self) -> str:
        """A sentence on where in the drawing the floor is."""
        box = moved(self.floor, np.linalg.inv(self.matrix)).bounds
        first, last = (self.point_text((self.matrix @ (*corner, 1))[:2]) for corner in (box[:2], box[2:]))
        return f"In the drawing's coordinates, the floor reaches from {first} to {last}."
