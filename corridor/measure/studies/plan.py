"""What a study will run. Every combination is checked, and its work estimated, before any runs."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice, product
from typing import Any, NamedTuple

import numpy as np

from corridor.errors import InputError, whole_number
from corridor.measure import DEFAULT_RUNS
from corridor.measure.clearing import MAX_RUNS, check_evacuable, rough_clearing_steps
from corridor.measure.cost import long_wait, run_cost
from corridor.measure.replicas import Replicas
from corridor.model.simulation import make_engine
from corridor.scenario import Scenario, empties
from corridor.scenario.units import MODEL_UNITS, Units, real_units
from corridor.scenario.variation import MAX_VALUES, Value, find_setting, naming, with_values

MAX_COMBINATIONS = 2500


class Combination(NamedTuple):
    """One value for each varied setting, and the scenario that has them."""

    values: dict[str, Value]
    scenario: Scenario


@dataclass(frozen=True)
class StudyPlan:
    """A checked study that has not run yet."""

    scenario: Scenario
    vary: dict[str, list[Value]]
    combinations: list[Combination]
    """The last setting changes fastest. A study's points come in this order."""
    runs: int | None
    """For each combination; None for as many as its flow needs."""
    evacuates: bool
    """Whether the result is a clearing time rather than a flow."""

    @property
    def maps_phases(self) -> bool:
        """Whether it varies inflow against outflow, which gives a phase diagram."""
        return set(self.vary) == {"inflow", "outflow"} and not self.evacuates

    def units(self, si_units: bool) -> list[Units]:
        """The units of each combination, since the size of a cell or of a step may be what is varied."""
        per = "m" if all(each.scenario.width == 1 for each in self.combinations) else "m2"
        return [real_units(each.scenario, per=per) if si_units else MODEL_UNITS for each in self.combinations]

    def _work_for(self, scenario: Scenario) -> float:
        """The estimated cost of one combination, in the unit of `measure.cost`."""
        if self.evacuates:
            # On average half of the people are still inside.
            return (self.runs or 1) * run_cost(scenario, rough_clearing_steps(scenario) / 2)
        series = Replicas.steady(scenario)
        return (self.runs or series.first_round()) * series.cost

    def duration_warning(self, jobs: int | None = None, from_seconds: float = 60) -> str | None:
        wait = long_wait(sum(self._work_for(each.scenario) for each in self.combinations), jobs, from_seconds)
        return wait and f"This study will take roughly {wait}. Fewer values or runs make it quicker."


def plan_study(scenario: Scenario, vary: Mapping[str, Iterable[Any]], runs: int | None = None) -> StudyPlan:
    """Check every combination of the values, and decide between flows and clearing times."""
    if not isinstance(vary, Mapping) or not 1 <= len(vary) <= 2:
        raise InputError("A study varies one or two settings, each over a list of values.")
    runs = None if runs is None else whole_number("runs", runs, 1, MAX_RUNS)
    lists = {path: _checked_values(scenario, path, values) for path, values in vary.items()}
    if (count := math.prod(map(len, lists.values()))) > MAX_COMBINATIONS:
        raise InputError(f"This study has {count:,} combinations; the limit is {MAX_COMBINATIONS:,}.")
    every = [dict(zip(lists, values, strict=True)) for values in product(*lists.values())]
    combinations = [Combination(values, with_values(scenario, values)) for values in every]
    evacuates = all(empties(each.scenario) for each in combinations)
    for each in combinations:
        with naming(each.values):
            if evacuates:
                check_evacuable(each.scenario)
            if any(group.rectangles for group in each.scenario.groups):
                make_engine(each.scenario)  # only placing the groups shows whether their areas hold them
    return StudyPlan(scenario, lists, combinations, runs or (DEFAULT_RUNS if evacuates else None), evacuates)


def _checked_values(scenario: Scenario, path: str, values: Iterable[Any]) -> list[Value]:
    find_setting(scenario, path)
    listed = isinstance(values, Iterable) and not isinstance(values, str)
    given = list(islice(values, MAX_VALUES + 1)) if listed else []
    plain = [value.item() if isinstance(value, np.generic) else value for value in given]
    if not 0 < len(plain) <= MAX_VALUES or not all(isinstance(value, Value) for value in plain):
        raise InputError(f"The values of {path} must be a list of 1 to {MAX_VALUES:,} numbers or words.")
    return list(dict.fromkeys(plain))
