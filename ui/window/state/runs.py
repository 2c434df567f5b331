"""The runs on screen: the document's, and beside it the pinned one or a recording. They step on a worker."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from corridor.errors import Stop
from corridor.frame import FloorPlan, plan_of
from corridor.measure.moment import Detail, Moment, Source
from corridor.measure.timeline import Timeline
from corridor.scenario import Scenario
from ui.views.floor import raster
from ui.window.background.worker import Job, Worker
from ui.window.state.document import Document


@dataclass(eq=False)
class _Run:
    plan: FloorPlan
    scenario: Scenario | None = None
    source: Source | None = None
    """Only the worker makes and moves it."""

    def at(self, step: int, detail: Detail, stop: Stop) -> Moment:
        if self.source is None:
            assert self.scenario
            self.source = Timeline(self.scenario)
        return self.source.at(step, detail, stop)


class Runs(QObject):
    """Positions are in steps of the last run, the lead. The other is shown at the same second."""

    replaced = Signal()
    """There are other runs, which have no moments yet."""
    arrived = Signal()

    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self.document = document
        self.worker = Worker(self, "runs")
        self.recording: Source | None = None
        self.recording_alone = False
        self.moments: tuple[Moment, ...] = ()
        """The latest to arrive, which may be left over from earlier settings."""
        self.is_current = False
        self.seconds_taken = 0.0
        self.detail_for: Callable[[FloorPlan, Scenario | None], Detail] = lambda *_: Detail()
        self._runs: list[_Run] = []
        self._line_up()
        document.changed.connect(self._line_up)

    @property
    def plans(self) -> list[FloorPlan]:
        return [run.plan for run in self._runs]

    @property
    def scenarios(self) -> list[Scenario]:
        return [run.scenario for run in self._runs if run.scenario]

    @property
    def current(self) -> Moment | None:
        """The lead's moment, unless it is left over from earlier settings."""
        return self.moments[-1] if self.is_current else None

    @property
    def end(self) -> float | None:
        """The position at which the last of the runs ended, once all have."""
        if not self.is_current:
            return None
        ends = [
            m.ended / self._steps_per_lead_step(m.frame.plan) for m in self.moments if m.ended is not None
        ]
        return max(ends) if len(ends) == len(self.moments) else None

    @property
    def furthest(self) -> int:
        """The last position that is known of every run that goes on."""
        return max(round(m.furthest / self._steps_per_lead_step(m.frame.plan)) for m in self.moments)

    def progress(self) -> int | None:
        """The step that the lead has reached on its way to a far one."""
        source = self._runs[-1].source
        return source.step if isinstance(source, Timeline) else None

    def show_recording(self, recording: Source | None, alone: bool = True) -> None:
        """Alone, or beside the document's run in place of the pinned one."""
        if recording or self.recording:
            self.recording, self.recording_alone = recording, alone and recording is not None
            self._line_up()

    def phase(self, moment: Moment, position: float) -> float:
        """How far the people of a moment are through their move."""
        if not self.is_current:
            return 1.0
        steps = position * self._steps_per_lead_step(moment.frame.plan)
        return min(max(steps - moment.frame.step + 1, 0.0), 1.0)

    def cover(self, position: float) -> bool:
        """Whether the moments at hand are those of this position."""
        pairs = zip(self.moments, self._steps(position), strict=False)
        return self.is_current and all(moment.frame.step == step for moment, step in pairs)

    def request(self, position: float) -> None:
        details = [self.detail_for(run.plan, run.scenario) for run in self._runs]
        wanted = list(zip(self._runs, self._steps(position), details, strict=True))
        first = not self.moments

        def work(job: Job) -> tuple[tuple[Moment, ...], float]:
            began = time.perf_counter()
            moments = tuple(run.at(step, detail, job.stop) for run, step, detail in wanted)
            seconds = time.perf_counter() - began
            if first:  # last, since at a first start another process is compiling it meanwhile
                raster.warm_up()
            return moments, seconds

        self.worker.submit(work, self._arrive)

    def _arrive(self, result: tuple[tuple[Moment, ...], float]) -> None:
        (self.moments, self.seconds_taken), self.is_current = result, True
        self.arrived.emit()

    def _steps_per_lead_step(self, plan: FloorPlan) -> float:
        return self._runs[-1].plan.step_duration / plan.step_duration

    def _steps(self, position: float) -> list[int]:
        return [math.ceil(round(position * self._steps_per_lead_step(plan), 9)) for plan in self.plans]

    def _line_up(self) -> None:
        known = {run.scenario: run for run in self._runs}

        def run_of(scenario: Scenario) -> _Run:
            return known.pop(scenario, None) or _Run(plan_of(scenario), scenario)

        self._runs = [] if self.recording_alone else [run_of(self.document.scenario)]
        if self.recording:
            self._runs.insert(0, _Run(self.recording.plan, source=self.recording))
        elif self.document.pinned:
            self._runs.insert(0, run_of(self.document.pinned))
        self.is_current = False
        self.worker.cancel()
        self.replaced.emit()
