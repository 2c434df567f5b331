"""A run that can be wound to any step, in bounded memory.

Draws are a function of the step, so going back is a replay from a checkpoint. Totals are kept at
the steps with at most nine significant bits: their number grows with the logarithm of the run's
length, and every average is a function of the step alone, not of the way there.
"""

from typing import Any

import numpy as np

from corridor.errors import Stop, check, never
from corridor.measure.cost import settling_steps
from corridor.measure.moment import Averages, Detail, Moment, Totals, Watch, counting_lines
from corridor.measure.statistics import standard_error
from corridor.model.simulation import make_engine
from corridor.scenario import Scenario, empties, free_cells

CHECKPOINT_BYTES = 128 * 2**20
_MOST_CHECKPOINTS = 256
_BATCHES = 8
_FRAME_ALONE = Detail()


def _stride(step: int) -> int:
    """The steps between the totals that are kept around this step."""
    return 1 << max(0, step.bit_length() - 9)


class Timeline:
    """A simulated run as a `Source`: it gives the moment at any step, forwards or back."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._engine = make_engine(scenario)
        self.plan = self._engine.plan
        self._cells = free_cells(scenario)
        self._lines = counting_lines(scenario.length)
        self._furthest = 0
        self._checkpoints = {0: self._engine.copy()}
        self._spacing = 64
        self._totals = {0: self._read_totals()}
        self._lane_marks = {0: self._engine.lane_moved.copy()}
        self._notes: dict[Watch, dict[int, Any]] = {}

    @property
    def step(self) -> int:
        """The step that the engine has reached. Another thread may ask."""
        return self._engine.time

    @property
    def checkpoint_bytes(self) -> int:
        return sum(engine.nbytes for engine in self._checkpoints.values())

    def at(self, step: int, detail: Detail = _FRAME_ALONE, stop: Stop = never) -> Moment:
        trail = Watch(("trail",), detail.trail_steps, lambda engine: engine.frame())
        self._seek(step, [watch for watch in (trail, detail.watch) if watch and watch.depth], stop)
        engine = self._engine
        return Moment(
            engine.frame(),
            self._furthest,
            trail=self._noted(trail),
            ended=engine.clearing_steps if empties(self.scenario) and not engine.count else None,
            scenario=self.scenario,
            history=tuple(self._totals[at] for at in range(0, self.step + 1, _stride(self.step))),
            averages=self._averages(),
            watch=detail.watch,
            notes=self._noted(detail.watch) if detail.watch else (),
        )

    def _seek(self, step: int, watches: list[Watch], stop: Stop) -> None:
        """Go to `step`, taking the notes that the watches want of the steps before it."""
        depth = max((watch.depth for watch in watches), default=1)
        earlier, self._notes = self._notes, {}
        for watch in watches:
            taken = earlier.get(watch, {})
            self._notes[watch] = {at: note for at, note in taken.items() if 0 <= step - at < watch.depth}
        for at in range(max(0, step - depth + 1), step + 1):
            for watch, notes in self._notes.items():
                if step - at < watch.depth and at not in notes:
                    self._go(at, stop)
                    notes[at] = watch.look(self._engine)
        self._go(step, stop)

    def _noted(self, watch: Watch) -> tuple[Any, ...]:
        notes = self._notes.get(watch, {})
        return tuple(notes[step] for step in sorted(notes))

    def _averages(self) -> Averages | None:
        """The means over the last half to three quarters of the run; None at step 0."""
        if not (now := self.step):
            return None
        since = 1 << (now.bit_length() - 2) if now >= 2 * _BATCHES else 0
        steps, batch = now - since, max(1, since // _BATCHES)
        moved = [self._totals[at].moved for at in range(since, now + 1, batch)]
        flows = np.diff(moved) / (batch * self._cells)
        lanes = self._engine.lane_moved - self._lane_marks[since]
        return Averages(
            since,
            density=(self._engine.person_steps - self._totals[since].person_steps) / (steps * self._cells),
            flow=float(lanes.sum()) / (steps * self._cells),
            flow_error=standard_error(flows),
            lane_flow=lanes / (steps * self.scenario.length),
            settled=self._has_settled(since),
        )

    def _has_settled(self, since: int) -> bool:
        """Whether flow and crowd were the same just before `since` as after it."""
        if since < max(settling_steps(self.scenario) / 8, 2 * _BATCHES):
            return False
        marks = [self._totals[at] for at in range(since // 2, 2 * since + 1, since // (2 * _BATCHES))]
        for sums in ([mark.moved for mark in marks], [mark.person_steps for mark in marks]):
            before, after = np.split(np.diff(sums), [_BATCHES])
            # A drift would widen the earlier part's own error, so both are judged by the later one's.
            noise = 3 * np.sqrt(3) * standard_error(after) + 1e-9 * after.mean()
            if abs(before.mean() - after.mean()) > noise:
                return False
        return True

    def _go(self, step: int, stop: Stop) -> None:
        """Bring the engine to `step`, from the nearest checkpoint if that is shorter."""
        nearest = min(step, self._furthest) // self._spacing * self._spacing
        if not nearest <= self.step <= step:
            self._engine = self._checkpoints[nearest].copy()
        engine = self._engine
        while engine.time < step:
            check(stop)
            stride = _stride(self._furthest)
            mark = (self._furthest // stride + 1) * stride
            engine.advance(min(min(step, mark) - engine.time, max(1, engine.steps_per_call // 8)))
            if engine.time == mark:
                self._record()
            self._furthest = max(self._furthest, engine.time)

    def _read_totals(self) -> Totals:
        engine = self._engine
        crossings = None if engine.crossings is None else engine.crossings[self._lines]
        return Totals(engine.time, engine.moved, engine.person_steps, engine.count, crossings)

    def _record(self) -> None:
        """Keep the present totals, and a checkpoint if one is due. When full, drop every other one."""
        step = self.step
        self._totals[step] = self._read_totals()
        if step & (step - 1) == 0:
            self._lane_marks[step] = self._engine.lane_moved.copy()
        while step % self._spacing == 0 and not self._has_room_for_checkpoint():
            self._spacing *= 2
            self._checkpoints = {at: self._checkpoints[at] for at in list(self._checkpoints)[::2]}
        if step % self._spacing == 0:
            self._checkpoints[step] = self._engine.copy()

    def _has_room_for_checkpoint(self) -> bool:
        """Whether one more fits. With inflow they grow; there is always room for two."""
        count = len(self._checkpoints)
        fits = count < _MOST_CHECKPOINTS and self.checkpoint_bytes + self._engine.nbytes <= CHECKPOINT_BYTES
        return fits or count < 2
