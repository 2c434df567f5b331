"""Builds the verification tests' corridors from metres, and times the crowd in them."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError, Stop
from corridor.measure.clearing import clearing_times, for_each_run
from corridor.measure.replicas import mean_points
from corridor.model.engine import Engine
from corridor.model.layout import door_walls
from corridor.scenario import Scenario
from corridor.scenario.variants import gait_of

# Outside these, the tests' rooms would be a cell or two wide, or their runs would not end in seconds.
_LEAST_CELL, _MOST_CELL = 0.1, 0.8
_LEAST_P = 0.05
_HOP_STEPS, _WALK_SECONDS = 1000, 60  # of the warm-up, and again of the measurement
_LONGEST_RUN = 10**6

Result = tuple[Any, bool | None, str, str]
"""The measured value, the verdict, the value in words and the settings in words."""


def listed(values: Iterable[Any], form: str = ".2f") -> str:
    return ", ".join(format(value, form) for value in values)


class Rig:
    """The crowd under test, stripped of its own corridor."""

    def __init__(self, crowd: Scenario, seed: int | None, stop: Stop) -> None:
        if crowd.update != "shuffled" or crowd.l_max is not None:
            raise InputError("The verification tests need update = shuffled and no l_max, as doors do.")
        if not _LEAST_CELL <= crowd.cell_size <= _MOST_CELL:
            raise InputError(f"The verification tests need a cell_size from {_LEAST_CELL} to {_MOST_CELL} m.")
        if crowd.p < _LEAST_P:
            raise InputError(f"The verification tests need p of at least {_LEAST_P}.")
        self.crowd = Scenario(**gait_of(crowd), pedestrians=0, seed=crowd.seed if seed is None else seed)
        self.walks = crowd.rule == "walk"
        self.stop = stop

    def runs(self, with_hops: int) -> int:
        """Walkers scatter far less than hops, so fewer runs do."""
        return max(with_hops // 10, 1) if self.walks else with_hops

    def steps(self, seconds: float) -> int:
        return max(1, round(seconds / self.crowd.step_duration))

    def cells(self, metres: float) -> int:
        return max(1, round(metres / self.crowd.cell_size))

    def door_text(self, metres: float) -> str:
        simulated = metres if self.walks else self.cells(metres) * self.crowd.cell_size
        return f"{metres:g} m (simulated {simulated:.2f} m)"

    def size_text(self, width: float, length: float) -> str:
        across, along = (self.cells(metres) * self.crowd.cell_size for metres in (width, length))
        return f"{width:g} × {length:g} m (simulated {across:.2f} × {along:.2f} m)"

    def corridor(self, width: float, length: float, **settings: Any) -> Scenario:
        return self.crowd.replace(width=self.cells(width), length=self.cells(length), **settings)

    def room(self, width: float, length: float, door: float, **settings: Any) -> Scenario:
        """A room with an exit in the middle of its right wall."""
        across, along = self.cells(width), self.cells(length)
        if self.walks:
            doors = [{"x": along, "lane": across // 2, "width_m": door}]
            return self.corridor(width, length, ends="closed", doors=doors, **settings)
        room = self.crowd.replace(width=across, length=along + 1, ends="open")
        walls = door_walls(room, along, self.cells(door))
        return room.replace(walls=walls, groups=[{"area": (0, 0, along, across)}], **settings)

    def corner(self, width: float, leg: float, **settings: Any) -> Scenario:
        """A passage that runs right, turns down, and ends in an exit as wide as itself."""
        wide, long = self.cells(width), self.cells(leg)
        return self.crowd.replace(
            width=long + wide,
            length=long + wide + 1,
            walls=[(0, wide, long, long), (long + wide, 0, 1, long + wide)],
            doors=[{"x": long + wide // 2, "lane": long + wide, "width_m": wide * self.crowd.cell_size}],
            **settings,
        )

    def mean_time(self, scenario: Scenario, runs: int) -> float:
        """The mean clearing time in seconds."""
        return float(clearing_times(scenario, runs, stop=self.stop).mean())

    def speeds(self, ring: Scenario, counts: list[int]) -> NDArray[np.float64]:
        """The steady mean speed in m/s for each number of people."""
        rings = (ring.replace(pedestrians=count) for count in counts)
        placements, steps = (2, self.steps(_WALK_SECONDS)) if self.walks else (4, _HOP_STEPS)
        points = mean_points(rings, replicas=placements, warmup=steps, steps=steps, stop=self.stop)
        return np.array([point.speed for point in points]) * ring.cell_size / ring.step_duration

    def last_arrivals(self, scenario: Scenario, x: int, runs: int) -> NDArray[np.float64]:
        """For each run, the seconds until all of the first group have reached column x."""

        def steps(_run: int, engine: Engine, stop: Stop) -> int:
            while ((people := engine.people()).x[people.group == 0] < x).any():
                if engine.time > _LONGEST_RUN:
                    raise InputError(f"the crowd is not through after {_LONGEST_RUN:,} steps.")
                engine.advance(1 + engine.time // 1000, stop)  # looking costs more than walking
            return engine.time

        return np.array(for_each_run(steps, scenario, runs, stop=self.stop)) * scenario.step_duration
