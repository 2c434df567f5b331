"""Scenarios made from another: its walkers in a plain ring, or its floor under the other rule."""

from contextlib import suppress
from typing import Any

import numpy as np

from corridor.errors import InputError
from corridor.scenario.doors import cut_door, doorways, uncut_walls
from corridor.scenario.facts import is_used
from corridor.scenario.geometry import doorways_of, layout_of, wall_mask, walls_from_mask
from corridor.scenario.groups import groups_of
from corridor.scenario.parts import Door, Group
from corridor.scenario.settings import SETTINGS, Scenario, belongs_to, settings_about

MEASURED_GAIT = {"cell_size": 0.43, "step_duration": 0.25, "lane_change": 1}
"""With the walk rule's defaults, the preset `measured-crowd`."""
CALIBRATED_HOPS = {"p": 0.8, "v_max": 4, "cell_size": 0.43, "step_duration": 1.03, "lane_change": 0.7}
"""As in the hop rule's presets with walls."""


def gait_of(scenario: Scenario) -> dict[str, Any]:
    """The settings that say how people walk, to put the same walkers on another floor."""
    return scenario.model_dump(include=set(settings_about("gait")))


def plain_ring(scenario: Scenario) -> Scenario:
    """The same walkers at the same density, in a ring of the same size with nothing in it."""
    groups = [
        {name: value for name, value in _along_lanes(group).items() if SETTINGS[name].topic != "situation"}
        for group in groups_of(scenario)
    ]
    situation = dict.fromkeys(settings_about("situation"))
    return scenario.replace(density=scenario.density, groups=groups if scenario.groups else (), **situation)


def _along_lanes(group: Group, instead_of_exit: str = "right") -> dict[str, Any]:
    """A group's settings, with a direction along the lanes if it heads for an exit."""
    direction = instead_of_exit if group.direction == "exit" else group.direction
    return dict(group) | {"direction": direction}


def doors_that_fit(scenario: Scenario, **changes: Any) -> tuple[Door, ...]:
    """The doors that can stay when some of width, length, cell_size, ends, walls or doors change."""
    layout = layout_of(scenario)._replace(**changes)
    layout = layout._replace(walls=tuple(map(tuple, layout.walls)), doors=tuple(layout.doors))  # type: ignore[arg-type]
    with suppress(InputError):
        doorways(layout)
        return layout.doors
    walls, kept = uncut_walls(layout), []
    taken = np.zeros_like(walls)
    for door in layout.doors:
        with suppress(InputError):
            cut = doorways(layout._replace(doors=(door,)))[0] if door.area else cut_door(layout, walls, door)
            if not taken[cut.index].any():
                taken[cut.index] = True
                kept.append(door)
    return tuple(kept)


def with_rule(scenario: Scenario, rule: str) -> tuple[Scenario, list[str]]:
    """The same floor and people under a rule, with its usual gait; and a sentence for each thing lost."""
    if rule == scenario.rule:
        return scenario, []
    foreign = [name for name in SETTINGS if not belongs_to(rule, name)]
    changes: dict[str, Any] = {name: None for name in Scenario.model_fields if name in foreign}
    changes |= dict.fromkeys(settings_about("gait")) | {"rule": rule}
    groups = [dict(group) for group in scenario.groups]
    lost: list[str] = []
    if rule == "walk":
        changes |= MEASURED_GAIT
    elif scenario.groups or any(is_used(scenario, name) for name in settings_about("situation")):
        floor, groups, lost = _floor_for_hops(scenario)
        changes |= CALIBRATED_HOPS | floor
    if scenario.pre_movement[1]:
        lost.append("The hop rule has no pre-movement times.")
    of_exits = ("exits", "exit_choice")
    if is_used(scenario, "exit_choice") or any(group.get(name) for group in groups for name in of_exits):
        lost.append("The hop rule has no choice of exits, and assigns none to groups.")
    of_gait = [name for name in foreign if name not in of_exits]
    if any(group.get(name) is not None for group in groups for name in of_gait):
        lost.append("The groups' own speeds and starting times were dropped.")
    changes["groups"] = [{k: v for k, v in group.items() if k not in foreign} for group in groups]
    if changes.get("walls"):
        free = scenario.width * scenario.length - sum(wall[2] * wall[3] for wall in changes["walls"])
        changes |= {"start": None, "pedestrians": min(scenario.pedestrians, free)}
    return scenario.replace(**changes), lost


def _floor_for_hops(scenario: Scenario) -> tuple[dict[str, Any], list[dict[str, Any]], list[str]]:
    """Walls with gaps for doors, the groups, and what is lost. A closed room keeps one end's exits."""
    s, mask, lost = scenario, wall_mask(scenario), []
    sides = {doorway.side for doorway in doorways_of(s) if doorway.side}
    end = "left" if "left" in sides and "right" not in sides else "right"
    if end in sides:
        column = mask[:, 0 if end == "left" else -1]
        column[:] = True
        for doorway in doorways_of(s):
            if doorway.side == end:
                column[doorway.exit_index[0] - 1] = False
    if s.doors:
        lost.append("Doors became gaps of whole cells in the walls.")
    if any(door.name or door.closes_at is not None or door.max_flow for door in s.doors):
        lost.append("The doors' names, closing times and flow limits were dropped.")
    if any(doorway.is_exit and doorway.side != end for doorway in doorways_of(s)):
        lost.append(f"The hop rule leaves only by an end, so everyone walks to the {end}.")
    groups = [_along_lanes(group, end) for group in groups_of(s)] if s.groups or end == "left" else []
    floor = {"ends": "open" if s.ends == "closed" else s.ends}
    return floor | ({"walls": walls_from_mask(mask)} if s.doors else {}), groups, lost
