"""The study on screen. It follows the document, and its points arrive one by one."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from corridor.errors import InputError, Message
from corridor.measure.studies.plan import StudyPlan, plan_study
from corridor.measure.studies.result import Study, StudyPoint
from corridor.measure.studies.running import study_points, study_warnings
from corridor.safety.warnings import study_safety_warnings
from corridor.scenario.variation import Value, value_at, with_values
from ui.window.background.worker import Job, Worker
from ui.window.state.results import Results

_REST_S = 0.3


class LiveStudy(QObject):
    """Runs a study in the background, and starts it again when another setting changes."""

    changed = Signal()
    restarted = Signal()

    def __init__(self, parent: QObject, results: Results) -> None:
        super().__init__(parent)
        self.results, self.document = results, results.analysis.document
        self.vary: dict[str, Sequence[Value]] = {}
        self.plan: StudyPlan | None = None
        self.points: list[StudyPoint] = []
        self.refusal = self.long_wait = ""
        self._limits: list[Message] = []
        self._safety: list[Message] = []
        self.worker = Worker(self, "study", low_priority=True, rest_s=_REST_S)
        self.worker.refused.connect(self._refused)
        self.document.changed.connect(self._follow_document)
        results.runs_changed.connect(lambda: self.study(self.vary))

    @property
    def finished(self) -> bool:
        return self.plan is not None and not self.worker.busy and not self.refusal

    def study(self, vary: Mapping[str, Sequence[Value]]) -> None:
        """Start afresh; with nothing to vary, stop."""
        self.worker.cancel()
        self.vary, self.plan, self.points = dict(vary), None, []
        self.refusal, self.long_wait, self._limits, self._safety = "", "", [], []
        if vary:
            self._run()
        self.restarted.emit()
        self.changed.emit()

    def warnings(self, si_units: bool) -> list[Message]:
        in_real_units = si_units or (self.plan is not None and self.plan.evacuates)
        return [*self._limits, *(self._safety if in_real_units else [])]

    def present_point(self) -> int | None:
        """The number of the point that the document's scenario stands at."""
        with suppress(IndexError):  # the door or the group may just have been removed
            values = {path: value_at(self.document.scenario, path) for path in self.vary}
            return next((k for k, point in enumerate(self.points) if point.values == values), None)
        return None

    def run_point(self, point: StudyPoint) -> None:
        self.document.adopt(with_values(self.document.scenario, point.values))

    def _follow_document(self) -> None:
        """Start again, unless nothing has changed but what the study varies."""
        if self.plan:
            first = self.plan.combinations[0]
            with suppress(InputError):
                now = with_values(self.document.scenario, first.values)
                if now.replace(title="") == first.scenario.replace(title=""):
                    return self.changed.emit()
        if self.vary:
            self.study(self.vary)

    def _run(self) -> None:
        scenario, vary, runs = self.document.scenario, self.vary, self.results.runs

        def work(job: Job) -> tuple[list[Message], list[Message]]:
            plan, points = plan_study(scenario, vary), []
            if plan.evacuates:
                plan = replace(plan, runs=runs)
            job.send(self._begin, plan, plan.duration_warning())
            for point in study_points(plan, stop=job.stop):
                points.append(point)
                job.send(self._add, point)
            safety = study_safety_warnings(Study(plan, points, si_units=True), job.stop)
            return list(map(Message, study_warnings(plan))), safety

        self.worker.submit(work, self._finish)

    def _begin(self, plan: StudyPlan, long_wait: str | None) -> None:
        self.plan, self.long_wait = plan, long_wait or ""
        self.changed.emit()

    def _add(self, point: StudyPoint) -> None:
        self.points.append(point)
        self.changed.emit()

    def _finish(self, warnings: tuple[list[Message], list[Message]]) -> None:
        self._limits, self._safety = warnings
        self.changed.emit()

    def _refused(self, error: InputError) -> None:
        self.refusal = error.message.for_window
        self.changed.emit()
