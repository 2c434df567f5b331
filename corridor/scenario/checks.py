"""Which engine a scenario needs, whether its settings go together, and the words for a refusal."""

import reprlib
from collections import Counter
from collections.abc import Mapping
from typing import Any

from corridor.errors import InputError, suggestion
from corridor.scenario.facts import ENGINES_OF_RULE, facts_in, is_used
from corridor.scenario.geometry import doorways_of
from corridor.scenario.parts import LATEST_S, MAX_CELLS, SPREADS_CUT, Door, Drawing, Group, PlanNote

_TABLES: dict[str, Any] = {"groups": Group, "doors": Door, "drawing": Drawing, "notes": PlanNote}
MAX_WALK_CELLS = 4_000_000
WALK_ONLY_VALUES = {"ends": "closed", "direction": "exit"}
OPEN_ENDS_ONLY = ("inflow", "outflow")
_HARMLESS_AT_DEFAULT = ("update", "doors", "exits")  # either rule is shuffled, and may have no doors


def _unread_by(scenario: Any, engine: str) -> list[str]:
    """The settings in use that an engine would ignore."""
    settings = facts_in(scenario.__class__).items()
    return [name for name, facts in settings if engine not in facts.engines and is_used(scenario, name)]


def engine_of(scenario: Any) -> str:
    """The simplest engine of the scenario's rule that reads every setting in use."""
    return next(engine for engine in ENGINES_OF_RULE[scenario.rule] if not _unread_by(scenario, engine))


def check_settings(scenario: Any) -> None:
    """Refuse a scenario whose settings, each valid alone, do not go together."""
    parts = [("", scenario), *(("groups: ", group) for group in scenario.groups)]
    for prefix, part in parts:
        _check_rule(scenario, part, prefix)
    _check_size(scenario)
    _check_combination(scenario)
    for prefix, part in parts:
        _check_walkers(scenario, part, prefix)
    _check_door_names(scenario)


def _check_rule(scenario: Any, part: Any, prefix: str) -> None:
    """Refuse what belongs to the other rule, in the scenario or in one of its groups."""
    rule, other = scenario.rule, "walk" if scenario.rule == "hop" else "hop"
    for name, value in WALK_ONLY_VALUES.items():
        if rule == "hop" and getattr(part, name, None) == value:
            raise InputError(f"{prefix}{name} = {value} needs rule = walk.")
    settings = facts_in(Group) | facts_in(scenario.__class__)
    for name, facts in settings.items():
        given = name in part.model_fields_set and getattr(part, name) is not None
        if given and not facts.belongs_to(rule) and (name not in _HARMLESS_AT_DEFAULT or is_used(part, name)):
            raise InputError(
                f"{prefix}{name} belongs to the {other} rule, not to the {rule} rule. "
                f"Leave it out, or set rule = {other}."
            )


def _check_size(s: Any) -> None:
    most, whose = (MAX_WALK_CELLS, " of the walk rule") if s.rule == "walk" else (MAX_CELLS, "")
    if s.width * s.length > most:
        raise InputError(f"width × length is {s.width * s.length:,} cells; the limit{whose} is {most:,}.")
    rectangles = [("walls", wall) for wall in s.walls]
    rectangles += [("groups: area", area) for group in s.groups for area in group.rectangles]
    for name, (x, lane, along, across) in rectangles:
        if not (0 <= x < x + along <= s.length and 0 <= lane < lane + across <= s.width):
            raise InputError(
                f"{name} {[x, lane, along, across]} must be [x, lane, cells along, lanes across], "
                f"at least one cell, inside length {s.length} and width {s.width}."
            )


