"""A scenario as the tables that the walk rule's step reads."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from corridor.model.walk.gates import mark_gates
from corridor.model.walk.records import CELL, DLANE, DX, GOAL, GROUP, LEFT, NONE, RIGHT, Records, WalkFloor
from corridor.scenario import Group, Scenario
from corridor.scenario.geometry import doorways_of, free_cells, layout_of, standing_mask, walls_with_ring
from corridor.scenario.groups import direction_of, ends_in_use, exits_of, groups_of, open_ends, setting_of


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
    gates = mark_gates(s, cells, walls, period=s.time_gap + 1 / mean_speed)
    in_door = (cells["gate"] != NONE) & (cells["gate"] < len(s.doors))
    cells["neighbour"] = _neighbours(walls, in_door, periodic=s.ends == "periodic")
    return WalkFloor(
        cells=cells.ravel(),
        groups=groups,
        gates=gates,
        goals=np.array([(goal.direction, goal.nearest) for goal in goals], GOAL),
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
    cells = np.zeros((scenario.width + 2, scenario.length + 2), CELL)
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
    table = np.zeros(len(groups), GROUP)
    for row, group in zip(table, groups, strict=True):
        row["speed"] = setting_of(scenario, group, "free_speed") / scenario.cell_size
        row["spread"] = setting_of(scenario, group, "speed_spread") / scenario.cell_size
        row["earliest"], row["latest"] = setting_of(scenario, group, "pre_movement")
        row["goal"] = goals.index(_goal_of(scenario, group)) if group.share else 0
        row["entry"] = LEFT if group.direction == "left" else RIGHT
    so_far = np.cumsum([group.share for group in groups])
    table["share_so_far"] = so_far / so_far[-1]
    return table
