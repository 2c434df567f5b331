"""The groups of a crowd: their sizes, directions and starting areas."""

import numpy as np
from numpy.typing import NDArray

from corridor.scenario import Group, Scenario
from corridor.scenario.settings import wall_mask


def groups_of(scenario: Scenario) -> tuple[Group, ...]:
    return scenario.groups or (Group(),)


def direction_of(group: Group) -> int:
    return 1 if group.direction == "right" else -1


def directions_of(scenario: Scenario) -> tuple[int, ...]:
    """The directions in which anyone may walk."""
    return tuple(sorted({direction_of(group) for group in groups_of(scenario) if group.share}, reverse=True))


def p_of(scenario: Scenario, group: Group) -> float:
    return scenario.p if group.p is None else group.p


def group_sizes(scenario: Scenario) -> NDArray[np.int64]:
    """Whole people in proportion to the shares; the largest remainders are rounded up."""
    shares = np.array([group.share for group in groups_of(scenario)])
    exact = shares / shares.sum() * scenario.pedestrians
    sizes = exact.astype(np.int64)
    sizes[np.argsort(sizes - exact, kind="stable")[: scenario.pedestrians - sizes.sum()]] += 1
    return sizes


def starting_area(scenario: Scenario, group: Group) -> NDArray[np.bool_]:
    """The free cells where members of a group may start; indexed [lane, x]."""
    x, lane, along, across = group.area or (0, 0, scenario.length, scenario.width)
    area = np.zeros((scenario.width, scenario.length), np.bool_)
    area[lane : lane + across, x : x + along] = True
    return area & ~wall_mask(scenario)