def _check_combination(s: Any) -> None:
    if s.l_max is not None and (s.update != "shuffled" or s.v_max != 1):
        raise InputError("l_max needs update = shuffled and v_max = 1. Change those, or leave l_max out.")
    for name in OPEN_ENDS_ONLY:
        if s.ends != "open" and is_used(s, name):
            raise InputError(f"{name} needs ends = open.")
    if s.groups and not any(group.share for group in s.groups):
        raise InputError("groups: at least one share must be above 0.")
    if s.start != "random" and (s.walls or any(group.rectangles for group in s.groups)):
        raise InputError(
            f"start = {s.start} cannot be combined with walls or the areas of groups. Use random."
        )
    for_floor, for_lanes = _unread_by(s, "lanes"), _unread_by(s, "floor")
    if s.rule == "hop" and for_floor and for_lanes:  # neither of the rule's two engines reads them all
        name, others = for_lanes[0], ", ".join("open ends" if each == "ends" else each for each in for_floor)
        raise InputError(
            f"{name} = {getattr(s, name)} cannot be combined with {others}. Leave {name} at its default."
        )


def _check_door_names(scenario: Any) -> None:
    """Refuse doors that do not fit, two of one name, and a group's exits that are no exits."""
    names = [door.name for door in scenario.doors]
    if twice := [name for name, count in Counter(names).items() if name and count > 1]:
        raise InputError(f"doors: two doors are named {twice[0]!r}. Give each its own name.")
    doorways = doorways_of(scenario)
    exits = [name for name, doorway in zip(names, doorways, strict=True) if name and doorway.is_exit]
    for number, group in enumerate(scenario.groups, 1):
        for name in group.exits:
            if name in exits:
                continue
            remedy = suggestion(name, exits) if exits else "Give the exit that name."
            fault = f"no door has that name. {remedy}"
            if name and name in names:
                fault = "that is an inner door. Name an exit, or give that door exit = true."
            raise InputError(f"groups: group {number} uses the exit {name!r}, but {fault}")


def _check_walkers(scenario: Any, part: Any, prefix: str) -> None:
    """Check the starting times and speeds of the scenario, or of one of its groups."""
    earliest, latest = part.pre_movement or (0, 0)
    if not 0 <= earliest <= latest <= LATEST_S:
        raise InputError(
            f"{prefix}pre_movement must be [earliest, latest], in that order and from 0 to "
            f"{LATEST_S:,} seconds, not [{earliest:g}, {latest:g}]."
        )
    speed = part.free_speed or scenario.free_speed
    spread = scenario.speed_spread if part.speed_spread is None else part.speed_spread
    if SPREADS_CUT * spread >= speed:
        raise InputError(
            f"{prefix}speed_spread {spread:g} is too wide for free_speed {speed:g}: the slowest would not "
            f"move. Keep it below {speed / SPREADS_CUT:g}."
        )


def explain(error: Mapping[str, Any], scenario_class: Any) -> str:
    """Word one of pydantic's errors for the user."""
    path = [part for part in error["loc"] if isinstance(part, str)]
    name, found = ": ".join(path), reprlib.repr(error["input"])
    if len(path) > 1 and path[0] in ("doors", "groups") and error["type"] != "missing":
        found += f" ({path[0].removesuffix('s')} {error['loc'][1] + 1})"
    model = _TABLES[path[-2]] if len(path) > 1 else scenario_class
    if error["type"] == "extra_forbidden":
        return f"Unknown setting {name!r}. {suggestion(path[-1], model.model_fields)}"
    if path and path[-1] in ("walls", "area", "areas") and error["loc"][-1] not in ("walls", "areas"):
        return f"{name}: a rectangle is four whole numbers [x, lane, cells along, lanes across], not {found}."
    if path and path[-1] == "pre_movement":
        return f"{name} must be two numbers [earliest, latest] in seconds, not {found}."
    if error["type"] == "too_long":
        return f"{name} has too many entries; the limit is {error['ctx']['max_length']:,}."
    if error["type"] == "missing":
        return f"{name} is missing from {found}."
    wanted = error["msg"].removeprefix("Input ").removeprefix("Value error, ").split(", unable")[0]
    if error["type"] in ("greater_than_equal", "less_than_equal"):
        low, high = facts_in(model)[path[-1]].limits
        wanted = f"must be at least {low:,}" if high is None else f"must be from {low:,} to {high:,}"
    elif error["type"] == "tuple_type":
        wanted = "must be a list"
    elif error["type"] == "model_type":
        wanted = f"must be tables of {', '.join(_TABLES[path[-1]].model_fields)}"
    return f"{name} {wanted[0].lower()}{wanted[1:]}, not {found}."
