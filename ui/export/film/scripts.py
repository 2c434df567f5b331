"""What each frame of a clip holds: for runs on one clock, and for a tour of a setting."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace

from corridor.errors import Message, Stop, never
from corridor.frame import FloorPlan, plan_of
from corridor.measure.diagram import DiagramData, compute_theories
from corridor.measure.moment import Moment
from corridor.measure.story import Story
from corridor.measure.studies.plan import StudyPlan
from corridor.measure.studies.result import Study
from corridor.measure.studies.running import study_points
from corridor.measure.tour import Tour, Visit
from corridor.safety.study_warnings import study_safety_warnings
from ui.export.clip import Clip
from ui.export.film import texts
from ui.export.film.content import Footnote, FrameContent
from ui.export.film.inputs import ClipInput, RecordedRun, check_layout
from ui.export.film.playback import Playback
from ui.export.film.recordings import AreaMeasurements
from ui.export.film.results import evacuations_of, work_out
from ui.views.chart import Chart
from ui.views.plots.catalogue import PLOTS
from ui.views.plots.diagram import Diagram
from ui.views.plots.inputs import PlotInput
from ui.views.plots.tour import fills_diagram, tour_chart

Plots = tuple[Chart | Story, ...]

# How often a second of film redraws its plot. The diagram's points only creep.
_PLOT_RATES, _USUAL_PLOT_RATE = {"diagram": 5, "space-time": 30, "step": 120}, 10
_BARELY_BEGUN = 1e-4  # of a step


class Script(ABC):
    """Making one does all the long work, and it then serves a clip of any size, length and pace."""

    plans: Sequence[FloorPlan]
    """The largest floors that are shown at once."""
    playbacks: Sequence[Playback]
    warnings: Sequence[Message]
    difference = ""
    _end_s = 0.0

    def __init__(self, source: ClipInput, layout: str) -> None:
        self.source, self.settings, self.layout = source, source.settings, layout
        self.plot = PLOTS.get(layout)
        self._plots: Plots = ()
        self._plotted: object = None
        self._slot = 0
        self._due: list[Moment] = []

    @abstractmethod
    def content(self, clip: Clip, frame: int, stop: Stop = never) -> FrameContent: ...

    def seconds_to_end(self, clip: Clip) -> int:
        """The length at which a clip shows its evacuations and recordings to their end; 0 if not known."""
        steps = self._end_s / self.source.runs[0].step_duration - clip.first_step
        return math.ceil(steps / clip.steps_per_second + 1 / clip.fps) if steps > 0 else 0

    def _wind(self, steps: float, stop: Stop) -> None:
        """To the time of that many steps of the first run."""
        for playback in self.playbacks:
            own = steps * self.playbacks[0].plan.step_duration / playback.plan.step_duration
            # A whole step would be shown after its last turn rather than before the first.
            playback.wind(own + _BARELY_BEGUN * (self.layout == "step"), stop)

    def _moments_due(self, clip: Clip, frame: int) -> list[Moment]:
        """The moments at which the plot was last due."""
        slot = frame * _PLOT_RATES.get(self.layout, _USUAL_PLOT_RATE) // clip.fps
        if slot != self._slot or frame in (0, clip.frames - 1):
            self._slot, self._due = slot, [playback.moment for playback in self.playbacks]
        return self._due

    def _kept(self, state: object, build: Callable[[], Plots]) -> Plots:
        """The same object until `state` changes, which spares the painter drawing it again."""
        if state != self._plotted:
            self._plotted, self._plots = state, build()
        return self._plots

    def _built(self, inputs: Sequence[PlotInput]) -> Plots:
        if not self.plot:
            return ()
        together = self.plot.build(inputs)
        return tuple(self.plot.build([run]) for run in inputs) if isinstance(together, Story) else (together,)

    def _content(self, clip: Clip, plots: Plots, headline: str = "") -> FrameContent:
        runs, si_units = [playback.run for playback in self.playbacks], self.settings.si_units
        crowds = tuple(playback.crowd for playback in self.playbacks)
        footnotes = [Footnote(self.difference, "ink", 13, bold=True)] if self.difference else []
        footnotes += texts.warning_footnotes(self.warnings)
        if not clip.caption:
            return FrameContent(crowds, plots, headline, footnotes=tuple(footnotes))
        speed_up = clip.steps_per_second * self.source.runs[0].step_duration
        evacuation = texts.evacuation_readouts(self.playbacks, speed_up)
        return FrameContent(
            crowds,
            plots,
            headline,
            texts.title_text(runs),
            tuple(evacuation),
            (*footnotes, Footnote(texts.caption_text(runs, si_units))),
            "" if evacuation else texts.clock_text(self.playbacks, si_units),
        )


class RunsScript(Script):
    def __init__(self, source: ClipInput, layout: str, stop: Stop) -> None:
        super().__init__(source, layout)
        self._measured = AreaMeasurements(source.runs, stop) if source.has_recording else None
        self._results = work_out(source, None if source.has_recording else self.plot, stop)
        self.warnings, self.difference = self._results.warnings, (self._measured or self._results).difference
        labels = texts.run_labels(source.runs, self.settings.si_units)
        self.playbacks = [
            Playback(run, self.settings, self.plot, label)
            for run, label in zip(source.runs, labels, strict=True)
        ]
        self.plans = [playback.plan for playback in self.playbacks]
        ends = [float(each.times_s[0]) for each in self._results.evacuations if each]
        ends += [run.seconds for run in source.runs if isinstance(run, RecordedRun)]
        self._end_s = max(ends, default=0.0)

    def content(self, clip: Clip, frame: int, stop: Stop = never) -> FrameContent:
        self._wind(clip.steps_at(frame), stop)
        content = self._content(clip, self._kept(self._moments_due(clip, frame), self._build_plots))
        if not self._measured:
            return content
        each = zip(content.crowds, self._measured.areas, strict=True)
        return replace(content, crowds=tuple(replace(crowd, marked_area=area) for crowd, area in each))

    def _build_plots(self) -> Plots:
        if self._measured:
            return (self._measured.chart(self.playbacks),) if self.plot else ()
        each = zip(self.playbacks, self._results.diagrams, self._results.evacuations, strict=True)
        return self._built(
            [
                PlotInput(run.moment, self.settings, diagram, evacuation, run.label)
                for run, diagram, evacuation in each
            ]
        )


class TourScript(Script):
    def __init__(self, source: ClipInput, plan: StudyPlan, layout: str, stop: Stop) -> None:
        super().__init__(source, layout)
        si_units = self.settings.si_units or plan.evacuates
        has_points = layout == "diagram" or si_units  # the warnings go by the extreme results
        self._study = Study(plan, list(study_points(plan, stop=stop)) if has_points else [], si_units)
        self._diagram = self._empty_diagram(stop) if layout == "diagram" and fills_diagram(plan) else None
        needs_runs = self.plot and self.plot.needs == "evacuation"
        self._evacuations = evacuations_of(source.scenarios, self.plot, stop) if needs_runs else None
        self.warnings = study_safety_warnings(self._study, stop)
        self.plans = [plan_of(max(source.scenarios, key=lambda each: each.width / each.length))]
        self.playbacks = []

    def _empty_diagram(self, stop: Stop) -> Diagram:
        scenario, on_screen = self._study.plan.scenario, self.source.diagram
        findings = DiagramData(scenario, compute_theories(scenario, self.settings.methods, stop))
        return replace(on_screen, findings=findings) if on_screen else Diagram(findings)

    def content(self, clip: Clip, frame: int, stop: Stop = never) -> FrameContent:
        tour = Tour(self._study.plan, clip.frames / clip.fps, clip.steps_per_second)
        # However few the frames, the last one has every point.
        visit = tour.at((frame + (0 < frame == clip.frames - 1)) / clip.fps)
        if not self.playbacks or self.playbacks[0].run is not visit.scenario:
            self.playbacks = [Playback(visit.scenario, self.settings, self.plot)]
        self._wind(clip.first_step + visit.step, stop)
        headline = texts.value_headline(tour, visit, self._study.si_units)
        return self._content(clip, self._plots_at(visit, clip, frame), headline)

    def _plots_at(self, visit: Visit, clip: Clip, frame: int) -> Plots:
        if self.layout == "diagram":
            state = (visit.index, visit.points_shown)
            return self._kept(state, lambda: (tour_chart(self._study, visit, self._diagram),))
        evacuation = self._evacuations[visit.index] if self._evacuations else None
        run = PlotInput(self.playbacks[0].moment, self.settings, evacuation=evacuation)
        return self._kept((visit.index, self._moments_due(clip, frame)), lambda: self._built([run]))


def write_script(source: ClipInput, layout: str, stop: Stop = never) -> Script:
    check_layout(source, layout)
    return TourScript(source, source.tour, layout, stop) if source.tour else RunsScript(source, layout, stop)
