"""The records that the floor model's step works on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

PERSON = np.dtype(
    [
        ("id", "i8"),
        ("x", "i4"),
        ("lane", "i4"),
        ("rules", "i4"),
        ("dx", "i1"),
        ("dlane", "i1"),
        ("group", "u1"),
    ],
    align=True,
)
GROUP = np.dtype(
    [("direction", "i4"), ("rules", "i4"), ("hop", "i8"), ("keen", "i8"), ("share_so_far", "f8")]
)
"""`rules` is the index of the rule for lane 0. `hop` is p, `keen` is p * lane_change; both times CERTAIN."""
RULE = np.dtype(
    [(name, "u1") for name in ("stride", "ahead", "v_max", "flags", "up", "down", "up_weight", "down_weight")]
)
"""The turn in one cell.

A person walks up to `stride` cells and looks `ahead`. In the next lanes they measure gaps of up to `up` and
`down`, from the cell beside them on. A weight is 0 where they may not go, 1 where they may, or DEMANDED.
"""
TOTALS = np.dtype([(name, "i8") for name in ("rows", "count", "entered", "left", "next_id", "turns", "busy")])

Records = NDArray[np.void]


class Floor(NamedTuple):
    """What the kernel needs to know of a scenario."""

    width: int
    length: int
    origin: int
    """The grid's index of the first cell. Looks beyond the outer lanes stay inside the grid."""
    pitch: int
    """From one lane of the grid to the next."""
    across: int
    """The same, but 0 if there is only one lane."""
    lap: int
    """From a cell to its copy; 0 if the ends are open."""
    far_sighted: bool
    """Whether anyone looks further than one WINDOW."""
    two_way: bool
    walls: bool
    """Without walls there is one rule for each lane."""
    restless: bool
    """Whether so many look sideways that it is quicker to let everyone look than to ask."""
    one_p: bool
    """Whether all groups hop with the same chance."""
    inflow: float
    outflow: float
    groups: Records
    rules: Records
    prospects: NDArray[np.uint8]
    """Counterflow only: how good a lane looks; indexed [v_max, gap + the cell that follows it]."""


class Crowd(NamedTuple):
    """What changes."""

    grid: NDArray[np.uint8]
    starters: NDArray[np.int32]
    """Counterflow only: the row of the last person to begin a step in each cell."""
    people: Records
    """By rising id. Those who left stay, with x beyond the end, until the next step."""
