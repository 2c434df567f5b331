"""What each frame of a clip holds: for simulated runs, for a recording, and for a tour of a setting."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from corridor.errors import InputError, Message, Progress, Stop, never
from corridor.frame import plan_of
from corridor.measure.clearing import clearing_times
from corridor.measure.diagram import DiagramData, compute_diagram, compute_theories, diagram_settings
from corridor.measure.moment import Detail
from corridor.measure.player import Player, Playhead, Track
from corridor.measure.recordings.beside import record_model
from corridor.measure.recordings.recorded_run import RecordedRun
from corridor.measure.recordings.replay import Replay
from corridor.measure.studies.result import Study
from corridor.measure.studies.running import study_points
from corridor.measure.tour import Tour
from corridor.safety.evacuation import Evacuation
from corridor.safety.outcome import Outcome, outcome_of
from corridor.safety.warnings import scenario_warnings, study_safety_warnings
from corridor.scenario import Scenario
from corridor.scenario.settings import empties
from ui.export.clip import Clip
from ui.export.film import timing
from ui.export.film.content import (
    FrameContent,
    captioned,
    footnotes,
    result_readouts,
    run_labels,
    value_headline,
)
from ui.export.film.inputs import ClipInput, Run, check_layout
from ui.views.plots.catalogue import PLOTS
from ui.views.plots.diagram import Diagram
from ui.views.plots.inputs import PlotInput
from ui.views.plots.recording import MeasuredRun, recording_chart
from ui.views.plots.scenes import floor_scene
from ui.views.plots.tour import fills_diagram, tour_chart
from ui.views.table import AnyPlot

# How often a second of film redraws its plot. The diagram's points only creep.
_PLOT_RATES, _USUAL_PLOT_RATE = {"diagram": 5, "space-time": 30, "step": 120}, 10
_BARELY_BEGUN = 1e-4  # of a step


class Script(ABC):
    """Gives the content of any frame of a clip, whatever its size, length and pace.

    Making one does all the long work. Its runs are replayed, so those on screen are not touched.
    """

    warnings: Sequence[Message]
    playheads: Sequence[Playhead]
    """Where each run is in the frame that was asked for last."""
    difference = ""
    """The sentence on how two runs differ."""
    _end_s: float | None = None
    """When the last floor is empty, if that is known."""
    _plots: Sequence[AnyPlot] = ()

    def __init__(self, source: ClipInput, layout: str) -> None:
        self.source, self.settings, self.layout = source, source.settings, layout
        self.plot = PLOTS.get(layout)
        self._needs = self.plot.needs if self.plot else None
        self._labels = run_labels(source.runs, self.settings.si_units)
        self._evacuations: Sequence[Evacuation | None] = [None] * len(source.scenarios)
        self._load(source.runs)
        self.plans = self._player.plans
        """The largest floors that are shown at once."""

    def content(self, clip: Clip, frame: int, stop: Stop = never) -> FrameContent:
        """What a frame shows. Without a caption, the difference and the warnings remain."""
        position = self._position(clip, frame)
        if self.layout == "step":  # a whole step would be shown after its last turn, not before the first
            position += _BARELY_BEGUN
        moments = self._player.moments_at(position, self._details, stop)
        self.playheads = [self._player.playhead(moment, position) for moment in moments]
        slot = frame * _PLOT_RATES.get(self.layout, _USUAL_PLOT_RATE) // clip.fps
        if self.plot and (slot != self._plotted_slot or frame in (0, clip.frames - 1)):
            self._plotted_slot, self._plots = slot, self._build_plots()
        scenes = [
            floor_scene(each.moment, each.phase, label, self.plot, self.settings)
            for each, label in zip(self.playheads, self._labels, strict=True)
        ]
        floors_first = self.source.has_evacuation and self.layout in ("corridor", "remaining")
        content = FrameContent(scenes, self._plots, floors_first, footnotes(self.difference, self.warnings))
        if clip.caption:
            speed_up = clip.steps_per_second * self.source.step_duration
            content = captioned(content, self._runs, self.playheads, speed_up, self.settings.si_units)
        return self._finished(content)

    def timed(self, clip: Clip, fit_length: bool, fit_pace: bool, stop: Stop = never) -> Clip:
        """The clip with its length, its pace or both replaced by those that suit what it shows."""
        source = self.source
        if fit_length and source.has_evacuation and not source.tour:
            with suppress(InputError):  # a floor that never empties can still be watched
                ends = (clearing_times(each, 1, stop=stop)[0] for each in source.scenarios if empties(each))
                self._end_s = self._end_s or float(max(ends))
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

    def _position(self, clip: Clip, frame: int) -> float:
        """The player's position in a frame."""
        return clip.steps_at(frame)

    @abstractmethod
    def _build_plots(self) -> Sequence[AnyPlot]:
        """The plot at the present playheads."""

    @abstractmethod
    def _finished(self, content: FrameContent) -> FrameContent:
        """The content with what only this kind of clip shows."""

    def _load(self, runs: Sequence[Run]) -> None:
        """Put these runs into the player."""
        tracks = [Track(run if isinstance(run, Scenario) else Replay(run.recording)) for run in runs]
        self._runs, self._player, self._plotted_slot = runs, Player(tracks, lead=0), -1
        self._details = [self._detail(track) for track in tracks]

    def _detail(self, track: Track) -> Detail:
        lane = min(self.settings.lane, track.plan.width - 1)
        watch = self.plot.watch(track.scenario, lane) if self.plot and track.scenario else None
        return Detail(watch, self.settings.trail_steps(track.plan))

    def _outcome_of(self, scenarios: Sequence[Scenario], stop: Stop, progress: Progress | None) -> Outcome:
        """What the scenarios come to. A floor that never empties is refused if the plot would be blank."""
        runs, si_units = self.source.evacuation_runs, self.settings.si_units
        outcome = outcome_of(scenarios, runs, si_units, stop=stop, progress=progress, known=self.source.known)
        for side in outcome.sides:
            if side.refusal and self._needs == "evacuation" and self.layout != "remaining":
                raise InputError(side.refusal.cause, side.refusal.in_command, side.refusal.in_window)
        return outcome


