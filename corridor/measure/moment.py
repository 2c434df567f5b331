"""All that views are told about a run at one step. It is immutable, so any thread may keep it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from corridor.errors import Stop, never
from corridor.frame import FloorPlan, Frame
from corridor.model.engine import Engine
from corridor.scenario import Scenario


class Totals(NamedTuple):
    """Sums from step 0 up to `step`, and the people inside then."""

    step: int
    moved: float
    person_steps: int
    people: int
    crossings: NDArray | None
    """On a floor: people who have crossed each of the `counting_lines`."""


@dataclass(frozen=True)
class Averages:
    """Means over the later part of the run, from step `since`, which leaves the start-up out."""

    since: int
    density: float
    flow: float
    flow_error: float
    lane_flow: NDArray[np.float64]
    settled: bool
    """Until then the flow may be drifting, and its error means nothing."""


@dataclass(frozen=True)
class Watch:
    """Something to note at each of the last `depth` steps. Watches with equal `name` are the same."""

    name: tuple
    depth: int
    look: Callable[[Engine], Any] = field(compare=False)


@dataclass(frozen=True)
class Detail:
    """What a moment is to hold besides its frame."""

    watch: Watch | None = None
    trail_steps: int = 0


@dataclass(frozen=True, eq=False)
class Moment:
    """A run's frame at one step, with its history and averages up to then."""

    frame: Frame
    furthest: int
    """The last step that is known."""
    trail: tuple[Frame, ...] = ()
    """The last frames up to this one, oldest first."""
    ended: float | None = None
    """The step at which the last person left or the recording ended, once that has happened."""
    scenario: Scenario | None = None
    """None for a recording, which also has none of what follows."""
    history: tuple[Totals, ...] = ()
    """At up to 512 evenly spaced steps from 0 to now."""
    averages: Averages | None = None
    watch: Watch | None = None
    notes: tuple[Any, ...] = ()
    """What the watch saw at the last steps, oldest first."""


class Source(Protocol):
    """A simulated run or a recording."""

    @property
    def plan(self) -> FloorPlan: ...

    def at(self, step: int, detail: Detail = ..., stop: Stop = never) -> Moment:
        """The moment at `step`; or the last one, if the source ends before that."""


def counting_lines(length: int) -> NDArray[np.int64]:
    """The columns at whose left edge crossings are kept."""
    return np.unique(np.linspace(0, length, 513).round().astype(np.int64))
