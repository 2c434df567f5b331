"""One placement of the crowd: measuring its run, or going through its frames."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from corridor.errors import Progress, Stop, check, never, whole_number
from corridor.frame import Frame
from corridor.measure.cost import default_warmup
from corridor.measure.statistics import drifts, standard_error
from corridor.model.engine import Engine
from corridor.model.simulation import make_engine
from corridor.scenario import Scenario, empties, free_cells

DEFAULT_STEPS = 10_000
BATCHES = 16
# Smaller changes between the halves of a run are not worth a warning.
_FLOW_DRIFT, _CROWD_DRIFT = 0.005, 0.05
# Which frames make a still picture.
_SETTLED_SECONDS = 300
_QUEUE_STEPS = 6
_STILL_INSIDE = 0.75
_SINGLE_LANE_FRAMES = 7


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


def observe(
    engine: Engine, steps: int, looks: int, stop: Stop, progress: Progress | None = None
) -> tuple[Point, NDArray, NDArray]:
    """Measure the next steps, looking at the gaps `looks` times. Also gives each batch's flow and density.

    Successive steps are correlated, so the error comes from the means of long batches.
    """
    looks = min(looks, steps)
    cells, start = free_cells(engine.scenario), engine.time
    totals = [(0, engine.moved, engine.person_steps)]
    blocked = seen = 0
    for look in range(1, looks + 1):
        done = steps * look // looks
        engine.advance(start + done - engine.time, stop)
        totals.append((done, engine.moved, engine.person_steps))
        blocked += engine.blocked()
        seen += engine.count
        if progress:
            progress(done, steps)
    batches = min(BATCHES, looks)
    edges = [totals[looks * batch // batches] for batch in range(batches + 1)]
    lengths, batch_moves, batch_turns = np.diff(edges, axis=0).T
    flows, densities = batch_moves / lengths / cells, batch_turns / lengths / cells
    moved, turns = totals[-1][1] - totals[0][1], totals[-1][2] - totals[0][2]
    speed, p0 = moved / max(turns, 1), blocked / max(seen, 1)
    point = Point(turns / (steps * cells), moved / (steps * cells), standard_error(flows), speed, p0)
    return point, flows, densities


def run_with_warnings(
    engine: Engine, steps: int, warmup: int, stop: Stop = never, progress: Progress | None = None
) -> tuple[Point, list[str]]:
    """Warm an engine up and measure it. Returns the point, and a warning if it had not settled."""
    total = warmup + steps
    while engine.time < warmup:
        engine.advance(min(warmup - engine.time, engine.steps_per_call), stop)
        if progress:
            progress(engine.time, total)
    no_one_through, crowd = not engine.exit_use.any(), engine.count
    # A look at the gaps costs some steps, which matters only in a large crowd.
    looks = int(np.clip(10**8 // (crowd + 1), BATCHES, 4096))
    report = (lambda done, _: progress(warmup + done, total)) if progress else None
    point, flows, densities = observe(engine, steps, looks, stop, report)
    crowd_drifts = drifts(densities, _CROWD_DRIFT)
    signs = {
        "the corridor was still filling": engine.count > crowd and (no_one_through or crowd_drifts),
        "the flow was still drifting": drifts(flows, _FLOW_DRIFT),
        "the corridor was still emptying": crowd_drifts,
    }
    sign = next((text for text, is_seen in signs.items() if is_seen), None)
    if empties(engine.scenario) or not sign:
        return point, []
    return point, [f"The run has not settled: {sign}. A steady flow needs a longer warm-up, or more steps."]


def checked_duration(scenario: Scenario, steps: int, warmup: int | None) -> tuple[int, int]:
    """The steps and the warm-up, checked, with the default for a warm-up of None."""
    steps = whole_number("steps", steps, 1, 10**12)
    return steps, default_warmup(scenario) if warmup is None else whole_number("warmup", warmup, 0, 10**12)


def run(scenario: Scenario, steps: int = DEFAULT_STEPS, warmup: int | None = None) -> Point:
    """Measure one placement over `steps`, after a warm-up that by default suits the length.

    Its lane counts are fixed, so the result converges to the mean over these lanes, not to the
    corridor's curve; `sweep` does that.
    """
    point, _ = run_with_warnings(make_engine(scenario), *checked_duration(scenario, steps, warmup))
    return point


def run_frames(
    scenario: Scenario, first_step: int, steps: int, stop: Stop = never, progress: Progress | None = None
) -> Iterator[Frame]:
    """The frame at `first_step`, and one for each of the `steps` that follow."""
    engine = make_engine(scenario)
    engine.advance(first_step, stop)
    for done in range(steps + 1):
        check(stop)
        engine.advance(1 if done else 0)
        yield engine.frame()
        if progress:
            progress(done, steps)


def telling_frames(scenario: Scenario, stop: Stop = never) -> list[Frame]:
    """A typical frame for a still picture. For a single lane, several steps in a row."""
    engine = make_engine(scenario)
    if empties(scenario):
        for _ in range(round(_SETTLED_SECONDS / scenario.step_duration)):
            if engine.count > _STILL_INSIDE * scenario.pedestrians:
                engine.advance(1, stop)
    elif scenario.start == "jam":
        engine.advance(_QUEUE_STEPS, stop)
    else:
        engine.advance(round(_SETTLED_SECONDS / scenario.step_duration), stop)
    frames = [engine.frame()]
    while scenario.width == 1 and len(frames) < _SINGLE_LANE_FRAMES:
        engine.advance(1, stop)
        frames.append(engine.frame())
    return frames
