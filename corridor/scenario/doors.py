"""Which cells a door opens. The outer wall is a ring of cells just outside the floor."""

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError
from corridor.scenario.cutting import Hole, cut_hole
from corridor.scenario.parts import Door, Rectangle


class FloorLayout(NamedTuple):
    """The settings that fix where people can walk."""

    width: int
    length: int
    cell_size: float
    ends: str
    walls: tuple[Rectangle, ...]
    doors: tuple[Door, ...]


CellIndex = tuple[NDArray[np.intp], NDArray[np.intp]]
"""Some cells, as an index into an array that includes the outer wall: (lane + 1, x + 1)."""
OUTWARD = {"left": (-1, 0), "right": (1, 0), "top": (0, -1), "bottom": (0, 1)}
"""The step (dx, dlane) that leaves the floor by each side."""


@dataclass(frozen=True, eq=False)
class Doorway:
    """The cells of a door or an exit area."""

    index: CellIndex
    """All its cells. None of them is wall, and no one passes the door without stepping on one."""
    exit_index: CellIndex
    """Those of its cells that take people out. An inner door has none."""
    width_m: float
    """The clear width. That of an exit area is the length of its edge that borders on free floor."""
    cells_wide: float
    """How many people its cells let through abreast. The engine slows them to fit `width_m`."""
    spans_lanes: bool
    """True in a wall that runs across the lanes, False in one that runs along them."""
    side: str | None = None
    """For an exit through the outer wall: left, right, top (beside lane 0) or bottom."""
    outward: tuple[int, int] = (0, 0)
    """For an exit in any wall, the step (dx, dlane) that leads out."""
    is_area: bool = False
    slant: float = 0.0
    """How many cells its wall moves sideways for each cell of its span; 0 in a straight wall."""
    is_obstructed: bool = False
    """Whether wall stands right before or behind a part of it, so that it lacks its true width."""

    @property
    def is_exit(self) -> bool:
        return len(self.exit_index[0]) > 0


def within_ring(rectangle: Rectangle) -> tuple[slice, slice]:
    """A rectangle's index in an array that includes the outer wall."""
    x, lane, along, across = rectangle
    return slice(lane + 1, lane + 1 + across), slice(x + 1, x + 1 + along)


def uncut_walls(layout: FloorLayout) -> NDArray[np.bool_]:
    """True where there is wall, with the outer wall and before doors are cut; indexed [lane + 1, x + 1]."""
    mask = np.zeros((layout.width + 2, layout.length + 2), np.bool_)
    mask[[0, -1], :] = True
    mask[:, [0, -1]] |= layout.ends == "closed"
    for wall in layout.walls:
        mask[within_ring(wall)] = True
    return mask


@lru_cache(maxsize=16)
def doorways(layout: FloorLayout) -> tuple[Doorway, ...]:
    """The cells of each door. Refuses doors that cut no wall, do not fit or overlap."""
    if not layout.doors:
        return ()
    try:
        return _cut_doors(layout, may_slant=True)
    except InputError as refusal:
        # Version 1.0 cut only rectangles. Its files must open even where slanted cuts would overlap.
        with suppress(InputError):
            return _cut_doors(layout, may_slant=False)
        raise refusal


def _cut_doors(layout: FloorLayout, may_slant: bool) -> tuple[Doorway, ...]:
    walls = uncut_walls(layout)
    opened_by = np.full(walls.shape, -1, np.int16)
    found = {}
    # Exit areas come last, because their open edge may lie at a door.
    for number, door in sorted(enumerate(layout.doors), key=lambda item: item[1].area is not None):
        if door.area:
            doorway = _exit_area(layout, ~walls | (opened_by >= 0), door, door.area)
        else:
            doorway = cut_door(layout, walls, door, may_slant)
        other = opened_by[doorway.index].max()
        if other >= 0:
            raise _refusal(door, f"overlaps the one at {_place(layout.doors[other])}. Move them apart.")
        opened_by[doorway.index] = number
        found[number] = doorway
    return tuple(found[number] for number in range(len(found)))


def _place(door: Door) -> str:
    return str(list(door.area)) if door.area else f"x = {door.x}, lane = {door.lane}"


