"""The fundamental diagram by simulation: many independent placements at each density.

Work goes in rounds whose size depends only on finished rounds, and each placement's seed only on
its count and number. So the result is the same on any number of cores.
"""

import math
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import islice
from numbers import Real

import numpy as np

from corridor.errors import InputError, Progress, Stop, never, whole_number
from corridor.measure.pool import core_count, run_all
from corridor.measure.single import Point, default_warmup, observe, update_cost
from corridor.measure.statistics import standard_error
from corridor.model.draws import replica_seed
from corridor.model.simulation import make_engine
from corridor.scenario import Scenario

DEFAULT_DENSITIES = tuple(k / 20 for k in range(1, 20))
DEFAULT_TOLERANCE = 5e-4
MAX_DENSITIES = 10_000
MAX_PLACEMENTS = 1_000_000
_FIRST_ROUND = 4


@dataclass
class _Series:
    """The placements measured so far at one density."""

    scenario: Scenario
    samples: list[Point] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.warmup = default_warmup(self.scenario)
        self.steps = min(max(self.warmup, 1000), 20_000)
        self.cost = (self.warmup + self.steps) * update_cost(self.scenario)
        # Uneven lanes skew the flows, and a small sample that misses the tail stops too early.
        self.least = int(np.clip(10**9 // self.cost, 8, 128 if self.scenario.width > 1 else 32))

    def measure(self, number: int, stop: Stop) -> Point:
        engine = make_engine(
            self.scenario, replica_seed(self.scenario.seed, self.scenario.pedestrians, number)
        )
        engine.advance(self.warmup, stop)
        return observe(engine, self.steps, 2, 1, stop)

    def point(self) -> Point:
        flows, speeds, p0s = np.array([(s.flow, s.speed, s.p0) for s in self.samples]).T
        flow, speed, p0 = (float(v[0] + np.mean(v - v[0])) for v in (flows, speeds, p0s))
        return Point(self.samples[0].density, flow, standard_error(flows), speed, p0)

    def needed(self, tolerance: float, least: int) -> float:
        """How many placements the tolerance calls for, as far as can be told by now."""
        n = len(self.samples)
        if n < least:
            return least
        flows = np.array([sample.flow for sample in self.samples])
        error = standard_error(flows)
        if error > tolerance:
            return max(n + 8, 1.3 * n * min(error / tolerance, 1e9) ** 2)
        # In free flow only a rare crowded lane makes a placement differ, and a few such
        # placements say little about the spread.
        unusual = np.count_nonzero(flows != np.median(flows))
        return 2 * n if 0 < unusual < min(16, n // 2) and n < 1024 else n


def _series(scenario: Scenario, densities: Iterable[float]) -> list[_Series]:
    if scenario.ends == "open":
        raise InputError("A sweep needs ends = periodic: an open corridor does not keep its density.")
    values = list(islice(densities, MAX_DENSITIES + 1)) if isinstance(densities, Iterable) else []
    if not 0 < len(values) <= MAX_DENSITIES:
        raise InputError(f"densities must be a list of 1 to {MAX_DENSITIES:,} numbers.")
    for value in values:
        if not isinstance(value, Real) or not 0 <= float(value) <= 1:
            raise InputError(f"densities must be from 0 to 1, not {value}.")
    return [_Series(scenario.replace(density=float(value))) for value in values]


def _round(
    plan: list[tuple[_Series, int]], jobs: int | None, stop: Stop, after: Callable[[_Series], None]
) -> None:
    """Bring each series up to its number of placements, calling `after` for each placement."""
    lock = threading.Lock()
    early: dict[tuple[int, int], Point] = {}

    def measure(task: tuple[_Series, int], stop: Stop) -> None:
        series, number = task
        sample = series.measure(number, stop)
        with lock:
            early[id(series), number] = sample
            while ready := early.pop((id(series), len(series.samples)), None):
                series.samples.append(ready)
                after(series)

    tasks = [(series, k) for series, total in plan for k in range(len(series.samples), total)]
    # Each thread holds a whole corridor in memory.
    room = max(1, 2 * 10**8 // (plan[0][0].scenario.width * plan[0][0].scenario.length))
    run_all(measure, tasks, min(jobs or core_count(), room), stop)


def measure_points(
    scenario: Scenario,
    densities: Iterable[float] = DEFAULT_DENSITIES,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    jobs: int | None = None,
    stop: Stop = never,
    progress: Progress | None = None,
) -> list[Point]:
    """`sweep`, with a way to follow and to cancel it."""
    if not isinstance(tolerance, Real) or not 0 < tolerance < math.inf:
        raise InputError(f"tolerance must be a finite number above 0, not {tolerance!r}.")
    jobs = None if jobs is None else whole_number("jobs", jobs, 1, 1024)
    every = _series(scenario, densities)
    done = total = 0

    def count(_: _Series) -> None:
        nonlocal done
        done += 1
        if progress:
            progress(done, total)

    while True:
        needs = [series.needed(tolerance, series.least) for series in every]
        if max(needs) > MAX_PLACEMENTS:
            reachable = tolerance * math.sqrt(max(needs) / MAX_PLACEMENTS)
            raise InputError(
                f"tolerance {tolerance:g} needs more than {MAX_PLACEMENTS:,} placements at one density. "
                f"Ask for {2 * reachable:.0e} or more."
            )
        plan = [(s, math.ceil(need)) for s, need in zip(every, needs, strict=True) if need > len(s.samples)]
        if not plan:
            return [series.point() for series in every]
        total = sum(map(math.ceil, needs))
        _round(plan, jobs, stop, count)


def affordable(scenario: Scenario, densities: list[float], budget: float) -> list[float]:
    """As many of the densities, evenly spread, as `sharpen` can rough out within `budget`; perhaps none."""
    cost = _FIRST_ROUND * sum(series.cost for series in _series(scenario, densities)) if densities else 0
    every = math.ceil(cost / budget) or 1
    return densities[every // 2 :: every] if every <= len(densities) else []


def sharpen(
    scenario: Scenario,
    densities: Iterable[float],
    tolerance: float,
    budget: float,
    report: Callable[[Point], None],
    stop: Stop = never,
) -> None:
    """A sweep for the eye: every point roughly first, then each again as it gets better.

    A point stops at `tolerance`, or before its work passes `budget`, in the units of `update_cost`.
    """
    every = _series(scenario, densities)
    # Bit-reversed order covers the whole range early when placements are slow.
    every = [every[k] for k in sorted(range(len(every)), key=lambda k: f"{k + 1:016b}"[::-1])]
    goal = _FIRST_ROUND

    def tell(series: _Series) -> None:
        if len(series.samples) == goal:
            report(series.point())

    while every:
        _round([(series, goal) for series in every], None, stop, tell)
        every = [
            s for s in every if s.needed(tolerance, min(s.least, 16)) > goal and 2 * goal * s.cost <= budget
        ]
        goal *= 2


def sweep(
    scenario: Scenario,
    densities: Iterable[float] = DEFAULT_DENSITIES,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    jobs: int | None = None,
) -> list[Point]:
    """One point per density, averaged over fresh placements until its error is within `tolerance`.

    `jobs` threads share the work, by default one per core; the result does not depend on it.
    """
    return measure_points(scenario, densities, tolerance=tolerance, jobs=jobs)
