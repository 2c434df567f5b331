"""Which cells a door opens. The outer wall is a ring of cells just outside the floor."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError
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
Mask = NDArray[np.bool_]
SIDES = {(-1, 0): "left", (1, 0): "right", (0, -1): "top", (0, 1): "bottom"}
"""The side of the floor towards which each step (dx, dlane) leads."""
_LARGEST_STEP = 2  # cells; a face that jumps further from row to row belongs to another wall
_THIN = 3  # cells; an exit goes right through a wall up to this thick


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
    slant: float = 0.0
    """How many cells its wall moves sideways for each cell of its span; 0 in a straight wall."""
    is_obstructed: bool = False
    """Whether wall stands right before or behind a part of it, so that it lacks its true width."""
    is_area: bool = False

    @property
    def is_exit(self) -> bool:
        return len(self.exit_index[0]) > 0


def within_ring(rectangle: Rectangle) -> tuple[slice, slice]:
    """A rectangle's index in an array that includes the outer wall."""
    x, lane, along, across = rectangle
    return slice(lane + 1, lane + 1 + across), slice(x + 1, x + 1 + along)


def uncut_walls(layout: FloorLayout) -> Mask:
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


def _exit_area(layout: FloorLayout, free: Mask, door: Door, area: Rectangle) -> Doorway:
    """The free cells of an area. Its width is the part of its edge through which people can step in."""
    x, lane, along, across = area
    if not (0 <= x < x + along <= layout.length and 0 <= lane < lane + across <= layout.width):
        raise _refusal(door, f"must lie inside length {layout.length} and width {layout.width}.")
    if door.width_m != Door.model_fields["width_m"].default:
        raise _refusal(door, "is as wide as its open edge. Leave out width_m, and give max_flow to limit it.")
    inside, around = np.zeros_like(free), np.pad(free[1:-1, 1:-1], 1)
    inside[within_ring(area)], around[within_ring(area)] = free[within_ring(area)], False
    lanes, columns = inside.nonzero()
    edge = sum(int(around[lanes + dlane, columns + dx].sum()) for dx, dlane in SIDES)
    if not edge:
        raise _refusal(door, "cannot be reached: no free floor borders on it. Move it, or make it smaller.")
    cells = lanes, columns
    return Doorway(cells, cells, edge * layout.cell_size, edge, spans_lanes=across >= along, is_area=True)


def cut_door(layout: FloorLayout, walls: Mask, door: Door, may_slant: bool = True) -> Doorway:
    """The cells of one door in a wall. `walls` is as `uncut_walls` gives it."""
    if not (-1 <= door.x <= layout.length and -1 <= door.lane <= layout.width):
        reach = f"x runs from -1 to {layout.length}, and lane from -1 to {layout.width}."
        raise _refusal(door, f"is off the floor. {reach}")
    if not walls[door.lane + 1, door.x + 1]:
        in_an_end = door.x in (-1, layout.length)
        remedy = "An exit in an end needs ends = closed." if in_an_end else "Put it on a cell of a wall."
        raise _refusal(door, f"cuts no wall. {remedy}")
    both = [_Wall(walls, door, layout.cell_size, spans_lanes) for spans_lanes in (True, False)]
    ways = sorted((way for way in both if way.run), key=lambda way: len(way.run))
    if not ways:
        raise _refusal(door, "leads nowhere: it is where two walls meet. Move it along the wall.")
    straight = ways[0].cut_straight()
    if straight and not (straight.is_obstructed and may_slant):
        return straight
    slanted = [doorway for way in ways if (doorway := way.cut_slanted())]
    if straight:  # following the wall must not make an exit of an inner door, or the reverse
        slanted = [doorway for doorway in slanted if doorway.is_exit == straight.is_exit]
    best = min(slanted, key=lambda doorway: abs(doorway.slant), default=straight)
    if best is None:
        raise _refusal(door, "does not fit into its wall. Make it narrower, or move it along the wall.")
    return best


