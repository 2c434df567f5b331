"""Every reason not to trust a scenario's times and flows as those of real people."""

from corridor.errors import Message, Stop, never
from corridor.safety.assessment import free_capacity, rings_of_groups
from corridor.safety.design_curves import DESIGN_CURVES
from corridor.safety.hop_routes import route_faults
from corridor.scenario import Scenario

FAR_ABOVE = 1.5
"""The multiple of the design capacity from which a scenario gets a warning."""
RUNNING_SPEED = 2.0  # m/s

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


def safety_warnings(scenario: Scenario, stop: Stop = never) -> list[Message]:
    """To be shown wherever a time or a flow appears in real units. It may simulate for a moment."""
    warnings = [_too_much_flow(scenario, stop) or _too_much_speed(scenario)]
    if scenario.rule == "hop":
        faults = route_faults(scenario, stop)
        warnings.append(_ACROSS_LANES if faults.across_lanes else None)
        warnings.append(_UNUSED_OPENING if faults.unused_opening else None)
    elif scenario.lane_change < _FEW_DETOURS and (scenario.walls or scenario.doors):
        warnings.append(_NO_DETOURS)
    return [warning for warning in warnings if warning]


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
