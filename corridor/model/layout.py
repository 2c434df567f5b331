"""Checks of a floor plan that need no run: who is trapped, and which exits go unused."""

import numpy as np
from numpy.typing import NDArray

from corridor.errors import whole_number
from corridor.model.floor.routes import routes_of
from corridor.model.start import cells_of_groups
from corridor.model.walk.reach import closing_trap, cut_off_cells, starting_cells
from corridor.scenario import Rectangle, Scenario, doorways_of, groups_of, wall_mask
from corridor.scenario.geometry import walls_from_mask
from corridor.scenario.groups import direction_of, directions_of, starting_area

_NO_EXIT = "There is no way out, so those who head for an exit stand still. Put a door in an outer wall."
_UNUSED_EXITS = "No one uses the doors in the outer walls. Close the ends, or send a group to the exit."


def trapped_cells(scenario: Scenario) -> NDArray[np.bool_]:
    """Where someone may be who cannot reach their exit or go round; indexed [lane, x]."""
    if not scenario.walls and not scenario.doors and 0 not in directions_of(scenario):
        return np.zeros((scenario.width, scenario.length), np.bool_)
    if scenario.rule == "hop":
        return _trapped_hoppers(scenario)
    trap = closing_trap(scenario)
    return trap.cells if trap else cut_off_cells(scenario, starting_cells(scenario))


def _trapped_hoppers(scenario: Scenario) -> NDArray[np.bool_]:
    no_way = dict(zip(directions_of(scenario), routes_of(scenario).trapped, strict=True))
    trapped = np.zeros((scenario.width, scenario.length), np.bool_)
    for group in groups_of(scenario):
        if group.share:
            origins = starting_area(scenario, group)
            origins[:, -1 if direction_of(group) < 0 else 0] |= scenario.inflow > 0  # the entrance
            trapped |= origins & no_way[direction_of(group)]
    return trapped


def layout_warnings(scenario: Scenario) -> list[str]:
    """What is wrong with the ways out. If anyone is trapped, the first warning says why."""
    has_exit_door = any(doorway.is_exit for doorway in doorways_of(scenario))
    seeks_exit = 0 in directions_of(scenario)
    if seeks_exit and not has_exit_door and scenario.ends != "open":
        return [_NO_EXIT]
    warnings = _trap_warnings(scenario)
    if has_exit_door and not seeks_exit:
        warnings.append(_UNUSED_EXITS)
    return warnings


def _trap_warnings(scenario: Scenario) -> list[str]:
    if trap := closing_trap(scenario):
        return [trap.reason]
    way = "round" if scenario.ends == "periodic" and any(directions_of(scenario)) else "out"
    if any(group.exits for group in scenario.groups):
        way = "to their group's exits"
    if (trapped := trapped_cells(scenario)).any():
        return [
            f"The walls trap anyone in {_cells_text(trapped)}: there is no way {way} from there. "
            "Make an opening, fill the space, or give the crowd a starting area."
        ]
    is_walled = scenario.rule == "walk" and scenario.walls
    if is_walled and (cut_off := cut_off_cells(scenario, cells_of_groups(scenario))).any():
        return [f"People start only where there is a way {way}. That leaves out {_cells_text(cut_off)}."]
    return []


def _cells_text(cells: NDArray[np.bool_]) -> str:
    """How many cells a mask has, and where the first is."""
    count = int(np.count_nonzero(cells))
    lane, x = divmod(int(cells.argmax()), cells.shape[1])
    return f"{count:,} {'cell' if count == 1 else 'cells'}, from cell {x:,} of lane {lane:,} on"


def door_walls(scenario: Scenario, x: int, cells: int) -> tuple[Rectangle, ...]:
    """The scenario's walls, with column `x` replaced by a wall that has a centred opening."""
    x = whole_number("The door's position x", x, 0, scenario.length - 1)
    cells = whole_number("The door's width in cells", cells, 1, scenario.width)
    mask = wall_mask(scenario)
    first = (scenario.width - cells) // 2
    mask[:, x] = True
    mask[first : first + cells, x] = False
    return walls_from_mask(mask)
