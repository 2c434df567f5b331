"""What a run will cost, and how long its warm-up is, reckoned from the settings alone.

Work is counted in updates of the vector kernel and never timed, so that no result depends on the clock.
"""

import math

from corridor.measure.pool import thread_count
from corridor.model.lanes import shuffle
from corridor.scenario import Scenario, empties, free_cells, groups_of, uses_floor
from corridor.scenario.groups import directions_of, latest_start, setting_of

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


def crossing_steps(scenario: Scenario) -> float:
    """How long a free walker takes from end to end, at one cell a move."""
    return scenario.length / _moves_per_step(scenario)


def relaxation_steps(scenario: Scenario) -> int:
    """A warm-up that suits L: time for a disturbance to go round the lane many times."""
    waiting = math.ceil(latest_start(scenario) / scenario.step_duration)
    return waiting + max(500, round(_LAPS * crossing_steps(scenario)))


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
    routes = 0.0
    if scenario.rule == "walk" and (scenario.walls or scenario.doors):  # the search for the quickest ways
        routes = 500 * scenario.width * scenario.length * min(scenario.step_duration, 1)
    return round(_STEP_OVERHEAD + _LANE_OVERHEAD * scenario.width + turns + routes)


def run_cost(scenario: Scenario, steps: float) -> float:
    """The work of placing the crowd and taking the steps."""
    return _START_OVERHEAD + (steps + 20) * step_cost(scenario)


def settling_steps(scenario: Scenario) -> int:
    """`relaxation_steps`, cut short where that would take more than some seconds."""
    # A seed's results depend on these limits, so they never change.
    on_lanes = 1 if scenario.update in shuffle.SCHEMES else 10
    crowd = (scenario.pedestrians + 20 * scenario.width) * (40 if uses_floor(scenario) else on_lanes)
    steps, cost = min(relaxation_steps(scenario), max(1000, _LONG_WARMUP // crowd)), step_cost(scenario)
    return steps if steps * cost <= _HANG else max(1, 2 * _LONG_WARMUP // cost)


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
    """A warning if the default warm-up is shorter than the length calls for."""
    used, wanted = default_warmup(scenario), relaxation_steps(scenario)
    if not 0 < used < wanted:
        return []
    return [
        f"The warm-up is cut to {used:,} steps, where lanes this long call for {wanted:,}. "
        "The flow may still be drifting by more than its error bar."
    ]


def long_wait(work: float, jobs: int | None, from_seconds: float = 60) -> str | None:
    """How long the work takes on this machine's cores, such as "12 minutes"; None if it is soon done."""
    seconds = work / SECOND / min(thread_count(jobs), thread_count())
    if seconds < from_seconds:
        return None
    for unit, size in (("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{round(seconds, -1):.0f} seconds"
