"""Where there is wall and where there is floor, once the doors are cut."""

from functools import lru_cache
from typing import Any

import numpy as np

from corridor.scenario.doors import Doorway, FloorLayout, Mask, doorways, uncut_walls
from corridor.scenario.parts import Rectangle


def layout_of(scenario: Any) -> FloorLayout:
    return FloorLayout(*(getattr(scenario, name) for name in FloorLayout._fields))


def doorways_of(scenario: Any) -> tuple[Doorway, ...]:
    """The cells that each of the scenario's doors opens."""
    return doorways(layout_of(scenario))


@lru_cache(maxsize=4)
def walls_with_ring(layout: FloorLayout) -> Mask:
    """True where there is wall, the outer wall included; indexed [lane + 1, x + 1]. It is read-only."""
    mask = uncut_walls(layout)
    for doorway in doorways(layout):
        mask[doorway.index] = False
    mask.flags.writeable = False
    return mask


def standing_mask(scenario: Any) -> Mask:
    """True where someone can stand: neither wall nor a cell that takes people out. Indexed [lane, x]."""
    return _standing_room(layout_of(scenario))


@lru_cache(maxsize=4)
def _standing_room(layout: FloorLayout) -> Mask:
    mask = ~walls_with_ring(layout)
    for doorway in doorways(layout):
        mask[doorway.exit_index] = False
    mask.flags.writeable = False
    return mask[1:-1, 1:-1]


def wall_mask(scenario: Any) -> Mask:
    """True where there is wall; indexed [lane, x]."""
    return walls_with_ring(layout_of(scenario))[1:-1, 1:-1].copy()


def free_cells(scenario: Any) -> int:
    """How many people the floor can hold."""
    if scenario.walls or scenario.doors:
        return int(np.count_nonzero(standing_mask(scenario)))
    return scenario.width * scenario.length


def walls_from_mask(mask: Mask) -> tuple[Rectangle, ...]:
    """Few rectangles that cover exactly the true cells of a mask indexed [lane, x]."""
    along = _rectangles(mask)
    across = [(x, lane, long, wide) for lane, x, wide, long in _rectangles(mask.T)]
    return tuple(sorted(along if len(along) <= len(across) else across))


def _rectangles(mask: Mask) -> list[Rectangle]:
    """The runs of each row, joined with equal runs of the rows that follow."""
    rows, edges = np.nonzero(np.diff(mask.astype(np.bool_), axis=1, prepend=False, append=False))
    rows, starts, ends = rows[::2], edges[::2], edges[1::2]
    runs = np.column_stack([starts, ends, rows])[np.lexsort((rows, ends, starts))]
    continues = np.zeros(len(runs), np.bool_)
    continues[1:] = (np.diff(runs, axis=0) == (0, 0, 1)).all(axis=1)
    firsts = np.flatnonzero(~continues)
    heights = np.diff(firsts, append=len(runs))
    return [
        (start, row, end - start, height)
        for (start, end, row), height in zip(runs[firsts].tolist(), heights.tolist(), strict=True)
    ]
