"""How long a floor takes to empty, run by run."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError, Stop, never
from corridor.measure.pool import Result, run_all, thread_count
from corridor.model.draws import replica_seed
from corridor.model.engine import Engine
from corridor.model.layout import layout_warnings, trapped_cells
from corridor.model.simulation import make_engine
from corridor.scenario import Group, Scenario, empties, free_cells, groups_of, wall_mask
from corridor.scenario.groups import group_sizes, latest_start, setting_of, speed_range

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
    if not all(setting_of(scenario, group, "p") for group in _present_groups(scenario)):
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
    waiting = latest_start(scenario) / scenario.step_duration
    return waiting + (scenario.length + queue) * per_cell + queue * per_exit


def _slowest_moves(scenario: Scenario) -> tuple[float, float]:
    """The steps that the slowest take to get one cell further, and to get out of the last."""
    groups = _present_groups(scenario)
    if scenario.rule == "walk":
        slowest = min((speed_range(scenario, group)[0] for group in groups), default=scenario.free_speed)
        per_cell = (scenario.cell_size / slowest + scenario.time_gap) / scenario.step_duration
        headways = [1 / door.max_flow / scenario.step_duration for door in scenario.doors if door.max_flow]
        return per_cell, max([1 / scenario.outflow, *headways])
    per_hop = 1 / min((setting_of(scenario, group, "p") for group in groups), default=1)
    two_way = len({group.direction for group in groups}) > 1
    # Getting past someone who comes the other way takes a hop from both.
    return per_hop * per_hop if two_way else per_hop, per_hop / scenario.outflow


def _stall_limit(scenario: Scenario) -> float:
    """The steps without anyone leaving after which a run is given up."""
    per_cell, per_exit = _slowest_moves(scenario)
    waiting = latest_start(scenario) / scenario.step_duration
    return waiting + 100 * (free_cells(scenario) * per_cell + per_exit)


def run_until_empty(engine: Engine, stop: Stop = never) -> float:
    """Advance until everyone has left, and return the steps that took. Refuses a run that has stalled."""
    waited = 0
    while before := engine.count:
        steps = _stride(engine)
        engine.advance(steps, stop)
        waited = waited + steps if engine.count == before else 0
        if waited and waited > _stall_limit(engine.scenario):
            raise InputError(
                f"With seed {engine.seed}, {before:,} people are still inside and no one has left for "
                f"{waited:,} steps. Widen the narrowest section or lower the number of people."
            )
    return engine.clearing_steps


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
    so_far: Callable[[list[Result]], None] | None = None,
) -> list[Result]:
    """Call `measure` with each run's number and engine at step 0. The results do not depend on `jobs`."""
    threads = min(thread_count(jobs), max(1, _CELLS_AT_ONCE // (scenario.width * scenario.length)))

    def measure_run(run: int, stop: Stop) -> Result:
        return measure(run, make_engine(scenario, seed_of(scenario, run)), stop)

    return run_all(measure_run, range(runs), threads, stop, so_far)


def clearing_times(scenario: Scenario, runs: int, *, jobs: int | None = None, stop: Stop = never) -> NDArray:
    """The seconds until the last person has left, for `runs` fresh placements."""
    check_evacuable(scenario)
    steps = for_each_run(lambda _, engine, stop: run_until_empty(engine, stop), scenario, runs, jobs, stop)
    return np.array(steps) * scenario.step_duration
