"""The measuring area on a recording, and what it gives for the recording and for the run beside it."""

from dataclasses import replace
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from corridor.errors import InputError
from corridor.files.trajectories.text_sample import TextSample
from corridor.files.trajectories.tracks import TrajectoryFile
from corridor.frame import FloorPlan
from corridor.measure.recordings.matching import record_model
from corridor.measure.recordings.placement import Area
from corridor.measure.recordings.recorded_run import AreaPoints, RecordedRun, Times
from corridor.measure.recordings.recording import Recording
from corridor.scenario import Scenario
from ui.window.background.worker import Worker
from ui.window.state.workspace import Workspace

Attempt = tuple[TrajectoryFile, TextSample | None, RecordedRun | InputError]
"""A file, its first rows if it is a text, and the recording or the reason why it cannot be read yet."""


class _Outcome(NamedTuple):
    """What measuring gives: the points, their means in words, and the area on the model's floor."""

    points: tuple[AreaPoints, ...] = ()
    """The recording's, and then the model's."""
    text: str = ""
    model_box: Area | None = None


def _measure(shown: RecordedRun, model: Recording | None) -> _Outcome:
    recorded, area = shown.points(), shown.area
    if model:
        modelled = shown.model_points(model)
        text = shown.difference_text(recorded, model, modelled)
        return _Outcome((recorded, modelled), text, model.placement.area_to_cells(modelled.area))
    if not len(recorded.steps):
        return _Outcome((recorded,), f"{shown.why_no_points()} Drag the area there, or change the times.")
    means = f"{recorded.density.mean():.2f} persons/m² at {recorded.speed.mean():.2f} m/s"
    size = f"{area.x1 - area.x0:.3g} × {area.y1 - area.y0:.3g} m"
    return _Outcome((recorded,), f"{recorded.name}: on average {means} in the area of {size}.")


class Measuring(QObject):
    """Measures again in the background whenever the area, the times or the model change."""

    changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.runs, self.overlays = workspace.runs, workspace.overlays
        self.shown: RecordedRun | None = None
        self.outcome = _Outcome()
        self._beside: Scenario | None = None
        self._model: Recording | None = None
        self.measurer, self.modeller = Worker(self, "area"), Worker(self, "model", low_priority=True)
        for worker in (self.measurer, self.modeller):
            worker.refused.connect(workspace.notices.complain)
        self.runs.replaced.connect(self._follow_runs)

    def begin(self, shown: RecordedRun) -> None:
        """Take on a recording. Call this before the runs show it."""
        self._end()
        self.shown = shown

    def is_recorded(self, plan: FloorPlan) -> bool:
        return self.shown is not None and plan is self.shown.recording.plan

    def box_on(self, plan: FloorPlan) -> Area | None:
        """Return the area in the cells of a floor on screen."""
        if self.shown and self.is_recorded(plan):
            return self.shown.recording.placement.area_to_cells(self.shown.area)
        return self.outcome.model_box

    def move_area(self, area: Area) -> None:
        self._measure(area=area, area_doubts=())

    def set_times(self, between: Times | None) -> None:
        self._measure(between=between)

    def _follow_runs(self) -> None:
        """End with the recording, and record the model anew when the scenario beside it changes."""
        if not self.shown:
            return
        if not self.runs.recording:
            return self._end()
        recording, beside = self.shown.recording, next(iter(self.runs.scenarios), None)
        if beside != self._beside:
            self._beside, self._model = beside, None
            self.modeller.cancel()
            if beside:
                self.modeller.submit(lambda job: record_model(beside, recording, job.stop), self._modelled)
        self.measurer.cancel()
        self._measure()

    def _modelled(self, model: Recording) -> None:
        self._model = model
        self._measure()

    def _measure(self, **changes: Any) -> None:
        """Measure the recording on screen, if there is one, after these changes to its area or times."""
        if self.shown:
            self.shown = shown = replace(self.shown, **changes) if changes else self.shown
            model = self._model
            self.measurer.submit(lambda _: _measure(shown, model), self._show, interrupt=False)

    def _end(self) -> None:
        self.measurer.cancel()
        self.modeller.cancel()
        self.shown = self._beside = self._model = None
        self._show(_Outcome())

    def _show(self, outcome: _Outcome) -> None:
        self.outcome = outcome
        self.overlays.show_live(outcome.points)
        self.changed.emit()
