"""Where the groups of a crowd stand at step 0, among walls and in their starting areas."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError
from corridor.model.overlap import share_out
from corridor.model.placement import place, sample
from corridor.scenario import Scenario
from corridor.scenario.geometry import free_cells
from corridor.scenario.groups import group_sizes, groups_of, starting_area

Cells = NDArray[np.int64]
"""Cells of the floor, each as lane × length + x."""


def cells_of_groups(scenario: Scenario) -> list[Cells]:
    """The free cells of each group's starting area. Groups with the same area share one array."""
    groups = groups_of(scenario)
    distinct = {group.rectangles: group for group in groups}
    cells = {key: np.flatnonzero(starting_area(scenario, group)) for key, group in distinct.items()}
    return [cells[group.rectangles] for group in groups]


def place_groups(
    scenario: Scenario, seed: int, areas_of: Callable[[Scenario], list[Cells]] = cells_of_groups
) -> tuple[Cells, NDArray[np.uint8]]:
    """Each person's cell, in rising order, and their group. `areas_of` says where each group may start."""
    groups, sizes = groups_of(scenario), group_sizes(scenario)
    labels = np.repeat(np.arange(len(groups), dtype=np.uint8), sizes)
    floor_size = scenario.width * scenario.length
    is_bare = not scenario.walls and free_cells(scenario) == floor_size
    if is_bare and not any(group.rectangles for group in groups):
        x, counts = place(scenario.width, scenario.length, scenario.pedestrians, scenario.start, seed)
        cells = np.repeat(np.arange(scenario.width) * scenario.length, counts) + x
        if len(groups) > 1:
            labels = labels[sample(np.arange(len(labels)), len(labels), seed, 0)]
        return cells, labels
    areas = areas_of(scenario)
    _check_room(areas, sizes)
    placed = _one_by_one(areas, sizes, floor_size, seed) or _all_at_once(areas, sizes, floor_size, seed)
    cells = np.concatenate(placed)
    rising = np.argsort(cells)
    return cells[rising], labels[rising]


def _check_room(areas: list[Cells], sizes: NDArray[np.int64]) -> None:
    for number, (size, area) in enumerate(zip(sizes, areas, strict=True), 1):
        if size > len(area):
            raise InputError(
                f"groups: group {number} has {size:,} people, but its area has only {len(area):,} "
                "free cells. Enlarge the area, or lower its share or the number of people."
            )


def _one_by_one(
    areas: list[Cells], sizes: NDArray[np.int64], floor_size: int, seed: int
) -> list[Cells] | None:
    """Place the group with the least room first. None if the earlier groups crowd out a later one."""
    vacant = np.ones(floor_size, np.bool_)
    placed = {}
    for group in sorted(range(len(areas)), key=lambda group: len(areas[group])):
        candidates = areas[group][vacant[areas[group]]]
        if len(candidates) < sizes[group]:
            return None
        placed[group] = sample(candidates, sizes[group], seed, group).copy()
        vacant[placed[group]] = False
    return [placed[group] for group in range(len(areas))]


def _all_at_once(areas: list[Cells], sizes: NDArray[np.int64], floor_size: int, seed: int) -> list[Cells]:
    """Place the groups in tight, overlapping areas, so that no seed decides whether they fit."""
    parts = []
    for zone in share_out(areas, sizes, floor_size):
        cells = sample(zone.cells, int(zone.people.sum()), seed, zone.number)
        parts.append(np.split(cells, np.cumsum(zone.people)[:-1]))
    return [np.concatenate(cells) for cells in zip(*parts, strict=True)]
