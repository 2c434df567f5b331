"""How many replicas a flow needs, and measuring until it has them.

Work goes in rounds whose size depends only on finished rounds, never on the clock.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from corridor.errors import InputError, Progress, Stop, never
from corridor.measure.cost import SECOND
from corridor.measure.replicas import LaneReplicas, Replicas, measure_replicas
from corridor.measure.single import Point
from corridor.measure.statistics import standard_error
from corridor.scenario.settings import uses_floor

MAX_REPLICAS = 1_000_000
PILOT = 16
"""Enough replicas for a first idea of their spread."""
_FEWEST = 8


@dataclass(frozen=True)
class Goal:
    """When to stop measuring a flow: at an error within `tolerance`, or before its work passes `budget`."""

    tolerance: float = 5e-4
    budget: float = math.inf


def first_round(series: Replicas) -> int:
    """The replicas to measure before their spread is believed; fewer where they are slow."""
    s = series.scenario
    if s.ends != "periodic":
        most = _FEWEST  # an open corridor forgets its placement
    elif isinstance(series, LaneReplicas):
        most = PILOT
    elif s.width == 1:
        most = 32
    else:
        most = 128  # uneven lanes skew the flows, and a small sample that misses the tail stops too early
    return int(np.clip(SECOND / 2 // series.cost, _FEWEST, most))


def needed(series: Replicas, tolerance: float) -> float:
    """How many replicas the tolerance calls for, as far as the present ones can tell."""
    flows = np.array([sample.flow for sample in series.samples])
    n, error = len(flows), standard_error(flows)
    if error > tolerance:
        return max(n + 8, 1.3 * n * min(error / tolerance, 1e9) ** 2)
    # In free flow only a rare crowded lane makes a placement differ, and a few such
    # placements say little about the spread.
    unusual = np.count_nonzero(flows != np.median(flows))
    return 2 * n if 0 < unusual < min(16, n // 2) and n < 1024 else n


def quicker_series(series: Replicas, goal: Goal, jobs: int | None, stop: Stop) -> Replicas:
    """The series itself, or one by lane counts if that gets to the tolerance sooner."""

    def work_left(candidate: Replicas) -> float:
        return (needed(candidate, goal.tolerance) - len(candidate.samples)) * candidate.cost

    separate_lanes = series.scenario.width > 1 and not uses_floor(series.scenario)
    if not separate_lanes or isinstance(series, LaneReplicas) or not work_left(series):
        return series
    by_lanes = LaneReplicas.steady(series.scenario)
    if first_round(by_lanes) * by_lanes.cost > min(work_left(series), goal.budget / 2):
        return series
    measure_replicas({by_lanes: first_round(by_lanes)}, jobs, stop)
    return min(series, by_lanes, key=work_left)


def _next_total(series: Replicas, goal: Goal) -> int:
    """How many replicas the series is to have after the next round."""
    total = min(needed(series, goal.tolerance), max(goal.budget / series.cost, len(series.samples)))
    if total > MAX_REPLICAS:
        reachable = goal.tolerance * math.sqrt(total / MAX_REPLICAS)
        raise InputError(
            f"tolerance {goal.tolerance:g} needs more than {MAX_REPLICAS:,} placements at one density. "
            f"Ask for {2 * reachable:.0e} or more."
        )
    return math.ceil(total)


def precise_points(
    every: Sequence[Replicas],
    goal: Goal,
    jobs: int | None = None,
    stop: Stop = never,
    progress: Progress | None = None,
) -> list[Point]:
    """The mean of each series, once it has reached the goal. `progress` counts replicas."""
    done = 0

    def measure_round(totals: dict[Replicas, int]) -> int:
        """Bring each series up to its total, and return how many replicas that added."""
        added = sum(total - len(series.samples) for series, total in totals.items())
        planned = done + added

        def count(_: Replicas) -> None:
            nonlocal done
            done += 1
            if progress:
                progress(done, planned)

        measure_replicas(totals, jobs, stop, count)
        return added

    # A wide spread shows early, and then the rest of the first round would be wasted.
    for most in (PILOT, MAX_REPLICAS):
        measure_round({series: min(first_round(series), most) for series in every})
        every = [quicker_series(series, goal, jobs, stop) for series in every]
    while measure_round({series: _next_total(series, goal) for series in every}):
        pass
    return [series.mean() for series in every]
