"""A tour in the window: the study's values take turns on screen. The document is left alone."""

from PySide6.QtCore import QObject, QTimer, Signal

from corridor.measure.cost import default_warmup
from corridor.measure.studies.plan import StudyPlan
from corridor.measure.studies.result import ClearingPoint
from corridor.measure.tour import Tour, Visit, usual_seconds
from ui.window.state.study import LiveStudy
from ui.window.state.workspace import Workspace

_TICK_MS = 100
_CLEARING_SHARE = 0.75  # of a value's turn, for the slowest evacuation so far


class LiveTour(QObject):
    """Plays each value of a study for some seconds."""

    moved = Signal(object)
    """The `Visit`, or None once the tour is over."""

    def __init__(self, workspace: Workspace, study: LiveStudy) -> None:
        super().__init__(workspace)
        self.workspace, self.study = workspace, study
        self.visit: Visit | None = None
        self._seconds = 0.0
        self._users_rate = workspace.clock.rate
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self.tick)
        workspace.runs.replaced.connect(self._end_if_displaced)
        workspace.document.changed.connect(self.end)
        study.restarted.connect(self.end)

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def begin(self) -> None:
        self._seconds, self._users_rate = 0.0, self.workspace.clock.rate
        self._timer.start()

    def end(self) -> None:
        """Stop, and show the user's scenario again."""
        if self.playing:
            self._timer.stop()
            self.visit = None
            self.workspace.runs.show_toured(None)
            self.workspace.clock.set_rate(self._users_rate)
            self.moved.emit(None)

    def tick(self) -> None:
        if self.study.refusal:
            self.end()
        elif plan := self.study.plan:
            tour = Tour(plan, usual_seconds(plan), self.workspace.clock.rate)
            self._seconds += _TICK_MS / 1000 if self._may_go_on() else 0
            if self._seconds < tour.seconds:
                self._show(plan, tour.at(self._seconds))
            else:
                self.end()

    def _may_go_on(self) -> bool:
        """Whether the tour's time runs. It waits for a value's run and point, and while the user pauses."""
        runs, clock = self.workspace.runs, self.workspace.clock
        has_point = self.visit is not None and self.visit.index < len(self.study.points)
        return has_point and runs.is_current and (clock.playing or runs.end is not None)

    def _show(self, plan: StudyPlan, visit: Visit) -> None:
        clock = self.workspace.clock
        if self.visit is None or visit.index != self.visit.index:
            self.workspace.runs.show_toured(visit.scenario)
            clock.seek(default_warmup(visit.scenario))
            clock.play()
        self.visit = visit
        if times := [point.p95_s for point in self.study.points if isinstance(point, ClearingPoint)]:
            turn = usual_seconds(plan) / len(plan.combinations)
            clock.set_rate(max(max(times) / visit.scenario.step_duration / (_CLEARING_SHARE * turn), 1))
        self.moved.emit(visit)

    def _end_if_displaced(self) -> None:
        """End the tour when something else takes the screen, such as an export."""
        if self.visit and self.workspace.runs.toured is None:
            self.end()
