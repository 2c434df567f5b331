"""What each frame of a clip holds: for simulated runs, for a recording, and for a tour of a setting."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from corridor.errors import InputError, Message, Progress, Stop, never
from corridor.frame import FloorPlan, plan_of
from corridor.measure.clearing import clearing_times
from corridor.measure.diagram import DiagramData, compute_theories
from corridor.measure.moment import Detail, Moment
from corridor.measure.player import Player, Playhead, Track
from corridor.measure.recordings.recorded_run import RecordedRun
from corridor.measure.recordings.replay import Replay
from corridor.measure.story import Story
from corridor.measure.studies.plan import StudyPlan
from corridor.measure.studies.result import Study
from corridor.measure.studies.running import study_points
from corridor.measure.tour import Tour, Visit
from corridor.safety.evacuation import Evacuation
from corridor.safety.outcome import Outcome, outcome_of
from corridor.safety.study_warnings import study_safety_warnings
from corridor.safety.warnings import scenario_warnings
from corridor.scenario import Scenario
from corridor.scenario.settings import empties
from ui.export.clip import Clip
from ui.export.film import texts, timing
from ui.export.film.content import Footnote, FrameContent
from ui.export.film.diagrams import diagrams_of
from ui.export.film.inputs import ClipInput, Run, check_layout
from ui.export.film.recordings import AreaMeasurements
from ui.views.chart import Chart
from ui.views.plots.catalogue import PLOTS
from ui.views.plots.diagram import Diagram
from ui.views.plots.inputs import PlotInput
from ui.views.plots.scenes import floor_scene
from ui.views.plots.tour import fills_diagram, tour_chart

Plots = tuple[Chart | Story, ...]

# How often a second of film redraws its plot. The diagram's points only creep.
_PLOT_RATES, _USUAL_PLOT_RATE = {"diagram": 5, "space-time": 30, "step": 120}, 10
_BARELY_BEGUN = 1e-4  # of a step


class Script(ABC):
    """Gives the content of any frame of a clip, whatever its size, length and pace.

    Making one does all the long work. Its runs are replayed, so those on screen are not touched.
    """

    warnings: Sequence[Message]
    difference = ""
    """The sentence on how two runs differ."""

    def __init__(self, source: ClipInput, layout: str) -> None:
        self.source, self.settings, self.layout = source, source.settings, layout
        self.plot = PLOTS.get(layout)
        self.playheads: Sequence[Playhead] = ()
        """Where each run is in the frame that was asked for last."""
        self._labels = texts.run_labels(source.runs, self.settings.si_units)
        self._evacuations: Sequence[Evacuation | None] = [None] * len(source.scenarios)
        """The many runs of each scenario, where the clip shows any of their figures."""
        self._end_s: float | None = None
        self._plots: Plots = ()
        self._plot_state: object = None
        self._slot = 0
        self._plotted_moments: list[Moment] = []
        self._load(source.runs)
        self.plans: Sequence[FloorPlan] = self._player.plans
        """The largest floors that are shown at once."""

    @abstractmethod
    def content(self, clip: Clip, frame: int, stop: Stop = never) -> FrameContent: ...

    def timed(self, clip: Clip, fit_length: bool, fit_pace: bool, stop: Stop = never) -> Clip:
        """The clip with its length, its pace or both replaced by those that suit what it shows."""
        source = self.source
        if fit_length and source.has_evacuation and not source.tour and self._find_end(stop):
            return timing.through_to_end(clip, self._last_step, source.step_duration, fit_pace)
        if fit_length:
            clip = replace(clip, seconds=timing.usual_length(source))
        return timing.with_usual_pace(source, clip, stop) if fit_pace else clip

    def seconds_to_end(self, clip: Clip) -> int:
        """The length at which a clip shows its evacuations and recordings to their end; 0 if not known."""
        steps = self._last_step - clip.first_step
        return math.ceil(steps / clip.steps_per_second + 1 / clip.fps) if steps > 0 else 0

    @property
    def _last_step(self) -> float:
        recorded = [run.seconds for run in self.source.runs if isinstance(run, RecordedRun)]
        return max([self._end_s or 0.0, *recorded]) / self.source.step_duration

    def _find_end(self, stop: Stop) -> bool:
        """Note when the last floor is empty. False if one never is, which can still be watched."""
        if self._end_s is None:
            with suppress(InputError):
                evacuated = filter(empties, self.source.scenarios)
                self._end_s = max(float(clearing_times(each, 1, stop=stop)[0]) for each in evacuated)
        return self._end_s is not None

    def _outcome_of(self, scenarios: Sequence[Scenario], stop: Stop, progress: Progress | None) -> Outcome:
        """What the scenarios come to. A floor that never empties is refused if the plot would be blank."""
        runs, si_units = self.source.evacuation_runs, self.settings.si_units
        outcome = outcome_of(scenarios, runs, si_units, stop=stop, progress=progress, known=self.source.known)
        for side in outcome.sides:
            if side.refusal and self._plot_needs("evacuation") and self.layout != "remaining":
                raise InputError(side.refusal.cause, side.refusal.in_command, side.refusal.in_window)
        return outcome

    def _plot_needs(self, what: str) -> bool:
        return self.plot is not None and self.plot.needs == what

    def _load(self, runs: Sequence[Run]) -> None:
        """Put these runs into the player."""
        self._runs = runs
        tracks = [Track(run if isinstance(run, Scenario) else Replay(run.recording)) for run in runs]
        self._player = Player(tracks, lead=0)
        self._details = [self._detail(track) for track in tracks]

    def _detail(self, track: Track) -> Detail:
        lane = min(self.settings.lane, track.plan.width - 1)
        watch = self.plot.watch(track.scenario, lane) if self.plot and track.scenario else None
        return Detail(watch, self.settings.trail_steps(track.plan))

    def _play_to(self, position: float, stop: Stop) -> None:
        if self.layout == "step":  # a whole step would be shown after its last turn, not before the first
            position += _BARELY_BEGUN
        moments = self._player.moments_at(position, self._details, stop)
        self.playheads = [self._player.playhead(moment, position) for moment in moments]

    def _moments_to_plot(self, clip: Clip, frame: int) -> list[Moment]:
        """The moments at which the plot was last due to be redrawn."""
        slot = frame * _PLOT_RATES.get(self.layout, _USUAL_PLOT_RATE) // clip.fps
        if slot != self._slot or frame in (0, clip.frames - 1):
            self._slot, self._plotted_moments = slot, [each.moment for each in self.playheads]
        return self._plotted_moments

    def _cached_plots(self, state: object, build: Callable[[], Plots]) -> Plots:
        """The same plots until `state` changes, which spares the painter drawing them again."""
        if state != self._plot_state:
            self._plot_state, self._plots = state, build()
        return self._plots

    def _plots_of(self, inputs: Sequence[PlotInput]) -> Plots:
        """One chart for all runs, or a story for each."""
        if not self.plot:
            return ()
        together = self.plot.build(inputs)
        if isinstance(together, Story):
            return tuple(self.plot.build([run]) for run in inputs)
        return (together,)

    def _content(self, clip: Clip, plots: Plots, headline: str = "") -> FrameContent:
        """The present playheads with these plots. Without a caption, the difference and warnings remain."""
        runs, si_units = self._runs, self.settings.si_units
        scenes = tuple(
            floor_scene(each.moment, each.phase, label, self.plot, self.settings)
            for each, label in zip(self.playheads, self._labels, strict=True)
        )
        footnotes = [Footnote(self.difference, "ink", 14, bold=True)] if self.difference else []
        footnotes += texts.warning_footnotes(self.warnings)
        floors_first = self.source.has_evacuation and self.layout in ("corridor", "remaining")
        content = FrameContent(scenes, plots, floors_first, headline, footnotes=tuple(footnotes))
        if not clip.caption:
            return content
        speed_up = clip.steps_per_second * self.source.step_duration
        readouts = texts.evacuation_readouts(self.playheads, self._labels, speed_up)
        return replace(
            content,
            title=texts.title_text(runs),
            readouts=tuple(readouts),
            footnotes=(*footnotes, Footnote(texts.caption_text(runs, si_units))),
            clock="" if readouts else texts.clock_text(self.playheads, si_units),
        )


class RunsScript(Script):
    """One simulated run, or A and B."""

    def __init__(self, source: ClipInput, layout: str, stop: Stop, progress: Progress | None) -> None:
        super().__init__(source, layout)
        scenarios = source.scenarios
        if len(scenarios) > 1 or self._plot_needs("evacuation"):
            outcome = self._outcome_of(scenarios, stop, progress)
            self.warnings, self.difference = outcome.warnings, outcome.difference_text
            self._evacuations = outcome.evacuations
            self._end_s = max((float(each.times_s[0]) for each in self._evacuations if each), default=None)
        else:
            self.warnings = scenario_warnings(
                scenarios[0], self.settings.si_units or source.has_evacuation, stop
            )
        self._diagrams = diagrams_of(source, stop) if self._plot_needs("diagram") else [None] * len(scenarios)

    def content(self, clip: Clip, frame: int, stop: Stop = never) -> FrameContent:
        self._play_to(clip.steps_at(frame), stop)
        plots = self._cached_plots(self._moments_to_plot(clip, frame), self._build_plots)
        content = self._content(clip, plots)
        match self.playheads, self._evacuations:
            case [playhead], [Evacuation() as many] if playhead.has_ended and clip.caption:
                return replace(content, readouts=texts.result_readouts(playhead, many))
        return content

    def _build_plots(self) -> Plots:
        runs = zip(self.playheads, self._diagrams, self._evacuations, self._labels, strict=True)
        inputs = [
            PlotInput(playhead.moment, self.settings, diagram, evacuation, label)
            for playhead, diagram, evacuation, label in runs
        ]
        return self._plots_of(inputs)


class RecordingScript(Script):
    """A recording, alone or beside another run, with what each gives in the measuring area."""

    def __init__(self, source: ClipInput, layout: str, stop: Stop) -> None:
        super().__init__(source, layout)
        self._measured = AreaMeasurements(source.runs, stop)
        self.difference = self._measured.difference
        self.warnings = [each for model in source.scenarios for each in scenario_warnings(model, True, stop)]

    def content(self, clip: Clip, frame: int, stop: Stop = never) -> FrameContent:
        self._play_to(clip.steps_at(frame), stop)
        plots = self._cached_plots(self._moments_to_plot(clip, frame), self._build_plots)
        content = self._content(clip, plots)
        each = zip(content.scenes, self._measured.areas, strict=True)
        return replace(content, scenes=tuple(replace(scene, marked_area=area) for scene, area in each))

    def _build_plots(self) -> Plots:
        steps = [each.moment.frame.step for each in self.playheads]
        return (self._measured.chart(self._labels, steps),) if self.plot else ()


class TourScript(Script):
    """The values of one setting in turn. With the layout `diagram`, each leaves its point."""

    def __init__(
        self, source: ClipInput, plan: StudyPlan, layout: str, stop: Stop, progress: Progress | None
    ) -> None:
        super().__init__(source, layout)
        si_units = self.settings.si_units or plan.evacuates
        has_points = layout == "diagram" or si_units  # the warnings go by the extreme results
        self._study = Study(plan, list(study_points(plan, stop=stop)) if has_points else [], si_units)
        self._diagram = self._empty_diagram(stop) if layout == "diagram" and fills_diagram(plan) else None
        if self._plot_needs("evacuation"):
            outcomes = [self._outcome_of([each], stop, progress) for each in source.scenarios]
            self._evacuations = [outcome.evacuations[0] for outcome in outcomes]
        self.warnings = study_safety_warnings(self._study, stop)
        self.plans = [plan_of(max(source.scenarios, key=lambda each: each.width / each.length))]

    def _empty_diagram(self, stop: Stop) -> Diagram:
        scenario, on_screen = self._study.plan.scenario, self.source.diagram
        findings = DiagramData(scenario, compute_theories(scenario, self.settings.methods, stop))
        return replace(on_screen, findings=findings) if on_screen else Diagram(findings)

    def content(self, clip: Clip, frame: int, stop: Stop = never) -> FrameContent:
        tour = Tour(self._study.plan, clip.frames / clip.fps, clip.steps_per_second)
        is_last = 0 < frame == clip.frames - 1  # it shows every point, however few the frames
        visit = tour.at((clip.frames if is_last else frame) / clip.fps)
        if self._runs[0] is not visit.scenario:
            self._load([visit.scenario])
        self._play_to(clip.first_step + visit.step, stop)
        headline = texts.value_headline(tour, visit, self._study.si_units)
        return self._content(clip, self._plots_at(visit, clip, frame), headline)

    def _plots_at(self, visit: Visit, clip: Clip, frame: int) -> Plots:
        state: tuple[int, object]
        if self.layout == "diagram":
            state = (visit.index, visit.points_shown)
            return self._cached_plots(state, lambda: (tour_chart(self._study, visit, self._diagram),))
        run = PlotInput(self.playheads[0].moment, self.settings, evacuation=self._evacuations[visit.index])
        state = (visit.index, self._moments_to_plot(clip, frame))
        return self._cached_plots(state, lambda: self._plots_of([run]))


def write_script(
    source: ClipInput, layout: str, stop: Stop = never, progress: Progress | None = None
) -> Script:
    """Do the long work for clips of `source` in that layout. `progress` counts evacuations."""
    check_layout(source, layout)
    if source.tour:
        return TourScript(source, source.tour, layout, stop, progress)
    if source.has_recording:
        return RecordingScript(source, layout, stop)
    return RunsScript(source, layout, stop, progress)
