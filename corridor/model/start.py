"""Where the groups of a crowd stand at step 0, among walls and in their starting areas."""

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError
from corridor.model.overlap import share_out
from corridor.model.placement import place, sample
from corridor.scenario import Scenario
from corridor.scenario.groups import group_sizes, groups_of, starting_area

Cells = NDArray[np.int64]


def place_groups(scenario: Scenario, seed: int) -> tuple[Cells, NDArray[np.uint8]]:
    """Each person's cell, as lane * length + x in rising order, and their group."""
    groups, sizes = groups_of(scenario), group_sizes(scenario)
    labels = np.repeat(np.arange(len(groups), dtype=np.uint8), sizes)
    if not scenario.walls and not any(group.area for group in groups):
        x, counts = place(scenario.width, scenario.length, scenario.pedestrians, scenario.start, seed)
        cells = np.repeat(np.arange(scenario.width) * scenario.length, counts) + x
        if len(groups) > 1:
            labels = labels[sample(np.arange(len(labels)), len(labels), seed, 0)]
        return cells, labels
    areas = [starting_area(scenario, group).ravel() for group in groups]
    cells = np.concatenate(_one_by_one(areas, sizes, seed) or _all_at_once(areas, sizes, seed))
    rising = np.argsort(cells)
    return cells[rising], labels[rising]


def _one_by_one(areas: list[NDArray[np.bool_]], sizes: NDArray[np.int64], seed: int) -> list[Cells] | None:
    """Place the group with the least room first. None if the earlier groups crowd out a later one."""
    rooms = [int(np.count_nonzero(area)) for area in areas]
    for number, (size, room) in enumerate(zip(sizes, rooms, strict=True), 1):
        if size > room:
            raise InputError(
                f"groups: group {number} has {size:,} people, but its area has only {room:,} free cells. "
                "Enlarge the area, or lower its share or the number of people."
            )
    vacant = np.ones_like(areas[0])
    placed = {}
    for group in np.argsort(rooms, kind="stable").tolist():
        candidates = np.flatnonzero(areas[group] & vacant)
        if len(candidates) < sizes[group]:
            return None
        placed[group] = sample(candidates, sizes[group], seed, group)
        vacant[placed[group]] = False
    return [placed[group] for group in range(len(areas))]


def _all_at_once(areas: list[NDArray[np.bool_]], sizes: NDArray[np.int64], seed: int) -> list[Cells]:
    """Place the groups in tight, overlapping areas, so that no seed decides whether they fit."""
    parts = []
    for zone in share_out(areas, sizes):
        cells = sample(zone.cells, int(zone.people.sum()), seed, zone.number)
        parts.append(np.split(cells, np.cumsum(zone.people)[:-1]))
    return [np.concatenate(cells) for cells in zip(*parts, strict=True)]
