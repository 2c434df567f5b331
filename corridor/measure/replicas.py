"""Averages over replicas: independent runs of one scenario, each from a fresh placement.

A replica's seed depends only on the scenario and on its number, and samples are kept in that order.
So a result is the same on any number of cores.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from corridor.errors import Stop, never
from corridor.measure.cost import replica_steps, run_cost, settling_steps
from corridor.measure.pool import run_all, thread_count
from corridor.measure.single import Point, observe
from corridor.measure.statistics import standard_error
from corridor.model.draws import replica_seed
from corridor.model.simulation import make_engine
from corridor.scenario import Scenario
from corridor.theory import hypergeometric

_CELLS_AT_ONCE = 2 * 10**8  # each thread holds a whole corridor in memory
_NEGLIGIBLE_SHARE = 1e-9
_FEWEST_STEPS = 100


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

    def measure(self, number: int, stop: Stop) -> Point:
        return self._run(self.scenario, self._seed(number), self.steps, stop)

    def mean(self) -> Point:
        """The mean of the samples, with an error from the spread between them."""
        columns = np.array([(s.density, s.flow, s.speed, s.p0) for s in self.samples]).T
        # Shifted first, so that equal samples give exactly their value.
        density, flow, speed, p0 = (float(v[0] + np.mean(v - v[0])) for v in columns)
        return Point(density, flow, standard_error(columns[1]), speed, p0)

    def _seed(self, number: int) -> int:
        return replica_seed(self.scenario.seed, self.scenario.pedestrians, number)

    def _run(self, scenario: Scenario, seed: int, steps: int, stop: Stop) -> Point:
        engine = make_engine(scenario, seed)
        engine.advance(self.warmup, stop)
        return observe(engine, steps, 2, stop)[0]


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
    def _lanes(self) -> list[tuple[Scenario, int]]:
        """Each lane with its steps, which are shared out by chance: a rare lane's noise hardly counts."""
        total = self.steps * len(self._chances)
        return [
            (self.scenario.replace(width=1, pedestrians=count), max(round(total * chance), _FEWEST_STEPS))
            for count, chance in self._chances.items()
        ]

    @cached_property
    def cost(self) -> float:
        lane = self.scenario.replace(width=1, density=self.scenario.density)
        return len(self._chances) * run_cost(lane, self.warmup + self.steps)

    def measure(self, number: int, stop: Stop) -> Point:
        seed, chances = self._seed(number), np.array(list(self._chances.values()))
        lanes = [
            self._run(lane, replica_seed(seed, lane.pedestrians, 0), steps, stop)
            for lane, steps in self._lanes
        ]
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

    def add(samples: list[Point]) -> None:
        series, _ = tasks[len(samples) - 1]
        series.samples.append(samples[-1])
        if after:
            after(series)

    cells = max((series.scenario.width * series.scenario.length for series in totals), default=1)
    threads = min(thread_count(jobs), max(1, _CELLS_AT_ONCE // cells))
    run_all(lambda task, stop: task[0].measure(task[1], stop), tasks, threads, stop, add)


def mean_points(
    scenarios: Iterable[Scenario], *, replicas: int, warmup: int, steps: int, stop: Stop = never
) -> list[Point]:
    """For each scenario, the mean of a fixed number of replicas."""
    every = [Replicas(scenario, warmup, steps) for scenario in scenarios]
    measure_replicas(dict.fromkeys(every, replicas), stop=stop)
    return [series.mean() for series in every]
