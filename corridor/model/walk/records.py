"""The records that the walk rule works on. Lengths are in cells and times in seconds.

Cells are numbered lane by lane, the ring of outer wall included. A *goal* is where people head, and how
they choose their doors; groups that agree in both share one. A *gate* is a place where a queue can form: a
door, an open end, or a gap between walls. The scenario's doors are the first gates, in their order.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

NONE = -1
"""No cell, no person, no move, no gate or no exit."""

# The eight moves turn clockwise on the screen, so move + 1 bears right and move + 4 goes back.
RIGHT, DOWN, LEFT = 0, 2, 4
DX = np.array([1, 1, 0, -1, -1, -1, 0, 1])
DLANE = np.array([0, 1, 1, 1, 0, -1, -1, -1])
LENGTH = np.hypot(DX, DLANE)

Records = NDArray[np.void]
Record = Any

CELL = np.dtype(
    [
        ("neighbour", "i4", 8),  # by move; NONE where a wall is in the way
        ("x", "i4"),
        ("lane", "i4"),
        ("exit", "i4"),  # its place among the plan's exits, for a cell that takes people out
        ("gate", "i4"),
        ("stretch", "f4"),  # in a door: the width of its cells over the width that people use
        ("can_stand", "?"),  # on the floor, and neither wall nor exit
    ],
    align=True,
)
GATE = np.dtype(
    [
        ("headway", "f8"),  # the usual time between two people while a queue stands before it
        ("least_headway", "f8"),  # 1 / max_flow, or 0
        ("closes_at", "f8"),  # infinite if it stays open
        # A door's middle, and the direction that leads through it. They tell its two sides apart.
        *[(name, "f8") for name in ("x", "lane", "through_x", "through_lane")],
    ]
)
GOAL = np.dtype(
    [
        ("direction", "i8"),  # 1 for right, -1 for left, 0 for an exit
        ("nearest", "?"),  # whether its people take the nearest door, whatever the queue
    ],
    align=True,
)
TRAFFIC = np.dtype(
    [
        ("free", "f8"),  # the time from which `max_flow` lets the next person in
        ("people", "i8"),  # the rest is for `DoorUse`
        ("last", "f8"),
        ("busy", "f8"),
    ]
)
ROUTE = np.dtype(
    [
        ("distance", "f8"),  # to the goal, with the extra for crowded cells and the tolls
        ("length", "f4"),  # of the same route, without either
        ("via", "i4"),  # the place where the route enters its next gate
    ]
)
TOLL = np.dtype(
    [
        ("cells", "f8"),  # what entering the gate adds to a distance; infinite once it has closed
        ("change", "f8"),  # its last adjustment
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
        ("goal", "i8"),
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
        ("goal", "u1"),
        ("group", "u1"),
        ("move", "i1"),
        ("heading", "i1"),  # the best move, were no one else there
        ("gone", "?"),
        ("entered_at", "f8"),  # when they stepped into the door that they are in, or were last in
        ("entered_from", "i1"),  # from which side: 1 or -1, or 0 if they started in it
        ("left_to", "i1"),  # to which side they left `last_door`
        ("last_door", "i4"),  # the last that they passed
        # For pictures: the place relative to `cell`, the way come in this step, and its running mean.
        *[(name, "f4") for name in ("off_x", "off_lane", "dx", "dlane", "pace")],
        # Also for pictures: how far this move curves to the right, and the shift that this gives just now.
        *[(name, "f4") for name in ("curve", "aside_x", "aside_lane")],
    ],
    align=True,
)
TOTALS = np.dtype(
    [
        *[(name, "i8") for name in ("rows", "count", "next_id", "turns", "draws")],
        *[(name, "f8") for name in ("step_start", "now", "last_exit")],
        ("key", "u8", 2),
    ]
)


class WalkFloor(NamedTuple):
    """The tables and settings that stay the same through a run."""

    cells: Records
    groups: Records
    gates: Records
    goals: Records
    targets: NDArray[np.bool_]
    """The cells in which each goal is reached; indexed [goal, cell]."""
    doors: int
    """How many of the gates are doors."""
    width: int
    length: int
    free_cells: int
    laps: int
    """How many laps the distances cover: 3 in a ring, of which people are in the middle one, else 1."""
    has_routes: bool
    """Whether there are walls or doors, and so queues to walk round."""
    mean_speed: float
    step_duration: float
    time_gap: float
    lane_change: float
    inflow: float
    outflow: float


class WalkState(NamedTuple):
    """The state of a run: people, cell reservations, routes and tolls."""

    people: Records
    """By rising id. Those who have gone keep their row until the next step."""
    spots: Records
    """For each cell: who holds it, until when it is reserved, and how crowded it has been."""
    routes: Records
    """Indexed [goal, place]. A place is a cell in a lap: lap × the number of cells + cell."""
    tolls: Records
    """Indexed [goal, gate]."""
    traffic: Records
    """For each gate."""
    outside: NDArray[np.int64]
    """For each group, the arrivals who wait for a place."""
    totals: Records
    lane_moved: NDArray[np.float64]
    """This and the rest are the running totals that `Engine` describes."""
    visits: NDArray[np.int64]
    crossings: NDArray[np.int64]
    exit_use: NDArray[np.int64]


def empty_state(floor: WalkFloor, most_people: int = 0) -> WalkState:
    """The state of a floor with no one on it, and no routes yet."""
    goals, cells = len(floor.goals), len(floor.cells)
    state = WalkState(
        people=np.zeros(most_people, PERSON),
        spots=np.zeros(cells, SPOT),
        routes=np.zeros((goals, floor.laps * cells), ROUTE),
        tolls=np.zeros((goals, len(floor.gates)), TOLL),
        traffic=np.zeros(len(floor.gates), TRAFFIC),
        outside=np.zeros(len(floor.groups), np.int64),
        totals=np.zeros(1, TOTALS),
        lane_moved=np.zeros(floor.width),
        visits=np.zeros((floor.width, floor.length), np.int64),
        crossings=np.zeros(floor.length + 1, np.int64),
        exit_use=np.zeros(floor.cells["exit"].max() + 1, np.int64),
    )
    state.spots["occupant"] = NONE
    return state
