"""How groups whose starting areas overlap can all fit: a maximum flow from groups to zones of the floor."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError


class Zone(NamedTuple):
    """The cells that lie in the areas of the same groups."""

    number: int
    """Has one bit for each of those groups."""
    cells: NDArray[np.int64]
    people: NDArray[np.int64]
    """How many of each group start here."""


def share_out(areas: list[NDArray[np.bool_]], sizes: NDArray[np.int64]) -> list[Zone]:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    zone_of_cell = np.packbits(areas, axis=0, bitorder="little")[0]
    zones, rooms = np.unique(zone_of_cell, return_counts=True)
    groups = len(areas)
    source, sink = groups + len(zones), groups + len(zones) + 1
    capacity = np.zeros((sink + 1, sink + 1), np.int32)
    capacity[source, :groups] = sizes
    capacity[:groups, groups:source] = (zones >> np.arange(groups)[:, None] & 1) * rooms
    capacity[groups:source, sink] = rooms
    result = maximum_flow(csr_array(capacity), source, sink)
    if result.flow_value < sizes.sum():
        raise InputError(
            f"groups: the areas overlap and hold only {result.flow_value:,} of {sizes.sum():,} people. "
            "Enlarge the areas, or lower the number of people."
        )
    shares = result.flow.toarray()[:groups, groups:source].T
    return [
        Zone(number, np.flatnonzero(zone_of_cell == number), people)
        for number, people in zip(zones.tolist(), shares, strict=True)
    ]
