"""What many runs, or theory, say of the scenarios on screen."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QObject

from corridor.errors import Message, Stop
from corridor.measure.clearing import check_evacuable, rough_clearing_steps
from corridor.measure.cost import SECOND, run_cost
from corridor.measure.diagram import theory_at
from corridor.measure.single import Point
from corridor.model.simulation import make_engine
from corridor.safety.assessment import Capacity, capacity
from corridor.safety.difference import difference_text, time_difference
from corridor.safety.evacuation import Evacuation, run_evacuation
from corridor.safety.warnings import safety_warnings
from corridor.scenario import Scenario
from corridor.scenario.settings import empties, uses_floor
from corridor.theory.curves import lanes_flow
from ui.window.state.analysis import Analysis
from ui.window.state.derived import Derived

_FEWEST_RUNS, _MOST_RUNS = 20, 200


@dataclass(frozen=True)
class Expectation:
    """What theory says of a run."""

    flow: float | None
    own_lanes: float | None
    capacity: Capacity


def _expectation(key: tuple[Scenario, tuple[Point, ...]], stop: Stop) -> Expectation:
    scenario, points = key
    (flow,), _ = theory_at(scenario, [scenario.density])
    own = None
    if flow is not None and not uses_floor(scenario):
        own = lanes_flow(scenario, "analytic", make_engine(scenario).frame().lane_counts)
    return Expectation(flow, own, capacity(scenario, points, stop))


def _evacuation(scenario: Scenario, stop: Stop) -> Evacuation:
    """From as many runs as a few seconds allow."""
    check_evacuable(scenario)
    affordable = 5 * SECOND // max(run_cost(scenario, round(rough_clearing_steps(scenario))), 1)
    return run_evacuation(scenario, int(np.clip(affordable, _FEWEST_RUNS, _MOST_RUNS)), stop=stop)


class Results(QObject):
    def __init__(self, parent: QObject, analysis: Analysis) -> None:
        super().__init__(parent)
        self.analysis, self.runs, self.view = analysis, analysis.runs, analysis.view
        self.evacuations = Derived(self, "evacuations", _evacuation)
        self.warnings: Derived[Scenario, list[Message]] = Derived(self, "warnings", safety_warnings)
        self.expectations = Derived(self, "expectations", _expectation)
        self.differences: Derived[tuple[Scenario, Scenario, bool], str] = Derived(
            self, "differences", lambda key, stop: difference_text(*key, stop=stop)
        )
        for signal in (self.runs.replaced, analysis.points_changed, self.view.changed):
            signal.connect(self._ask)
        self._ask()

    @property
    def expectation(self) -> Expectation | None:
        return self.expectations.value(self._expectation_key())

    @property
    def pair(self) -> tuple[Scenario, Scenario, bool] | None:
        """A, B and whether units are real, while two scenarios are on screen."""
        scenarios = self.runs.scenarios
        return (scenarios[0], scenarios[1], self.view.settings.si_units) if len(scenarios) == 2 else None

    def difference(self) -> str:
        """The line on how B differs from A; empty until it is known."""
        if not (pair := self.pair):
            return ""
        a, b = (self.evacuations.value(scenario) for scenario in pair[:2])
        if a and b:
            runs = min(a.runs, b.runs)
            return time_difference(a.times_s[:runs], b.times_s[:runs]).text
        for side, scenario in zip("AB", pair[:2], strict=True):
            if self.evacuations.refusal(scenario):
                return f"They cannot be compared, since {side} has no clearing time."
        return self.differences.value(pair) or "They cannot be compared." * bool(
            self.differences.refusal(pair)
        )

    def _expectation_key(self) -> tuple[Scenario, tuple[Point, ...]]:
        scenario = self.runs.document.scenario
        return scenario, self.analysis.points if uses_floor(scenario) and not self.analysis.sweeping else ()

    def _ask(self) -> None:
        scenarios, si_units = self.runs.scenarios[::-1], self.view.settings.si_units
        self.evacuations.want(*filter(empties, scenarios))
        # Clearing times are in seconds whatever the units.
        self.warnings.want(*(s for s in scenarios if si_units or empties(s)))
        self.expectations.want(*[self._expectation_key()] if scenarios and not empties(scenarios[0]) else [])
        pair = self.pair
        self.differences.want(
            *[pair] if pair and pair[0] != pair[1] and not all(map(empties, scenarios)) else []
        )
