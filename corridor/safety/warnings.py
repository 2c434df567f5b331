"""Every reason not to trust a scenario's times and flows as those of real people."""

from corridor.errors import Message, Stop, never
from corridor.model.layout import layout_warnings
from corridor.safety.assessment import free_capacity, rings_of_groups
from corridor.safety.design_curves import DESIGN_CURVES
from corridor.safety.hop_routes import route_faults
from corridor.scenario import Scenario
from corridor.scenario.geometry import doorways_of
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


def scenario_warnings(scenario: Scenario, si_units: bool = True, stop: Stop = never) -> list[Message]:
    """Every warning that needs no run: those on the layout, and in real units the `safety_warnings` too."""
    safety = safety_warnings(scenario, stop) if si_units else []
    return [*safety, *map(Message, layout_warnings(scenario))]


def safety_warnings(scenario: Scenario, stop: Stop = never) -> list[Message]:
    """The warnings to show wherever a time or a flow appears in real units. It may simulate for a moment."""
    warnings = [_too_much_flow(scenario, stop) or _too_much_speed(scenario)]
    if scenario.rule == "hop":
        faults = route_faults(scenario, stop)
        warnings.append(_ACROSS_LANES if faults.across_lanes else None)
        warnings.append(_UNUSED_OPENING if faults.unused_opening else None)
    else:
        if scenario.lane_change < _FEW_DETOURS and (scenario.walls or scenario.doors):
            warnings.append(_NO_DETOURS)
        checks = (_unlike_a_body, _narrow_doors, _obstructed_doors, _ignored_directions)
        warnings += [check(scenario) for check in checks]
    if scenario.drawing:
        warnings += [Message(one_line(note.text)) for note in scenario.drawing.notes if note.text.strip()]
    return [warning for warning in warnings if warning]


def _unlike_a_body(scenario: Scenario) -> Message | None:
    size = scenario.cell_size
    if scenario.width == 1 or BODY_SIZES[0] <= size <= BODY_SIZES[1]:
        return None
    effect = "quick" if size < BODY_SIZES[0] else "slow"
    return Message(
        f"A cell is a body, so cells of {size:g} m pack up to {size**-2:.1f} persons/m² and make doors too "
        f"{effect}. The calibrated crowds hold only near their own cell size, about 0.43 m."
    )


def _narrow_doors(scenario: Scenario) -> Message | None:
    narrow = {
        index: door.width_m
        for index, door in enumerate(scenario.doors)
        if round(door.width_m, 2) < NARROWEST_MEASURED and door.closes_at != 0
    }
    if not narrow:
        return None
    width = f"{min(narrow.values()):.2f} m" + (" and up" if len(set(narrow.values())) > 1 else "")
    return Message(
        f"The flow through {_listed(scenario, list(narrow))} ({width}) is not verified: the model is held "
        f"to measured doors of {NARROWEST_MEASURED:g} m and more."
    )


def _obstructed_doors(scenario: Scenario) -> Message | None:
    obstructed = [index for index, doorway in enumerate(doorways_of(scenario)) if doorway.is_obstructed]
    if not obstructed:
        return None
    return Message(
        f"A wall stands in the way of {_listed(scenario, obstructed)}, so not all of the width can be used. "
        "Move the door along its wall, or clear the cells before and behind it."
    )


def _listed(scenario: Scenario, doors: list[int]) -> str:
    """The first few of some doors by name, such as "Main, door 2, door 5 and 4 more"."""
    names = [door_in_sentence(scenario, index) for index in doors[:_MOST_NAMED]]
    if len(doors) > _MOST_NAMED:
        names.append(f"{len(doors) - _MOST_NAMED} more")
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def _ignored_directions(scenario: Scenario) -> Message | None:
    """Right is the default, so only a group that is sent left shows that directions were meant to count."""
    sent_left = [group for group in scenario.groups if group.share and group.direction == "left"]
    if scenario.ends != "closed" or all(group.exits for group in sent_left):
        return None
    return Message(
        "In a closed room the directions of groups do not count: everyone heads for any exit.",
        'To send a group to one, name that door and give the group exits = ["its name"].',
        "To send a group to one, name that door and choose it among the group's exits.",
    )


def _too_much_flow(scenario: Scenario, stop: Stop) -> Message | None:
    found = free_capacity(scenario, stop)
    if scenario.width == 1:
        flow, unit, design = found.persons_per_s, "persons/s", DESIGN_CURVES["seyfried"].capacity
        basis = "measured in single file"
    else:
        flow, unit, design = found.flow_per_m_s, "persons/(m·s)", DESIGN_CURVES["imo"].capacity
        basis = "of the design curves"
    if flow <= FAR_ABOVE * design:
        return None
    finding = f"a capacity of {flow:.3g} {unit}, {flow / design:.1f} times the {design:.2g} {basis}"
    return _unlike_real_crowds(scenario, finding)


def _too_much_speed(scenario: Scenario) -> Message | None:
    speed = max(map(_free_speed, rings_of_groups(scenario)))
    if speed <= RUNNING_SPEED:
        return None
    return _unlike_real_crowds(scenario, f"a free speed of {speed:.2g} m/s, which is running")


def _free_speed(ring: Scenario) -> float:
    """In m/s."""
    if ring.rule == "walk":
        return ring.free_speed
    return ring.p * ring.v_max * ring.cell_size / ring.step_duration


def _unlike_real_crowds(scenario: Scenario, finding: str) -> Message:
    whose = "The settings of the fastest group" if len(rings_of_groups(scenario)) > 1 else "These settings"
    calibrated = "single-file" if scenario.width == 1 else "weidmann"
    for_hops = f"; for the hop rule, the preset {calibrated}" if scenario.rule == "hop" else ""
    return Message(f"{whose} imply {finding}. For real crowds, use {_PRESETS}{for_hops}.")
