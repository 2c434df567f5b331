"""From a sheet and the user's choices to an ordinary scenario."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from scipy import ndimage
from shapely import Geometry

from corridor.errors import InputError, Stop, check, never
from corridor.plans.cells import CellFloor, Mask
from corridor.plans.gaps import ASSUMED_AREA, ASSUMED_DOOR, Gap, doors_of, exit_at, passages_of
from corridor.plans.outline import areas_in, enclosed_floor, main_angle, walkable_floor
from corridor.plans.shapes import Points, grown, moved, placing, polylines_in, segments_in, within
from corridor.plans.sheet import Sheet
from corridor.scenario import Drawing, PlanNote, Scenario, doorways_of, layout_of
from corridor.scenario.checks import MAX_WALK_CELLS
from corridor.scenario.geometry import standing_mask, walls_from_mask, walls_with_ring
from corridor.scenario.parts import MAX_DOORS, MAX_RECTANGLES
from corridor.scenario.settings import MAX_GROUPS
from corridor.scenario.wording import counted

UNITS = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": 0.0254, "ft": 0.3048}
MAX_CORNERS = 100_000
_SHORTEST_FLOOR = 2.5  # metres along the longer side
_FARTHEST_EXIT = 3  # metres outside the floor
_USUAL_M2_EACH, _USUAL_PEOPLE = 5, (10, 1000)
_MOST_CHARACTERS = 300_000  # of the lines that are saved with the scenario
_ALSO_SHOWN = r"(?i)door|opening|window|glaz|stair|tür|fenster|treppe"


@dataclass(frozen=True)
class PlanChoices:
    """What the user decides. Places are in the drawing's coordinates; None leaves a choice to the file."""

    layers: tuple[str, ...] | None = None
    frame: Geometry | None = None
    metres_per_unit: float | None = None
    turn: float | None = None
    """Degrees anticlockwise."""
    exits: tuple[Geometry, ...] = ()
    """Points and areas, beside any that the plan has."""
    people: int | None = None


def size_text(size_m: Points) -> str:
    """Two sides in metres, such as "20.3 × 10.2 m"."""
    return " × ".join(f"{side:,.0f}" if side >= 100 else f"{side:.3g}" for side in size_m) + " m"


def empty_floor(crowd: Scenario, file_name: str, length: int, width: int) -> Scenario:
    """A closed room with no one in it, for the walkers of `crowd`."""
    if crowd.rule != "walk":
        raise InputError("A plan's doors need the walk rule. Choose a preset of it, such as design-crowd.")
    dropped = dict.fromkeys(("inflow", "outflow", "walls", "doors", "groups", "start", "drawing"))
    title = Path(file_name).stem
    return crowd.replace(**dropped, width=width, length=length, ends="closed", pedestrians=0, title=title)


class Survey:
    """The layers, turn, size and unit of a plan: what can be said before its floor is looked for."""

    def __init__(self, sheet: Sheet, choices: PlanChoices, cell_size: float) -> None:
        self.sheet, self.choices, self.cell_size = sheet, choices, cell_size
        self.layers = sheet.wall_layers(choices.layers)
        self.walkable = [layer for layer in sheet.layers_for("walkablearea") if layer in self.layers]
        shapes = within(sheet.shapes(self.walkable or self.layers), choices.frame)
        if shapes.is_empty:
            raise InputError("The frame holds no walls.", "Check --frame.", "Click to see the whole sheet.")
        self.turn = main_angle(shapes) if choices.turn is None else choices.turn
        self.box = moved(shapes, placing(1, self.turn)).envelope
        """The rectangle round the floor, turned but not scaled."""
        self.size = np.ptp(shapely.get_coordinates(self.box), axis=0)
        # JuPedSim's drawings are in metres, whatever their header says.
        self.unit = "m" if self.walkable and self._is_plausible(1) else sheet.stated_unit
        self.scale = choices.metres_per_unit or UNITS.get(self.unit or "")
        """Metres for each unit, if known."""

    def _is_plausible(self, scale: float) -> bool:
        size = self.size * scale
        return size.max() >= _SHORTEST_FLOOR and np.prod(size / self.cell_size + 2) <= MAX_WALK_CELLS

    def checked_scale(self) -> float:
        """Metres for each unit. Asks if there is none, or if it gives the drawing an implausible size."""
        if self.scale and self._is_plausible(self.scale):
            return self.scale
        cause = f"{self.sheet.name} does not state its unit."
        if self.scale:
            size, limit = self.size * self.scale, f"over the limit of {MAX_WALK_CELLS:,} cells"
            fault = limit if size.max() >= _SHORTEST_FLOOR else "too small to walk on"
            source = "At that scale" if self.choices.metres_per_unit else f"In its stated unit, {self.unit},"
            cause = f"{source} {self.sheet.name} measures {size_text(size)}, which is {fault}."
        fitting = [f"{u} gives {size_text(self.size * m)}" for u, m in UNITS.items() if self._is_plausible(m)]
        units = "; ".join(fitting) or "the metres for each unit"
        in_command = f"Give --length-unit: {units}. If the sheet has several floors, give --frame."
        in_window = "Choose the unit, or drag along a known length. If there are several floors, frame one."
        raise InputError(cause, in_command, in_window)


