"""How long a floor takes to empty, run by run."""

import math
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError, Progress, Stop, never, whole_number
from corridor.measure.pool import core_count, run_all
from corridor.model.draws import replica_seed
from corridor.model.engine import Engine
from corridor.model.layout import layout_warnings, trapped_cells
from corridor.model.simulation import make_engine
from corridor.scenario import Group, Scenario
from corridor.scenario.geometry import free_cells, wall_mask
from corridor.scenario.groups import group_sizes, groups_of, p_of, setting_of, speed_range
from corridor.scenario.settings import empties

Result = TypeVar("Result")

MAX_RUNS = 100_000
MAX_STEPS = 10**8
_CELLS_AT_ONCE = 5 * 10**7  # each thread holds a whole floor


def seed_of(scenario: Scenario, run: int) -> int:
    """The seed of a run. The first run has the scenario's own."""
    return int(replica_seed(scenario.seed, scenario.pedestrians, run)) if run else scenario.seed


def _present_groups(scenario: Scenario) -> list[Group]:
    return [group for group, size in zip(groups_of(scenario), group_sizes(scenario), strict=True) if size]


def check_evacuable(scenario: Scenario) -> None:
    """Refuse a scenario that would never empty, or not in any time that one could wait for."""
    if scenario.ends == "periodic" and not empties(scenario):
        wanted = "open or closed" if scenario.rule == "walk" else "open"
        raise InputError(f"An evacuation needs ends = {wanted}: with periodic ends no one leaves.")
    if scenario.inflow:
        raise InputError("An evacuation needs inflow = 0: otherwise the corridor keeps filling.")
    if not scenario.outflow:
        raise InputError("An evacuation needs outflow above 0: otherwise no one gets out.")
    if not scenario.pedestrians:
        return
    if not all(p_of(scenario, group) for group in _present_groups(scenario)):
        raise InputError("An evacuation needs p above 0 for everyone: otherwise they never move.")
    if trapped_cells(scenario).any():
        raise InputError(layout_warnings(scenario)[0])
    if rough_clearing_steps(scenario) > MAX_STEPS:
        pace = "the speeds" if scenario.rule == "walk" else "p"
        raise InputError(
            f"This evacuation would take some {MAX_STEPS:,} steps or more. Raise {pace}, outflow or "
            "max_flow, or lower the length or the number of people."
        )


def rough_clearing_steps(scenario: Scenario) -> float:
    """The order of magnitude of the clearing time, without running."""
    across = (~wall_mask(scenario)).sum(axis=0)
    queue = scenario.pedestrians / int(across[across > 0].min())
    per_cell, per_exit = _slowest_moves(scenario)
    return _latest_start(scenario) + (scenario.length + queue) * per_cell + queue * per_exit


def stall_limit(scenario: Scenario) -> float:
    """The steps without anyone leaving after which a run is given up."""
    per_cell, per_exit = _slowest_moves(scenario)
    return _latest_start(scenario) + 100 * (free_cells(scenario) * per_cell + per_exit)


def _latest_start(scenario: Scenario) -> float:
    """The step by which everyone has set off."""
    seconds = [setting_of(scenario, group, "pre_movement")[1] for group in _present_groups(scenario)]
    return max(seconds, default=0) / scenario.step_duration


def _slowest_moves(scenario: Scenario) -> tuple[float, float]:
    """The steps that the slowest take to get one cell further, and to get out of the last."""
    groups = _present_groups(scenario)
    if scenario.rule == "walk":
        slowest = min((speed_range(scenario, group)[0] for group in groups), default=scenario.free_speed)
        per_cell = (scenario.cell_size / slowest + scenario.time_gap) / scenario.step_duration
        headways = [1 / door.max_flow / scenario.step_duration for door in scenario.doors if door.max_flow]
        return per_cell, max([1 / scenario.outflow, *headways])
    per_hop = 1 / min((p_of(scenario, group) for group in groups), default=1)
    two_way = len({group.direction for group in groups}) > 1
    # Getting past someone who comes the other way takes a hop from both.
    return per_hop * per_hop if two_way else per_hop, per_hop / scenario.outflow


def run_until_empty(engine: Engine, limit: float, stop: Stop = never) -> None:
    """Advance until everyone has left. Give up if no one leaves for `limit` steps, the `stall_limit`."""
    waited = 0
    while before := engine.count:
        steps = _stride(engine)
        engine.advance(steps, stop)
        waited = waited + steps if engine.count == before else 0
        if waited > limit:
            raise InputError(
                f"With seed {engine.seed}, {before:,} people are still inside and no one has left for "
                f"{waited:,} steps. Widen the narrowest section or lower the number of people."
            )


def steps_with_people(scenario: Scenario, most: int, stop: Stop = never) -> int:
    """The steps until the scenario's own run is empty, or `most` if that takes longer."""
    engine = make_engine(scenario)
    while engine.count and engine.time < most:
        engine.advance(min(_stride(engine), most - engine.time), stop)
    return most if engine.count else min(math.ceil(engine.clearing_steps), most)


def _stride(engine: Engine) -> int:
    """The steps between looks at whether anyone is left. The engine keeps the exact time."""
    return max(256, engine.time // 4)


def for_each_run(
    measure: Callable[[int, Engine, Stop], Result],
    scenario: Scenario,
    runs: int,
    jobs: int | None = None,
    stop: Stop = never,
    progress: Progress | None = None,
) -> list[Result]:
    """Call `measure` with each run's number and engine at step 0. The results do not depend on `jobs`."""
    runs = whole_number("runs", runs, 1, MAX_RUNS)
    jobs = core_count() if jobs is None else whole_number("jobs", jobs, 1, 1024)
    threads = min(jobs, max(1, _CELLS_AT_ONCE // (scenario.width * scenario.length)))

    def measure_run(run: int, stop: Stop) -> Result:
        return measure(run, make_engine(scenario, seed_of(scenario, run)), stop)

    return run_all(measure_run, range(runs), threads, stop, progress)


def clearing_times(
    scenario: Scenario,
    runs: int,
    *,
    jobs: int | None = None,
    stop: Stop = never,
    progress: Progress | None = None,
) -> NDArray[np.float64]:
    """The seconds until the last person has left, for `runs` fresh placements."""
    check_evacuable(scenario)
    limit = stall_limit(scenario)

    def clearing_steps(_run: int, engine: Engine, stop: Stop) -> float:
        run_until_empty(engine, limit, stop)
        return engine.clearing_steps

    steps = for_each_run(clearing_steps, scenario, runs, jobs, stop, progress)
    return np.array(steps) * scenario.step_duration
