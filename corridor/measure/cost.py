"""What a run will cost, and how long its warm-up is, reckoned from the settings alone.

Work is counted in updates of the vector kernel and never timed, so that no result depends on the clock.
"""

import math

from corridor.model.lanes import shuffle
from corridor.scenario import Scenario
from corridor.scenario.groups import directions_of
from corridor.scenario.settings import empties, free_cells, uses_floor

SECOND = 2 * 10**9
"""The work of about a second, on one core."""

_STEP_OVERHEAD, _LANE_OVERHEAD = 400, 20
_START_OVERHEAD = 200_000
_LAPS = 20
_LONG_WARMUP = 5 * SECOND // 2
_HANG = 30 * SECOND


def turn_cost(scenario: Scenario) -> int:
    """The work of one person's turn."""
    if uses_floor(scenario):
        return 60
    return 1 if scenario.update in shuffle.SCHEMES else 20


def crossing_steps(scenario: Scenario) -> float:
    """How long a free walker takes from end to end, at one cell a move."""
    return scenario.length / max(scenario.p or 1, 0.05)


def relaxation_steps(scenario: Scenario) -> int:
    """A warm-up that suits L: time for a disturbance to go round the lane many times."""
    return max(500, round(_LAPS * crossing_steps(scenario)))


def expected_crowd(scenario: Scenario) -> int:
    """Roughly the most people who will be inside, with those whom the inflow brings."""
    if not scenario.inflow:
        return scenario.pedestrians
    directions = len(directions_of(scenario))
    may_queue = scenario.outflow < 1 or scenario.walls or directions > 1
    stay = relaxation_steps(scenario) if may_queue else crossing_steps(scenario)
    arrivals = math.ceil(scenario.inflow * scenario.width * directions * stay)
    return min(max(scenario.pedestrians, arrivals), free_cells(scenario))


def step_cost(scenario: Scenario) -> int:
    turns = expected_crowd(scenario) * turn_cost(scenario)
    return _STEP_OVERHEAD + _LANE_OVERHEAD * scenario.width + turns


def run_cost(scenario: Scenario, steps: float) -> float:
    """The work of placing the crowd and taking the steps."""
    return _START_OVERHEAD + (steps + 20) * step_cost(scenario)


def settling_steps(scenario: Scenario) -> int:
    """`relaxation_steps`, cut short where that would take more than some seconds."""
    steps, cost = min(relaxation_steps(scenario), _starting_crowd_limit(scenario)), step_cost(scenario)
    return steps if steps * cost <= _HANG else max(1, 2 * _LONG_WARMUP // cost)


def _starting_crowd_limit(scenario: Scenario) -> int:
    """The cut for a large crowd at step 0. A seed's results depend on it, so its weights never change."""
    weight = 40 if uses_floor(scenario) else 1 if scenario.update in shuffle.SCHEMES else 10
    return max(1000, _LONG_WARMUP // ((scenario.pedestrians + 20 * scenario.width) * weight))


def default_warmup(scenario: Scenario) -> int:
    """An evacuation gets none, since it would leave nothing to measure."""
    return 0 if empties(scenario) else settling_steps(scenario)


def warmup_warnings(scenario: Scenario) -> list[str]:
    used, wanted = default_warmup(scenario), relaxation_steps(scenario)
    if not 0 < used < wanted:
        return []
    return [
        f"The warm-up is cut to {used:,} steps, where lanes this long call for {wanted:,}. "
        "The flow may still be drifting by more than its error bar."
    ]
