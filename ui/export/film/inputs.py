"""What a clip is made from, and the layouts that suit it."""

from dataclasses import dataclass, field

from corridor.errors import InputError
from corridor.measure import DEFAULT_RUNS
from corridor.measure.recordings.recorded_run import RecordedRun
from corridor.measure.studies.plan import StudyPlan
from corridor.measure.tour import usual_seconds
from corridor.safety.outcome import Outcome
from corridor.scenario import Scenario
from corridor.scenario.settings import empties
from ui.export.clip import Clip
from ui.views.plots.catalogue import PLOTS, main_plot
from ui.views.plots.diagram import Diagram
from ui.views.settings import ViewSettings

_ALWAYS_OFFERED = ("corridor", "diagram", "space-time")
Run = Scenario | RecordedRun


@dataclass(frozen=True)
class ClipInput:
    """What a clip shows, and how it is looked at."""

    runs: tuple[Run, ...]
    """One, or A and B. A clip counts the steps of the first."""
    settings: ViewSettings = field(default_factory=ViewSettings)
    diagram: Diagram | None = field(default=None, compare=False)
    """The diagram of the last run, if it is at hand."""
    tour: StudyPlan | None = None
    """The values that one setting of a single scenario takes in turn."""
    evacuation_runs: int = DEFAULT_RUNS
    known: tuple[Outcome, ...] = field(default=(), compare=False)
    """Outcomes that are at hand, and need not be worked out again."""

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
    def usual_seconds(self) -> float:
        """The length of a clip that does not run to an empty floor."""
        return usual_seconds(self.tour) if self.tour else Clip.seconds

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
