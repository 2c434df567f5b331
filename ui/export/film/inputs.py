"""What a clip is made from, and the layouts, start, length and pace that suit it."""

import math
from dataclasses import dataclass, field, replace
from itertools import count

from corridor.errors import InputError, Stop
from corridor.measure import DEFAULT_RUNS
from corridor.measure.cost import default_warmup
from corridor.measure.recordings.recorded_run import RecordedRun
from corridor.measure.story import CELLS
from corridor.measure.studies.plan import StudyPlan
from corridor.measure.tour import clearing_pace, usual_seconds
from corridor.safety.outcome import Outcome
from corridor.scenario import Scenario, empties
from corridor.scenario.groups import directions_of
from ui.export.clip import MAX_SECONDS, MAX_STEPS_PER_SECOND, Clip
from ui.views.plots.catalogue import PLOTS, main_plot
from ui.views.plots.diagram import Diagram
from ui.views.settings import ViewSettings

_ALWAYS_OFFERED = ("corridor", "diagram", "space-time")
Run = Scenario | RecordedRun
HOLD_SECONDS = 3
"""How long a clip stays on the empty floor."""
_LONGEST_EVACUATION = 40  # seconds of film
_TURNS_PER_SECOND = 1.0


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


def usual_first_step(source: ClipInput, layout: str) -> int:
    """A plain ring beside its diagram starts after the warm-up, so that its marks lie on the curve."""
    shows_marks = layout == "diagram" and not source.tour and not source.has_recording
    if not shows_marks or not all(map(_is_plain_ring, source.scenarios)):
        return 0
    seconds = max(default_warmup(scenario) * scenario.step_duration for scenario in source.scenarios)
    return round(seconds / source.step_duration)


def _is_plain_ring(scenario: Scenario) -> bool:
    """Whether the start is of no interest. It is, where a jam dissolves or queues and streams form."""
    is_one_way = len(directions_of(scenario)) == 1
    return scenario.ends == "periodic" and scenario.start != "jam" and not scenario.walls and is_one_way


def with_usual_pace(source: ClipInput, clip: Clip, stop: Stop) -> Clip:
    """Slow single turns down, speed the evacuations of a tour up, and let real people walk in real time."""
    pace = clip.steps_per_second
    if clip.layout == "step":
        turns = max(min(CELLS, scenario.length) * scenario.density for scenario in source.scenarios)
        pace = _TURNS_PER_SECOND / max(turns, 2)
    elif source.tour and source.tour.evacuates:
        pace = min(clearing_pace(source.tour, clip.seconds, stop), MAX_STEPS_PER_SECOND)
    elif source.has_real_people:
        pace = 1 / source.step_duration
    return replace(clip, steps_per_second=pace)


def through_to_end(clip: Clip, last_step: float, step_duration: float) -> Clip:
    """Make the clip run to `last_step` and hold there.

    With `fits_pace` it plays in real time, or at a round multiple of that if it would be long.
    """
    steps, pace = max(last_step - clip.first_step, 0), clip.steps_per_second
    if clip.fits_pace:
        speed_ups = (digit * 10**power for power in count() for digit in (1, 2, 3, 5))
        speed_up = next(each for each in speed_ups if steps * step_duration / each <= _LONGEST_EVACUATION)
        pace = min(speed_up / step_duration, MAX_STEPS_PER_SECOND)
    seconds = min(math.ceil(steps / pace) + HOLD_SECONDS, MAX_SECONDS)
    return replace(clip, seconds=float(seconds), steps_per_second=pace)