class RunsScript(Script):
    """One simulated run, or A and B."""

    def __init__(self, source: ClipInput, layout: str, stop: Stop, progress: Progress | None) -> None:
        super().__init__(source, layout)
        scenarios, si_units = source.scenarios, self.settings.si_units or source.has_evacuation
        if len(scenarios) > 1 or self._needs == "evacuation":
            outcome = self._outcome_of(scenarios, stop, progress)
            self.warnings, self.difference = outcome.warnings, outcome.difference_text
            self._evacuations = outcome.evacuations
            self._end_s = max((float(each.times_s[0]) for each in self._evacuations if each), default=None)
        else:
            self.warnings = scenario_warnings(scenarios[0], si_units, stop)
        self._diagrams = _diagrams_of(source, stop) if self._needs == "diagram" else [None] * len(scenarios)

    def _build_plots(self) -> Sequence[AnyPlot]:
        """One plot for all runs, or a story for each."""
        runs = zip(self.playheads, self._diagrams, self._evacuations, self._labels, strict=True)
        inputs = [
            PlotInput(playhead.moment, self.settings, diagram, evacuation, label)
            for playhead, diagram, evacuation, label in runs
        ]
        build = PLOTS[self.layout].build
        return [build([run]) for run in inputs] if self.layout == "step" else [build(inputs)]

    def _finished(self, content: FrameContent) -> FrameContent:
        (playhead, *others), many = self.playheads, self._evacuations[0]
        if many and not others and playhead.has_ended and content.readouts:
            return replace(content, readouts=result_readouts(playhead, many))
        return content


def _diagrams_of(source: ClipInput, stop: Stop) -> list[Diagram]:
    """One diagram for each scenario. B's holds that of A as a pin, unless the two are the same."""
    *others, last = source.scenarios
    diagram = source.diagram
    if not diagram or not diagram.findings.points:
        findings = compute_diagram(last, stop)
        diagram = replace(diagram, findings=findings) if diagram else Diagram(findings)
    diagram = replace(diagram, deviation=False)
    if not others or diagram_settings(others[0]) == diagram_settings(last):
        return [diagram] * len(source.scenarios)
    if not diagram.pins or diagram_settings(diagram.pins[0].scenario) != diagram_settings(others[0]):
        diagram = replace(diagram, pins=(compute_diagram(others[0], stop),))
    return [Diagram(diagram.pins[0], deviation=False), diagram]


