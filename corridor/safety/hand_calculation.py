"""The SFPE hand calculation: time = people / (1.3 persons/(m·s) × effective width).

It is made for the governing cut, the one with the most people per effective width.
"""

import math
from dataclasses import dataclass

from corridor.errors import Stop, never
from corridor.safety.cuts.blocks import Stream, blocks_of
from corridor.safety.cuts.gaps import DOOR_LAYER, gaps_of
from corridor.safety.cuts.passages import Passage, passages_of
from corridor.safety.cuts.search import MOST_GAPS, governing_cut, shut_in
from corridor.scenario import Scenario
from corridor.scenario.geometry import doorways_of
from corridor.scenario.groups import directions_of, groups_of, setting_of

SFPE_FLOW = 1.3  # persons/(m·s) of effective width
SFPE_SPEED = 1.19  # m/s, unhindered
_FEW = 0.05  # the share of people who may start in nooks with no effective width
_NO_WIDTH = "no effective width left after the boundary layers"


@dataclass(frozen=True)
class HandCalculation:
    seconds: float | None
    """None where no hand calculation fits. `text` then says why."""
    text: str
    notes: tuple[str, ...] = ()
    is_sound: bool = False
    """Whether the figure may be advised as a cautious time."""


def door_seconds(scenario: Scenario, index: int, people: float) -> float:
    """The SFPE time in which so many people pass one of the scenario's doors, within its `max_flow`."""
    clear = doorways_of(scenario)[index].width_m
    flow = SFPE_FLOW * max(clear - 2 * DOOR_LAYER, clear / 2)
    return people / min(flow, scenario.doors[index].max_flow or math.inf)


def hand_calculation(scenario: Scenario, stop: Stop = never) -> HandCalculation:
    if not scenario.pedestrians:
        return _none("there is no one to count")
    if scenario.ends == "periodic":
        return _none("the corridor is a ring")
    blocks = blocks_of(scenario)
    gaps = gaps_of(blocks)
    if len(gaps.first) > MOST_GAPS:
        return _none("the walls are too intricate to find the governing cut")

    streams, in_nooks = [], 0.0
    for stream in blocks.streams:
        nooks = shut_in(gaps, gaps.effective, stream)
        in_nooks += stream.people[nooks].sum()
        streams.append(Stream(stream.people * ~nooks, stream.exits))
    if in_nooks > _FEW * scenario.pedestrians:
        return _none(f"the way out of {_people_text(_whole(in_nooks))} has {_NO_WIDTH}")

    cut = governing_cut(gaps, gaps.effective, streams, stop)
    passages = passages_of(blocks, gaps, cut)
    effective = sum(passage.effective for passage in passages)
    if effective < 0.005:
        return _none(f"{_passages_text(passages, scenario)} has {_NO_WIDTH}")
    people = min(_whole(cut.people + in_nooks), scenario.pedestrians)
    seconds = people / (SFPE_FLOW * effective)
    text = (
        f"SFPE: {_passages_text(passages, scenario)}, less {_layers_text(passages)}, has an effective width "
        f"of {effective:.2f} m, so {_people_text(people)} at {SFPE_FLOW} persons/(m·s) "
        f"{'passes' if people == 1 else 'pass'} it in {seconds:,.1f} s."
    )
    return HandCalculation(seconds, text, tuple(_notes(scenario, people, seconds)), is_sound=True)


def _none(reason: str) -> HandCalculation:
    return HandCalculation(None, f"SFPE: no hand calculation fits, since {reason}.")


def _whole(people: float) -> int:
    """Rounded up, which errs on the safe side."""
    return math.ceil(people - 1e-6)


def _people_text(people: int) -> str:
    return "1 person" if people == 1 else f"{people:,} people"


def _passages_text(passages: list[Passage], scenario: Scenario) -> str:
    clear = sum(passage.clear for passage in passages)
    if len(passages) > 1:
        kind = "doors" if all(passage.is_door for passage in passages) else "openings"
        return f"the cut through {len(passages):,} {kind} of {clear:.2f} m in all"
    (passage,) = passages
    x = max(passage.box[0], 0) * scenario.cell_size
    place = f" at {x:.1f} m" if scenario.walls and not scenario.doors else ""
    return f"the {clear:.2f} m {'door' if passage.is_door else 'corridor'}{place}"


def _layers_text(passages: list[Passage]) -> str:
    layers = [round(passage.clear - passage.effective, 4) for passage in passages]
    if len(set(layers)) == 1:
        return f"{2 * len(layers)} × {layers[0] / 2:.2f} m"
    return f"{sum(layers):.2f} m of boundary layers"


def _notes(scenario: Scenario, people: int, seconds: float) -> list[str]:
    notes = []
    if people < scenario.pedestrians:
        notes.append(f"The hand calculation counts only the {people:,} who must pass the governing cut.")
    walk = max(scenario.length, scenario.width) * scenario.cell_size / SFPE_SPEED
    if walk > seconds / 2:
        notes.append(
            f"The hand calculation leaves out the walk: {walk:,.0f} s from end to end at {SFPE_SPEED} m/s."
        )
    if len(directions_of(scenario)) > 1:
        notes.append("The hand calculation leaves out that opposing streams hinder each other.")
    if latest := max(setting_of(scenario, group, "pre_movement")[1] for group in groups_of(scenario)):
        notes.append(f"The hand calculation leaves out the pre-movement time of up to {latest:g} s.")
    if scenario.outflow < 1:
        notes.append("The hand calculation knows nothing of the limit at the exit (outflow).")
    return notes
