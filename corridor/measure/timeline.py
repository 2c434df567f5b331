"""A run that can be wound to any step, in bounded memory.

Draws are a function of the step, so going back is a replay from a checkpoint. Totals are kept at
the steps with at most nine significant bits: their number grows with the logarithm of the run's
length, and every average is a function of the step alone, not of the way there.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from corridor.errors import Stop, check, never
from corridor.measure.statistics import standard_error
from corridor.model.engine import Engine
from corridor.model.simulation import make_engine
from corridor.scenario import Scenario
from corridor.scenario.settings import empties, free_cells

CHECKPOINT_BYTES = 128 * 2**20


class Totals(NamedTuple):
    moved: float
    person_steps: int
    people: int
    crossings: NDArray | None
    """Floor model: people who have crossed each of `Timeline.lines`."""


@dataclass(frozen=True)
class Watch:
    """Something to note at each of the last `depth` steps. Watches with equal `name` are the same."""

    name: tuple
    depth: int
    look: Callable[[Any], Any]


@dataclass(frozen=True)
class Averages:
    """Means over the later part of the run, from step `since`, which leaves the start-up out."""

    since: int
    density: float
    flow: float
    flow_error: float
    lane_flow: NDArray[np.float64]


def _stride(step: int) -> int:
    return 1 << max(0, step.bit_length() - 9)


class Timeline:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.engine = make_engine(scenario)
        self.cells = free_cells(scenario)
        self.furthest = 0
        self.lines = np.unique(np.linspace(0, scenario.length, 513).round().astype(int))
        self._checkpoints = {0: self.engine.copy()}
        self._spacing = 64
        self._room = int(np.clip(CHECKPOINT_BYTES // self.engine.nbytes, 2, 256))
        self._totals = {0: self._read_totals()}
        self._lane_marks = {0: self.engine.lane_moved.copy()}
        self._watch: Watch | None = None
        self._notes: dict[int, Any] = {}

    def seek(
        self, step: int, watch: Watch | None = None, stop: Stop = never, seconds: float = np.inf
    ) -> None:
        """Go to `step`; or, going forward, as far as `seconds` allow and anyone is left to watch."""
        if (watch and watch.name) != (self._watch and self._watch.name):
            self._notes = {}
        self._watch = watch
        depth = watch.depth if watch else 1
        if step - depth >= self.engine.time:
            self._go(step - depth + 1, stop, time.perf_counter() + seconds)
            step = min(step, self.engine.time + depth - 1)
        wanted = range(max(0, step - depth + 1), step + 1)
        self._notes = {at: note for at, note in self._notes.items() if at in wanted}
        for at in wanted:
            if watch and at not in self._notes:
                self._go(at, stop)
                self._notes[at] = watch.look(self.engine)
        self._go(step, stop)

    def notes(self) -> list[Any]:
        """What the watch saw at the last steps, oldest first."""
        return [self._notes[step] for step in sorted(self._notes)]

    def history(self) -> tuple[NDArray[np.int64], list[Totals]]:
        """Totals at up to 512 evenly spaced steps from 0 to now."""
        steps = range(0, self.engine.time + 1, _stride(self.engine.time))
        return np.array(steps), [self._totals[step] for step in steps]

    def averages(self) -> Averages | None:
        now = self.engine.time
        if not now:
            return None
        since = 1 << (now.bit_length() - 2) if now >= 16 else 0
        steps, batch = now - since, max(1, since // 8)
        batches = np.diff([self._totals[step].moved for step in range(since, now + 1, batch)])
        lanes = self.engine.lane_moved - self._lane_marks[since]
        return Averages(
            since,
            density=(self.engine.person_steps - self._totals[since].person_steps) / (steps * self.cells),
            flow=int(lanes.sum()) / (steps * self.cells),
            flow_error=standard_error(batches / (batch * self.cells)),
            lane_flow=lanes / (steps * self.scenario.length),
        )

    def _go(self, step: int, stop: Stop, deadline: float = np.inf) -> None:
        nearest = min(step, self.furthest) // self._spacing * self._spacing
        if not nearest <= self.engine.time <= step:
            self.engine = self._checkpoints[nearest].copy()
        engine = self.engine
        while engine.time < step:
            check(stop)
            stride = _stride(self.furthest)
            mark = (self.furthest // stride + 1) * stride
            engine.advance(min(min(step, mark) - engine.time, max(1, engine.steps_per_call // 8)))
            if engine.time == mark:
                self._record(engine)
            self.furthest = max(self.furthest, engine.time)
            over = deadline < np.inf and not engine.count and empties(self.scenario)
            if over or time.perf_counter() > deadline:
                return

    def _read_totals(self) -> Totals:
        crossings = getattr(self.engine, "crossings", None)
        lines = None if crossings is None else crossings[self.lines]
        return Totals(self.engine.moved, self.engine.person_steps, self.engine.count, lines)

    def _record(self, engine: Engine) -> None:
        step = engine.time
        self._totals[step] = self._read_totals()
        if step & (step - 1) == 0:
            self._lane_marks[step] = engine.lane_moved.copy()
        if step % self._spacing == 0:
            self._checkpoints[step] = engine.copy()
            if len(self._checkpoints) > self._room:
                self._spacing *= 2
                self._checkpoints = {s: e for s, e in self._checkpoints.items() if s % self._spacing == 0}
