"""Measuring one placement."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from corridor.errors import Progress, Stop, never, whole_number
from corridor.measure.statistics import standard_error
from corridor.model.engine import Engine
from corridor.model.lanes import shuffle
from corridor.model.simulation import make_engine
from corridor.scenario import Scenario
from corridor.scenario.settings import empties, free_cells, uses_floor

DEFAULT_STEPS = 10_000
BATCHES = 16


@dataclass(frozen=True)
class Point:
    """A point of the fundamental diagram, in cells and steps."""

    density: float
    flow: float
    """Cells moved per step and free cell."""
    flow_error: float
    """One standard error; NaN if a single step was measured."""
    speed: float
    p0: float
    """Share of pedestrians with no gap ahead."""


def update_cost(scenario: Scenario) -> int:
    """Roughly the work of one step, in updates of the vector kernel."""
    weight = 40 if uses_floor(scenario) else 1 if scenario.update in shuffle.SCHEMES else 10
    return (scenario.pedestrians + 20 * scenario.width) * weight


def relaxation_steps(scenario: Scenario) -> int:
    """A warm-up that suits L: time for a disturbance to go round the lane many times."""
    return max(500, round(20 * scenario.length / max(scenario.p or 1, 0.05)))


def default_warmup(scenario: Scenario) -> int:
    """`relaxation_steps`, cut short where that would take more than some seconds."""
    if empties(scenario):
        return 0  # a warm-up would leave nothing to measure
    return min(relaxation_steps(scenario), max(1000, 5 * 10**9 // update_cost(scenario)))


def warmup_warnings(scenario: Scenario) -> list[str]:
    used, wanted = default_warmup(scenario), relaxation_steps(scenario)
    if not 0 < used < wanted:
        return []
    return [
        f"The warm-up is cut to {used:,} steps, where lanes this long call for {wanted:,}. "
        "The flow may still be drifting by more than its error bar."
    ]


def observe(
    engine: Engine, steps: int, parts: int, batches: int, stop: Stop, progress: Progress | None = None
) -> Point:
    """Measure the next steps, looking at the gaps `parts` times.

    Successive steps are correlated, so the error comes from the means of long `batches`.
    """
    parts = min(parts, steps)
    cells, start, turns = free_cells(engine.scenario), engine.time, engine.person_steps
    marks = [(0, engine.moved)]
    blocked = seen = 0
    for part in range(1, parts + 1):
        done = steps * part // parts
        engine.advance(start + done - engine.time, stop)
        marks.append((done, engine.moved))
        blocked += engine.blocked()
        seen += engine.count
        if progress:
            progress(done, steps)
    batches = min(batches, parts)
    edges = [marks[parts * batch // batches] for batch in range(batches + 1)]
    error = standard_error([(b[1] - a[1]) / (b[0] - a[0]) / cells for a, b in pairwise(edges)])
    moved, turns = engine.moved - marks[0][1], engine.person_steps - turns
    speed, p0 = moved / max(turns, 1), blocked / max(seen, 1)
    return Point(turns / (steps * cells), moved / (steps * cells), error, speed, p0)


def measure_run(
    engine: Engine, steps: int, warmup: int, stop: Stop = never, progress: Progress | None = None
) -> Point:
    """`run` on a given engine, for a duration that `checked_duration` has passed."""
    total = warmup + steps
    while engine.time < warmup:
        engine.advance(min(warmup - engine.time, engine.steps_per_call), stop)
        if progress:
            progress(engine.time, total)
    # A look at the gaps costs some steps, which tells only in a large crowd.
    looks = int(np.clip(10**8 // (engine.count + 1), BATCHES, 4096))
    return observe(
        engine, steps, looks, BATCHES, stop, progress and (lambda done, _: progress(warmup + done, total))
    )


def checked_duration(scenario: Scenario, steps: int, warmup: int | None) -> tuple[int, int]:
    steps = whole_number("steps", steps, 1, 10**12)
    return steps, default_warmup(scenario) if warmup is None else whole_number("warmup", warmup, 0, 10**12)


def run(scenario: Scenario, steps: int = DEFAULT_STEPS, warmup: int | None = None) -> Point:
    """Measure one placement over `steps`, after a warm-up that by default suits the length.

    Its lane counts are fixed, so the result converges to the mean over these lanes, not to the
    corridor's curve; `sweep` does that.
    """
    return measure_run(make_engine(scenario), *checked_duration(scenario, steps, warmup))
