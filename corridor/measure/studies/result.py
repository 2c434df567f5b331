"""The results of a study. The names in a point are those of the JSON."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from corridor.measure.studies.plan import StudyPlan
from corridor.scenario.variation import Setting, Value, find_setting


@dataclass(frozen=True)
class FlowPoint:
    """The steady flow of one combination, in cells and steps."""

    values: dict[str, Value]
    flow: float
    flow_error: float
    density: float
    speed: float
    theory_flow: float | None
    phase: str | None
    """Where inflow is varied against outflow: free, jammed or maximal."""


@dataclass(frozen=True)
class ClearingPoint:
    """The clearing time of one combination."""

    values: dict[str, Value]
    mean_s: float
    mean_error_s: float
    p95_s: float
    p95_error_s: float
    """NaN for fewer than 20 runs."""


StudyPoint = FlowPoint | ClearingPoint


@dataclass(frozen=True)
class Study:
    """A study as it is to be shown, finished or not."""

    plan: StudyPlan
    points: Sequence[StudyPoint]
    """Those finished so far."""
    si_units: bool = False
    target_s: float | None = None

    @property
    def unit(self) -> str:
        return "s" if self.plan.evacuates else self.plan.units(self.si_units)[0].flow.unit

    @property
    def headline(self) -> NDArray[np.float64]:
        """The flow, or the 95th percentile of the clearing time."""
        return self.column("p95_s" if self.plan.evacuates else "flow")

    def setting(self, path: str) -> Setting:
        """A setting in the unit shown. It keeps its own if the study varies what would convert it."""
        own = find_setting(self.plan.scenario, path)
        ends = (self.plan.combinations[0].scenario, self.plan.combinations[-1].scenario)
        first, last = (own.in_real_units(scenario) for scenario in ends)
        return first if self.si_units and first == last else own

    def column(self, name: str) -> NDArray[np.float64]:
        """A time or a flow for each combination, in `unit`; NaN where there is none."""
        found = np.full(len(self.plan.combinations), np.nan)
        found[: len(self.points)] = np.array([getattr(point, name) for point in self.points], float)
        if self.plan.evacuates:
            return found
        return found * [units.flow.factor for units in self.plan.units(self.si_units)]
