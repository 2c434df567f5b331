"""What each frame of a clip holds: for simulated runs, for a recording, and for a tour of a setting."""

import math
from collections.abc import Sequence
from dataclasses import replace

from corridor.errors import InputError, Message, Progress, Stop, never
from corridor.frame import plan_of
from corridor.measure.diagram import DiagramData, compute_diagram, compute_theories, diagram_settings
from corridor.measure.moment import Detail
from corridor.measure.player import Player, Playhead, Track
from corridor.measure.recordings.matching import record_model
from corridor.measure.recordings.recorded_run import RecordedRun
from corridor.measure.recordings.recording import Replay
from corridor.measure.studies.result import Study
from corridor.measure.studies.running import study_points, study_warnings
from corridor.measure.tour import Tour
from corridor.safety.outcome import Outcome, Side, outcome_of
from corridor.safety.warnings import study_safety_warnings
from corridor.scenario import Scenario
from ui.export.clip import Clip
from ui.export.film.content import FrameContent, Readout, captioned, footnotes, run_labels, value_headline
from ui.export.film.inputs import ClipInput, Run, check_layout, through_to_end, with_usual_pace
from ui.views.chart import AnyPlot
from ui.views.plots.catalogue import PLOTS
from ui.views.plots.diagram import Diagram
from ui.views.plots.inputs import PlotInput
from ui.views.plots.recording import MeasuredRun, recording_chart
from ui.views.plots.scenes import floor_scene
from ui.views.plots.study import fills_diagram, tour_chart

# How often a second of film redraws its plot. The diagram's points only creep.
_PLOT_RATES, _USUAL_PLOT_RATE = {"diagram": 5, "space-time": 30, "step": 120}, 10
_BARELY_BEGUN = 1e-4  # of a step


class Script:
    """Gives the content of any frame of a clip of one or two runs, whatever its size, length and pace.

    Making one does all the long work. Its runs are replayed, so those on screen are not touched.
    """

    playheads: Sequence[Playhead]
    """Where each run is in the frame that was asked for last."""

    def __init__(self, source: ClipInput, layout: str, stop: Stop, progress: Progress | None) -> None:
        self.source, self.settings, self.layout = source, source.settings, layout
        self.plot = PLOTS.get(layout)
        self.warnings: Sequence[Message] = ()
        self.difference = ""
        """The sentence on how two runs differ."""
        self.sides: list[Side] = []
        """What each scenario comes to. A tour has them only if its plot needs them."""
        self._needs = self.plot.needs if self.plot else None
        self._labels = run_labels(source.runs, self.settings.si_units)
        self._plots: Sequence[AnyPlot] = ()
        self._plotted_slot, self._headline = -1, ""
        self._areas: list[tuple[float, float, float, float] | None] = [None] * len(source.runs)
        self._load(source.runs)
        self.plans = self._player.plans
        """The largest floors that are shown at once."""
        if source.scenarios and not source.tour:
            outcome = self._add_outcome(source.scenarios, stop, progress)
            self.warnings, self.difference = outcome.warnings, outcome.difference_text
        self._prepare(stop, progress)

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
            replace(floor_scene(each.moment, each.phase, label, self.plot, self.settings), marked_area=area)
            for each, label, area in zip(self.playheads, self._labels, self._areas, strict=True)
        ]
        floors_first = self.layout in ("corridor", "remaining") and self.source.has_evacuation
        notes = footnotes(self.difference, self.warnings)
        content = FrameContent(scenes, self._plots, floors_first, notes, self._headline)
        if not clip.caption:
            return content
        speed_up = clip.steps_per_second * self.source.step_duration
        content = captioned(content, self._runs, self.playheads, speed_up, self.settings.si_units)
        is_alone = len(self.playheads) == 1 and not self.source.tour
        if is_alone and self.sides and self.playheads[0].has_ended and (many := self.sides[0].evacuation):
            percentile = Readout("95th percentile", f"{many.p95_s:,.1f} s")  # in place of the clock
            return replace(content, readouts=[*content.readouts[1:], percentile])
        return content

    def timed(self, clip: Clip, stop: Stop = never) -> Clip:
        """The clip with the length and the pace that suit what it shows, where it leaves them open."""
        if clip.fits_length and not self.source.tour and self._clearing_times:
            return through_to_end(clip, self._last_step, self.source.step_duration)
        if clip.fits_length:
            clip = replace(clip, seconds=self.source.usual_seconds)
        return with_usual_pace(self.source, clip, stop) if clip.fits_pace else clip

    def seconds_to_end(self, clip: Clip) -> int:
        """The length at which a clip shows its evacuations and recordings to their end; 0 if not known."""
        steps = 0 if self.source.tour else self._last_step - clip.first_step
        return math.ceil(steps / clip.steps_per_second + 1 / clip.fps) if steps > 0 else 0

    @property
    def _clearing_times(self) -> list[float]:
        """Those of the runs that are shown, which are the first of the many."""
        return [float(side.evacuation.times_s[0]) for side in self.sides if side.evacuation]

    @property
    def _last_step(self) -> float:
        recorded = [run.seconds for run in self.source.runs if isinstance(run, RecordedRun)]
        return max([0.0, *self._clearing_times, *recorded]) / self.source.step_duration

    def _position(self, clip: Clip, frame: int) -> float:
        """The player's position in a frame."""
        return clip.steps_at(frame)

    def _prepare(self, stop: Stop, progress: Progress | None) -> None:
        """Do the long work for the plot. B's diagram holds that of A as a pin, unless the two are equal."""
        self._diagrams: list[Diagram | None] = [None] * len(self.sides)
        if self._needs != "diagram":
            return
        first, last, diagram = self.sides[0].scenario, self.sides[-1].scenario, self.source.diagram
        findings = diagram.findings if diagram and diagram.findings.points else compute_diagram(last, stop)
        diagram = replace(diagram or Diagram(findings), findings=findings, deviation=False)
        self._diagrams = [diagram] * len(self.sides)
        if diagram_settings(first) != diagram_settings(last):
            if not diagram.pins or diagram_settings(diagram.pins[0].scenario) != diagram_settings(first):
                diagram = replace(diagram, pins=(compute_diagram(first, stop),))
            self._diagrams = [Diagram(diagram.pins[0]), diagram]

    def _build_plots(self) -> Sequence[AnyPlot]:
        """One plot for all runs, or a story for each."""
        runs, build = zip(self.playheads, self._diagrams, self.sides, strict=True), PLOTS[self.layout].build
        inputs = [PlotInput(at.moment, self.settings, diagram, side.evacuation) for at, diagram, side in runs]
        return [build([run]) for run in inputs] if self.layout == "step" else [build(inputs)]

    def _load(self, runs: Sequence[Run]) -> None:
        """Put these runs into the player."""
        tracks = [Track(run if isinstance(run, Scenario) else Replay(run.recording)) for run in runs]
        self._runs, self._player, self._plotted_slot = runs, Player(tracks, lead=0), -1
        self._details: list[Detail] = []
        for track in tracks:
            lane = min(self.settings.lane, track.plan.width - 1)
            watch = self.plot.watch(track.scenario, lane) if self.plot and track.scenario else None
            self._details.append(Detail(watch, self.settings.trail_steps(track.plan)))

    def _add_outcome(self, scenarios: Sequence[Scenario], stop: Stop, progress: Progress | None) -> Outcome:
        """Add the scenarios to `sides`. A floor that never empties is refused if its plot would be blank."""
        runs, si_units = self.source.evacuation_runs, self.settings.si_units
        outcome = outcome_of(scenarios, runs, si_units, stop=stop, progress=progress, known=self.source.known)
        for side in outcome.sides:
            if side.refusal and self._needs == "evacuation" and self.layout != "remaining":
                raise InputError(side.refusal.cause, side.refusal.in_command, side.refusal.in_window)
        self.sides += outcome.sides
        return outcome


