"""Where and for how long an evacuation is crowded. Its level of service is that of its worst crowding."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from corridor.errors import Stop, never
from corridor.frame import FloorPlan, Frame
from corridor.measure.clearing import steps_with_people
from corridor.measure.density import block_size, crowding_density, free_cells_per_block, worst_crowding
from corridor.model.engine import Engine
from corridor.model.simulation import make_engine
from corridor.safety.service import BOUNDS, LEVELS, level_of_service
from corridor.scenario import Scenario

CROWDED = BOUNDS[-1]
"""Persons/m² above which a place counts as crowded: level F."""
_LOOKS = 80
"""Looking costs more than walking, so a run is looked at about this often, however long it is."""


@dataclass(frozen=True, eq=False)
class Crowding:
    """The worst crowding of an evacuation."""

    level_of_service: str
    density_per_m2: float
    """The densest that anyone is surrounded."""
    duration_s: float
    """For how long someone, somewhere, is at that level."""
    x_m: float
    y_m: float
    """The place that is at that level longest, from the left end and from the wall beside lane 0."""
    map_s: NDArray[np.float64] = field(repr=False)
    """For how long each place is at level F; indexed [lane, x]. Large floors are taken in blocks."""


class CrowdingLog:
    """Collects the frames of one run, each of which stands for some seconds."""

    def __init__(self, plan: FloorPlan) -> None:
        self._free = free_cells_per_block(plan) > 0
        self.peak = 0.0
        self.seconds = np.zeros(len(LEVELS))
        """For how long the worst off are at each level or a worse one."""
        self.maps = np.zeros((len(LEVELS), *self._free.shape), np.float32)
        """The same for each place."""

    def add(self, frame: Frame, seconds: float) -> None:
        density = crowding_density(frame) * self._free
        worst = worst_crowding(frame, density)
        self.peak = max(self.peak, worst)
        for level, bound in enumerate((-1.0, *BOUNDS)):
            if worst > bound:
                self.seconds[level] += seconds
                self.maps[level] += np.float32(seconds) * ((density > bound) & self._free)


def crowding_of(logs: list[CrowdingLog], plan: FloorPlan) -> Crowding:
    """The crowding of several runs: the median of their worst densities, and the means of the times."""
    peak = float(np.median([log.peak for log in logs]))
    letter = level_of_service(peak)
    level = LEVELS.index(letter)
    duration = float(np.mean([log.seconds[level] for log in logs]))
    at_level, crowded = (np.mean([log.maps[k] for log in logs], axis=0, dtype=float) for k in (level, -1))
    row, column = np.unravel_index(at_level.argmax(), at_level.shape)
    y, x = (np.array([row, column]) + 0.5) * block_size(plan) * plan.cell_size
    return Crowding(letter, peak, duration, round(float(x), 3), round(float(y), 3), crowded)


def look_interval(steps: float) -> int:
    """The steps between two looks at a run of so many steps."""
    return max(1, math.ceil(steps / _LOOKS))


def follow(engine: Engine, interval: int, last_step: int, log: CrowdingLog | None, stop: Stop) -> list[int]:
    """Run until the floor is empty, or to `last_step`. Returns the people inside at each look."""
    remaining = [engine.count]
    while engine.count and engine.time < last_step:
        frame, start = engine.frame() if log else None, engine.time
        engine.advance(min(interval, last_step - start), stop)
        remaining.append(engine.count)
        if log and frame:
            end = engine.time if engine.count else engine.clearing_steps
            log.add(frame, (end - start) * engine.scenario.step_duration)
    return remaining


def crowding_of_run(scenario: Scenario, steps: int, stop: Stop = never) -> Crowding:
    """The worst crowding in the first steps of the scenario's own run."""
    engine = make_engine(scenario)
    log = CrowdingLog(engine.plan)
    follow(engine, look_interval(steps_with_people(scenario, steps, stop)), steps, log, stop)
    return crowding_of([log], engine.plan)


def crowding_text(c: Crowding) -> str:
    """The level of service, with how long and where it lasts."""
    text = f"{c.level_of_service} for {c.duration_s:,.1f} s, with up to {c.density_per_m2:.1f} persons/m²"
    if c.level_of_service == LEVELS[0]:
        return text
    return f"{text}; longest at {c.x_m:,.1f} m along and {c.y_m:,.1f} m across"


def crowding_values(crowding: Crowding) -> dict[str, Any]:
    """The crowding as JSON values, without the map."""
    return {name: value for name, value in vars(crowding).items() if name != "map_s"}
