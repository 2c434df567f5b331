"""What many runs, or theory, say of the scenarios on screen."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from corridor.errors import Stop
from corridor.measure import DEFAULT_RUNS
from corridor.measure.diagram import theory_at
from corridor.measure.single import Point
from corridor.model.simulation import make_engine
from corridor.safety.assessment import Capacity, capacity
from corridor.safety.evacuation import Evacuation
from corridor.safety.outcome import Outcome, Side, outcome_of, shows_real_units
from corridor.scenario import Scenario, empties, uses_floor
from corridor.theory.curves import lanes_flow
from ui.window.state.analysis import Analysis
from ui.window.state.derived import Derived

_OutcomeKey = tuple[tuple[Scenario, ...], int, bool]  # the scenarios, the runs and whether in real units


class Expectation(NamedTuple):
    """What theory says of a run."""

    flow: float | None
    own_lanes: float | None
    """The flow for the numbers of people that this run has in its lanes."""
    capacity: Capacity


def _expectation(key: tuple[Scenario, tuple[Point, ...]], stop: Stop, _: object) -> Expectation:
    scenario, points = key
    (flow,), _ = theory_at(scenario, [scenario.density])
    own = None
    if flow is not None and not uses_floor(scenario):
        own = lanes_flow(scenario, "analytic", make_engine(scenario).frame().lane_counts)
    return Expectation(flow, own, capacity(scenario, points, stop))


class Results(QObject):
    """Keeps the `Outcome` and the `Expectation` of the scenarios on screen up to date."""

    changed = Signal()
    runs_changed = Signal()

    def __init__(self, parent: QObject, analysis: Analysis) -> None:
        super().__init__(parent)
        self.analysis = analysis
        self.runs = DEFAULT_RUNS
        """The evacuations behind every clearing time of the window, its studies and its exports."""
        self._outcomes = Derived(self, "outcome", self._work_out)
        self._outcomes.worker.refused.connect(analysis.document.notices.complain)
        self._expectations = Derived(self, "expectation", _expectation)
        for derived in (self._outcomes, self._expectations):
            derived.changed.connect(self.changed)
        for signal in (analysis.runs.replaced, analysis.points_changed, analysis.view.changed):
            signal.connect(self._ask)
        self._ask()

    @property
    def outcome(self) -> Outcome | None:
        """The outcome of what is on screen, as far as it is known."""
        return self._outcomes.value

    @property
    def expectation(self) -> Expectation | None:
        return self._expectations.value

    @property
    def known(self) -> tuple[Outcome, ...]:
        """The recent outcomes, the latest last. They spare `outcome_of` its work."""
        return tuple(self._outcomes.kept.values())

    def outcome_at_once(self) -> Outcome | None:
        """The outcome so far, with at least the warnings that need no run. None for a recording alone."""
        if self.outcome or not self._outcomes.wanted:
            return self.outcome
        scenarios, runs, si_units = self._outcomes.wanted
        return Outcome(tuple(Side.before_runs(each, si_units) for each in scenarios), runs, si_units)

    def evacuation(self, scenario: Scenario) -> Evacuation | None:
        """A scenario's runs so far. Those of A stay at hand while B is being edited."""
        sides = [side for each in self.known if each.runs == self.runs for side in each.sides]
        found = [side.evacuation for side in sides if side.evacuation and side.scenario == scenario]
        return max(found, key=lambda evacuation: evacuation.runs, default=None)

    def choose_runs(self, runs: int) -> None:
        self.runs = runs
        self._ask()
        self.runs_changed.emit()

    def _work_out(self, key: _OutcomeKey, stop: Stop, so_far: Callable[[Outcome], None]) -> Outcome:
        return outcome_of(*key, stop=stop, known=self.known, so_far=so_far)

    def _ask(self) -> None:
        scenarios = tuple(self.analysis.runs.scenarios)
        if not scenarios:
            self._outcomes.want(None)
            return self._expectations.want(None)
        si_units = shows_real_units(scenarios, self.analysis.view.settings.si_units)
        self._outcomes.want((scenarios, self.runs, si_units))
        last = scenarios[-1]
        points = self.analysis.points if uses_floor(last) and not self.analysis.sweeping else ()
        self._expectations.want(None if empties(last) else (last, points))
