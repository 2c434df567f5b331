"""A run that can be stepped, on whichever kernel its settings call for."""

import numpy as np
from numpy.typing import NDArray

from corridor.errors import whole_number
from corridor.model.engine import Engine
from corridor.model.lanes.engine import LaneEngine
from corridor.scenario import Scenario
from corridor.scenario.checks import engine_of


def make_engine(scenario: Scenario, seed: int | None = None) -> Engine:
    """The run of a scenario at step 0; with `seed`, another placement of the same settings."""
    seed = scenario.seed if seed is None else seed
    if engine_of(scenario) == "walk":
        from corridor.model.walk.engine import WalkEngine

        return WalkEngine(scenario, seed)
    if engine_of(scenario) == "floor":
        from corridor.model.floor.engine import FloorEngine

        return FloorEngine(scenario, seed)
    return LaneEngine(scenario, seed)


class Simulation:
    """One run. The scenario and its seed fix it, however the steps are split into calls."""

    def __init__(self, scenario: Scenario) -> None:
        self._engine = make_engine(scenario)

    @property
    def scenario(self) -> Scenario:
        return self._engine.scenario

    @property
    def time(self) -> int:
        """Steps taken so far."""
        return self._engine.time

    @property
    def positions(self) -> NDArray[np.int64]:
        """A new (N, 2) array of x and lane, one row per pedestrian now in the corridor."""
        return np.stack(self._engine.occupied()[1:], axis=1, dtype=np.int64)

    @property
    def ids(self) -> NDArray[np.int64]:
        """A new array that says who stands in each row of `positions`. A person keeps their id."""
        return self._engine.occupied()[0].copy()

    def step(self, steps: int = 1) -> None:
        self._engine.advance(whole_number("steps", steps, 0))
