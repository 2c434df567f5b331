"""What a clip is made from, and the layouts that suit it."""

from dataclasses import dataclass, field
from typing import Any

from corridor.errors import InputError
from corridor.files.trajectories.tracks import TrajectoryFile
from corridor.measure.recordings.placement import Area
from corridor.measure.recordings.recording import Recording, load_recording
from corridor.measure.studies.plan import StudyPlan
from corridor.scenario import Scenario
from corridor.scenario.settings import empties
from ui.views.plots.catalogue import PLOTS, main_plot
from ui.views.plots.diagram import Diagram
from ui.views.settings import ViewSettings

_ALWAYS_OFFERED = ("corridor", "diagram", "space-time")


@dataclass(frozen=True)
class RecordedRun:
    recording: Recording
    area: Area
    """Where it is measured."""

    @property
    def step_duration(self) -> float:
        return self.recording.plan.step_duration

    @property
    def seconds(self) -> float:
        return self.recording.last_step * self.step_duration

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process reads the file anew, which spares the window sending millions of rows."""
        return _read_again, (self.recording.file, self.area)


def _read_again(file: TrajectoryFile, area: Area) -> RecordedRun:
    return RecordedRun(load_recording(file), area)


Run = Scenario | RecordedRun


@dataclass(frozen=True)
class ClipInput:
    """What a clip shows, and how it is looked at."""

    runs: tuple[Run, ...]
    """One, or A and B. A clip counts the steps of the first."""
    settings: ViewSettings = field(default_factory=ViewSettings)
    diagram: Diagram | None = None
    """The diagram of the last run, if it is at hand."""
    tour: StudyPlan | None = None
    """The values that one setting of a single scenario takes in turn."""

    @property
    def scenarios(self) -> list[Scenario]:
        """Every scenario that appears."""
        if self.tour:
            return [each.scenario for each in self.tour.combinations]
        return [run for run in self.runs if isinstance(run, Scenario)]

    @property
    def simulated(self) -> tuple[Scenario | None, Scenario | None]:
        """The first of the runs that is no recording, and the second."""
        first, second, *_ = (*(run for run in self.runs if isinstance(run, Scenario)), None, None)
        return first, second

    @property
    def step_duration(self) -> float:
        """The seconds of the steps that a clip counts."""
        return self.runs[0].step_duration

    @property
    def has_evacuation(self) -> bool:
        return any(map(empties, self.scenarios))

    @property
    def has_recording(self) -> bool:
        return any(isinstance(run, RecordedRun) for run in self.runs)

    @property
    def has_real_people(self) -> bool:
        return self.has_recording or any(scenario.rule == "walk" for scenario in self.scenarios)


def suitable_layouts(source: ClipInput) -> list[str]:
    """The layouts that apply to every run. In a tour, `diagram` is the plot on which its points gather."""
    if source.has_recording:
        return ["corridor", "diagram"]
    applying = [name for name, plot in PLOTS.items() if all(map(plot.applies, source.scenarios))]
    return list(dict.fromkeys(["corridor", *(["diagram"] if source.tour else []), *applying]))


def check_layout(source: ClipInput, layout: str) -> None:
    suitable = suitable_layouts(source)
    if layout not in suitable and (source.has_recording or layout not in _ALWAYS_OFFERED):
        shown = "a recording" if source.has_recording else "this scenario"
        if len(source.scenarios) > 1:
            shown = "every value" if source.tour else "both scenarios"
        raise InputError(f"The layout {layout} does not apply to {shown}. Choose from {', '.join(suitable)}.")


def usual_layout(source: ClipInput) -> str:
    """The layout with the plot that says most about the runs."""
    if source.tour or source.has_recording:
        return "diagram"
    suitable = suitable_layouts(source)
    return next((name for name in map(main_plot, source.scenarios) if name in suitable), "corridor")
