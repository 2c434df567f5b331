"""A scenario as the tables that the walk rule's step reads."""

import numpy as np
from numpy.typing import NDArray

from corridor.model.walk.records import CELL, DLANE, DX, GROUP, LEFT, NONE, RIGHT, Floor, Records
from corridor.scenario import Scenario
from corridor.scenario.doors import within_ring
from corridor.scenario.geometry import doorways_of, layout_of, walls_with_ring
from corridor.scenario.groups import (
    direction_of,
    directions_of,
    ends_in_use,
    groups_of,
    open_ends,
    setting_of,
)

DOOR_USE = 0.96
"""The share of a door's width that people use."""


def floor_of(scenario: Scenario) -> Floor:
    s, directions = scenario, directions_of(scenario)
    walls = walls_with_ring(layout_of(s))
    cells = _cells(s, walls)
    return Floor(
        cells=cells.ravel(),
        groups=_groups(s),
        directions=np.array(directions),
        goals=np.array([_goals(s, cells, direction).ravel() for direction in directions]),
        width=s.width,
        length=s.length,
        free_cells=int(np.count_nonzero(~walls[1:-1, 1:-1])),
        laps=3 if s.ends == "periodic" else 1,
        has_routes=bool(s.walls or s.doors),
        step_duration=float(s.step_duration),
        time_gap=float(s.time_gap),
        lane_change=float(s.lane_change),
        inflow=float(s.inflow),
        outflow=float(s.outflow),
    )


def _cells(scenario: Scenario, walls: NDArray[np.bool_]) -> Records:
    """Indexed [lane + 1, x + 1]."""
    cells = np.zeros(walls.shape, CELL)
    cells["lane"], cells["x"] = np.indices(walls.shape) - 1
    cells["exit"], cells["stretch"] = NONE, 1
    cells["neighbour"] = _neighbours(walls, periodic=scenario.ends == "periodic")
    exits = 0
    for doorway in doorways_of(scenario):
        door = cells[within_ring(doorway.cells)]
        door["stretch"] = doorway.cells_wide * scenario.cell_size / (DOOR_USE * doorway.width_m)
        if doorway.side:
            door["exit"] = exits
            exits += 1
    for number, end in enumerate(ends_in_use(scenario), exits):
        cells["exit"][1:-1, -1 if end > 0 else 0] = number
    cells["exit"][1:-1, 1:-1] = NONE
    return cells


def _neighbours(walls: NDArray[np.bool_], periodic: bool) -> NDArray[np.int32]:
    """Where each move leads from each cell; indexed [lane + 1, x + 1, move]."""
    numbers = np.where(walls, NONE, np.arange(walls.size, dtype=np.int32).reshape(walls.shape))
    if periodic:
        numbers[:, 0], numbers[:, -1] = numbers[:, -2], numbers[:, 1]
    lanes, columns = walls.shape
    framed = np.full((lanes + 2, columns + 2), NONE, np.int32)
    framed[1:-1, 1:-1] = numbers

    def beside(dx: int, dlane: int) -> NDArray[np.int32]:
        return framed[1 + dlane : 1 + dlane + lanes, 1 + dx : 1 + dx + columns]

    def reached(dx: int, dlane: int) -> NDArray[np.int32]:
        clear = (beside(0, 0) != NONE) & (beside(dx, 0) != NONE) & (beside(0, dlane) != NONE)
        return np.where(clear, beside(dx, dlane), NONE)

    return np.stack(list(map(reached, DX, DLANE)), axis=-1)


def _goals(scenario: Scenario, cells: Records, direction: int) -> NDArray[np.bool_]:
    """The exits of a way. In a ring, the cells that end a lap."""
    goals = np.zeros(cells.shape, np.bool_)
    if not direction:
        goals[:] = cells["exit"] != NONE
    if scenario.ends == "open":
        ends = open_ends(scenario, direction)
        goals[1:-1, 0], goals[1:-1, -1] = -1 in ends, 1 in ends
    elif direction:
        goals[1:-1, -2 if direction > 0 else 1] = True
    return goals


def _groups(scenario: Scenario) -> Records:
    groups, directions = groups_of(scenario), directions_of(scenario)
    table = np.zeros(len(groups), GROUP)
    for row, group in zip(table, groups, strict=True):
        row["speed"] = setting_of(scenario, group, "free_speed") / scenario.cell_size
        row["spread"] = setting_of(scenario, group, "speed_spread") / scenario.cell_size
        row["earliest"], row["latest"] = setting_of(scenario, group, "pre_movement")
        row["way"] = directions.index(direction_of(group)) if group.share else 0
        row["entry"] = LEFT if group.direction == "left" else RIGHT
    so_far = np.cumsum([group.share for group in groups])
    table["share_so_far"] = so_far / so_far[-1]
    return table
