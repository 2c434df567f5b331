"""Measuring a recording for a clip, and the run beside it in the same way."""

from collections.abc import Sequence
from typing import NamedTuple

from corridor.errors import Stop
from corridor.measure.recordings.beside import record_model
from corridor.measure.recordings.measuring import AreaPoints
from corridor.measure.recordings.recorded_run import RecordedRun
from corridor.measure.recordings.recording import Recording
from ui.export.film.inputs import Run
from ui.views.chart import Chart
from ui.views.plots.recording import MeasuredRun, recording_chart


class _Measured(NamedTuple):
    recording: Recording
    points: AreaPoints


class AreaMeasurements:
    """The density and speed in the measuring area, for runs of which at least one is a recording."""

    def __init__(self, runs: Sequence[Run], stop: Stop) -> None:
        recorded = next(run for run in runs if isinstance(run, RecordedRun))
        self._measured = [_measure(run, recorded, stop) for run in runs]
        self.areas = tuple(
            each.recording.placement.area_to_cells(each.points.area) for each in self._measured
        )
        """In the cells of each run's floor."""
        self.difference = ""
        if not all(isinstance(run, RecordedRun) for run in runs):
            real = runs.index(recorded)
            self.difference = recorded.difference_text(self._measured[real].points, *self._measured[1 - real])

    def chart(self, labels: Sequence[str], steps: Sequence[int]) -> Chart:
        """The points of each run up to its step."""
        runs = [
            MeasuredRun(label or "In the measuring area", measured.points, step)
            for label, measured, step in zip(labels, self._measured, steps, strict=True)
        ]
        return recording_chart(runs)


def _measure(run: Run, recorded: RecordedRun, stop: Stop) -> _Measured:
    if isinstance(run, RecordedRun):
        return _Measured(run.recording, run.points())
    model = record_model(run, recorded.recording, stop)
    return _Measured(model, recorded.model_points(model))
