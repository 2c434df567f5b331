"""Every reason not to trust a scenario's times and flows as those of real people."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress

from corridor.errors import Message, Stop, never
from corridor.measure.studies.result import Study
from corridor.model.layout import layout_warnings
from corridor.safety.assessment import free_capacity, rings_of_groups
from corridor.safety.cuts.network import SFPE_FLOW
from corridor.safety.design_curves import DESIGN_CURVES
from corridor.safety.hop_routes import route_faults
from corridor.scenario import Scenario, doorways_of
from corridor.scenario.groups import lone_speed
from corridor.scenario.units import real_units
from corridor.scenario.variation import values_text
from corridor.scenario.wording import door_in_sentence, one_line

FAR_ABOVE = 1.5
"""The multiple of the design capacity from which a scenario gets a warning."""
RUNNING_SPEED = 2.0  # m/s
BODY_SIZES = (0.37, 0.5)
"""The cell sizes in metres at which the walk rule's crowds still behave as they were fitted to."""
NARROWEST_MEASURED = 0.8
"""The narrowest door, in metres, in the experiments that the walk rule is held to."""
_MOST_NAMED = 3

_PRESETS = "the calibrated preset measured-crowd or design-crowd"
_WALK_IN_COMMAND = f"Use the walk rule: build the layout on {_PRESETS}."
_WALK_IN_WINDOW = f"Switch to the walk rule, or start from {_PRESETS}."
_ACROSS_LANES = Message(
    "Routes here run much across the lanes, where the hop rule is too slow: a sidestep takes a whole turn, "
    "so a side door or a corner can take several times as long as it should.",
    _WALK_IN_COMMAND,
    _WALK_IN_WINDOW,
)
_UNUSED_OPENING = Message(
    "Under the hop rule people take the shortest way whatever its queue, so an opening here gets less use "
    "than real people would make of it.",
    _WALK_IN_COMMAND,
    _WALK_IN_WINDOW,
)
_FEW_DETOURS = 0.5
_NO_DETOURS = Message(
    "With so little lane changing people hardly step round each other, so doors and corners pass fewer "
    "than in experiments.",
    "Use --lane-change 1.",
    "Set Lane changing to 1.",
)
_NO_DIRECTIONS = Message(
    "In a closed room the directions of groups do not count: everyone heads for any exit.",
    'To send a group to one, name that door and give the group exits = ["its name"].',
    "To send a group to one, name that door and choose it among the group's exits.",
)

_NOT_CERTIFIED = (
    "Corridor demonstrates and teaches. It is not certified for design, and IMO asks for a parallel update."
)
_NO_PUSHING = (
    "People fill one square cell each, so no crowd is denser than 5.4 persons/m² with cells of 0.43 m, while "
    "real queues at narrow doors reach 7 to 9. Nobody pushes or falls: the model says nothing about crowd "
    "pressure."
)
_OF_RULE = {
    "hop": (
        "Under the hop rule all widths are whole cells, everyone starts at once, and people take the "
        "shortest way whatever its queue. A sidestep takes a whole turn, so ways across the lanes are too "
        "slow.",
        "The hop rule's metres and seconds mean something only once it is calibrated, and only over the "
        "densities that it was fitted to.",
    ),
    "walk": (
        "Under the walk rule doors have their true width, but walls and corridors are whole cells wide. "
        "Everyone knows every exit, and learns at once when one closes. A stair is only an exit with a flow "
        "limit. There is no smoke, and nobody waits for others.",
        "Speeds, time gap and pre-movement times are assumptions. The preset measured-crowd is fitted to "
        "laboratory experiments; design-crowd is slower, as design guides are.",
    ),
}
_SOURCES = (
    "The IMO table is from its source. The other design curves, the SFPE constants and Fruin's levels are "
    "as open-source projects restate them, not from the standards."
)


def model_limits(*scenarios: Scenario) -> list[str]:
    """What the scenarios' rules cannot show, whatever the settings, for a report to state."""
    rules = dict.fromkeys(scenario.rule for scenario in scenarios)
    return [_NOT_CERTIFIED, _NO_PUSHING, *(limit for rule in rules for limit in _OF_RULE[rule]), _SOURCES]


def scenario_warnings(scenario: Scenario, si_units: bool = True, stop: Stop = never) -> list[Message]:
    """Every warning that needs no run: those on the layout, and in real units the `safety_warnings` too."""
    safety = safety_warnings(scenario, stop) if si_units else []
    return [*safety, *map(Message, layout_warnings(scenario))]