def _refusal(door: Door, reason: str) -> InputError:
    name = f" {door.name!r}" if door.name else ""
    subject = f"exit area{name}" if door.area else f"door{name} of {door.width_m:g} m"
    return InputError(f"doors: the {subject} at {_place(door)} {reason}")


def _exit_area(layout: FloorLayout, free: NDArray[np.bool_], door: Door, area: Rectangle) -> Doorway:
    """The free cells of an area. Its width is the part of its edge through which people can step in."""
    x, lane, along, across = area
    if not (0 <= x < x + along <= layout.length and 0 <= lane < lane + across <= layout.width):
        raise _refusal(door, f"must lie inside length {layout.length} and width {layout.width}.")
    if door.width_m != Door.model_fields["width_m"].default:
        raise _refusal(door, "is as wide as its open edge. Leave out width_m, and give max_flow to limit it.")
    inside, around = np.zeros_like(free), np.pad(free[1:-1, 1:-1], 1)
    inside[within_ring(area)], around[within_ring(area)] = free[within_ring(area)], False
    lanes, columns = inside.nonzero()
    edge = sum(int(around[lanes + dlane, columns + dx].sum()) for dx, dlane in OUTWARD.values())
    if not edge:
        raise _refusal(door, "cannot be reached: no free floor borders on it. Move it, or make it smaller.")
    cells = lanes, columns
    return Doorway(cells, cells, edge * layout.cell_size, edge, spans_lanes=across >= along, is_area=True)


def cut_door(layout: FloorLayout, walls: NDArray[np.bool_], door: Door, may_slant: bool = True) -> Doorway:
    """The cells of one door in a wall. `walls` is as `uncut_walls` gives it."""
    if not (-1 <= door.x <= layout.length and -1 <= door.lane <= layout.width):
        raise _refusal(
            door, f"is off the floor. x runs from -1 to {layout.length}, and lane from -1 to {layout.width}."
        )
    if not walls[door.lane + 1, door.x + 1]:
        in_an_end = door.x in (-1, layout.length)
        remedy = "An exit in an end needs ends = closed." if in_an_end else "Put it on a cell of a wall."
        raise _refusal(door, f"cuts no wall. {remedy}")
    try:
        hole = cut_hole(walls, door, door.width_m / layout.cell_size, may_slant)
    except InputError as error:
        raise _refusal(door, str(error)) from None

    def index_of(cells: list[tuple[int, int]]) -> CellIndex:
        rows, within_rows = np.array(cells, np.intp).reshape(-1, 2).T
        return (rows, within_rows) if hole.spans_lanes else (within_rows, rows)

    cells = [(row, cell) for row, run in hole.runs.items() for cell in run]
    exits = [(row, run[-1 if hole.outward > 0 else 0]) for row, run in hole.runs.items() if hole.outward]
    outward = (hole.outward, 0) if hole.spans_lanes else (0, hole.outward)
    outer_wall = (0, 1 + (layout.length if hole.spans_lanes else layout.width))
    is_outer = any(cell in outer_wall for _, cell in exits)
    return Doorway(
        index=index_of(cells if exits else cells + _corners(hole)),
        exit_index=index_of(exits),
        width_m=door.width_m,
        cells_wide=_abreast(hole),
        spans_lanes=hole.spans_lanes,
        side=next((side for side, step in OUTWARD.items() if is_outer and step == outward), None),
        outward=outward,
        slant=hole.slant,
        is_obstructed=hole.is_obstructed,
    )


def _abreast(hole: Hole) -> float:
    """How many people pass a hole side by side. The corrections are fitted to the flow of straight doors."""
    if abs(hole.slant) > 0.7 and not hole.outward and _corners(hole):
        return len(hole.runs) + 0.5  # a thin diagonal wall is also passed between its rows
    return len(hole.runs) * (0.9 if abs(hole.slant) > 0.5 else 1)  # steep steps cost a little


def _corners(hole: Hole) -> list[tuple[int, int]]:
    """A free cell wherever two runs touch only at a corner, or people could step between them uncounted."""
    return [
        (row, following.start if following.start >= run.stop else following.stop - 1)
        for (row, run), (_, following) in pairwise(hole.runs.items())
        if following.start >= run.stop or following.stop <= run.start
    ]
