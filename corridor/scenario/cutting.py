"""Cutting one door through a wall, straight or slanted.

A door is cut row by row, along the lanes or across them, and in each row it opens one run of wall cells.
In a straight wall the runs make a rectangle. In a slanted one they follow the wall's steps.
Rows and cells are counted with the outer wall, which is row 0 and cell 0.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError
from corridor.scenario.parts import Door

Mask = NDArray[np.bool_]

_LARGEST_STEP = 2  # cells; a face that jumps further from row to row belongs to another wall
_THIN = 3  # cells; an exit goes right through a wall up to this thick


@dataclass(frozen=True)
class Hole:
    """The wall cells that a door opens."""

    spans_lanes: bool
    """Whether its rows are lanes, rather than columns."""
    runs: dict[int, range]
    """The cells that it opens in each row, by rising row."""
    outward: int
    """For an exit, 1 if people leave at the end of each run, and -1 if at its start. Otherwise 0."""
    slant: float = 0.0
    """How many cells the wall moves sideways from row to row."""
    is_obstructed: bool = False
    """Whether wall stands right before or behind some of its rows."""


def cut_hole(walls: Mask, door: Door, width: float, may_slant: bool) -> Hole:
    """The hole for a door that is `width` cells wide. The text of a refusal follows the door's name."""
    lane, x, is_exit = door.lane + 1, door.x + 1, door.exit
    along, across = _Wall(walls, lane, x, True, is_exit), _Wall(walls.T, x, lane, False, is_exit)
    ways = sorted((way for way in (along, across) if way.run), key=lambda way: len(way.run))
    if not ways:
        raise InputError("leads nowhere: it is where two walls meet. Move it along the wall.")
    straight = ways[0].straight_hole(width)
    if straight and not (straight.is_obstructed and may_slant):
        return straight
    slanted = [hole for way in ways if (hole := way.slanted_hole(width))]
    if straight and not is_exit:  # following the wall must not make an exit of an inner door, or the reverse
        slanted = [hole for hole in slanted if bool(hole.outward) == bool(straight.outward)]
    hole = min(slanted, key=lambda hole: abs(hole.slant), default=straight)
    if hole is None:
        raise InputError("does not fit into its wall. Make it narrower, or move it along the wall.")
    return hole


class _Wall:
    """The wall at a door's cell, seen as rows in one of the two directions."""

    def __init__(self, rows: Mask, row: int, cell: int, spans_lanes: bool, is_exit: bool) -> None:
        self._rows, self._row, self._cell, self._spans_lanes = rows, row, cell, spans_lanes
        self.run = run = _run_at(rows[row], cell)
        self._depth = 0
        """For an exit that ends inside the wall, how many cells it is cut from the wall's face."""
        reaches_start, reaches_stop = self._outer_ends(run)
        self._outward = reaches_stop - reaches_start
        if not (is_exit and run) or cell in (0, rows.shape[1] - 1):
            return
        if not self._outward and len(run) <= _THIN:
            before, behind = rows[row, : run.start], rows[row, run.stop :]
            self._outward = 1 if _remoteness(behind) <= _remoteness(before) else -1
            return
        self._outward = self._outward or (1 if cell - run.start < run.stop - cell else -1)
        self._depth = cell + 1 - run.start if self._outward > 0 else run.stop - cell
        self.run = self._to_depth(run)

    def straight_hole(self, width: float) -> Hole | None:
        """A rectangle round the door's cell, if the wall is long enough. An even one leans either way."""
        count = _whole_cells(width)
        for first in (self._row - count // 2, self._row - (count - 1) // 2):
            rows = range(first, first + count)
            if first >= 1 and rows.stop < len(self._rows) and self._rows[rows, self._cell].all():
                whole = all(self._to_depth(_run_at(self._rows[row], self._cell)) == self.run for row in rows)
                runs = dict.fromkeys(rows, self.run)
                return Hole(self._spans_lanes, runs, self._outward, is_obstructed=not whole)
        return None

    def slanted_hole(self, width: float) -> Hole | None:
        """As many rows as `width` takes along the wall, if the wall is slanted and long enough."""
        reach = _whole_cells(width) + 1
        runs = self._follow(-1, reach) | {self._row: self.run} | self._follow(1, reach)
        middles = [(run.start + run.stop) / 2 for run in runs.values()]
        if runs[min(runs)] == runs[max(runs)]:  # the wall is straight, and something leans against it
            return None
        to_outer_wall = any(self._outer_ends(self.run))  # such a passage is straight, whatever its mouth
        slant = 0.0 if to_outer_wall else float(np.polyfit(list(runs), middles, 1)[0])
        count = _whole_cells(width / math.hypot(1, slant))
        if count > len(runs):
            return None
        first = min(max(self._row - count // 2, min(runs)), max(runs) + 1 - count)
        opened = {row: runs[row] for row in range(first, first + count)}
        return Hole(self._spans_lanes, opened, self._outward, slant)

    def _follow(self, step: int, most: int) -> dict[int, range]:
        """The runs of this wall in the rows on one side, until it ends or meets another wall."""
        runs: dict[int, range] = {}
        last, row = self.run, self._row + step
        while len(runs) < most and 0 < row < len(self._rows) - 1:
            near = max(last.start - 1, 0)
            touching = near + np.flatnonzero(self._rows[row, near : last.stop + 1])
            if not len(touching):
                break
            run = self._to_depth(_run_at(self._rows[row], touching[len(touching) // 2]))
            if not run or self._outer_ends(run) != self._outer_ends(last):
                break
            if max(abs(run.start - last.start), abs(run.stop - last.stop)) > _LARGEST_STEP:
                break
            runs[row], last, row = run, run, row + step
        return runs

    def _outer_ends(self, run: range) -> tuple[bool, bool]:
        """Whether a run reaches the outer wall at its start, and at its end."""
        return run.start == 0, run.stop == self._rows.shape[1]

    def _to_depth(self, run: range) -> range:
        """The part of a run that is opened: all of it, unless an exit ends inside the wall."""
        if not self._depth:
            return run
        return run[: self._depth] if self._outward > 0 else run[-self._depth :]


def _whole_cells(width: float) -> int:
    return math.ceil(width - 1e-9)


def _run_at(line: Mask, cell: int) -> range:
    """The unbroken wall cells round `cell`; none unless the line has some free floor."""
    if line[1:-1].all():
        return range(0)
    free = np.flatnonzero(~line)
    return range(free[free < cell].max(initial=-1) + 1, free[free > cell].min(initial=len(line)))


def _remoteness(line: Mask) -> tuple[int, int]:
    """The faces of walls, and the cells, between a door and the floor's edge. Outside has fewer."""
    return int(np.diff(line).sum()), len(line)
