"""Plays one or two runs on one clock, for the window and for clips. A run is simulated or recorded."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from corridor.errors import Stop, never
from corridor.frame import FloorPlan, plan_of
from corridor.measure.moment import Detail, Moment, Source
from corridor.measure.timeline import Timeline
from corridor.scenario import Scenario


class Playhead(NamedTuple):
    """Where one run is at a time that may lie between two steps."""

    moment: Moment
    """The moment to which people are on their way."""
    steps: float
    """The time, in that run's own steps."""

    @property
    def phase(self) -> float:
        """How far people are through their move, from 0 to 1."""
        return min(max(self.steps - self.moment.frame.step + 1, 0.0), 1.0)

    @property
    def has_ended(self) -> bool:
        return self.moment.ended is not None and self.steps >= self.moment.ended

    @property
    def seconds(self) -> float:
        """The run's clock, which stops once the floor is empty or the recording is over."""
        ended = math.inf if self.moment.ended is None else self.moment.ended
        return min(self.steps, ended) * self.moment.frame.plan.step_duration


class Track:
    """One run of a player. A scenario's engine is made on first use, by the thread that plays it."""

    def __init__(self, run: Scenario | Source) -> None:
        self.scenario = run if isinstance(run, Scenario) else None
        self.plan = plan_of(run) if isinstance(run, Scenario) else run.plan
        self._run = run
        self._latest: dict[tuple[int, Detail], Moment] = {}

    @property
    def step_reached(self) -> int | None:
        """How far a simulation has come on its way to a far step. Any thread may ask."""
        return self._run.step if isinstance(self._run, Timeline) else None

    def at(self, step: int, detail: Detail, stop: Stop) -> Moment:
        """The moment at `step`. Asking again for the same one gives the same object, at no cost."""
        if isinstance(self._run, Scenario):
            self._run = Timeline(self._run)
        if (step, detail) not in self._latest:
            self._latest = {(step, detail): self._run.at(step, detail, stop)}
        return self._latest[step, detail]


class Player:
    """Shows its tracks at the same second. A position is a time in steps of the track number `lead`."""

    def __init__(self, tracks: Sequence[Track], lead: int) -> None:
        self.tracks = tracks
        self.plans = [track.plan for track in tracks]
        self.lead = tracks[lead]

    def moments_at(self, position: float, details: Sequence[Detail], stop: Stop = never) -> list[Moment]:
        """Each track's moment, with the detail that is wanted of it. This may simulate for long."""
        wanted = zip(self.tracks, self.steps_at(position), details, strict=True)
        return [track.at(step, detail, stop) for track, step, detail in wanted]

    def steps_at(self, position: float) -> list[int]:
        """The step that each track is in, or has just finished."""
        return [math.ceil(self._own_steps(position, plan)) for plan in self.plans]

    def playhead(self, moment: Moment, position: float) -> Playhead:
        return Playhead(moment, self._own_steps(position, moment.frame.plan))

    def position_of(self, steps: float, plan: FloorPlan) -> float:
        """The position at which the run on that floor has taken that many steps."""
        return steps * (plan.step_duration / self.lead.plan.step_duration)

    def _own_steps(self, position: float, plan: FloorPlan) -> float:
        # Rounded, so that a whole step does not become a little more than itself.
        return round(position * (self.lead.plan.step_duration / plan.step_duration), 6)
