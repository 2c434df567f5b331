"""A scenario as the tables that the walk rule's step reads: cells, groups, goals and gates."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from corridor.model.walk import records
from corridor.model.walk.records import DLANE, DX, LEFT, NONE, RIGHT, Records, WalkFloor
from corridor.scenario import Group, Scenario, doorways_of, free_cells, groups_of, layout_of
from corridor.scenario.geometry import standing_mask, walls_with_ring
from corridor.scenario.groups import direction_of, ends_in_use, exits_of, open_ends, setting_of

DOOR_USE = 0.96
"""The share of a door's width that people use."""
LANE_USE = 0.85
"""The flow of a corridor, as a share of what its lanes would carry if each were packed on its own."""
WIDEST_GAP = 12
"""In cells. A wider space between two walls is no gate."""


class _Goal(NamedTuple):
    """Where a group heads, and how it chooses."""

    direction: int
    nearest: bool
    doors: tuple[int, ...]
    """The exits among the scenario's doors that it may use."""
    ends: tuple[int, ...]


@lru_cache(maxsize=2)
def floor_of(scenario: Scenario) -> WalkFloor:
    """The tables of a scenario. All its runs share them, so nothing may change them."""
    s = scenario
    goals = list(dict.fromkeys(_goal_of(s, group) for group in groups_of(s) if group.share))
    groups = _groups(s, goals)
    mean_speed = float(np.average(groups["speed"], weights=[group.share for group in groups_of(s)]))
    walls = walls_with_ring(layout_of(s)).copy()
    cells = _cells(s)
    gates = _mark_gates(s, cells, walls, period=s.time_gap + 1 / mean_speed)
    in_door = (cells["gate"] != NONE) & (cells["gate"] < len(s.doors))
    cells["neighbour"] = _neighbours(walls, in_door, periodic=s.ends == "periodic")
    return WalkFloor(
        cells=cells.ravel(),
        groups=groups,
        gates=gates,
        goals=np.array([(goal.direction, goal.nearest) for goal in goals], records.GOAL),
        targets=np.array([_targets(s, goal).ravel() for goal in goals]),
        doors=len(s.doors),
        width=s.width,
        length=s.length,
        free_cells=free_cells(s),
        laps=3 if s.ends == "periodic" else 1,
        has_routes=bool(s.walls or s.doors),
        mean_speed=mean_speed,
        step_duration=float(s.step_duration),
        time_gap=float(s.time_gap),
        lane_change=float(s.lane_change),
        inflow=float(s.inflow),
        outflow=float(s.outflow),
    )


def _goal_of(scenario: Scenario, group: Group) -> _Goal:
    direction = direction_of(group)
    has_gates = bool(scenario.walls or scenario.doors)
    return _Goal(
        direction,
        nearest=has_gates and setting_of(scenario, group, "exit_choice") == "nearest",
        doors=() if direction else exits_of(scenario, group),
        ends=() if group.exits else open_ends(scenario, direction),
    )


def _cells(scenario: Scenario) -> Records:
    """The cells with their places and exits; indexed [lane + 1, x + 1]."""
    cells = np.zeros((scenario.width + 2, scenario.length + 2), records.CELL)
    cells["lane"], cells["x"] = np.indices(cells.shape) - 1
    cells["can_stand"][1:-1, 1:-1] = standing_mask(scenario)
    cells["exit"] = NONE
    exits = [doorway for doorway in doorways_of(scenario) if doorway.is_exit]
    for number, doorway in enumerate(exits):
        cells["exit"][doorway.exit_index] = number
    for number, end in enumerate(ends_in_use(scenario), len(exits)):
        cells["exit"][1:-1, -1 if end > 0 else 0] = number
    return cells


def _neighbours(walls: NDArray[np.bool_], in_door: NDArray[np.bool_], periodic: bool) -> NDArray[np.int32]:
    """Where each move leads from each cell; indexed [lane + 1, x + 1, move].

    A diagonal may pass one wall's corner, or else the steps of a slanted wall would cost a lane. It may not
    at a door, whose flow should follow its width, nor slip between two cells of a slanted door.
    """
    numbers = np.where(walls, NONE, np.arange(walls.size, dtype=np.int32).reshape(walls.shape))
    if periodic:
        numbers[:, 0], numbers[:, -1] = numbers[:, -2], numbers[:, 1]
    framed = np.pad(numbers, 1, constant_values=NONE)
    free, door = framed != NONE, np.pad(in_door, 1)
    lanes, columns = walls.shape

    def beside(dx: int, dlane: int) -> tuple[slice, slice]:
        return np.s_[1 + dlane : 1 + dlane + lanes, 1 + dx : 1 + dx + columns]

    def reached(dx: int, dlane: int) -> NDArray[np.int32]:
        origin, target, first, second = beside(0, 0), beside(dx, dlane), beside(dx, 0), beside(0, dlane)
        ends_in_door = door[origin] | door[target]
        at_door = ends_in_door | door[first] | door[second]
        clear = np.where(at_door, free[first] & free[second], free[first] | free[second])
        slips_through = door[first] & door[second] & ~ends_in_door
        return np.where(free[origin] & clear & ~slips_through, framed[target], NONE)

    return np.stack(list(map(reached, DX, DLANE)), axis=-1)


