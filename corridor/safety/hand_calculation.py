"""The SFPE hand calculation: time = people / (1.3 persons/(m·s) × effective width).

It is made for the governing cut, the line across the floor that takes longest to pass.
"""

import math
from dataclasses import dataclass

import numpy as np

from corridor.errors import Stop, never
from corridor.safety.cuts.network import DOOR_LAYER, MOST_BLOCKS, NO_DOOR, SFPE_FLOW, Network
from corridor.safety.cuts.search import Cut, Passage, governing_cut, passages_of, passing_time
from corridor.scenario import Scenario, doorways_of
from corridor.scenario.groups import directions_of, latest_start
from corridor.scenario.wording import door_in_sentence, one_line

SFPE_SPEED = 1.19  # m/s, unhindered
_NOTABLE_SHARE = 0.2


@dataclass(frozen=True)
class HandCalculation:
    """The SFPE time of a scenario, the sum in words, and notes on what it leaves out."""

    seconds: float | None
    """None where no hand calculation fits. `text` then says why."""
    text: str
    notes: tuple[str, ...] = ()
    is_sound: bool = False
    """Whether the figure may be advised as a cautious time."""
    between_walls_s: float = 0.0
    """The same time if the cut passes through no door, or else 0."""


def hand_calculation(scenario: Scenario, stop: Stop = never) -> HandCalculation:
    """The time in which the governing cut is passed, with the sum in words."""
    if not scenario.pedestrians:
        return _none("there is no one to count")
    if scenario.ends == "periodic":
        return _none("the corridor is a ring")
    network = Network(scenario)
    if network.free.sum() > MOST_BLOCKS:
        return _none("the walls are too intricate to find the governing cut")
    gaps = network.gaps()
    streams = network.streams(gaps)
    if shut_in := _whole(scenario.pedestrians - sum(stream.people.sum() for stream in streams)):
        return _none(f"there is no way out for {_people_text(shut_in)}")

    cut = governing_cut(gaps, streams, stop)
    passages = passages_of(network, cut)
    people = min(_whole(cut.people), scenario.pedestrians)
    flows, closing = np.array([(passage.flow, passage.closes_at) for passage in passages]).T
    seconds = passing_time(people, flows, closing)
    layers = [round(passage.clear - passage.effective, 4) for passage in passages]
    edges = f"{sum(layers):.2f} m of boundary layers"
    if len(set(layers)) == 1:
        each = f"{layers[0] / 2:.3f}".removesuffix("0")
        edges = f"{2 * len(layers)} × {each} m"
    text = (
        f"SFPE: {_passages_text(passages, scenario)}, less {edges}, has an effective width "
        f"of {sum(passage.effective for passage in passages):.2f} m, so {_people_text(people)} at "
        f"{SFPE_FLOW} persons/(m·s) {'passes' if people == 1 else 'pass'} it in {seconds:,.1f} s"
        f"{_limits_text(passages, scenario, seconds)}."
    )
    doubts, has_door = _doubts(cut, passages, scenario), any(passage.door != NO_DOOR for passage in passages)
    notes = (*doubts, *_notes(scenario, people, seconds))
    return HandCalculation(seconds, text, notes, not doubts, 0.0 if has_door else seconds)


def _none(reason: str) -> HandCalculation:
    return HandCalculation(None, f"SFPE: no hand calculation fits, since {reason}.")


def _whole(people: float) -> int:
    """Round up, which errs on the safe side."""
    return math.ceil(people - 1e-6)


def _people_text(people: int) -> str:
    return "1 person" if people == 1 else f"{people:,} people"


def _passages_text(passages: list[Passage], scenario: Scenario) -> str:
    clear = sum(passage.clear for passage in passages)
    if len(passages) > 1:
        kind = "doors" if all(passage.in_thin_wall for passage in passages) else "openings"
        return f"the cut through {len(passages):,} {kind} of {clear:.2f} m in all"
    (passage,) = passages
    if passage.door != NO_DOOR:
        door = scenario.doors[passage.door]
        name = f" “{one_line(door.name)}”" if door.name else ""
        return f"the {clear:.2f} m {'edge of the exit area' if door.area else 'door'}{name}"
    place = f" at {max(passage.box[0], 0) * scenario.cell_size:.1f} m" if scenario.walls else ""
    return f"the {clear:.2f} m {'door' if passage.in_thin_wall else 'corridor'}{place}"


def _limits_text(passages: list[Passage], scenario: Scenario, seconds: float) -> str:
    """The closing times and flow limits that lengthen the time, as the end of a sentence."""
    limits = []
    for passage in passages:
        name = "" if passage.door == NO_DOOR else door_in_sentence(scenario, passage.door)
        if passage.flow < SFPE_FLOW * passage.effective - 1e-9:
            limits.append(f"{name} passes at most {passage.flow:g} persons/s")
        if passage.closes_at < seconds:
            limits.append(f"{name} closes at {passage.closes_at:g} s")
    return f", given that {' and '.join(limits)}" if limits else ""


def _doubts(cut: Cut, passages: list[Passage], scenario: Scenario) -> list[str]:
    """Why the figure is only a rough guide. A passage with a small part of the flow raises no doubt."""
    notable = _NOTABLE_SHARE * sum(passage.flow for passage in passages)
    halved = [
        each for each in passages if each.effective <= each.clear / 2 + 1e-9 or each.clear < 4 * DOOR_LAYER
    ]
    if sum(passage.flow for passage in halved) > notable:
        return [
            f"That is only a rough guide: the edges would take most of a gap of {halved[0].clear:.2f} m. "
            "We let them take at most half, which is our own convention."
        ]
    askew = [each for each in passages if each.box[0] != each.box[1] and each.box[2] != each.box[3]]
    if sum(passage.flow for passage in askew) > notable:
        return ["That is only a rough guide: the cut runs slantwise between cells, which blur its width."]
    doorways = [doorways_of(scenario)[each.door] for each in passages if each.door != NO_DOOR]
    if cut.gaps["enters_door"].any() or any(doorway.is_obstructed for doorway in doorways):
        return ["That is only a rough guide: a wall obstructs a door, so that its usable width is unclear."]
    return []


def _notes(scenario: Scenario, people: int, seconds: float) -> list[str]:
    """What the hand calculation leaves out in this scenario."""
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
    if latest := latest_start(scenario):
        notes.append(f"The hand calculation leaves out the pre-movement time of up to {latest:g} s.")
    if scenario.outflow < 1:
        notes.append("The hand calculation knows nothing of the limit at the exit (outflow).")
    return notes
