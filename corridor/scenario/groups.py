"""The groups of a crowd: their sizes, directions and starting areas."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from corridor.scenario.geometry import doorways_of, standing_mask
from corridor.scenario.parts import SPREADS_CUT, Group
from corridor.scenario.settings import Scenario


def groups_of(scenario: Scenario) -> tuple[Group, ...]:
    """The groups, at least one. Between closed ends all head for an exit, as does any with `exits`."""
    return _with_directions(scenario.groups or (Group(),), scenario.ends == "closed")


@lru_cache(maxsize=16)
def _with_directions(groups: tuple[Group, ...], closed: bool) -> tuple[Group, ...]:
    return tuple(
        group.model_copy(update={"direction": "exit"}) if closed or group.exits else group for group in groups
    )


def direction_of(group: Group) -> int:
    """1 for right, -1 for left, and 0 for the quickest way out."""
    return {"right": 1, "left": -1, "exit": 0}[group.direction]


def directions_of(scenario: Scenario) -> tuple[int, ...]:
    """The directions in which anyone may walk."""
    return tuple(sorted({direction_of(group) for group in groups_of(scenario) if group.share}, reverse=True))


def setting_of(scenario: Scenario, group: Group, name: str) -> Any:
    """The group's own value, or else the scenario's."""
    own = getattr(group, name)
    return getattr(scenario, name) if own is None else own


def latest_start(scenario: Scenario) -> float:
    """The seconds after which everyone has set off."""
    return max(setting_of(scenario, group, "pre_movement")[1] for group in groups_of(scenario))


def lone_speed(scenario: Scenario) -> float:
    """The mean speed of someone alone in a ring, in m/s. The groups' own settings are left out."""
    if scenario.rule == "walk":
        return scenario.free_speed
    return scenario.p * min(scenario.v_max, scenario.length - 1) * scenario.cell_size / scenario.step_duration


def speed_range(scenario: Scenario, group: Group) -> tuple[float, float]:
    """The slowest and the fastest free speed in a group of the walk rule, in m/s."""
    mean, spread = (setting_of(scenario, group, name) for name in ("free_speed", "speed_spread"))
    return mean - SPREADS_CUT * spread, mean + SPREADS_CUT * spread


def open_ends(scenario: Scenario, direction: int) -> tuple[int, ...]:
    """The ends, right (1) or left (-1), by which those who walk in a direction may leave.

    Arrivals who head for any exit come in at the left end, so that one is not theirs.
    """
    if scenario.ends != "open":
        return ()
    if direction:
        return (direction,)
    return (1,) if scenario.inflow else (1, -1)


def ends_in_use(scenario: Scenario) -> list[int]:
    """The ends by which anyone may leave, the right one first."""
    return sorted({end for way in directions_of(scenario) for end in open_ends(scenario, way)}, reverse=True)


def group_sizes(scenario: Scenario) -> NDArray[np.int64]:
    """The people in each group, in proportion to the shares. The largest remainders are rounded up."""
    shares = np.array([group.share for group in groups_of(scenario)])
    exact = shares / shares.sum() * scenario.pedestrians
    sizes = exact.astype(np.int64)
    sizes[np.argsort(sizes - exact, kind="stable")[: scenario.pedestrians - sizes.sum()]] += 1
    return sizes


def starting_area(scenario: Scenario, group: Group) -> NDArray[np.bool_]:
    """The free cells where members of a group may start; indexed [lane, x]."""
    standing_room = standing_mask(scenario)
    if not group.rectangles:
        return standing_room.copy()
    area = np.zeros_like(standing_room)
    for x, lane, along, across in group.rectangles:
        cells = np.s_[lane : lane + across, x : x + along]
        area[cells] = standing_room[cells]
    return area


def exits_of(scenario: Scenario, group: Group) -> tuple[int, ...]:
    """The indices in `doors` of the exits that a group may use: those that it names, or else all."""
    exits = [index for index, doorway in enumerate(doorways_of(scenario)) if doorway.is_exit]
    return tuple(index for index in exits if not group.exits or scenario.doors[index].name in group.exits)
