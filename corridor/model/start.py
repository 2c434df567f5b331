"""Where the people of the floor model stand at step 0, and which group each belongs to."""

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError
from corridor.model.draws import FLOOR, stream, uniform
from corridor.model.jit import kernel
from corridor.model.placement import place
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
            labels = labels[_sample(np.arange(len(labels)), len(labels), seed, 0)]
        return cells, labels
    areas = [starting_area(scenario, group).ravel() for group in groups]
    cells = np.concatenate(_one_by_one(areas, sizes, seed) or _shared_out(areas, sizes, seed))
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
        placed[group] = _sample(candidates, sizes[group], seed, group)
        vacant[placed[group]] = False
    return [placed[group] for group in range(len(areas))]


def _shared_out(areas: list[NDArray[np.bool_]], sizes: NDArray[np.int64], seed: int) -> list[Cells]:
    """Share out tight, overlapping areas by a maximum flow, so that no seed decides whether they fit."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    claims = np.packbits(areas, axis=0, bitorder="little")[0]  # one bit for each group that may start there
    kinds, rooms = np.unique(claims, return_counts=True)
    groups = len(areas)
    source, sink = groups + len(kinds), groups + len(kinds) + 1
    capacity = np.zeros((sink + 1, sink + 1), np.int32)
    capacity[source, :groups] = sizes
    capacity[:groups, groups:source] = (kinds >> np.arange(groups)[:, None] & 1) * rooms
    capacity[groups:source, sink] = rooms
    result = maximum_flow(csr_array(capacity), source, sink)
    if result.flow_value < sizes.sum():
        raise InputError(
            f"groups: the areas overlap and hold only {result.flow_value:,} of {sizes.sum():,} people. "
            "Enlarge the areas, or lower the number of people."
        )
    parts = []
    for kind, taken in zip(kinds.tolist(), result.flow.toarray()[:groups, groups:source].T, strict=True):
        cells = _sample(np.flatnonzero(claims == kind), int(taken.sum()), seed, kind)
        parts.append(np.split(cells, np.cumsum(taken)[:-1]))
    return [np.concatenate(cells) for cells in zip(*parts, strict=True)]


@kernel
def _sample(items: Cells, count: int, seed: int, series: int) -> Cells:
    """`count` of the items in random order. Shuffles `items`."""
    key = stream(seed, FLOOR, -1 - series)  # the steps before step 0
    for i in range(count):
        j = i + int(uniform(key, i) * (len(items) - i))
        items[i], items[j] = items[j], items[i]
    return items[:count]
