"""How long an open corridor takes to empty: many simulated runs, and the SFPE hand calculation."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from corridor.errors import Progress, Stop, never
from corridor.measure.clearing import clearing_times
from corridor.measure.clearing import seed_of as seed_of
from corridor.model.layout import Section, narrowest_section
from corridor.scenario import Scenario
from corridor.scenario.groups import direction_of, directions_of, group_sizes, groups_of, starting_area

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
    times = clearing_times(scenario, runs, stop=stop, progress=progress)
    times.flags.writeable = False
    sfpe_s, sfpe_text, notes = _hand_calculation(scenario)
    if runs < 20:
        notes.append("With fewer than 20 runs the 95th percentile says little.")
    mean, p95 = float(times.mean()), float(np.percentile(times, 95))
    return Evacuation(runs, scenario.pedestrians, times, mean, p95, sfpe_s, sfpe_text, tuple(notes))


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
