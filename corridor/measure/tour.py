"""A tour of a setting: its values take turns on screen, and each leaves its point of the study."""

from dataclasses import dataclass

from corridor.errors import Stop, never
from corridor.measure.clearing import clearing_times
from corridor.measure.cost import default_warmup
from corridor.measure.studies.plan import StudyPlan
from corridor.scenario import Scenario
from corridor.scenario.variation import Setting, Value, find_setting, naming

# How far through its turn a value gets its point. A clearing time is known only when the floor is empty.
_FLOW_KNOWN, _CLEARING_KNOWN = 0.35, 0.8


@dataclass(frozen=True)
class Visit:
    """Where a tour is at some time."""

    index: int
    value: Value
    scenario: Scenario
    step: float
    """Of that scenario's run, with its warm-up."""
    points_shown: int


@dataclass(frozen=True)
class Tour:
    """The timetable of a tour: which value is on screen when, and at which step of its run."""

    plan: StudyPlan
    """Of one setting."""
    seconds: float
    """For the whole tour. The values share it equally."""
    steps_per_second: float
    """Steps of `plan.scenario`. Where their duration is what varies, each run keeps to the same clock."""

    @property
    def setting(self) -> Setting:
        (path,) = self.plan.vary
        return find_setting(self.plan.scenario, path)

    def at(self, seconds: float) -> Visit:
        """Where the tour is after that many seconds. After its end it stays with the last value."""
        count = len(self.plan.combinations)
        turns = round(seconds / self.seconds * count, 9)
        index = min(int(turns), count - 1)
        combination, share = self.plan.combinations[index], turns - index
        scenario, (value,) = combination.scenario, combination.values.values()
        pace = self.steps_per_second * self.plan.scenario.step_duration / scenario.step_duration
        step = default_warmup(scenario) + share * self.seconds / count * pace
        is_known = share >= (_CLEARING_KNOWN if self.plan.evacuates else _FLOW_KNOWN)
        return Visit(index, value, scenario, step, index + is_known)


def usual_seconds(plan: StudyPlan) -> float:
    """The length of a tour that leaves time to take in each value."""
    count = len(plan.combinations)
    return 6.0 * count if plan.evacuates else max(1.5 * count, min(3.0 * count, 12))


def clearing_pace(plan: StudyPlan, seconds: float, stop: Stop = never) -> float:
    """The steps per second at which the slowest evacuation of a tour is over in time for its point."""
    longest = plan.scenario.step_duration
    for each in plan.combinations:
        with naming(each.values):
            longest = max(longest, float(clearing_times(each.scenario, 1, stop=stop)[0]))
    return longest / plan.scenario.step_duration / (_CLEARING_KNOWN * seconds / len(plan.combinations))