class RecordingScript(Script):
    """A recording, alone or beside another run, with what each gives in the measuring area."""

    def _prepare(self, stop: Stop, progress: Progress | None) -> None:
        recorded = next(run for run in self.source.runs if isinstance(run, RecordedRun))
        self._points, self._areas = [], []
        for run in self.source.runs:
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


class TourScript(Script):
    """The values of one setting in turn. With the layout `diagram`, each leaves its point."""

    def _prepare(self, stop: Stop, progress: Progress | None) -> None:
        source, layout = self.source, self.layout
        assert source.tour
        plan, si_units = source.tour, self.settings.si_units or source.tour.evacuates
        has_points = layout == "diagram" or si_units  # the warnings go by the extreme results
        self._study = Study(plan, list(study_points(plan, stop=stop)) if has_points else [], si_units)
        self._diagram = None
        if layout == "diagram" and fills_diagram(plan):
            theory = DiagramData(plan.scenario, compute_theories(plan.scenario, self.settings.methods, stop))
            self._diagram = replace(source.diagram, findings=theory) if source.diagram else Diagram(theory)
        if self._needs == "evacuation":
            for scenario in source.scenarios:
                self._add_outcome([scenario], stop, progress)
        of_points = study_warnings(plan) if layout == "diagram" else []
        self.warnings = [*map(Message, of_points), *study_safety_warnings(self._study, stop)]
        self.plans = [plan_of(max(source.scenarios, key=lambda each: each.width / each.length))]

    def _position(self, clip: Clip, frame: int) -> float:
        """Load the value whose turn it is, and give its step."""
        tour = Tour(self._study.plan, clip.frames / clip.fps, clip.steps_per_second)
        is_last = 0 < frame == clip.frames - 1  # it shows every point, however few the frames
        self._visit = tour.at((clip.frames if is_last else frame) / clip.fps)
        self._headline = value_headline(tour, self._visit, self._study.si_units)
        if self._runs[0] is not self._visit.scenario:
            self._load([self._visit.scenario])
        return clip.first_step + self._visit.step

    def _build_plots(self) -> Sequence[AnyPlot]:
        if self.layout == "diagram":
            return [tour_chart(self._study, self._visit, self._diagram)]
        evacuation = self.sides[self._visit.index].evacuation if self.sides else None
        run = PlotInput(self.playheads[0].moment, self.settings, None, evacuation)
        return [PLOTS[self.layout].build([run])]


def write_script(
    source: ClipInput, layout: str, stop: Stop = never, progress: Progress | None = None
) -> Script:
    """Do the long work for clips of `source` in that layout. `progress` counts evacuations."""
    check_layout(source, layout)
    kind = RecordingScript if source.has_recording else TourScript if source.tour else Script
    return kind(source, layout, stop, progress)
