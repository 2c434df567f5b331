"""People by the room: head counts, and the groups that start in a part of the floor.

A head count is stored as the group's share, and the shares add up to the scenario's number of people.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel

from corridor.scenario import Group, Rectangle, Scenario, layout_of
from corridor.scenario.doors import uncut_walls
from corridor.scenario.geometry import standing_mask, walls_from_mask
from corridor.scenario.groups import group_sizes, starting_area

Cells = NDArray[np.bool_]
"""Some cells of the floor, indexed [lane, x]."""
_AREA_EACH_M2 = 4  # for the first guess at an empty room's head count


def with_one_changed(parts: Iterable[BaseModel], index: int, **changes: Any) -> list[dict[str, Any]]:
    """Doors or groups as plain values, with some settings of one of them changed."""
    return [dict(part) | changes if k == index else dict(part) for k, part in enumerate(parts)]


def listed_groups(scenario: Scenario) -> tuple[Group, ...]:
    """The groups as the user sees them: a crowd without groups is one group."""
    return scenario.groups or (Group(),)


def head_counts(groups: Sequence[dict[str, Any]], counts: Sequence[int]) -> dict[str, Any]:
    """The settings that give each group that many people."""
    shares = counts if any(counts) else [1] * len(counts)  # a scenario needs one share above 0
    groups = [group | {"share": share} for group, share in zip(groups, shares, strict=True)]
    return {"groups": groups, "pedestrians": sum(counts)}


def starting_in(rectangles: Sequence[Rectangle]) -> dict[str, Any]:
    """The settings of a group that starts in these rectangles, or anywhere if there are none."""
    if len(rectangles) == 1:
        return {"area": rectangles[0], "areas": ()}
    return {"area": None, "areas": tuple(rectangles)}


def cells_of(scenario: Scenario, rectangles: Iterable[Rectangle]) -> Cells:
    cells = np.zeros((scenario.width, scenario.length), np.bool_)
    for x, lane, along, across in rectangles:
        cells[lane : lane + across, x : x + along] = True
    return cells


def drawn_walls(scenario: Scenario) -> Cells:
    """The cells of the walls, with the doors shut."""
    return uncut_walls(layout_of(scenario))[1:-1, 1:-1]


def room_at(scenario: Scenario, x: int, lane: int) -> Cells:
    """The cells that can be reached from one without passing a door; none if it is a wall."""
    from scipy.ndimage import label  # slow to load

    rooms, _ = label(~drawn_walls(scenario))
    return (rooms == rooms[lane, x]) & (rooms > 0)


def with_group_in(scenario: Scenario, cells: Cells) -> dict[str, Any]:
    """The settings that add a last group, which has these cells to itself.

    It takes over the people who stood there, with their settings, so the whole crowd keeps its size.
    """
    place = starting_in(walls_from_mask(cells))
    if scenario.inflow:  # shares then also weigh the arrivals, and there are no head counts
        return {"groups": [*map(dict, listed_groups(scenario)), place]}
    groups, counts, taken = [], [], [(0, Group())]
    for group, count in zip(listed_groups(scenario), group_sizes(scenario).tolist(), strict=True):
        start = starting_area(scenario, group)
        inside, rest = np.count_nonzero(start & cells), np.count_nonzero(start & ~cells)
        settings = dict(group)
        if inside:
            moved = round(count * inside / (inside + rest))
            taken.append((moved, group))
            count -= moved
            before = cells_of(scenario, group.rectangles or [(0, 0, scenario.length, scenario.width)])
            settings |= starting_in(walls_from_mask(before & ~cells))
        if not inside or (rest and (count or group.rectangles)):
            groups.append(settings)
            counts.append(count)
    _, largest = max(taken, key=lambda pair: pair[0])
    area_m2 = np.count_nonzero(cells & standing_mask(scenario)) * scenario.cell_size**2
    guess = max(round(area_m2 / max(_AREA_EACH_M2, scenario.cell_size**2)), 1)
    people = sum(moved for moved, _ in taken) or guess
    return head_counts([*groups, dict(largest) | place], [*counts, people])
