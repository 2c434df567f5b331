"""One run of a clip. It is replayed from its seed or its file, so the run on screen is not touched."""

import math

from corridor.errors import Stop
from corridor.measure.moment import Detail, Source
from corridor.measure.recordings.replay import Replay
from corridor.measure.timeline import Timeline
from corridor.scenario import Scenario
from ui.export.film.inputs import Run
from ui.views.floor.picture import Crowd
from ui.views.plots.catalogue import Plot
from ui.views.plots.floors import measuring_line
from ui.views.settings import ViewSettings


class Playback:
    def __init__(self, run: Run, settings: ViewSettings, plot: Plot | None, label: str = "") -> None:
        self.run, self.label = run, label
        self._source: Source = Timeline(run) if isinstance(run, Scenario) else Replay(run.recording)
        self.plan = plan = self._source.plan
        lane, marks = min(settings.lane, plan.width - 1), plot.marks if plot else None
        watch = plot.watch(run, lane) if plot and isinstance(run, Scenario) else None
        self._detail = Detail(watch, settings.trail_steps(plan))
        self._lane = lane if marks == "lane" else None
        self._line = measuring_line(plan, settings.line) if marks == "line" else None
        self._steps = 0.0
        self.moment = self._source.at(0, self._detail)

    def wind(self, steps: float, stop: Stop) -> None:
        """Part of a step shows the people on their way."""
        steps = round(steps, 6)
        if math.ceil(steps) != math.ceil(self._steps):
            self.moment = self._source.at(math.ceil(steps), self._detail, stop)
        self._steps = steps

    @property
    def has_ended(self) -> bool:
        return self.moment.ended is not None and self._steps >= self.moment.ended

    @property
    def seconds(self) -> float:
        """Stands still once the floor is empty or the recording is over."""
        ended = math.inf if self.moment.ended is None else self.moment.ended
        return min(self._steps, ended) * self.plan.step_duration

    @property
    def crowd(self) -> Crowd:
        frame = self.moment.frame
        phase = min(1 - (frame.step - self._steps), 1.0)
        return Crowd(frame, phase, self.moment.trail, self.label, self._lane, self._line)
