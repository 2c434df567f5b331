"""What the cells have changed about a floor, as notes that stay with the scenario."""

import numpy as np
import shapely
from shapely import Geometry

from corridor.plans.cutting import CutFloor
from corridor.plans.grid import Mask
from corridor.plans.openings import Gap, passages_of
from corridor.scenario import PlanNote
from corridor.scenario.wording import counted

_TOLERATED = 0.2
_TOLERATED_AREA = 0.05
_LARGEST_SHAFT_M2 = 3
_SAMPLES = 16
"""Points at which a cell is looked at, along a line."""


def _width_in_cells(passage: Gap, floor: Geometry, free: Mask, cell_size: float) -> float:
    """The clear width in metres that the cells leave at a passage; the least of three lines across it."""
    step = cell_size / _SAMPLES
    half = passage.width / 2
    offsets = np.arange(-half - cell_size, half + cell_size, step) + step / 2
    widths = []
    for shift in (0, -cell_size / 2, cell_size / 2):
        middle = passage.middle + shift * passage.through
        if shift and not floor.contains(shapely.Point(middle).buffer(0.9 * half)):
            continue  # the passage ends here
        columns, lanes = ((middle + offsets[:, None] * passage.along) // cell_size).astype(int).T
        on_grid = (lanes >= 0) & (lanes < free.shape[0]) & (columns >= 0) & (columns < free.shape[1])
        is_free = on_grid & free[lanes * on_grid, columns * on_grid]
        runs = np.cumsum(~is_free)
        within = np.unique(runs[is_free & (np.abs(offsets) < half - step)])
        widths.append(step * max((np.count_nonzero(is_free & (runs == run)) for run in within), default=0))
    return min(widths)


def passage_notes(cut: CutFloor, used_floor: Geometry, cell_size: float) -> list[PlanNote]:
    """One note each on the passages that the cells have closed, made narrower and made wider."""
    widths = {opening: door.width_m for opening, (door, _) in cut.doors.items()}
    for passage in passages_of(cut.rooms):
        if shapely.contains_xy(used_floor, *passage.middle):
            widths[passage] = _width_in_cells(passage, cut.rooms, cut.free, cell_size)
    ratios = {passage: width / passage.width for passage, width in widths.items()}
    kinds = {
        "closed by the cells": [p for p, ratio in ratios.items() if not ratio],
        "over 20 % narrower than drawn": [p for p, ratio in ratios.items() if 0 < ratio < 1 - _TOLERATED],
        "over 20 % wider than drawn": [p for p, ratio in ratios.items() if ratio > 1 + _TOLERATED],
    }
    notes = []
    for change, passages in kinds.items():
        if passages:
            worst = max(passages, key=lambda passage: (abs(ratios[passage] - 1), passage.width))
            subject = "One passage is" if len(passages) == 1 else f"{len(passages):,} passages are"
            became = f"{widths[worst]:.2f} m" if widths[worst] else "wall"
            example = f"{'' if len(passages) == 1 else 'at worst, '}{worst.width:.2f} m became {became}"
            text = f"{subject} {change}: {example}."
            notes.append(marked(text, [passage.middle for passage in passages], cell_size))
    return notes


def area_notes(floor: Geometry, used: list[Geometry], kept: float, cell_size: float) -> list[PlanNote]:
    """Notes on the share of the area kept, and on the rooms that lead to no exit even as drawn."""
    notes = []
    if abs(kept - 1) > _TOLERATED_AREA:
        notes.append(
            PlanNote(text=f"The cells that lead to an exit have {100 * kept:.0f} % of the drawn area.")
        )
    if sealed := [room for room in floor.geoms if room not in used and room.area >= _LARGEST_SHAFT_M2]:
        area = sum(room.area for room in sealed)
        text = f"As drawn, {area:,.0f} m² in {counted(len(sealed), 'space')} lead to no exit."
        points = shapely.get_coordinates(shapely.point_on_surface(sealed))
        notes.append(marked(text, list(points), cell_size))
    return notes


def marked(text: str, points: list, cell_size: float) -> PlanNote:
    """A note with marks at some points, which are given in metres."""
    places = (np.reshape(points, (-1, 2))[:10_000] / cell_size).round(2)
    return PlanNote(text=text, places=places.tolist())
