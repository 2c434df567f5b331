"""From a sheet and the user's choices to an ordinary scenario."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from corridor.errors import InputError, Stop, check, never
from corridor.plans import outline
from corridor.plans.changes import area_notes, passage_notes
from corridor.plans.choices import PlanChoices, checked_scale, extent, wall_layers
from corridor.plans.crowd import crowd_settings, empty_floor
from corridor.plans.cutting import cut_floor
from corridor.plans.exits import area_doors, find_exits
from corridor.plans.grid import Mask, connected
from corridor.plans.openings import doors_of
from corridor.plans.placed import PlacedPlan, measured_shapes, placing
from corridor.plans.shapes import Points, moved, polylines_in
from corridor.plans.sheet import Sheet
from corridor.scenario import Drawing, PlanNote, Scenario
from corridor.scenario.drawing import lines_text
from corridor.scenario.geometry import doorways_of, layout_of, wall_mask, walls_from_mask
from corridor.scenario.parts import MAX_DOORS, MAX_RECTANGLES

_MOST_CHARACTERS = 300_000


@dataclass(frozen=True, eq=False)
class ImportedFloor:
    """A plan as a scenario, with the facts that a preview or a command shows."""

    scenario: Scenario
    """Without an exit, it has no people."""
    layers: tuple[str, ...]
    metres_per_unit: float
    turn: float
    plan: PlacedPlan
    area_m2: float
    """Of the drawn floor that leads to an exit; of all of it while there is no exit."""
    area_kept: float
    """The area of the cells that lead to an exit, as a share of that."""
    reachable: Mask

    @property
    def size_m(self) -> Points:
        return extent(self.plan.floor)

    @property
    def to_drawing(self) -> Points:
        """The 3 × 3 matrix from (x, lane) to the drawing's coordinates."""
        return np.linalg.inv(self.plan.matrix) @ np.diag(
            [self.scenario.cell_size, self.scenario.cell_size, 1]
        )

    @property
    def exits(self) -> list[int]:
        """The exits' places among the scenario's doors."""
        return [number for number, doorway in enumerate(doorways_of(self.scenario)) if doorway.is_exit]

    @property
    def notes(self) -> tuple[PlanNote, ...]:
        return self.scenario.drawing.notes if self.scenario.drawing else ()


def survey(sheet: Sheet, choices: PlanChoices) -> tuple[tuple[str, ...], float, Geometry]:
    """The layers of walls, the turn, and the shapes that give the floor its size, turned but not scaled."""
    layers = wall_layers(sheet, choices.layers)
    shapes = measured_shapes(sheet, layers, choices.frame)
    turn = outline.main_angle(shapes) if choices.turn is None else choices.turn
    return layers, turn, moved(shapes, placing(1, turn))


def convert(sheet: Sheet, choices: PlanChoices, crowd: Scenario, stop: Stop = never) -> ImportedFloor:
    """The scenario for a plan, with the walkers of `crowd`. A plan with no exit gives one with no people."""
    size = crowd.cell_size
    layers, turn, shapes = survey(sheet, choices)
    scale = checked_scale(sheet, choices.metres_per_unit, extent(shapes), size)
    plan = PlacedPlan(sheet, layers, choices, placing(scale, turn), size)
    check(stop)

    inner = doors_of(plan.floor, stop)
    exit_doors, exit_areas, notes = find_exits(plan, [*plan.gaps, *inner], size)
    inner = [opening for opening in inner if opening not in exit_doors]
    if len(inner) + len(exit_doors) + len(exit_areas) > MAX_DOORS:
        raise InputError(f"This floor has over {MAX_DOORS:,} doors. Take a part of it, or fewer layers.")
    empty = empty_floor(crowd, sheet.name, *plan.cells)
    cut = cut_floor(plan.floor, exit_doors, inner, layout_of(empty), stop)
    walls = walls_from_mask(~cut.free)
    if len(walls) > MAX_RECTANGLES:
        raise InputError(f"The walls need over {MAX_RECTANGLES:,} rectangles. Take a part of this floor.")

    # An exit that cannot be cut as a door becomes the floor just before it.
    exit_areas += [opening.area(size) for opening in exit_doors if opening not in cut.doors]
    doors = [*area_doors(exit_areas, cut, size), *(door for door, _ in cut.doors.values())]
    # The exits come first. Their names let a group be sent to them.
    for number, door in enumerate(door for door in list(doors) if door.exit or door.area):
        doors[number] = door.model_copy(update={"name": f"Exit {number + 1}"})
    scenario = empty.replace(walls=walls, doors=doors)
    passable = ~wall_mask(scenario)
    reachable = _reachable(scenario, passable)
    check(stop)

    exit_shapes = shapely.GeometryCollection([*exit_areas, *(opening.area(0.05) for opening in exit_doors)])
    used = [room for room in plan.floor.geoms if exit_shapes.is_empty or room.dwithin(exit_shapes, 0.05)]
    used_floor = shapely.MultiPolygon(used)
    kept = np.count_nonzero(reachable) * size**2 / used_floor.area
    notes += passage_notes(cut, used_floor, size) + area_notes(plan.floor, used, kept, size)

    drawing = Drawing(source=sheet.name[:1000], lines=_lines(plan.lines, size), notes=notes)
    people = {}
    if not exit_shapes.is_empty:
        people = crowd_settings(scenario, crowd, reachable, plan.starting_areas(), choices.people)
    scenario = scenario.replace(drawing=drawing, **people)
    return ImportedFloor(scenario, layers, scale, turn, plan, used_floor.area, kept, reachable)


def _reachable(scenario: Scenario, passable: Mask) -> Mask:
    """The cells that lead to an exit; all free cells while there is none."""
    exits = np.zeros((scenario.width + 2, scenario.length + 2), np.bool_)
    for doorway in doorways_of(scenario):
        exits[doorway.exit_index] = True
    if not exits.any():
        return passable
    return connected(np.pad(passable, 1) | exits, exits)[1:-1, 1:-1]


def _lines(shapes: Geometry, cell_size: float) -> str:
    """The plan's lines in cells, for the scenario's file. The shortest are left out if there are too many."""
    lines = polylines_in(shapely.simplify(shapes, 0.01, preserve_topology=False))
    lines.sort(key=lambda line: -np.ptp(line, axis=0).max())
    text = lines_text(line / cell_size for line in lines)
    return text if len(text) <= _MOST_CHARACTERS else text[:_MOST_CHARACTERS].rpartition(" ")[0]
