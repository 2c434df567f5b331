"""How long an open corridor takes to empty: many simulated runs, and the SFPE hand calculation."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError, Progress, Stop, never, whole_number
from corridor.measure.pool import core_count, run_all
from corridor.model.draws import replica_seed
from corridor.model.floor.engine import FloorEngine
from corridor.model.layout import Section, layout_warnings, narrowest_section
from corridor.scenario import Scenario
from corridor.scenario.groups import direction_of, directions_of, group_sizes, groups_of, p_of, starting_area
from corridor.scenario.settings import free_cells

MAX_RUNS = 100_000
MAX_STEPS = 10**8

SFPE_FLOW = 1.3  # persons/(m·s) of effective width
SFPE_SPEED = 1.19  # m/s, unhindered
_DOOR_LAYER, _WALL_LAYER = 0.15, 0.20  # metres that go unused on each side


@dataclass(frozen=True, eq=False)
class Evacuation:
    runs: int
    evacuated: int
    """People who left in each run."""
    times_s: NDArray[np.float64]
    """Each run's clearing time. The first is the run of the scenario's own seed."""
    mean_s: float
    p95_s: float
    sfpe_s: float | None
    sfpe_text: str
    notes: tuple[str, ...]


def evacuate(
    scenario: Scenario, runs: int, *, stop: Stop = never, progress: Progress | None = None
) -> Evacuation:
    """Empty the corridor `runs` times, each from a fresh placement, on all cores."""
    runs = whole_number("runs", runs, 1, MAX_RUNS)
    patience = _patience(scenario)

    def clear(run: int, stop: Stop) -> int:
        engine = FloorEngine(scenario, seed_of(scenario, run))
        return _clearing_steps(engine, patience, stop)

    room = max(1, 5 * 10**7 // (scenario.width * scenario.length))  # each thread holds a whole corridor
    steps = run_all(clear, range(runs), min(core_count(), room), stop, progress)
    times = np.array(steps) * scenario.step_duration
    times.flags.writeable = False
    sfpe_s, sfpe_text, notes = _hand_calculation(scenario)
    if runs < 20:
        notes.append("With fewer than 20 runs the 95th percentile says little.")
    mean, p95 = float(times.mean()), float(np.percentile(times, 95))
    return Evacuation(runs, scenario.pedestrians, times, mean, p95, sfpe_s, sfpe_text, tuple(notes))


def seed_of(scenario: Scenario, run: int) -> int:
    return int(replica_seed(scenario.seed, scenario.pedestrians, run)) if run else scenario.seed


def _patience(scenario: Scenario) -> float:
    """Steps without anyone leaving after which a run is given up. Refuses what would never end."""
    if scenario.ends != "open":
        raise InputError("An evacuation needs ends = open: with periodic ends no one leaves.")
    if scenario.inflow:
        raise InputError("An evacuation needs inflow = 0: otherwise the corridor keeps filling.")
    if not scenario.outflow:
        raise InputError("An evacuation needs outflow above 0: otherwise no one gets out.")
    if not scenario.pedestrians:
        return 0
    present = [group for group, size in zip(groups_of(scenario), group_sizes(scenario), strict=True) if size]
    p = min(p_of(scenario, group) for group in present)
    if not p:
        raise InputError("An evacuation needs p above 0 for everyone: otherwise they never move.")
    for warning in layout_warnings(scenario):
        raise InputError(warning)
    # Getting past someone who comes the other way takes a hop from both.
    slowest = p * p if len({group.direction for group in present}) > 1 else p
    queue = scenario.pedestrians / max(narrowest_section(scenario).cells, 1)
    if not slowest or (scenario.length + queue) / slowest + queue / p / scenario.outflow > MAX_STEPS:
        raise InputError(
            f"This evacuation would take some {MAX_STEPS:,} steps or more. Raise p or outflow, "
            "or lower the length or the number of people."
        )
    return 100 * (free_cells(scenario) / slowest + 1 / p / scenario.outflow)


def _clearing_steps(engine: FloorEngine, patience: float, stop: Stop) -> int:
    waited = 0
    while before := engine.count:
        steps = max(256, engine.time // 4)
        engine.advance(steps, stop)
        waited = waited + steps if engine.count == before else 0
        if waited > patience:
            raise InputError(
                f"With seed {engine.seed}, {before:,} people are still inside and no one has left for "
                f"{waited:,} steps. Widen the narrowest section or lower the number of people."
            )
    return engine.clearing_steps


def _people_behind(scenario: Scenario, section: Section) -> int:
    """How many start, on average, where they have to pass the section."""
    people = 0.0
    for group, size in zip(groups_of(scenario), group_sizes(scenario), strict=True):
        if size:
            cells = starting_area(scenario, group).sum(axis=0)
            behind = cells[: section.x + 1] if direction_of(group) > 0 else cells[section.x :]
            people += size * (behind if scenario.walls else cells).sum() / cells.sum()
    return round(people)


def _hand_calculation(scenario: Scenario) -> tuple[float | None, str, list[str]]:
    """Passage time = people / (1.3 persons/(m·s) × effective width), in seconds and in words, with notes."""
    section = narrowest_section(scenario)
    people = _people_behind(scenario, section)
    clear = section.cells * scenario.cell_size
    sides, layer = 2 * section.openings, _DOOR_LAYER if section.is_door else _WALL_LAYER
    effective = clear - sides * layer
    kind = "door" if section.is_door else "corridor"
    place = f"the {clear:.2f} m {kind}" + (
        f" at {section.x * scenario.cell_size:.1f} m" * bool(scenario.walls)
    )
    if not people:
        return None, "SFPE: no one has to pass the narrowest section.", []
    if effective < 0.005:
        return None, f"SFPE: {place} has no effective width left after {sides} × {layer:.2f} m.", []
    seconds = people / (SFPE_FLOW * effective)
    text = (
        f"SFPE: {place}, less {sides} × {layer:.2f} m, has an effective width of {effective:.2f} m, so "
        f"{people:,} people at {SFPE_FLOW} persons/(m·s) pass it in {seconds:,.1f} s."
    )
    notes = []
    if people < scenario.pedestrians:
        notes.append(
            f"The hand calculation counts only the {people:,} who start behind the narrowest section."
        )
    walk = scenario.length * scenario.cell_size / SFPE_SPEED
    if walk > seconds / 2:
        notes.append(
            f"The hand calculation leaves out the walk: {walk:,.0f} s from end to end at {SFPE_SPEED} m/s."
        )
    if len(directions_of(scenario)) > 1:
        notes.append("The hand calculation treats the two directions as one stream.")
    if scenario.outflow < 1:
        notes.append("The hand calculation knows nothing of the limit at the exit (outflow).")
    return seconds, text, notes