class RecordingScript(Script):
    """A recording, alone or beside another run, with what each gives in the measuring area."""

    def __init__(self, source: ClipInput, layout: str, stop: Stop) -> None:
        super().__init__(source, layout)
        self.warnings = [each for model in source.scenarios for each in scenario_warnings(model, True, stop)]
        recorded = next(run for run in source.runs if isinstance(run, RecordedRun))
        self._points, self._areas = [], []
        for run in source.runs:
            if isinstance(run, RecordedRun):
                recording, points = run.recording, run.points()
            else:
                recording = record_model(run, recorded.recording, stop)
                points = recorded.model_points(recording)
                self.difference = recorded.difference_text(recorded.points(), recording, points)
            self._points.append(points)
            self._areas.append(recording.placement.area_to_cells(points.area))

    def _build_plots(self) -> Sequence[AnyPlot]:
        names = [label or "In the measuring area" for label in self._labels]
        steps = [each.moment.frame.step for each in self.playheads]
        return [recording_chart(list(map(MeasuredRun, names, self._points, steps)))]

    def _finished(self, content: FrameContent) -> FrameContent:
        each = zip(content.scenes, self._areas, strict=True)
        return replace(content, scenes=[replace(scene, marked_area=area) for scene, area in each])


class TourScript(Script):
    """The values of one setting in turn. With the layout `diagram`, each leaves its point."""

    def __init__(self, source: ClipInput, layout: str, stop: Stop, progress: Progress | None) -> None:
        super().__init__(source, layout)
        assert source.tour
        plan, si_units = source.tour, self.settings.si_units or source.tour.evacuates
        has_points = layout == "diagram" or si_units  # the warnings go by the extreme results
        self._study = Study(plan, list(study_points(plan, stop=stop)) if has_points else [], si_units)
        self._diagram = None
        if layout == "diagram" and fills_diagram(plan):
            theory = DiagramData(plan.scenario, compute_theories(plan.scenario, self.settings.methods, stop))
            self._diagram = replace(source.diagram, findings=theory) if source.diagram else Diagram(theory)
        if self._needs == "evacuation":
            outcomes = [self._outcome_of([each], stop, progress) for each in source.scenarios]
            self._evacuations = [outcome.evacuations[0] for outcome in outcomes]
        self.warnings = study_safety_warnings(self._study, stop)
        self.plans = [plan_of(max(source.scenarios, key=lambda each: each.width / each.length))]

    def _position(self, clip: Clip, frame: int) -> float:
        """Load the value whose turn it is, and give its step."""
        self._tour = Tour(self._study.plan, clip.frames / clip.fps, clip.steps_per_second)
        is_last = 0 < frame == clip.frames - 1  # it shows every point, however few the frames
        self._visit = self._tour.at((clip.frames if is_last else frame) / clip.fps)
        if self._runs[0] is not self._visit.scenario:
            self._load([self._visit.scenario])
        return clip.first_step + self._visit.step

    def _build_plots(self) -> Sequence[AnyPlot]:
        if self.layout == "diagram":
            return [tour_chart(self._study, self._visit, self._diagram)]
        evacuation = self._evacuations[self._visit.index]
        return [
            PLOTS[self.layout].build([PlotInput(self.playheads[0].moment, self.settings, None, evacuation)])
        ]

    def _finished(self, content: FrameContent) -> FrameContent:
        return replace(content, headline=value_headline(self._tour, self._visit, self._study.si_units))


def write_script(
    source: ClipInput, layout: str, stop: Stop = never, progress: Progress | None = None
) -> Script:
    """Do the long work for clips of `source` in that layout. `progress` counts evacuations."""
    check_layout(source, layout)
    if source.has_recording:
        return RecordingScript(source, layout, stop)
    return (TourScript if source.tour else RunsScript)(source, layout, stop, progress)
