"""Which cells lead to people's goals, before and after doors close, and so where people may start."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError
from corridor.model.start import Cells, cells_of_groups, place_groups
from corridor.model.walk.floor import floor_of
from corridor.model.walk.records import RIGHT, WalkFloor, empty_state
from corridor.model.walk.routes import find_routes
from corridor.scenario import Scenario, groups_of
from corridor.scenario.wording import door_names


class Trap(NamedTuple):
    """The cells in which closing doors may shut someone in, indexed [lane, x], and a message about them."""

    cells: NDArray[np.bool_]
    reason: str


def _without_ring(floor: WalkFloor, values: NDArray) -> NDArray:
    """Values for each cell, in the last axis, as [lane, x] of the floor itself."""
    return values.reshape(*values.shape[:-1], floor.width + 2, floor.length + 2)[..., 1:-1, 1:-1]


@lru_cache(maxsize=4)
def _no_way(scenario: Scenario, after_closing: bool = False) -> NDArray[np.bool_]:
    """For each goal, the free cells that do not lead to it; indexed [goal, lane, x]."""
    floor = floor_of(scenario)
    state = empty_state(floor)
    if after_closing:
        state.tolls["cells"][:, np.isfinite(floor.gates["closes_at"])] = np.inf
    for goal in range(len(floor.goals)):
        find_routes(floor, state, goal, True)
    middle_lap = state.routes["distance"].reshape(len(floor.goals), floor.laps, -1)[:, floor.laps // 2]
    return _without_ring(floor, np.isinf(middle_lap) & floor.cells["can_stand"])


@lru_cache(maxsize=2)
def starting_cells(scenario: Scenario) -> list[Cells]:
    """Where each group may start: the part of its area that has a way out, if the crowd fits into those.

    No one starts in a door that closes or limits the flow either.
    """
    floor = floor_of(scenario)
    special = np.isfinite(floor.gates["closes_at"]) | (floor.gates["least_headway"] > 0)
    unfit = _no_way(scenario) | _without_ring(floor, np.isin(floor.cells["gate"], np.flatnonzero(special)))
    areas, chosen = cells_of_groups(scenario), []
    for area, goal in zip(areas, floor.groups["goal"], strict=True):
        left_out = unfit[goal].ravel()[area]
        chosen.append(area[~left_out] if left_out.any() and not left_out.all() else area)
    try:
        place_groups(scenario, 0, lambda _: chosen)
    except InputError:
        return areas
    return chosen


def _origins(scenario: Scenario, areas: list[Cells]) -> NDArray[np.bool_]:
    """For each goal, the cells of its groups' areas and of their entrances; indexed [goal, lane, x]."""
    floor = floor_of(scenario)
    origins = np.zeros((len(floor.goals), floor.width, floor.length), np.bool_)
    for group, row, area in zip(groups_of(scenario), floor.groups, areas, strict=True):
        if group.share:
            origins[row["goal"]].ravel()[area] = True
            origins[row["goal"], :, 0 if row["entry"] == RIGHT else -1] |= scenario.inflow > 0
    return origins


def cut_off_cells(scenario: Scenario, areas: list[Cells]) -> NDArray[np.bool_]:
    """The cells of the groups' areas and entrances that do not lead to their goal; indexed [lane, x]."""
    return np.logical_or.reduce(_no_way(scenario) & _origins(scenario, areas))


@lru_cache(maxsize=2)
def closing_trap(scenario: Scenario) -> Trap | None:
    """The first space that loses its last way out as doors close, and in which someone may then be.

    That is where people start or enter, or where they may be on their way from one closing door to another.
    How soon they would be out does not count, so that no seed decides whether a scenario runs.
    """
    if all(door.closes_at is None for door in scenario.doors):
        return None
    from scipy.ndimage import binary_dilation, label

    floor = floor_of(scenario)
    closes_at = floor.gates["closes_at"]
    gates = floor.cells["gate"].reshape(floor.width + 2, floor.length + 2)
    closing = np.isin(gates, np.flatnonzero(np.isfinite(closes_at)))
    lost = _no_way(scenario, after_closing=True) & ~_no_way(scenario) & ~closing[1:-1, 1:-1]
    for cells, origins in zip(lost, _origins(scenario, starting_cells(scenario)), strict=True):
        spaces, count = label(cells)
        for number in range(1, count + 1):
            space = spaces == number
            doors = np.unique(gates[binary_dilation(np.pad(space, 1)) & closing])
            if (space & origins).any() or np.count_nonzero(closes_at[doors] > 0) > 1:
                return Trap(space, _trap_reason(scenario, space, doors.tolist()))
    return None


def _trap_reason(scenario: Scenario, space: NDArray[np.bool_], doors: list[int]) -> str:
    """Name the door that shuts a space last. In a ring, that may lie beyond the end, away from it."""
    times = {index: door.closes_at for index, door in enumerate(scenario.doors) if door.closes_at is not None}
    last = max(doors or times, key=times.__getitem__)
    lane, x = divmod(int(space.argmax()), scenario.length)
    has_own_exits = any(group.exits for group in scenario.groups)
    naming = " name it among their group's exits," if has_own_exits else ""
    return (
        f"{door_names(scenario)[last]} closes at {times[last]:g} s, and would trap anyone who is then in the "
        f"space from cell {x:,} of lane {lane:,} on. Give them another door,{naming} or leave this one open."
    )
