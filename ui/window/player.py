"""The playback clock. Steps are taken on a worker; frames are dropped rather than queued."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Qt, QTimer, Signal

from corridor.frame import Frame
from corridor.measure.story import Story
from corridor.measure.timeline import Averages, Timeline
from corridor.model.layout import layout_warnings, trapped_cells
from corridor.scenario import Scenario
from corridor.scenario.settings import empties
from ui.views import raster
from ui.views.chart import Chart
from ui.views.plots.catalogue import LiveView
from ui.views.plots.inputs import Focus
from ui.window.background.worker import Job, Worker
from ui.window.session import Notice, Session

DEFAULT_RATE = 5.0
_TICK_MS = 16
_STEPPING = 0.012  # seconds of stepping for one frame
_DETAIL_PAUSE = 0.1
_SINGLE_STEP_RATE = 4.0


@dataclass(frozen=True)
class Shown:
    snapshot: Frame
    averages: Averages | None
    furthest: int
    view: LiveView | None = None
    detail: Chart | Story | None = None
    trapped: NDArray[np.bool_] | None = None
    warnings: tuple[str, ...] = ()
    cleared: int | None = None
    """The step at which the last person left, once they have."""


class _Run:
    """The timeline of one scenario. Only the worker touches it."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.timeline: Timeline | None = None
        self.trapped: NDArray[np.bool_] | None = None
        self.warnings: tuple[str, ...] = ()

    def frame(
        self, job: Job, step: int, seconds: float, view: LiveView | None, focus: Focus, detailed: bool
    ) -> Shown:
        if self.timeline is None:
            raster.warm_up()
            if self.scenario.walls and (warnings := layout_warnings(self.scenario)):
                self.trapped, self.warnings = trapped_cells(self.scenario), tuple(warnings)
            self.timeline = Timeline(self.scenario)
        timeline = self.timeline
        timeline.seek(step, view.watch(self.scenario, focus) if view else None, job.stop, seconds)
        detail = view.build(timeline, focus) if view and detailed else None
        engine = timeline.engine
        cleared = (
            getattr(engine, "clearing_steps", None) if empties(self.scenario) and not engine.count else None
        )
        run = (engine.frame(), timeline.averages(), timeline.furthest)
        return Shown(*run, view, detail, self.trapped, self.warnings, cleared)