def _targets(scenario: Scenario, goal: _Goal) -> NDArray[np.bool_]:
    """The cells of a goal's exits. For those who go round a ring, the cells that end a lap."""
    targets = np.zeros((scenario.width + 2, scenario.length + 2), np.bool_)
    doorways = doorways_of(scenario)
    for door in goal.doors:
        targets[doorways[door].exit_index] = True
    for end in goal.ends:
        targets[1:-1, -1 if end > 0 else 0] = True
    if scenario.ends == "periodic" and goal.direction:
        last = -1 if goal.direction > 0 else 0
        targets[1:-1, 1:-1][:, last] = standing_mask(scenario)[:, last]
    return targets


def _groups(scenario: Scenario, goals: list[_Goal]) -> Records:
    groups = groups_of(scenario)
    table = np.zeros(len(groups), records.GROUP)
    for row, group in zip(table, groups, strict=True):
        row["speed"] = setting_of(scenario, group, "free_speed") / scenario.cell_size
        row["spread"] = setting_of(scenario, group, "speed_spread") / scenario.cell_size
        row["earliest"], row["latest"] = setting_of(scenario, group, "pre_movement")
        row["goal"] = goals.index(_goal_of(scenario, group)) if group.share else 0
        row["entry"] = LEFT if group.direction == "left" else RIGHT
    so_far = np.cumsum([group.share for group in groups])
    table["share_so_far"] = so_far / so_far[-1]
    return table


def _mark_gates(scenario: Scenario, cells: Records, walls: NDArray[np.bool_], period: float) -> Records:
    """Fill in `gate` and `stretch` of the cells, and return the table of gates.

    `period` is the time between two people in one packed lane. Arrays include the outer wall.
    """
    gates: list[tuple[float, ...]] = []
    cells["gate"], cells["stretch"] = NONE, 1
    for door, doorway in zip(scenario.doors, doorways_of(scenario), strict=True):
        stretch = doorway.cells_wide * scenario.cell_size / (DOOR_USE * doorway.width_m)
        cells["gate"][doorway.index], cells["stretch"][doorway.index] = len(gates), stretch
        least_headway = 1 / door.max_flow if door.max_flow else 0
        headway = max(stretch * period / doorway.cells_wide, least_headway)
        closes_at = np.inf if door.closes_at is None else door.closes_at
        lane, x = (index.mean() - 1 for index in doorway.index)
        through = (1, -doorway.slant) if doorway.spans_lanes else (-doorway.slant, 1)
        gates.append((headway, least_headway, closes_at, x, lane, *((0, 0) if doorway.is_exit else through)))
    if not scenario.walls and not scenario.doors:
        return np.array(gates, records.GATE)

    def add(free: Records, lanes: int, lane_period: float) -> None:
        free["gate"] = len(gates)
        gates.append((lane_period / max(lanes, 1), 0, np.inf, 0, 0, 0, 0))

    solid = walls | (cells["gate"] != NONE)
    shut_time = scenario.step_duration * (1 / max(scenario.outflow, 1e-6) - 1)
    for end in ends_in_use(scenario):
        outside, last = (-1, -2) if end > 0 else (0, 1)
        add(cells[1:-1, outside], int((~walls[:, last]).sum()), period / LANE_USE + shut_time)
    for grid, mask in ((cells, solid), (cells.T, solid.T)):
        for gap in _gaps(mask):
            if (grid[gap]["gate"] == NONE).all():
                add(grid[gap], len(grid[gap]), period / LANE_USE)
    return np.array(gates, records.GATE)


def _gaps(solid: NDArray[np.bool_]) -> Iterator[tuple[int, slice]]:
    """Short runs of free cells between two walls of a row, where the next row opens out by two cells or more.

    These are the openings that were drawn with walls, and the mouths of narrow corridors.
    """
    rows, edges = np.nonzero(np.diff(~solid, axis=1, prepend=False, append=False))
    rows, starts, ends = rows[::2], edges[::2], edges[1::2]
    between_walls = (rows > 0) & (rows < len(solid) - 1) & (starts > 0) & (ends < solid.shape[1])
    short = between_walls & (ends - starts <= WIDEST_GAP)
    for row, start, end in np.column_stack([rows, starts, ends])[short].tolist():
        wider_spans = ((start - 2, end), (start - 1, end + 1), (start, end + 2))
        spans = [slice(*span) for span in wider_spans if span[0] >= 0 and span[1] <= solid.shape[1]]
        if any(not solid[beside, span].any() for beside in (row - 1, row + 1) for span in spans):
            yield row, slice(start, end)
