"""People at a moment, and the floor they stand on. An engine gives frames, and so does a trajectory file.

Lengths are in cells and times in steps. Someone at x = 3 stands in the middle of the cell from 3 to 4.
"""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from corridor.scenario.doors import Doorway
from corridor.scenario.geometry import doorways_of, wall_mask, walls_from_mask
from corridor.scenario.groups import ends_in_use, groups_of, speed_range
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
    s, doorways = scenario, doorways_of(scenario)
    return FloorPlan(
        s.width,
        s.length,
        s.cell_size,
        s.step_duration,
        s.ends,
        top_speed=_top_speed(s),
        walls=walls_from_mask(wall_mask(s)) if s.walls and s.doors else s.walls,
        doors=tuple(_opening(s, doorway) for doorway in doorways),
        exits=_exit_names(s),
        directions=tuple(group.direction for group in groups_of(s)),
        hops=s.rule == "hop",
    )


def _top_speed(scenario: Scenario) -> float:
    s, groups = scenario, groups_of(scenario)
    if s.rule == "hop":
        return max(group.v_max or s.v_max for group in groups)
    return max(speed_range(s, group)[1] for group in groups) * s.step_duration / s.cell_size


def _opening(scenario: Scenario, doorway: Doorway) -> Opening:
    """An exit lies on the floor's edge, and any other door in the middle of its wall."""
    x, lane, along, across = doorway.cells
    side = doorway.side or ""
    return Opening(
        x={"left": 0, "right": scenario.length}.get(side, x + along / 2),
        lane={"top": 0, "bottom": scenario.width}.get(side, lane + across / 2),
        width=doorway.width_m / scenario.cell_size,
        spans_lanes=doorway.spans_lanes,
        is_exit=bool(side),
    )


def _exit_names(scenario: Scenario) -> tuple[str, ...]:
    """The exit doors in their order, numbered where a side has several, and then the open ends."""
    sides = [doorway.side for doorway in doorways_of(scenario) if doorway.side]
    doors = [
        f"{side.title()} exit" + (f" {sides[: k + 1].count(side)}" if sides.count(side) > 1 else "")
        for k, side in enumerate(sides)
    ]
    return (*doors, *("Right end" if end > 0 else "Left end" for end in ends_in_use(scenario)))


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
    """Cells per step; take `abs`. For walkers it is smoothed, so that colours do not flicker."""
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
    fixed_lane_counts: NDArray[np.int64] | None = None
    """Where nobody changes lanes. It spares counting a large crowd for every picture."""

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
        if self.fixed_lane_counts is not None:
            return self.fixed_lane_counts
        return np.bincount(self.cells[1], minlength=self.plan.width)
