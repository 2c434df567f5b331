"""People at a moment, and the floor they stand on. An engine gives frames, and so does a trajectory file.

Lengths are in cells and times in steps. Someone at x = 3 stands in the middle of the cell from 3 to 4.
"""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from corridor.scenario.groups import directions_of, groups_of
from corridor.scenario.settings import Rectangle, Scenario

Polygon = tuple[tuple[float, float], ...]
"""Corners as (x, lane), measured from the floor's corner."""


@dataclass(frozen=True)
class Opening:
    """A door at its true width. (x, lane) is its middle, measured from the floor's corner."""

    x: float
    lane: float
    width: float
    spans_lanes: bool
    """True in a wall that runs across the lanes, False in one that runs along them."""
    is_exit: bool


@dataclass(frozen=True)
class FloorPlan:
    width: int
    length: int
    cell_size: float
    step_duration: float
    ends: str
    top_speed: float
    walls: tuple[Rectangle, ...] = ()
    doors: tuple[Opening, ...] = ()
    """One for each of the scenario's doors. `walls` leaves their cells out."""
    exits: tuple[str, ...] = ()
    """The name of each way out, in the order of `Engine.exit_use`."""
    directions: tuple[str, ...] = ("right",)
    """Where each group walks."""
    hops: bool = True
    """Whether people move by whole cells along lanes, so that lanes and speeds can be counted."""
    outline: tuple[Polygon, ...] = ()
    """A recording's walkable area and the holes in it, if it has them."""


def plan_of(scenario: Scenario) -> FloorPlan:
    s, groups = scenario, groups_of(scenario)
    ends = ["Right end" if way > 0 else "Left end" for way in directions_of(s)]
    return FloorPlan(
        s.width,
        s.length,
        s.cell_size,
        s.step_duration,
        s.ends,
        top_speed=max(group.v_max or s.v_max for group in groups),
        walls=s.walls,
        exits=tuple(ends) if s.ends == "open" else (),
        directions=tuple(group.direction for group in groups),
    )


@dataclass(frozen=True, eq=False)
class People:
    """One row per person, by rising `id`. `dx` and `dlane` are the way they came in the last step.

    Hops give int32 places, with int16 `dx` and `speed` and int8 `dlane`. All else gives float32.
    """

    id: NDArray[np.int64]
    x: NDArray
    lane: NDArray
    dx: NDArray
    dlane: NDArray
    speed: NDArray
    """Its size is the speed to show, steady enough to colour by."""
    group: NDArray[np.uint8]

    def __post_init__(self) -> None:
        for field in fields(self):
            getattr(self, field.name).flags.writeable = False

    def __len__(self) -> int:
        return len(self.id)

    def row_of(self, person: int) -> int | None:
        """None if that id is not among these people."""
        row = int(np.searchsorted(self.id, person))
        return row if row < len(self) and self.id[row] == person else None


@dataclass(frozen=True, eq=False)
class Frame:
    plan: FloorPlan
    step: int
    people: People
    leaving: People | None = None
    """Those who left in the last step, beyond the floor's edge."""
    entered: int = 0
    left: int = 0

    @cached_property
    def cells(self) -> tuple[NDArray, NDArray]:
        """The nearest cell of the floor to each person, as x and lane."""
        people, plan = self.people, self.plan
        if plan.hops:
            return people.x, people.lane
        x, lane = (np.rint(values).astype(np.int32) for values in (people.x, people.lane))
        return x.clip(0, plan.length - 1), lane.clip(0, plan.width - 1)

    @cached_property
    def lane_counts(self) -> NDArray[np.int64]:
        return np.bincount(self.cells[1], minlength=self.plan.width)
