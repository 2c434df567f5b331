"""A fundamental diagram by simulation in a second or two, whatever the corridor's size.

Real crowds scatter by several percent, so a few placements will do where `sweep` takes dozens.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from corridor.errors import Stop, never
from corridor.measure.cost import SECOND, relaxation_steps, run_cost
from corridor.measure.replicas import mean_points
from corridor.scenario import Scenario, uses_floor
from corridor.scenario.variants import plain_ring

_MOST_LANES, _MOST_CELLS_ALONG = 16, 400
_MOST_PLACEMENTS = 8
_STEPS = 1000
_LONGEST_WARMUP = 10_000
_BUDGET = SECOND / 80  # at one density


def small_ring(scenario: Scenario) -> Scenario:
    """The corridor that measurements are made in: a ring without walls, of a size that is quick to run."""
    ring = plain_ring(scenario)
    slow = uses_floor(ring) or ring.update != "shuffled"
    length = _MOST_CELLS_ALONG // (4 if slow else 1)
    return ring.replace(width=min(ring.width, _MOST_LANES), length=min(ring.length, length))


def quick_speeds(ring: Scenario, densities: ArrayLike, stop: Stop = never) -> tuple[NDArray, NDArray]:
    """The nearest densities that whole people give in a `small_ring`, and the mean speed at each."""
    cells = ring.width * ring.length
    counts = np.unique(np.clip(np.rint(np.asarray(densities) * cells), 1, cells)).astype(int)
    if ring.rule == "walk":
        warmup, steps = relaxation_steps(ring) // 2, relaxation_steps(ring) // 8
    else:
        warmup, steps = min(relaxation_steps(ring), _STEPS if uses_floor(ring) else _LONGEST_WARMUP), _STEPS
    cost = run_cost(ring.replace(density=1), warmup + steps)
    placements = int(np.clip(_BUDGET // cost, 1, _MOST_PLACEMENTS))
    crowds = [ring.replace(pedestrians=count) for count in counts.tolist()]
    points = mean_points(crowds, replicas=placements, warmup=warmup, steps=steps, stop=stop)
    return counts / cells, np.array([point.speed for point in points])
