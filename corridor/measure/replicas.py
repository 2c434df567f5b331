"""Averages over replicas: independent runs of one scenario, each from a fresh placement.

A replica's seed depends only on the scenario and on its number, and samples are kept in that order.
So a result is the same on any number of cores. How many are measured depends only on finished rounds,
never on the clock.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from corridor.errors import InputError, Progress, Stop, never
from corridor.measure.cost import SECOND, replica_steps, run_cost, settling_steps
from corridor.measure.pool import run_all, thread_count
from corridor.measure.single import Point, observe
from corridor.measure.statistics import standard_error
from corridor.model.draws import replica_seed
from corridor.model.simulation import make_engine
from corridor.scenario import Scenario, uses_floor
from corridor.theory import hypergeometric

_CELLS_AT_ONCE = 2 * 10**8  # each thread holds a whole corridor in memory
_NEGLIGIBLE_SHARE = 1e-9
_FEWEST_STEPS = 100
MAX_REPLICAS = 1_000_000
PILOT = 16
"""Enough replicas for a first idea of their spread."""
_FEWEST_REPLICAS = 8


@dataclass(frozen=True)
class Goal:
    """When to stop measuring a flow: at an error within `tolerance`, or before its work passes `budget`."""

    tolerance: float = 5e-4
    budget: float = math.inf


@dataclass(eq=False)
class Replicas:
    """The replicas of one scenario that have been measured so far."""

    scenario: Scenario
    warmup: int
    steps: int
    samples: list[Point] = field(default_factory=list)

    @classmethod
    def steady(cls, scenario: Scenario) -> Self:
        """An empty series whose warm-up and duration suit the scenario."""
        return cls(scenario, settling_steps(scenario), replica_steps(scenario))

    @cached_property
    def cost(self) -> float:
        """The work of one replica."""
        return run_cost(self.scenario, self.warmup + self.steps)

    def measure(self, seed: int, stop: Stop) -> Point:
        engine = make_engine(self.scenario, seed)
        engine.advance(self.warmup, stop)
        return observe(engine, self.steps, 2, stop)[0]

    def first_round(self) -> int:
        """The replicas to measure before their spread is believed; fewer where they are slow."""
        if self.scenario.ends != "periodic":
            return _FEWEST_REPLICAS  # an open corridor forgets its placement
        # Uneven lanes skew the flows, and a small sample that misses the tail stops too early.
        of_whole_floors = 32 if self.scenario.width == 1 else 128
        most = PILOT if isinstance(self, LaneReplicas) else of_whole_floors
        return int(np.clip(SECOND / 2 // self.cost, _FEWEST_REPLICAS, most))

    def needed(self, tolerance: float) -> float:
        """How many replicas the tolerance calls for, as far as the present ones can tell."""
        flows = np.array([sample.flow for sample in self.samples])
        n, error = len(flows), standard_error(flows)
        if error > tolerance:
            return max(n + 8, 1.3 * n * min(error / tolerance, 1e9) ** 2)
        # In free flow only a rare crowded lane makes a placement differ, and a few such
        # placements say little about the spread.
        unusual = np.count_nonzero(flows != np.median(flows))
        return 2 * n if 0 < unusual < min(16, n // 2) and n < 1024 else n

    def mean(self) -> Point:
        """The mean of the samples, with an error from the spread between them."""
        columns = np.array([(s.density, s.flow, s.speed, s.p0) for s in self.samples]).T
        # Shifted first, so that equal samples give exactly their value.
        density, flow, speed, p0 = (float(v[0] + np.mean(v - v[0])) for v in columns)
        return Point(density, flow, standard_error(columns[1]), speed, p0)


class LaneReplicas(Replicas):
    """Replicas of separate lanes: each runs one lane of every likely count, weighted by its chance.

    The flows of short lanes depend far more on their counts than on anything else. The chances of the
    counts are known exactly, so that this part of the spread need not be averaged away.
    """

    @cached_property
    def _chances(self) -> dict[int, float]:
        counts, chances = hypergeometric.lane_count_distribution(self.scenario)
        likely = chances > _NEGLIGIBLE_SHARE
        return dict(zip(counts[likely].tolist(), chances[likely].tolist(), strict=True))

    @cached_property
    def _lanes(self) -> list[Replicas]:
        """Each lane with its steps, which are shared out by chance: a rare lane's noise hardly counts."""
        s, total = self.scenario, self.steps * len(self._chances)
        steps = {count: max(round(total * chance), _FEWEST_STEPS) for count, chance in self._chances.items()}
        return [Replicas(s.replace(width=1, pedestrians=count), self.warmup, steps[count]) for count in steps]

    @cached_property
    def cost(self) -> float:
        lane = self.scenario.replace(width=1, density=self.scenario.density)
        return len(self._chances) * run_cost(lane, self.warmup + self.steps)

    def measure(self, seed: int, stop: Stop) -> Point:
        chances = np.array(list(self._chances.values()))
        lanes = [lane.measure(replica_seed(seed, lane.scenario.pedestrians, 0), stop) for lane in self._lanes]
        flow = float(np.average([lane.flow for lane in lanes], weights=chances))
        p0 = float(np.average([lane.p0 for lane in lanes], weights=chances * list(self._chances)))
        density = self.scenario.pedestrians / (self.scenario.width * self.scenario.length)
        return Point(density, flow, np.nan, flow / density, p0)


