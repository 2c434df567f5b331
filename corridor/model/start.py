"""Where people stand at step 0: on a bare floor, or among walls and in their starting areas."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError
from corridor.model.draws import FLOOR, PLACE, stream, uniform
from corridor.model.jit import kernel
from corridor.scenario import Scenario, free_cells, groups_of
from corridor.scenario.groups import group_sizes, starting_area

Cells = NDArray[np.int64]
"""Cells of the floor, each as lane × length + x."""
_STARTS = ("random", "even", "jam")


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
        x, counts = place(scenario, seed)
        cells = np.repeat(np.arange(scenario.width) * scenario.length, counts) + x
        if len(groups) > 1:
            labels = labels[sample(np.arange(len(labels)), len(labels), seed, 0)]
        return cells, labels
    areas = areas_of(scenario)
    for number, (size, area) in enumerate(zip(sizes, areas, strict=True), 1):
        if size > len(area):
            raise InputError(
                f"groups: group {number} has {size:,} people, but its area has only {len(area):,} "
                "free cells. Enlarge the area, or lower its share or the number of people."
            )
    placed = _one_by_one(areas, sizes, floor_size, seed) or _all_at_once(areas, sizes, floor_size, seed)
    cells = np.concatenate(placed)
    rising = np.argsort(cells)
    return cells[rising], labels[rising]


def _one_by_one(areas: list[Cells], sizes: NDArray, floor_size: int, seed: int) -> list[Cells] | None:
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
    """Place the groups in tight, overlapping areas, so that no seed decides whether they fit.

    The cells that lie in the areas of the same groups make a zone. Its number has one bit for each of them.
    """
    zone_of_cell = np.zeros(floor_size, np.int64)
    for area in reversed(areas):
        if zone_of_cell.max() >= 2**60:  # out of bits: number the zones so far anew
            zone_of_cell = np.unique(zone_of_cell, return_inverse=True)[1]
        zone_of_cell *= 2
        zone_of_cell[area] += 1
    numbers, zone_of_cell, rooms = np.unique(zone_of_cell, return_inverse=True, return_counts=True)
    shares = _share_out([np.unique(zone_of_cell[area]) for area in areas], sizes, rooms)
    zones = np.split(np.argsort(zone_of_cell, kind="stable"), np.cumsum(rooms)[:-1])
    parts = [
        np.split(sample(cells, int(people.sum()), seed, number), np.cumsum(people)[:-1])
        for number, cells, people in zip(numbers.tolist(), zones, shares, strict=True)
    ]
    return [np.concatenate(cells) for cells in zip(*parts, strict=True)]


def _share_out(zones_of_groups: list[NDArray], sizes: NDArray, rooms: NDArray) -> NDArray:
    """How many start in each zone, indexed [zone, group]: a maximum flow. Refuses groups that cannot fit."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    groups = len(sizes)
    source, sink = groups + len(rooms), groups + len(rooms) + 1
    edges = [(source, group, size) for group, size in enumerate(sizes)]
    for group, zones in enumerate(zones_of_groups):
        edges += [(group, groups + zone, rooms[zone]) for zone in zones]
    edges += [(groups + zone, sink, room) for zone, room in enumerate(rooms)]
    starts, ends, capacities = np.array(edges, np.int32).T
    result = maximum_flow(csr_array((capacities, (starts, ends)), shape=(sink + 1, sink + 1)), source, sink)
    if result.flow_value < sizes.sum():
        raise InputError(
            f"groups: the areas overlap and hold only {result.flow_value:,} of {sizes.sum():,} people. "
            "Enlarge the areas, or lower the number of people."
        )
    return result.flow[:groups, groups:source].toarray().T


def place(scenario: Scenario, seed: int) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """On a bare floor: positions, lane after lane and rising within each, and the lane counts."""
    count = scenario.pedestrians
    x, lane_counts = np.empty(count + 1, np.int32), np.empty(scenario.width, np.int64)
    _place(x, lane_counts, scenario.length, count, _STARTS.index(scenario.start), seed)
    return x[:count], lane_counts


@kernel
def _place(x: NDArray, lane_counts: NDArray, length: int, count: int, start: int, seed: int) -> None:
    key = stream(seed, PLACE, 0)
    cells, placed = len(lane_counts) * length, 0
    for lane in range(len(lane_counts)):
        first = placed
        # Selection sampling: every set of `count` cells is equally likely.
        for column in range(length):
            cell = lane * length + column
            x[placed] = column
            placed += uniform(key, cell) * (cells - cell) < count - placed
        n = lane_counts[lane] = placed - first
        if start:
            for i in range(n):
                x[first + i] = i * length // n if start == 1 else i


@kernel
def sample(items: NDArray[np.int64], count: int, seed: int, series: int) -> NDArray[np.int64]:
    """`count` of the items in random order. Shuffles `items`."""
    key = stream(seed, FLOOR, -1 - series)  # the steps before step 0
    for i in range(count):
        j = i + int(uniform(key, i) * (len(items) - i))
        items[i], items[j] = items[j], items[i]
    return items[:count]
