"""What can be told about a floor plan before anyone walks, and how to edit one."""

import numpy as np
from numpy.typing import NDArray

from corridor.errors import whole_number
from corridor.model.floor.routes import routes_of
from corridor.model.walk.engine import cells_without_a_way
from corridor.scenario import Scenario
from corridor.scenario.geometry import doorways_of, wall_mask, walls_from_mask
from corridor.scenario.groups import direction_of, directions_of, groups_of, starting_area
from corridor.scenario.parts import Rectangle


def _origins(scenario: Scenario, direction: int) -> NDArray[np.bool_]:
    """The cells where someone who walks in this direction may start or enter."""
    origins = np.zeros((scenario.width, scenario.length), np.bool_)
    for group in groups_of(scenario):
        if group.share and direction_of(group) == direction:
            origins |= starting_area(scenario, group)
    if scenario.inflow:
        entrance = -1 if direction < 0 else 0
        origins[:, entrance] = ~wall_mask(scenario)[:, entrance]
    return origins


def trapped_cells(scenario: Scenario) -> NDArray[np.bool_]:
    """Where someone may start or enter, but cannot reach their exit or go round; indexed [lane, x]."""
    trapped = np.zeros((scenario.width, scenario.length), np.bool_)
    directions = directions_of(scenario)
    if scenario.walls or 0 in directions:
        walks = scenario.rule == "walk"
        no_way = cells_without_a_way(scenario) if walks else routes_of(scenario, directions).trapped
        for direction, stuck in zip(directions, no_way, strict=True):
            trapped |= stuck & _origins(scenario, direction)
    return trapped


def layout_warnings(scenario: Scenario) -> list[str]:
    has_exit_door = any(doorway.side for doorway in doorways_of(scenario))
    seeks_exit = 0 in directions_of(scenario)
    if seeks_exit and not has_exit_door and scenario.ends != "open":
        return [
            "There is no way out, so those who head for an exit stand still. Put a door in an outer wall."
        ]
    warnings = _trap_warnings(scenario)
    if has_exit_door and not seeks_exit:
        warnings.append(
            "No one uses the doors in the outer walls. Close the ends, or send a group to the exit."
        )
    return warnings


def _trap_warnings(scenario: Scenario) -> list[str]:
    trapped = trapped_cells(scenario)
    count = int(np.count_nonzero(trapped))
    if not count:
        return []
    lane, x = divmod(int(trapped.argmax()), scenario.length)
    way = "round" if scenario.ends == "periodic" and any(directions_of(scenario)) else "out"
    return [
        f"The walls trap anyone in {count:,} {'cell' if count == 1 else 'cells'}, from cell {x:,} of lane "
        f"{lane:,} on: there is no way {way} from there. "
        "Make an opening, fill the space, or give the crowd a starting area."
    ]


def door_walls(scenario: Scenario, x: int, cells: int) -> tuple[Rectangle, ...]:
    """The scenario's walls, with column `x` replaced by a wall that has a centred opening."""
    x = whole_number("The door's position x", x, 0, scenario.length - 1)
    cells = whole_number("The door's width in cells", cells, 1, scenario.width)
    mask = wall_mask(scenario)
    first = (scenario.width - cells) // 2
    mask[:, x] = True
    mask[first : first + cells, x] = False
    return walls_from_mask(mask)
