"""How a floor empties: many simulated runs, and the SFPE hand calculation beside them."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from corridor.errors import Progress, Stop, never, whole_number
from corridor.measure import DEFAULT_RUNS
from corridor.measure.clearing import MAX_RUNS, check_evacuable, for_each_run, run_until_empty
from corridor.model.engine import DoorUse, Engine
from corridor.model.simulation import make_engine
from corridor.safety.crowding import Crowding, CrowdingLog, crowding_of, follow, look_interval
from corridor.safety.cuts.network import door_flow
from corridor.safety.hand_calculation import hand_calculation
from corridor.safety.warnings import scenario_warnings
from corridor.scenario import Scenario, groups_of
from corridor.scenario.groups import setting_of
from corridor.scenario.wording import door_names

# The first runs are enough for the curves, and fewer still for the map.
_FOLLOWED_RUNS, _MAPPED_RUNS = 200, 20
_MAPPED_CELLS = 100_000
_LONGEST_FOLLOWED = 10  # times the first run
_SO_FAR_EVERY_S = 0.5
_GOVERNING_SHARE = 0.5
"""A door can govern only if it is in use, and needed by hand, for this share of the time on the move."""
_MUCH_LONGER, _ALIKE = 1.5, 0.9
_WELL_ABOVE = 1.25
_WHY_LONGER = (
    "That is well above the runs, since design values are below the flows of experiments and leave the edges "
    "unused. For a cautious time, take it."
)


@dataclass(frozen=True, eq=False)
class Remaining:
    """People still inside at each time. Nine runs in ten lie between `low` and `high`."""

    time_s: NDArray[np.float64]
    median: NDArray[np.float64]
    low: NDArray[np.float64]
    high: NDArray[np.float64]


@dataclass(frozen=True)
class ExitUse:
    """How many leave by one way out."""

    name: str
    people: float
    """The mean over the runs."""


@dataclass(frozen=True)
class DoorResult:
    """One door's means over the runs. A door that no one passes has no flow and no last time."""

    name: str
    people: float
    flow_per_s: float | None
    """While the door is in use."""
    last_s: float | None
    sfpe_s: float
    """The time that the hand calculation gives for these people at this door."""

    @property
    def busy_s(self) -> float:
        return self.people / self.flow_per_s if self.flow_per_s else 0.0


@dataclass(frozen=True, eq=False)
class Evacuation:
    """What many runs of one floor come to. Its fields are the JSON keys of the command `evacuate`."""

    runs: int
    evacuated: int
    """People who left in each run."""
    times_s: NDArray[np.float64] = field(repr=False)
    """Each run's clearing time. The first is the run of the scenario's own seed."""
    mean_s: float
    p95_s: float
    remaining: Remaining = field(repr=False)
    exits: tuple[ExitUse, ...]
    doors: tuple[DoorResult, ...]
    governing_text: str
    crowding: Crowding
    sfpe_s: float | None
    sfpe_text: str
    """The hand calculation in words, with what it leaves out; or why none fits."""
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class _Run:
    """What is kept of one run."""

    clearing_steps: float
    exit_use: NDArray[np.int64]
    door_use: DoorUse
    remaining: list[int]
    log: CrowdingLog | None


def evacuate(scenario: Scenario, runs: int = DEFAULT_RUNS, *, jobs: int | None = None) -> Evacuation:
    """Empty the floor `runs` times, each from a fresh placement.

    `jobs` threads share the runs, by default one per core; the result does not depend on it.
    """
    result = run_evacuation(scenario, runs, jobs=jobs)
    return replace(result, warnings=(*map(str, scenario_warnings(scenario)), *result.warnings))


