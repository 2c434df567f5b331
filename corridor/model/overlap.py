"""How groups whose starting areas overlap can all fit: a maximum flow from groups to zones of the floor."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError


class Zone(NamedTuple):
    """The cells that lie in the areas of the same groups."""

    number: int
    """Tells it from the other zones, and chooses its random numbers."""
    cells: NDArray[np.int64]
    people: NDArray[np.int64]
    """How many of each group start here."""


def share_out(areas: list[NDArray[np.int64]], sizes: NDArray[np.int64], floor_size: int) -> list[Zone]:
    """Decide how many of each group start in each zone. Refuses groups that cannot all fit."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    numbers, zone_of_cell, rooms = np.unique(
        _zone_numbers(areas, floor_size), return_inverse=True, return_counts=True
    )
    groups = len(areas)
    source, sink = groups + len(numbers), groups + len(numbers) + 1
    edges = [(source, group, size) for group, size in enumerate(sizes)]
    for group, area in enumerate(areas):
        edges += [(group, groups + zone, rooms[zone]) for zone in np.unique(zone_of_cell[area])]
    edges += [(groups + zone, sink, room) for zone, room in enumerate(rooms)]
    starts, ends, capacities = np.array(edges, np.int32).T
    result = maximum_flow(csr_array((capacities, (starts, ends)), shape=(sink + 1, sink + 1)), source, sink)
    if result.flow_value < sizes.sum():
        raise InputError(
            f"groups: the areas overlap and hold only {result.flow_value:,} of {sizes.sum():,} people. "
            "Enlarge the areas, or lower the number of people."
        )
    shares = result.flow[:groups, groups:source].toarray().T
    cells = np.split(np.argsort(zone_of_cell, kind="stable"), np.cumsum(rooms)[:-1])
    return list(map(Zone, numbers.tolist(), cells, shares))


def _zone_numbers(areas: list[NDArray[np.int64]], floor_size: int) -> NDArray[np.int64]:
    """For each cell, a number with one bit for each group whose area it is in."""
    numbers = np.zeros(floor_size, np.int64)
    for area in reversed(areas):
        if numbers.max() >= 2**60:  # out of bits: number the zones so far anew
            numbers = np.unique(numbers, return_inverse=True)[1]
        numbers *= 2
        numbers[area] += 1
    return numbers