class _Wall:
    """The wall at a door, seen as rows: lanes or columns, counted from the outer wall.

    In each row a door opens one run of wall cells. In a straight wall the runs make a rectangle, and in a
    slanted one they follow its steps.
    """

    def __init__(self, walls: Mask, door: Door, cell_size: float, spans_lanes: bool) -> None:
        self._door, self._width, self._spans_lanes = door, door.width_m / cell_size - 1e-9, spans_lanes
        self._rows = walls if spans_lanes else walls.T
        row, cell = (door.lane + 1, door.x + 1) if spans_lanes else (door.x + 1, door.lane + 1)
        self._row, self._cell, line = row, cell, self._rows[row]
        self._depth = 0
        """For an exit that ends inside the wall, how many cells it is cut from the wall's face."""
        run = self._run_at(row, cell)
        at_start, at_end = self._outer_ends(run)
        self._outward = at_end - at_start
        """For an exit, 1 if people leave at the end of each run, and -1 if at its start."""
        if door.exit and run and 0 < cell < len(line) - 1:
            if not self._outward and len(run) <= _THIN:  # outside is where fewer walls are, or less floor
                sides = line[: run.start], line[run.stop :]
                before, behind = ((np.diff(side).sum(), len(side)) for side in sides)
                self._outward = 1 if behind <= before else -1
            else:
                self._outward = self._outward or (1 if cell - run.start < run.stop - cell else -1)
                self._depth = cell + 1 - run.start if self._outward > 0 else run.stop - cell
        self.run = self._run_at(row, cell)

    def cut_straight(self) -> Doorway | None:
        """A rectangle round the door's cell, if the wall is long enough. An even one leans either way."""
        count = math.ceil(self._width)
        for first in (self._row - count // 2, self._row - (count - 1) // 2):
            rows = range(first, first + count)
            if first >= 1 and rows.stop < len(self._rows) and self._rows[rows, self._cell].all():
                is_obstructed = any(self._run_at(row, self._cell) != self.run for row in rows)
                return self._doorway(dict.fromkeys(rows, self.run), 0.0, is_obstructed)
        return None

    def cut_slanted(self) -> Doorway | None:
        """As many rows as the door's width takes along the wall, if that is slanted and long enough."""
        runs = self._follow(-1) | {self._row: self.run} | self._follow(1)
        if runs[min(runs)] == runs[max(runs)]:  # the wall is straight, and something leans against it
            return None
        middles = [(run.start + run.stop) / 2 for run in runs.values()]
        to_outer_wall = any(self._outer_ends(self.run))  # such a passage is straight, whatever its mouth
        slant = 0.0 if to_outer_wall else float(np.polyfit(list(runs), middles, 1)[0])
        count = math.ceil(self._width / math.hypot(1, slant))
        if count > len(runs):
            return None
        first = min(max(self._row - count // 2, min(runs)), max(runs) + 1 - count)
        return self._doorway({row: runs[row] for row in range(first, first + count)}, slant, False)

    def _follow(self, step: int) -> dict[int, range]:
        """The runs of this wall in the rows on one side, until it ends or meets another wall."""
        runs: dict[int, range] = {}
        last, row = self.run, self._row + step
        while len(runs) <= math.ceil(self._width) and 0 < row < len(self._rows) - 1:
            near = max(last.start - 1, 0)
            touching = near + np.flatnonzero(self._rows[row, near : last.stop + 1])
            run = self._run_at(row, touching[len(touching) // 2]) if len(touching) else range(0)
            jump = max(abs(run.start - last.start), abs(run.stop - last.stop))
            if not run or jump > _LARGEST_STEP or self._outer_ends(run) != self._outer_ends(last):
                break
            runs[row], last, row = run, run, row + step
        return runs

    def _run_at(self, row: int, cell: int) -> range:
        """The wall cells round a cell that the door would open; none unless the row has some free floor."""
        line = self._rows[row]
        if line[1:-1].all():
            return range(0)
        free = np.flatnonzero(~line)
        run = range(free[free < cell].max(initial=-1) + 1, free[free > cell].min(initial=len(line)))
        if self._depth:
            return run[: self._depth] if self._outward > 0 else run[-self._depth :]
        return run

    def _outer_ends(self, run: range) -> tuple[bool, bool]:
        """Whether a run reaches the outer wall at its start, and at its end."""
        return run.start == 0, run.stop == self._rows.shape[1]

    def _doorway(self, runs: dict[int, range], slant: float, is_obstructed: bool) -> Doorway:
        cells = [(row, cell) for row, run in runs.items() for cell in run]
        exits = [(row, run[-1 if self._outward > 0 else 0]) for row, run in runs.items() if self._outward]
        # Where two runs touch only at a corner, a free cell joins them, or people would pass uncounted.
        corners = [
            (row, following.start if following.start >= run.stop else following.stop - 1)
            for (row, run), (_, following) in pairwise(runs.items())
            if not exits and (following.start >= run.stop or following.stop <= run.start)
        ]
        # Steep steps cost a little, and a thin diagonal wall is also passed between its rows. Both
        # corrections are fitted to the flow of straight doors.
        abreast = len(runs) * (0.9 if abs(slant) > 0.5 else 1)
        if corners and abs(slant) > 0.7:
            abreast = len(runs) + 0.5
        outward = (self._outward, 0) if self._spans_lanes else (0, self._outward)
        side = SIDES[outward] if any(self._outer_ends(self.run)) else None
        index, exit_index = self._index(cells + corners), self._index(exits)
        width = self._door.width_m
        return Doorway(
            index, exit_index, width, abreast, self._spans_lanes, side, outward, slant, is_obstructed
        )

    def _index(self, cells: list[tuple[int, int]]) -> CellIndex:
        rows, within_rows = np.array(cells, np.intp).reshape(-1, 2).T
        return (rows, within_rows) if self._spans_lanes else (within_rows, rows)
