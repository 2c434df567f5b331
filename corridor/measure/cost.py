"""What a run will cost, and how long its warm-up is, reckoned from the settings alone.

Work is counted in updates of the vector kernel and never timed, so that no result depends on the clock.
"""

import math

from corridor.measure.pool import core_count
from corridor.model.lanes import shuffle
from corridor.scenario import Scenario
from corridor.scenario.groups import directions_of, groups_of, setting_of
from corridor.scenario.settings import empties, free_cells, uses_floor

SECOND = 2 * 10**9
"""The work of about a second, on one core."""

_STEP_OVERHEAD, _LANE_OVERHEAD = 400, 20
_START_OVERHEAD = 200_000
_LAPS = 20
_LONG_WARMUP = 5 * SECOND // 2
_HANG = 30 * SECOND


def _moves_per_step(scenario: Scenario) -> float:
    """The moves in one step of someone with nothing in their way."""
    if scenario.rule == "hop":
        return max(scenario.p or 1, 0.05)
    slowest = min(setting_of(scenario, group, "free_speed") for group in groups_of(scenario))
    return slowest * scenario.step_duration / scenario.cell_size


def _turn_cost(scenario: Scenario) -> float:
    """The work of one person's turn."""
    if scenario.rule == "walk":
        return (250 + 320 * _moves_per_step(scenario)) * len(directions_of(scenario))
    if uses_floor(scenario):
        return 60
    return 1 if scenario.update in shuffle.SCHEMES else 20


def _route_cost(scenario: Scenario) -> float:
    """The work in one step of the walk rule's searches for the quickest ways."""
    if scenario.rule == "hop" or not (scenario.walls or scenario.doors):
        return 0
    return 500 * scenario.width * scenario.length * min(scenario.step_duration, 1)


def crossing_steps(scenario: Scenario) -> float:
    """How long a free walker takes from end to end, at one cell a move."""
    return scenario.length / _moves_per_step(scenario)


def _waiting_steps(scenario: Scenario) -> int:
    """The steps until the last person has begun to walk."""
    latest = max(setting_of(scenario, group, "pre_movement")[1] for group in groups_of(scenario))
    return math.ceil(latest / scenario.step_duration)


def relaxation_steps(scenario: Scenario) -> int:
    """A warm-up that suits L: time for a disturbance to go round the lane many times."""
    return _waiting_steps(scenario) + max(500, round(_LAPS * crossing_steps(scenario)))


def expected_crowd(scenario: Scenario) -> int:
    """Roughly the most people who will be inside, with those whom the inflow brings."""
    if not scenario.inflow:
        return scenario.pedestrians
    directions = len(directions_of(scenario))
    may_queue = scenario.outflow < 1 or scenario.walls or scenario.doors or directions > 1
    stay = relaxation_steps(scenario) if may_queue else crossing_steps(scenario)
    arrivals = math.ceil(scenario.inflow * scenario.width * directions * stay)
    return min(max(scenario.pedestrians, arrivals), free_cells(scenario))


def step_cost(scenario: Scenario) -> int:
    """The work of one step."""
    turns = expected_crowd(scenario) * _turn_cost(scenario)
    return round(_STEP_OVERHEAD + _LANE_OVERHEAD * scenario.width + turns + _route_cost(scenario))


def run_cost(scenario: Scenario, steps: float) -> float:
    """The work of placing the crowd and taking the steps."""
    return _START_OVERHEAD + (steps + 20) * step_cost(scenario)


def settling_steps(scenario: Scenario) -> int:
    """`relaxation_steps`, cut short where that would take more than some seconds."""
    steps, cost = min(relaxation_steps(scenario), _starting_crowd_limit(scenario)), step_cost(scenario)
    return steps if steps * cost <= _HANG else max(1, 2 * _LONG_WARMUP // cost)


def _starting_crowd_limit(scenario: Scenario) -> int:
    """The longest warm-up for a crowd of this size. A seed's results depend on it, so it never changes."""
    on_lanes = 1 if scenario.update in shuffle.SCHEMES else 10
    weight = 40 if uses_floor(scenario) else on_lanes
    return max(1000, _LONG_WARMUP // ((scenario.pedestrians + 20 * scenario.width) * weight))


def replica_steps(scenario: Scenario) -> int:
    """How long to measure each of many placements, after `settling_steps`."""
    if scenario.rule == "walk":
        # Walking has little noise of its own: what differs is who walks, and behind whom.
        return max(settling_steps(scenario) // 4, 100)
    return min(max(settling_steps(scenario), 1000), 20_000)


def default_warmup(scenario: Scenario) -> int:
    """The steps before measuring. An evacuation gets none, since they would leave nothing to measure."""
    return 0 if empties(scenario) else settling_steps(scenario)


def warmup_warnings(scenario: Scenario) -> list[str]:
    used, wanted = default_warmup(scenario), relaxation_steps(scenario)
    if not 0 < used < wanted:
        return []
    return [
        f"The warm-up is cut to {used:,} steps, where lanes this long call for {wanted:,}. "
        "The flow may still be drifting by more than its error bar."
    ]


def long_wait(work: float, jobs: int | None, from_seconds: float = 60) -> str | None:
    """How long the work takes on this machine's cores, such as "12 minutes"; None if it is soon done."""
    seconds = work / SECOND / min(jobs or core_count(), core_count())
    if seconds < from_seconds:
        return None
    for unit, size in (("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{round(seconds, -1):.0f} seconds"
