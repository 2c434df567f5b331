"""People at a moment, and the floor they stand on. An engine gives frames, and so does a trajectory file.

Lengths are in cells and times in steps. Someone at x = 3 stands in the middle of the cell from 3 to 4.
"""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from corridor.scenario import Door, Drawing, Rectangle, Scenario, doorways_of, groups_of, wall_mask
from corridor.scenario.doors import Doorway
from corridor.scenario.geometry import walls_from_mask
from corridor.scenario.groups import ends_in_use, speed_range
from corridor.scenario.wording import one_line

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
    name: str = ""
    """The user's name for it, on one line; empty if it has none."""
    closes_at: float | None = None
    """In seconds."""
    area: Rectangle | None = None
    """The cells of an exit area. Such an exit has no wall, and its width is that of its open edge."""
    outward: tuple[int, int] = (0, 0)
    """For an exit in a wall, the step (dx, dlane) that leads out."""
    slant: float = 0.0
    """It runs along (slant, 1) if it spans lanes, and otherwise along (1, slant)."""

    def is_closed(self, seconds: float) -> bool:
        return self.closes_at is not None and seconds >= self.closes_at


@dataclass(frozen=True)
class FloorPlan:
    """All that a view needs to know of a floor, whether of a scenario or of a recording."""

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
    drawing: Drawing | None = None
    """The plan that the floor was made from, with the notes on it."""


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
        doors=tuple(
            _opening(door, doorway, s.cell_size) for door, doorway in zip(s.doors, doorways, strict=True)
        ),
        exits=_exit_names(s),
        directions=tuple(group.direction for group in groups_of(s)),
        hops=s.rule == "hop",
        drawing=s.drawing,
    )


def _top_speed(scenario: Scenario) -> float:
    """The fastest that anyone can go, in cells per step."""
    s, groups = scenario, groups_of(scenario)
    if s.rule == "hop":
        return max(group.v_max or s.v_max for group in groups)
    return max(speed_range(s, group)[1] for group in groups) * s.step_duration / s.cell_size


def _opening(door: Door, doorway: Doorway, cell_size: float) -> Opening:
    """A door as views show it. An exit lies where people step out, and any other within its wall."""
    lanes, columns = doorway.exit_index if doorway.is_exit else doorway.index
    dx, dlane = doorway.outward
    return Opening(
        x=float(columns.mean()) - 0.5 - dx / 2,
        lane=float(lanes.mean()) - 0.5 - dlane / 2,
        width=doorway.width_m / cell_size,
        spans_lanes=doorway.spans_lanes,
        is_exit=doorway.is_exit,
        name=one_line(door.name),
        closes_at=door.closes_at,
        area=door.area,
        outward=doorway.outward,
        slant=doorway.slant,
    )


def _exit_names(scenario: Scenario) -> tuple[str, ...]:
    """The exits in their order, and then the open ends. One without a name is called after its side."""
    exits = [pair for pair in zip(scenario.doors, doorways_of(scenario), strict=True) if pair[1].is_exit]
    kinds = [f"{doorway.side.title()} exit" if doorway.side else "Exit" for _, doorway in exits]
    names = []
    for index, ((door, _), kind) in enumerate(zip(exits, kinds, strict=True)):
        number = f" {kinds[: index + 1].count(kind)}" if kinds.count(kind) > 1 else ""
        names.append(one_line(door.name) or kind + number)
    return (*names, *("Right end" if end > 0 else "Left end" for end in ends_in_use(scenario)))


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
        """The row of the person with that id, or None if they are not among these people."""
        row = int(np.searchsorted(self.id, person))
        return row if row < len(self) and self.id[row] == person else None


@dataclass(frozen=True, eq=False)
class Frame:
    """The people on a floor after some step, with how many have entered and left so far."""

    plan: FloorPlan
    step: int
    people: People
    leaving: People | None = None
    """Those who left in the last step, beyond the floor's edge."""
    entered: int = 0
    left: int = 0
    fixed_lane_counts: NDArray[np.int64] | None = None
    """The people in each lane, if nobody changes lanes. It spares counting a large crowd for each picture."""
    waiting: NDArray[np.bool_] | None = None
    """For each row of `people`, whether their pre-movement time is still running. None if no one has one."""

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
