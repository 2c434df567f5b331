"""The records that the floor model's step works on.

Indices are unsigned where they can be, which spares numba the check for negative ones.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Record = Any
"""One row of a record array. In kernels its fields are attributes."""

FREE, WALL = -1, -2
CERTAIN = 2**32
"""Chances are multiplied by this, and compared with 32 random bits."""

PERSON = np.dtype(
    [
        ("id", "i8"),
        ("x", "i4"),
        ("lane", "u4"),
        ("dx", "i1"),  # the move of this step, or of the last one
        ("dlane", "i1"),
        ("direction", "i1"),
        ("group", "u1"),
    ]
)
GROUP = np.dtype(
    [
        ("direction", "i8"),
        ("v_max", "i8"),
        ("sight", "i8"),  # how many cells they look ahead when they compare lanes
        ("layer", "u4"),  # the index of their direction in `Floor.directions`
        ("hop_chance", "i8"),  # p
        ("lane_change_chance", "i8"),  # p * lane_change
        ("share_so_far", "f8"),  # of this group and those before it
    ]
)
TOTALS = np.dtype(
    [
        ("rows", "i8"),  # of `FloorState.people` that are in use
        ("inside", "i8"),
        ("next_id", "i8"),
        ("left_end_crossings", "i8"),  # net, along each person's way
        ("person_steps", "i8"),
        ("occupied_steps", "i8"),  # steps that began with someone inside
    ]
)


class Floor(NamedTuple):
    """The layout, the groups' settings and the routes: all that stays the same throughout a run."""

    width: int
    length: int
    periodic: bool
    two_way: bool
    directions: NDArray[np.int64]
    """Those in which anyone walks. Each has a layer of the routes and, with open ends, an exit."""
    inflow: float
    outflow: float
    groups: NDArray[np.void]
    routes: NDArray[np.void]
    """The way on from each cell; indexed [layer, lane, x]."""


class FloorState(NamedTuple):
    """The state of a run: each person's record, the occupant of each cell, and `Engine`'s running totals."""

    people: NDArray[np.void]
    """By rising id. Those who left stay, with x beyond the end, until the next step."""
    cells: NDArray[np.int32]
    """FREE, WALL, or the row of the person who stands there; indexed [lane, x]."""
    totals: Record
    visits: NDArray[np.int64]
    lane_moved: NDArray[np.int64]
    exit_use: NDArray[np.int64]


class Walker(NamedTuple):
    """The person whose turn it is, with the settings of their GROUP and the draws for that turn."""

    x: int
    lane: int
    direction: int
    v_max: int
    sight: int
    layer: int
    first_side: int
    """1 or -1: the neighbouring lane that wins a tie."""
    may_change_lane: bool
    may_swap: bool
    swap_draw: int
    """The other person agrees to a swap if this is below their `hop_chance`."""


class Move(NamedTuple):
    """A move of some cells forward, or one lane aside. A move into a taken cell is a swap."""

    forward: int
    aside: int