def safety_warnings(scenario: Scenario, stop: Stop = never) -> list[Message]:
    """The warnings to show wherever a time or a flow appears in real units. It may simulate for a moment."""
    warnings = list(_unlike_real_crowds(scenario, stop))
    if scenario.rule == "hop":
        warnings += compress((_ACROSS_LANES, _UNUSED_OPENING), route_faults(scenario, stop))
    else:
        warnings += _walk_warnings(scenario)
    if scenario.drawing:
        warnings += [Message(one_line(note.text)) for note in scenario.drawing.notes if note.text.strip()]
    return warnings


def _walk_warnings(s: Scenario) -> Iterator[Message]:
    """Where a scenario lies outside what the walk rule was fitted to, or does other than it seems to."""
    if s.lane_change < _FEW_DETOURS and (s.walls or s.doors):
        yield _NO_DETOURS
    if s.width > 1 and not BODY_SIZES[0] <= s.cell_size <= BODY_SIZES[1]:
        yield Message(
            f"A cell is a body, so cells of {s.cell_size:g} m pack up to {s.cell_size**-2:.1f} persons/m². "
            "The calibrated crowds hold only near their own cell size, about 0.43 m."
        )
    doorways = doorways_of(s)
    # The width does not matter where a door is blocked, or where its own flow limit is tighter.
    widths = {
        index: round(doorways[index].width_m, 2)
        for index, door in enumerate(s.doors)
        if door.closes_at != 0 and (door.max_flow or math.inf) > SFPE_FLOW * doorways[index].width_m
    }
    if narrow := [index for index in widths if widths[index] < NARROWEST_MEASURED]:
        yield Message(
            f"The flow through {_listed(s, narrow)} is not verified: the narrowest measured door is "
            f"{NARROWEST_MEASURED:g} m wide, and the narrowest here {min(widths.values()):g} m."
        )
    if obstructed := [index for index, doorway in enumerate(doorways) if doorway.is_obstructed]:
        yield Message(
            f"A wall stands in the way of {_listed(s, obstructed)}, so not all of the width can be used. "
            "Move the door, or clear the cells before and behind it."
        )
    # Right is the default, so only a group that is sent left shows that directions were meant to count.
    if s.ends == "closed" and any(g.share and g.direction == "left" and not g.exits for g in s.groups):
        yield _NO_DIRECTIONS


def _listed(scenario: Scenario, doors: list[int]) -> str:
    """The first few of some doors by name, such as "Main, door 2, door 5 and 4 more"."""
    names = [door_in_sentence(scenario, index) for index in doors[:_MOST_NAMED]]
    if len(doors) > _MOST_NAMED:
        names.append(f"{len(doors) - _MOST_NAMED} more")
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def _unlike_real_crowds(scenario: Scenario, stop: Stop) -> Iterator[Message]:
    """A warning if the capacity is far above that of real crowds, or else if the free speed is."""
    rings, quantity = rings_of_groups(scenario), real_units(scenario).flow
    flow, unit = free_capacity(scenario, stop).flow * quantity.factor, quantity.unit
    if scenario.width == 1:
        design, basis, preset = DESIGN_CURVES["seyfried"].capacity, "measured in single file", "single-file"
    else:
        design, basis, preset = DESIGN_CURVES["imo"].capacity, "of the design curves", "weidmann"
    if flow > FAR_ABOVE * design:
        finding = f"a capacity of {flow:.3g} {unit}, {flow / design:.1f} times the {design:.2g} {basis}"
    elif (speed := max(map(lone_speed, rings))) > RUNNING_SPEED:
        finding = f"a free speed of {speed:.2g} m/s, which is running"
    else:
        return
    whose = "The settings of the fastest group" if len(rings) > 1 else "These settings"
    for_hops = f"; for the hop rule, the preset {preset}" if scenario.rule == "hop" else ""
    yield Message(f"{whose} imply {finding}. For real crowds, use {_PRESETS}{for_hops}.")


def study_safety_warnings(study: Study, stop: Stop = never) -> list[Message]:
    """The warnings of a finished study: those that hold throughout, and then each other kind once.

    A check may simulate, so only the corners of the study and its highest and lowest result get one.
    """
    plan, results = study.plan, study.headline
    if not study.si_units and not plan.evacuates:
        return []
    row = len(list(plan.vary.values())[-1])
    indices = [int(results.argmax()), int(results.argmin()), 0, row - 1, len(results) - row, len(results) - 1]
    checked = [plan.combinations[index] for index in dict.fromkeys(indices)]
    found = [scenario_warnings(each.scenario, stop=stop) for each in checked]
    throughout = [warning for warning in found[0] if all(warning in others for others in found)]
    by_kind: dict[str, Message] = {}
    for each, warnings in zip(checked, found, strict=True):
        for warning in warnings:
            if warning not in throughout:
                named = replace(warning, cause=f"With {values_text(each.values)}: {warning.cause}")
                by_kind.setdefault(re.sub(r"[\d.,]+", "", warning.cause), named)
    return [*throughout, *by_kind.values()]