def measure_replicas(
    totals: Mapping[Replicas, int],
    jobs: int | None = None,
    stop: Stop = never,
    after: Callable[[Replicas], None] | None = None,
) -> None:
    """Bring each series up to its total of samples, calling `after` as each sample is added."""
    tasks = [(series, k) for series, total in totals.items() for k in range(len(series.samples), total)]

    def measure(task: tuple[Replicas, int], stop: Stop) -> Point:
        series, number = task
        return series.measure(replica_seed(series.scenario.seed, series.scenario.pedestrians, number), stop)

    def add(samples: list[Point]) -> None:
        series, _ = tasks[len(samples) - 1]
        series.samples.append(samples[-1])
        if after:
            after(series)

    cells = max((series.scenario.width * series.scenario.length for series in totals), default=1)
    threads = min(thread_count(jobs), max(1, _CELLS_AT_ONCE // cells))
    run_all(measure, tasks, threads, stop, add)


def mean_points(
    scenarios: Iterable[Scenario], *, replicas: int, warmup: int, steps: int, stop: Stop = never
) -> list[Point]:
    """For each scenario, the mean of a fixed number of replicas."""
    every = [Replicas(scenario, warmup, steps) for scenario in scenarios]
    measure_replicas(dict.fromkeys(every, replicas), stop=stop)
    return [series.mean() for series in every]


def quicker_series(series: Replicas, goal: Goal, jobs: int | None, stop: Stop) -> Replicas:
    """The series itself, or one by lane counts if that gets to the tolerance sooner."""

    def work_left(candidate: Replicas) -> float:
        return (candidate.needed(goal.tolerance) - len(candidate.samples)) * candidate.cost

    separate_lanes = series.scenario.width > 1 and not uses_floor(series.scenario)
    if not separate_lanes or isinstance(series, LaneReplicas) or not work_left(series):
        return series
    by_lanes = LaneReplicas.steady(series.scenario)
    if by_lanes.first_round() * by_lanes.cost > min(work_left(series), goal.budget / 2):
        return series
    measure_replicas({by_lanes: by_lanes.first_round()}, jobs, stop)
    return min(series, by_lanes, key=work_left)


def _next_total(series: Replicas, goal: Goal) -> int:
    """How many replicas the series is to have after the next round."""
    total = min(series.needed(goal.tolerance), max(goal.budget / series.cost, len(series.samples)))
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
        measure_round({series: min(series.first_round(), most) for series in every})
        every = [quicker_series(series, goal, jobs, stop) for series in every]
    while measure_round({series: _next_total(series, goal) for series in every}):
        pass
    return [series.mean() for series in every]