class ImportedFloor:
    """A plan as a `scenario` with the walkers of `crowd`. While it has no exit, it has no people."""

    @np.errstate(all="ignore")  # shapely warns of harmless divisions by zero
    def __init__(self, survey: Survey, crowd: Scenario, stop: Stop = never) -> None:
        self.survey, self._size = survey, crowd.cell_size
        self.notes: list[PlanNote] = []
        self._matrix = placing(survey.checked_scale(), survey.turn)
        """From the drawing's coordinates to metres from the first cell's corner."""
        self._find_floor()
        empty = empty_floor(crowd, survey.sheet.name, *self._align_cells())
        check(stop)
        inner = doors_of(self.floor, stop)
        exit_doors, exit_areas = self._find_exits(self.outer_gaps + inner)
        inner = [gap for gap in inner if gap not in exit_doors]
        _check_limit(len(inner + exit_doors + exit_areas), MAX_DOORS, "doors")
        self._cells = cells = CellFloor(layout_of(empty), self.floor, exit_doors, inner, stop)

        # An exit that cannot be cut as a door becomes the floor just before it.
        exit_areas += [gap.area(self._size) for gap in exit_doors if gap not in cells.doors]
        exits = [door for area in exit_areas for door in cells.exit_area(area)]
        exits += [door for door in cells.doors.values() if door.exit]
        self.exit_count = len(exits)
        """The exits are the scenario's first doors."""
        doors = [door.model_copy(update={"name": f"Exit {number}"}) for number, door in enumerate(exits, 1)]
        walls = walls_from_mask(~cells.free)
        _check_limit(len(walls), MAX_RECTANGLES, "rectangles of wall")
        doors += [cells.doors[gap] for gap in inner if gap in cells.doors]
        self.scenario = empty.replace(walls=walls, doors=doors)
        self.reachable = _leading_out(self.scenario)
        check(stop)
        self._note_changes(shapely.GeometryCollection(exit_areas + [gap.area(0.05) for gap in exit_doors]))
        people = self._people(crowd) if exits else {}
        drawing = Drawing(source=survey.sheet.name, lines=self._lines(), notes=tuple(self.notes))
        self.scenario = self.scenario.replace(drawing=drawing, **people)

    @property
    def to_drawing(self) -> Points:
        """The 3 × 3 matrix from (x, lane) to the drawing's coordinates."""
        return np.linalg.inv(self._matrix) @ np.diag([self._size, self._size, 1])

    def in_drawing(self, shape: Geometry) -> Geometry:
        """A shape in metres, such as the `floor`, in the drawing's coordinates."""
        return moved(shape, np.linalg.inv(self._matrix))

    def _placed(self, layers: list[str]) -> Geometry:
        return moved(self.survey.sheet.shapes(layers), self._matrix)

    def _note(self, text: str, points: Any) -> None:
        """Add a note with marks at some points, if there are any."""
        if len(points):
            self.notes.append(PlanNote(text=text, places=(np.array(points[:10_000]) / self._size).round(2)))

    def _find_floor(self) -> None:
        """Find the walkable `floor`, and the `outer_gaps` of an architect's drawing."""
        survey = self.survey
        # Surveyors' coordinates run into millions, where small lengths lose their digits.
        self._matrix[:2, 2] = -survey.checked_scale() * np.array(survey.box.bounds[:2])
        frame = moved(survey.choices.frame, self._matrix)
        walls = self._placed([layer for layer in survey.layers if layer not in survey.walkable])
        walkable = self._placed(survey.walkable)
        corners = shapely.get_num_coordinates(shapely.simplify([within(walls, frame), walkable], 0.004))
        _check_limit(corners.sum(), MAX_CORNERS, "corners")
        if survey.walkable:
            self.floor, self.outer_gaps = walkable_floor(walkable, walls, frame), list[Gap]()
        else:
            self.floor, self.outer_gaps = enclosed_floor(within(walls, frame))
        if self.floor.is_empty:
            raise InputError(f"{survey.sheet.name} encloses no floor. Check the layers and the unit.")

    def _align_cells(self) -> list[int]:
        """Move the floor so that its long walls lie near borders of cells; return its size in cells."""
        ends = segments_in(self.floor) / self._size
        steps = np.abs(ends[:, 1] - ends[:, 0])
        lengths = steps[:, ::-1] * (steps < 0.5)  # of the walls that lie at one x, and of those at one lane
        phase = np.angle((lengths * np.exp(2j * np.pi * ends.mean(axis=1))).sum(axis=0)) / (2 * np.pi)
        first, last = (np.rint(corner - phase) for corner in (ends.min(axis=(0, 1)), ends.max(axis=(0, 1))))
        shift = -(first + phase) * self._size
        self._matrix[:2, 2] += shift
        self.floor = shapely.transform(self.floor, lambda points: points + shift)
        self.outer_gaps = [gap.shifted(shift) for gap in self.outer_gaps]
        return np.maximum(last - first, 1).astype(int).tolist()

    def _find_exits(self, drawn: list[Gap]) -> tuple[list[Gap], list[Geometry]]:
        """The plan's own exits and the user's: those that are doors, and those that are areas."""
        own = areas_in(self._placed(self.survey.sheet.layers_for("exits")))
        chosen = {shape: moved(shape, self._matrix) for shape in self.survey.choices.exits}
        near = {shape: at for shape, at in chosen.items() if self.floor.dwithin(at, _FARTHEST_EXIT)}
        self.stray_exits = [shape for shape in chosen if shape not in near]
        """Those of the user's exits that are far from the floor. They are left out."""
        is_assumed: dict[Any, bool] = {}
        for shape in [area for area in own if area.dwithin(self.floor, 0.5)] + list(near.values()):
            if (area := shape.intersection(self.floor)).area:
                is_assumed[area] = False
            else:  # a point, or an area outside, as before a door
                is_assumed.update([exit_at(shape.centroid, self.floor, drawn)])
        doors = [found for found in is_assumed if isinstance(found, Gap)]
        areas = [found for found in is_assumed if not isinstance(found, Gap)]
        text = f"An exit in a wall that is drawn without an opening is taken to be {ASSUMED_DOOR:g} m wide."
        self._note(text, [door.middle for door in doors if is_assumed[door]])
        text = f"An exit on open floor is taken to be a square of {ASSUMED_AREA:g} m."
        self._note(text, [area.centroid.coords[0] for area in areas if is_assumed[area]])
        return doors, areas

    def _note_changes(self, exits: Geometry) -> None:
        """Compare the cells with the drawn floor that leads to an exit, or all of it if there is none."""
        rooms = shapely.get_parts(self.floor)
        leads_out = shapely.dwithin(rooms, exits, 0.05) | exits.is_empty
        used = shapely.multipolygons(rooms[leads_out])
        self.area_m2 = used.area
        self.area_kept = np.count_nonzero(self.reachable) * self._size**2 / used.area
        self.area_text = f"The cells cover {100 * self.area_kept:.0f} % of the {used.area:,.0f} m² drawn."
        if abs(self.area_kept - 1) > 0.05:
            self.notes.append(PlanNote(text=self.area_text))
        sealed = rooms[~leads_out]
        lost_m2 = shapely.area(sealed).sum()
        text = f"As drawn, {lost_m2:,.0f} m² in {counted(len(sealed), 'space')} lead to no exit."
        self._note(text, shapely.get_coordinates(shapely.point_on_surface(sealed)))

        widths = {gap: door.width_m for gap, door in self._cells.doors.items()}
        passages = [gap for gap in passages_of(self._cells.rooms) if shapely.contains_xy(used, *gap.middle)]
        widths |= {gap: self._cells.clear_width(gap) for gap in passages}
        ratios = {gap: width / gap.width for gap, width in widths.items()}
        for change, gaps in {
            "closed by the cells": [gap for gap in ratios if not ratios[gap]],
            "over 20 % narrower than drawn": [gap for gap in ratios if 0 < ratios[gap] < 0.8],
            "over 20 % wider than drawn": [gap for gap in ratios if ratios[gap] > 1.2],
        }.items():
            if gaps:
                worst = max(gaps, key=lambda gap: (abs(ratios[gap] - 1), gap.width))
                became = f"{widths[worst]:.2f} m" if widths[worst] else "wall"
                text = f"{len(gaps)} passages are {change}. One of" if gaps[1:] else f"A passage is {change}:"
                self._note(f"{text} {worst.width:.2f} m became {became}.", [gap.middle for gap in gaps])

    def _lines(self) -> str:
        """The walls, doors and stairs in cells, as text. The shortest lines go if there are too many."""
        walls = self.survey.layers
        shown = [name for name in self.survey.sheet.layers if name in walls or re.search(_ALSO_SHOWN, name)]
        lines = polylines_in(within(self._placed(shown), grown(self.floor.envelope, 0.8)).simplify(0.01))
        lines.sort(key=lambda line: -np.ptp(line, axis=0).max())
        in_cells = [(line / self._size).round(2).tolist() for line in lines]
        text = ";".join(" ".join(f"{x:.10g},{lane:.10g}" for x, lane in line) for line in in_cells)
        return text if len(text) <= _MOST_CHARACTERS else text[:_MOST_CHARACTERS].rpartition(" ")[0]

    def _starting_areas(self, room: Mask) -> list[tuple[Mask, int | None]]:
        """The cells of each of JuPedSim's starting areas, and the head count that is written in it."""
        labels = [(moved(point, self._matrix), count) for point, count in self.survey.sheet.head_counts]
        found, vacant = [], room.copy()
        for area in areas_in(self._placed(self.survey.sheet.layers_for("distributions"))):
            if (cells := self._cells.cells_in(area) & vacant).any():
                vacant &= ~cells
                found.append((cells, next((count for point, count in labels if area.covers(point)), None)))
        return found

    def _people(self, crowd: Scenario) -> dict[str, Any]:
        """`pedestrians`, and a group for each starting area and each kind of walker, such as slow ones."""
        room = self.reachable & standing_mask(self.scenario)
        areas, people = self._starting_areas(room), self.survey.choices.people
        if areas and (people or 0) > sum(np.count_nonzero(cells) for cells, _ in areas):
            self.notes.append(PlanNote(text="The starting areas are too small, so people start anywhere."))
            areas = []
        gait = {"share", "free_speed", "speed_spread", "pre_movement"}
        kinds = [group.model_dump(include=gait, exclude_none=True) for group in crowd.groups]
        if all(len(kind) == 1 for kind in kinds):
            kinds = [{"share": 1}]
        if len(areas) * len(kinds) > MAX_GROUPS:
            areas = [(np.any([cells for cells, _ in areas], axis=0), None)]
        sizes = np.array([np.count_nonzero(cells) for cells, _ in areas] or [np.count_nonzero(room)])
        counts = np.array([count or 0 for _, count in areas] or [0])
        usual = np.clip(round(sizes.sum() * self._size**2 / _USUAL_M2_EACH), *_USUAL_PEOPLE)
        if people is None:
            people = int(min(counts.sum() if counts.all() else usual, sizes.sum()))
        if people > sizes.sum():
            raise InputError(f"The floor has room for {sizes.sum():,} people, not {people:,}. Take fewer.")
        shares = counts if counts.all() and (counts * people <= sizes * counts.sum()).all() else sizes
        places = [walls_from_mask(cells) for cells, _ in areas] or [()]
        groups = [
            kind | {"share": kind["share"] * float(share), "direction": "exit", "areas": rectangles}
            for rectangles, share in zip(places, shares, strict=True)
            for kind in kinds
        ]
        return {"pedestrians": people, "groups": groups if areas or len(kinds[0]) > 1 or kinds[1:] else ()}


def _check_limit(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(f"This plan has {count:,} {things}; the limit is {limit:,}. Frame a part of it.")


def _leading_out(scenario: Scenario) -> Mask:
    """The cells that lead to an exit; all free cells while there is none."""
    spaces = ndimage.label(~walls_with_ring(layout_of(scenario)))[0]
    exits = [space for doorway in doorways_of(scenario) for space in spaces[doorway.exit_index]]
    return (np.isin(spaces, exits) if exits else spaces > 0)[1:-1, 1:-1]