class Player(QObject):
    arrived = Signal()
    """There is a new frame."""
    moved = Signal()
    """The moment within the frame's step has changed."""
    state_changed = Signal()
    waiting = Signal()
    """A frame is overdue. Repeats until it arrives."""

    def __init__(self, parent: QObject, session: Session) -> None:
        super().__init__(parent)
        self.session = session
        self.frame: Shown | None = None
        self.position = 0.0
        """Time in steps. Between two whole steps, people are on their way to the later one."""
        self.rate = DEFAULT_RATE
        """Steps per second; infinite for as fast as possible."""
        self.playing = True
        self.watched: Callable[[], tuple[LiveView | None, Focus]] = lambda: (None, Focus())
        self.worker = Worker(self, "player")
        self._run = _Run(session.scenario)
        self._goal = self._ticked = self._detailed = 0.0
        self._glide: tuple[float, float] | None = None
        self._held = False
        self._clock = QTimer(self, interval=_TICK_MS, timerType=Qt.TimerType.PreciseTimer)
        self._clock.timeout.connect(self.tick)
        self._overdue = QTimer(self, interval=300)
        self._overdue.timeout.connect(self.waiting)
        self.worker.refused.connect(self._refused)
        session.scenario_changed.connect(self.start)

    @property
    def current(self) -> Shown | None:
        """The frame, unless it is left over from earlier settings."""
        return self.frame if self.frame and self.frame.snapshot.scenario is self.session.scenario else None

    @property
    def phase(self) -> float:
        return (
            min(max(self.position - self.frame.snapshot.step + 1, 0.0), 1.0)
            if self.current and self.frame
            else 1.0
        )

    @property
    def step(self) -> int:
        return math.ceil(self.position)

    def start(self) -> None:
        """Begin the session's scenario anew."""
        self._run = _Run(self.session.scenario)
        self.playing, self._held = self.playing or self._held, False
        self.seek(0)
        self.state_changed.emit()

    def seek(self, position: float) -> None:
        self._clock.stop()
        self._glide, self.position = None, position
        self._request(position, math.inf, detailed=True)

    def refresh(self) -> None:
        """Build the watched view anew."""
        if self._run.scenario is self.session.scenario:
            self._request(self.position, math.inf, detailed=True)

    def play(self) -> None:
        self.playing, self._held, self._glide = True, False, None
        if self._emptied():
            self.seek(0)
        self._keep_time()
        self.state_changed.emit()

    def pause_at(self, position: float) -> None:
        self.playing = self._held = False
        self.seek(position)
        self.state_changed.emit()

    def on_the_way(self) -> tuple[int, int] | None:
        """While a far step is awaited: the step reached so far, and that one."""
        timeline = self._run.timeline
        return (timeline.engine.time, self.step) if timeline and self.current and self.worker.busy else None

    def stop_seeking(self) -> None:
        if (way := self.on_the_way()) and not self._clock.isActive():
            self.pause_at(min(way))

    def glide_to(self, position: float, rate: float = _SINGLE_STEP_RATE) -> None:
        """Pause, and move on smoothly to a nearby moment."""
        self.playing, self._held, self._glide = False, False, (position, rate)
        self._keep_time()
        self.state_changed.emit()

    def single_step(self) -> None:
        if self._glide:  # pressed again before the last glide ended
            self.seek(math.ceil(self._glide[0]))
        self.glide_to(math.floor(self.position) + 1)

    def set_rate(self, rate: float) -> None:
        self.rate = rate
        self.state_changed.emit()

    def tick(self) -> None:
        if self.worker.busy:
            return
        now = time.perf_counter()
        elapsed, self._ticked = min(now - self._ticked, 0.25), now
        limit, rate = self._glide or (self.position + 1e12, self.rate)
        goal = min(self.position + elapsed * rate, limit)
        if self.frame and math.ceil(goal) == self.frame.snapshot.step:
            self._reach(goal)
        else:
            self._request(goal, _STEPPING, bool(self._glide) or now - self._detailed > _DETAIL_PAUSE)

    def _request(self, goal: float, seconds: float, detailed: bool) -> None:
        run, (view, focus) = self._run, self.watched()
        self._goal = goal
        if detailed:
            self._detailed = time.perf_counter()
        self.worker.submit(
            lambda job: run.frame(job, math.ceil(goal), seconds, view, focus, detailed), self._arrive
        )
        if not self._overdue.isActive():
            self._overdue.start()

    def _arrive(self, frame: Shown) -> None:
        first = self.current is None
        self._overdue.stop()
        self.frame = frame
        self.position = min(self._goal, frame.snapshot.step)
        if first:
            self._check_layout(frame)
        self.arrived.emit()
        self._reach(self.position)
        if self.playing and self._emptied():
            self.glide_to(frame.snapshot.step)
            self._hold()

    def _check_layout(self, frame: Shown) -> None:
        text = " ".join(frame.warnings)
        self.session.notify("layout", Notice(f"{text} Press play to run it anyway.", True) if text else None)
        if text and self.playing:
            self._hold()

    def _hold(self) -> None:
        """Pause until the user plays or changes the scenario."""
        self.playing, self._held = False, True
        self.state_changed.emit()

    def _reach(self, position: float) -> None:
        self.position = position
        if self._glide and position >= self._glide[0]:
            self._glide = None
        self._keep_time()
        self.moved.emit()

    def _keep_time(self) -> None:
        """The clock runs only while something moves, so that a paused window costs nothing."""
        if not ((self.playing or self._glide) and self.current):
            self._clock.stop()
        elif not self._clock.isActive():
            self._ticked = time.perf_counter()
            self._clock.start()

    def _emptied(self) -> bool:
        return self.current is not None and self.current.cleared is not None

    def _refused(self, error: Exception) -> None:
        self._overdue.stop()
        self._clock.stop()
        if not self.current:
            self.session.undo()
        self.session.complain(error)