def run_evacuation(
    scenario: Scenario,
    runs: int,
    jobs: int | None = None,
    stop: Stop = never,
    progress: Progress | None = None,
    so_far: Callable[[Evacuation], object] | None = None,
) -> Evacuation:
    """`evacuate` that can be watched and cancelled. Its warnings leave out the `scenario_warnings`.

    If it takes long, `so_far` is given the result of the first runs now and then.
    """
    runs = whole_number("runs", runs, 1, MAX_RUNS)
    check_evacuable(scenario)
    first = make_engine(scenario)
    interval = look_interval(run_until_empty(first, stop))
    mapped = int(np.clip(_MAPPED_CELLS // (scenario.width * scenario.length), 1, _MAPPED_RUNS))
    by_hand, last_shown = hand_calculation(scenario, stop), time.monotonic()
    first_start = min(setting_of(scenario, group, "pre_movement")[0] for group in groups_of(scenario))

    def clear(run: int, engine: Engine, stop: Stop) -> _Run:
        last_step = _LONGEST_FOLLOWED * first.time if run < _FOLLOWED_RUNS else 0
        log = CrowdingLog(engine.plan) if run < mapped else None
        remaining = follow(engine, interval, last_step, log, stop)
        return _Run(run_until_empty(engine, stop), engine.exit_use, engine.door_use, remaining, log)

    def summary(done: list[_Run]) -> Evacuation:
        times = np.array([run.clearing_steps for run in done]) * scenario.step_duration
        times.flags.writeable = False
        exit_use = np.mean([run.exit_use for run in done], axis=0).tolist()
        doors = _door_results(scenario, [run.door_use for run in done])
        overload = _overload_warning(doors, by_hand.seconds)
        is_cautious = (by_hand.seconds or 0) > _WELL_ABOVE * times.mean()
        advice = [_WHY_LONGER] if is_cautious and by_hand.is_sound and not overload else []
        few_runs = "With fewer than 20 runs the 95th percentile says little." if runs < 20 else ""
        return Evacuation(
            runs=len(done),
            evacuated=scenario.pedestrians,
            times_s=times,
            mean_s=float(times.mean()),
            p95_s=float(np.percentile(times, 95)),
            remaining=_remaining(done[:_FOLLOWED_RUNS], interval * scenario.step_duration),
            exits=tuple(map(ExitUse, first.plan.exits, exit_use)),
            doors=doors,
            governing_text=_governing_text(doors, float(times.mean()), first_start, by_hand.between_walls_s),
            crowding=crowding_of([run.log for run in done if run.log], first.plan),
            sfpe_s=by_hand.seconds,
            sfpe_text=" ".join([by_hand.text, *advice, *by_hand.notes]),
            warnings=tuple(filter(None, (overload, few_runs))),
        )

    def report(done: list[_Run]) -> None:
        nonlocal last_shown
        if progress:
            progress(len(done), runs)
        if so_far and time.monotonic() - last_shown > _SO_FAR_EVERY_S:
            so_far(summary(done))
            last_shown = time.monotonic()

    return summary(for_each_run(clear, scenario, runs, jobs, stop, report))


def _remaining(runs: list[_Run], interval_s: float) -> Remaining:
    looks = max(len(run.remaining) for run in runs)
    counts = [np.pad(run.remaining, (0, looks - len(run.remaining)), "edge") for run in runs]
    return Remaining(np.arange(looks, dtype=float) * interval_s, *np.percentile(counts, [50, 5, 95], axis=0))


def _door_results(scenario: Scenario, runs: Sequence[DoorUse]) -> tuple[DoorResult, ...]:
    """The result of each of the scenario's doors, in their order."""
    people, last_s, busy_s = (np.array(column) for column in zip(*runs, strict=True))
    results = []
    for door, name in enumerate(door_names(scenario)):
        mean, used = float(people[:, door].mean()), people[:, door] > 0
        flow = float(people[used, door].sum() / busy_s[used, door].sum()) if used.any() else None
        last = float(last_s[used, door].mean()) if used.any() else None
        results.append(DoorResult(name, mean, flow, last, mean / door_flow(scenario, door)))
    return tuple(results)


def _governing_text(doors: Sequence[DoorResult], clearing_s: float, start_s: float, walls_s: float) -> str:
    """The sentence that names the busy door with the most people for its width. Empty without doors.

    The first people set off at `start_s`. `walls_s` is the hand calculation's `between_walls_s`.
    """
    if not doors or not clearing_s:
        return ""
    least = _GOVERNING_SHARE * (clearing_s - start_s)
    busy = [door for door in doors if min(door.busy_s, door.sfpe_s) > least]
    if walls_s > least and all(door.sfpe_s < _ALIKE * walls_s for door in doors):
        return "No door governs: by hand, a narrow place between walls takes longer than any of them."
    if not busy:
        return "No door governs: the time goes to walking, starting late or narrow places between walls."
    door = max(busy, key=lambda door: door.sfpe_s)
    equals = [other.name for other in busy if other is not door and other.sfpe_s > _ALIKE * door.sfpe_s]
    close_behind = f" Nearly as loaded: {', '.join(equals[:3])}." if equals else ""
    return (
        f"{door.name} governs: {door.people:,.0f} people pass it at {door.flow_per_s:.2f} persons/s, which "
        f"keeps it busy for {min(door.busy_s, clearing_s):,.0f} s of the {clearing_s:,.0f} s.{close_behind}"
    )


def _overload_warning(doors: Sequence[DoorResult], pooled_s: float | None) -> str:
    """A warning if one door takes far longer by hand than the pooled hand calculation. Otherwise empty."""
    door = max(doors, key=lambda door: door.sfpe_s, default=None)
    if not door or not pooled_s or door.sfpe_s < _MUCH_LONGER * pooled_s:
        return ""
    return (
        f"The hand calculation's {pooled_s:,.0f} s assume that people share the doors by width. Here "
        f"{door.people:,.0f} use {door.name}, which by hand takes {door.sfpe_s:,.0f} s."
    )


DOOR_HEADINGS = ("Door", "People", "Persons/s", "Last at", "By hand")


def door_rows(result: Evacuation) -> list[tuple[str, ...]]:
    """The table under `DOOR_HEADINGS`: the doors, the most loaded first, and then any open ends."""
    rows: list[tuple[str, ...]] = []
    for door in sorted(result.doors, key=lambda door: -door.sfpe_s):
        figures = ("–", "–", "–")
        if door.flow_per_s:
            figures = (f"{door.flow_per_s:.2f}", f"{door.last_s:,.1f} s", f"{door.sfpe_s:,.1f} s")
        rows.append((door.name, f"{door.people:,.0f}", *figures))
    named = {door.name for door in result.doors}
    ends = [use for use in result.exits if use.name in ("Right end", "Left end") and use.name not in named]
    return rows + [(end.name, f"{end.people:,.0f}", "–", "–", "–") for end in ends]


def clearing_histogram(result: Evacuation, step_s: float, most_bins: int) -> tuple[NDArray, int, NDArray]:
    """The first step of each bin, the steps in a bin, and the runs that end in each.

    Bins are whole steps wide, or some would hold more possible times than others.
    """
    steps = np.round(result.times_s / step_s).astype(np.int64)
    size = int(np.ptp(steps)) // most_bins + 1
    counts = np.bincount((steps - steps.min()) // size)
    return steps.min() + size * np.arange(len(counts)), size, counts
