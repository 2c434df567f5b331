"""A fundamental diagram by simulation in a second or two, whatever the corridor's size.

Real crowds scatter by several percent, so a few placements will do where `sweep` takes dozens.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from corridor.errors import Stop, never
from corridor.measure.pool import run_all
from corridor.measure.single import observe, relaxation_steps, update_cost
from corridor.model.draws import replica_seed
from corridor.model.simulation import make_engine
from corridor.scenario import Scenario
from corridor.scenario.settings import uses_floor

Array = NDArray[np.float64]

_MOST_LANES, _MOST_CELLS_ALONG = 16, 400
_MOST_PLACEMENTS = 8
_STEPS = 1000
_LONGEST_WARMUP = 10_000
_BUDGET = 2 * 10**7  # updates at one density


def stand_in(scenario: Scenario) -> Scenario:
    """The corridor that measurements are made in: a ring without walls, of a size that is quick to run."""
    groups = [group.model_dump(exclude={"area"}) for group in scenario.groups]
    slow = scenario.lane_change or groups or scenario.update != "shuffled"
    return scenario.replace(
        width=min(scenario.width, _MOST_LANES),
        length=min(scenario.length, _MOST_CELLS_ALONG // (4 if slow else 1)),
        density=scenario.density,
        ends="periodic",
        inflow=0,
        outflow=1,
        walls=(),
        groups=groups,
    )


def quick_speeds(ring: Scenario, densities: ArrayLike, stop: Stop = never) -> tuple[Array, Array]:
    """The nearest densities that whole people give in a `stand_in`, and the mean speed at each."""
    cells = ring.width * ring.length
    counts = np.unique(np.clip(np.rint(np.asarray(densities) * cells), 1, cells)).astype(int)
    warmup = min(relaxation_steps(ring), _STEPS if uses_floor(ring) else _LONGEST_WARMUP)
    cost = (warmup + _STEPS) * update_cost(ring.replace(density=1))
    placements = min(max(_BUDGET // cost, 1), _MOST_PLACEMENTS)

    def speed(count: int, stop: Stop) -> float:
        crowd, total = ring.replace(pedestrians=count), 0.0
        for number in range(placements):
            engine = make_engine(crowd, replica_seed(ring.seed, count, number))
            engine.advance(warmup, stop)
            total += observe(engine, _STEPS, 2, 1, stop).speed
        return total / placements

    return counts / cells, np.array(run_all(speed, counts.tolist(), stop=stop))
