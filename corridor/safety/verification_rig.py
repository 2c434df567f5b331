"""Builds the verification tests' corridors from metres, and times the crowd in them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError, Stop
from corridor.measure.clearing import clearing_times, seed_of
from corridor.measure.pool import run_all
from corridor.model.floor.engine import FloorEngine
from corridor.model.layout import door_walls
from corridor.model.simulation import make_engine
from corridor.scenario import Scenario

# Outside these, the tests' rooms would be a cell or two wide, or their runs would not end in seconds.
_CELL_SIZES = (0.1, 0.8)
_LEAST_P = 0.05
_PLACEMENTS, _WARMUP, _STEPS = 4, 1000, 1000
_LONGEST_RUN = 10**6


class Rig:
    """The crowd under test, stripped of its own corridor."""

    def __init__(self, crowd: Scenario, seed: int | None, stop: Stop) -> None:
        if crowd.update != "shuffled" or crowd.l_max is not None:
            raise InputError("The verification tests need update = shuffled and no l_max, as doors do.")
        if not _CELL_SIZES[0] <= crowd.cell_size <= _CELL_SIZES[1]:
            raise InputError(
                f"The verification tests need a cell_size from {_CELL_SIZES[0]} to {_CELL_SIZES[1]} m."
            )
        if crowd.p < _LEAST_P:
            raise InputError(f"The verification tests need p of at least {_LEAST_P}.")
        walk = crowd.model_dump(include={"p", "v_max", "cell_size", "step_duration", "lane_change"})
        self.crowd = c = Scenario(**walk, pedestrians=0, seed=crowd.seed if seed is None else seed)
        self.crowd_text = (
            f"p = {c.p:g}, v_max = {c.v_max}, lane changing {c.lane_change:g}, "
            f"cell {c.cell_size:g} m, step {c.step_duration:g} s, seed {c.seed}"
        )
        self._stop = stop

    def cells(self, metres: float) -> int:
        return max(1, round(metres / self.crowd.cell_size))

    def width_text(self, metres: float) -> str:
        return f"{metres:g} m (simulated {self.cells(metres) * self.crowd.cell_size:.2f} m)"

    def size_text(self, width: float, length: float) -> str:
        across, along = (self.cells(metres) * self.crowd.cell_size for metres in (width, length))
        return f"{width:g} × {length:g} m (simulated {across:.2f} × {along:.2f} m)"

    def corridor(self, width: float, length: float, **settings: Any) -> Scenario:
        return self.crowd.replace(width=self.cells(width), length=self.cells(length), **settings)

    def room(self, width: float, length: float, door: float, **settings: Any) -> Scenario:
        """A room with an exit in the middle of its right wall."""
        across, along = self.cells(width), self.cells(length)
        room = self.crowd.replace(width=across, length=along + 1, ends="open")
        walls = door_walls(room, along, self.cells(door))
        return room.replace(walls=walls, groups=[{"area": (0, 0, along, across)}], **settings)

    def clearing_times(self, scenario: Scenario, runs: int) -> NDArray[np.float64]:
        return clearing_times(scenario, runs, stop=self._stop)

    def speeds(self, ring: Scenario, counts: list[int]) -> NDArray[np.float64]:
        """The steady mean speed in m/s for each number of people."""

        def speed(task: tuple[Scenario, int], stop: Stop) -> float:
            scenario, run = task
            engine = make_engine(scenario, seed_of(scenario, run))
            engine.advance(_WARMUP, stop)
            before = engine.moved
            engine.advance(_STEPS, stop)
            return (engine.moved - before) / (_STEPS * scenario.pedestrians)

        tasks = [(ring.replace(pedestrians=count), run) for count in counts for run in range(_PLACEMENTS)]
        cells_per_step = np.reshape(run_all(speed, tasks, stop=self._stop), (-1, _PLACEMENTS)).mean(axis=1)
        return cells_per_step * ring.cell_size / ring.step_duration

    def last_arrivals(self, scenario: Scenario, x: int, runs: int) -> NDArray[np.float64]:
        """For each run, the seconds until all of the first group have reached column x."""
        steps = []
        for run in range(runs):
            engine = FloorEngine(scenario, seed_of(scenario, run))
            for stride in (64, 8, 1):  # close in on the step, since looking costs more than walking
                while True:
                    ahead = engine.copy()
                    ahead.advance(stride, self._stop)
                    people = ahead.frame().people
                    if not np.any((people.group == 0) & (people.x < x)):
                        break
                    if ahead.time > _LONGEST_RUN:
                        raise InputError(f"the crowd is not through after {_LONGEST_RUN:,} steps.")
                    engine = ahead
            steps.append(ahead.time)
        return np.array(steps) * scenario.step_duration
