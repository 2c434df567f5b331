"""The records that the walk rule works on. Lengths are in cells and times in seconds.

Cells are numbered lane by lane, the ring of outer wall included. A *way* is one goal that people
share: the right end, the left end, or any exit.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

NONE = -1
"""No cell, no person, no move or no exit."""

# The eight moves turn clockwise on the screen, so move + 1 bears right and move + 4 goes back.
RIGHT, LEFT = 0, 4
DX = np.array([1, 1, 0, -1, -1, -1, 0, 1])
DLANE = np.array([0, 1, 1, 1, 0, -1, -1, -1])
LENGTH = np.hypot(DX, DLANE)

Records = NDArray[np.void]
Record = Any

CELL = np.dtype(
    [
        ("neighbour", "i4", 8),  # by move; NONE through a wall or across its corner
        ("x", "i4"),
        ("lane", "i4"),
        ("exit", "i4"),  # its place among the plan's exits, for a cell outside the floor
        ("stretch", "f4"),  # in a door: the width of its cells over the width that people use
    ]
)
SPOT = np.dtype(
    [
        ("free", "f8"),  # the time from which the cell may be entered
        ("occupant", "i4"),  # a row of the people
        ("queueing", "f4"),  # the share of the last seconds in which someone stood here
        ("use", "f4"),  # the share in which it was walked through, or reserved after that
    ]
)
GROUP = np.dtype(
    [
        *[(name, "f8") for name in ("speed", "spread", "earliest", "latest", "share_so_far")],
        ("way", "i8"),
        ("entry", "i8"),  # the move by which its arrivals come in
    ]
)
PERSON = np.dtype(
    [
        ("id", "i8"),
        ("speed", "f8"),
        ("began", "f8"),  # when the last move began
        ("arrives", "f8"),  # when it ends; before the first move, the pre-movement time
        ("ready", "f8"),  # the earliest start of the next move
        ("cell", "i4"),  # held from the start of the move into it
        ("exit", "i4"),  # set from the start of the move out of the floor
        ("way", "i1"),
        ("group", "u1"),
        ("move", "i1"),
        ("heading", "i1"),  # the best move, were no one else there
        ("gone", "?"),
        # For pictures: the place relative to `cell`, the way come in this step, and its running mean.
        *[(name, "f4") for name in ("off_x", "off_lane", "dx", "dlane", "pace")],
    ],
    align=True,
)
TOTALS = np.dtype(
    [
        *[(name, "i8") for name in ("rows", "count", "next_id", "entered", "turns", "draws")],
        *[(name, "f8") for name in ("step_start", "now", "last_exit")],
        ("key", "u8", 2),
    ]
)


class Floor(NamedTuple):
    """What stays the same through a run."""

    cells: Records
    groups: Records
    directions: NDArray[np.int64]
    """For each way: 1 for right, -1 for left, 0 for any exit."""
    goals: NDArray[np.bool_]
    """Where each way ends; indexed [way, cell]."""
    width: int
    length: int
    free_cells: int
    laps: int
    """How many laps the distances cover: 3 in a ring, of which people are in the middle one, else 1."""
    has_routes: bool
    """Whether there are walls or doors, and so queues to walk round."""
    step_duration: float
    time_gap: float
    lane_change: float
    inflow: float
    outflow: float


class Crowd(NamedTuple):
    """What changes."""

    people: Records
    """By rising id. Those who have gone keep their row until the next step."""
    spots: Records
    distance: NDArray[np.float64]
    """To the goal; indexed [way, lap, cell]."""
    outside: NDArray[np.int64]
    """For each group, the arrivals who wait for a place."""
    totals: Records


class Counts(NamedTuple):
    """What `Engine` reports."""

    lane_moved: NDArray[np.float64]
    visits: NDArray[np.int64]
    crossings: NDArray[np.int64]
    exit_use: NDArray[np.int64]
