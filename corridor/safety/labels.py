"""What differs between two scenarios, in users' words and units."""

from collections.abc import Iterator
from typing import Any

from corridor.scenario import Door, Group, Scenario
from corridor.scenario.engines import SETTINGS
from corridor.scenario.geometry import doorways_of, wall_mask
from corridor.scenario.groups import groups_of, setting_of
from corridor.scenario.settings import settings_of
from corridor.scenario.units import real_units
from corridor.scenario.wording import one_line

_MOST_PARTS, _LONGEST_TITLE = 3, 50
_PHRASES = {
    "rule": "{} rule",
    "update": "{}",
    "p": "p = {:.6g}",
    "v_max": "v_max = {}",
    "free_speed": "free speed {:.6g} m/s",
    "speed_spread": "speed spread {:.6g} m/s",
    "time_gap": "time gap {:.6g} s",
    "pre_movement": "start after {0[0]:g} to {0[1]:g} s",
    "lane_change": "lane changing {:.6g}",
    "exit_choice": "{} exit",
    "ends": "{} ends",
    "inflow": "inflow {:.6g}",
    "outflow": "outflow {:.6g}",
    "start": "{} start",
    "cell_size": "cells of {:.6g} m",
    "step_duration": "steps of {:.6g} s",
}

Phrases = dict[str, str]
"""For each thing that can differ, how it is in one scenario."""


def labels(a: Scenario, b: Scenario, si_units: bool = True) -> tuple[str, str]:
    """Such as "door 1: 1.0 m" and "door 1: 1.6 m". Where much differs, titles that do stand in for it."""
    si_units = si_units or a.cell_size != b.cell_size
    first, second = _phrases(a, b, si_units), _phrases(b, a, si_units)
    differing = [key for key in first if key in second and first[key] != second[key]]
    if not differing:
        return (f"seed {a.seed}", f"seed {b.seed}") if a.seed != b.seed else ("the same settings",) * 2
    titles = _title(a), _title(b)
    if len(differing) > _MOST_PARTS and all(titles) and titles[0] != titles[1]:
        return titles
    more = f" and {len(differing) - _MOST_PARTS} more" if len(differing) > _MOST_PARTS else ""
    label_a, label_b = (", ".join(own[key] for key in differing[:_MOST_PARTS]) for own in (first, second))
    return label_a + more, label_b + more


def _title(scenario: Scenario) -> str:
    title = one_line(scenario.title)
    return title if len(title) <= _LONGEST_TITLE else f"{title[: _LONGEST_TITLE - 1]}…"


def _phrases(s: Scenario, other: Scenario, si_units: bool) -> Phrases:
    """The most telling come first."""
    phrases = {"rule": _phrase("rule", s.rule), **dict(_doors(s, other)), "crowd": _crowd(s, other, si_units)}
    if s.width != other.width:
        phrases["width"] = f"{s.width * s.cell_size:,.6g} m wide" if si_units else f"W = {s.width:,}"
    if s.length != other.length:
        phrases["length"] = f"{s.length * s.cell_size:,.6g} m long" if si_units else f"L = {s.length:,}"
    if set(s.walls) != set(other.walls):
        phrases["walls"] = _walls(s, other)
    phrases |= _groups(s, other)
    # Two rules differ in their whole gait, and their names say so.
    names = [name for name in _PHRASES if s.rule == other.rule or SETTINGS[name].topic != "gait"]
    phrases |= {name: _phrase(name, getattr(s, name)) for name in names}
    phrases["l_max"] = f"l_max = {s.l_max}" if s.l_max else "no l_max"
    return phrases


def _phrase(name: str, value: Any) -> str:
    return _PHRASES[name].format(value)


def _counted(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'s' * (count != 1)}"


def _crowd(s: Scenario, other: Scenario, si_units: bool) -> str:
    """A density where both are given by one, since the number of people then follows from the size."""
    if any("pedestrians" in settings_of(each) for each in (s, other)):
        return "1 person" if s.pedestrians == 1 else f"{s.pedestrians:,} people"
    if s.density == other.density:
        return ""
    density = real_units(s).density
    return f"{s.density * density.factor:.4g} {density.unit}" if si_units else f"ρ = {s.density:.6g}"


def _doors(s: Scenario, other: Scenario) -> Iterator[tuple[str, str]]:
    if s.rule != other.rule:
        return  # the hop rule's doors are gaps in its walls
    if len(s.doors) != len(other.doors):
        exits = sum(doorway.is_exit for doorway in doorways_of(s))
        yield "exits", _counted(exits, "exit")
        yield "doors", _counted(len(s.doors) - exits, "inner door")
        return
    for number, (door, twin) in enumerate(zip(s.doors, other.doors, strict=True), 1):
        width = f": {round(door.width_m, 4)} m" if door.width_m != twin.width_m else ""
        moved = _place(door, s) != _place(twin, other)
        place = f" at ({(door.x + 0.5) * s.cell_size:.1f}, {(door.lane + 0.5) * s.cell_size:.1f}) m"
        yield f"door {number}", f"door {number}{width}{place if moved else ''}"


def _place(door: Door, s: Scenario) -> tuple[int | str, int | str]:
    """An exit that went with its wall, when the floor was resized, has not moved."""
    return "end" if door.x == s.length else door.x, "side" if door.lane == s.width else door.lane


def _walls(s: Scenario, other: Scenario) -> str:
    """The first of some descriptions that tells the two sets of walls apart."""
    if not s.walls:
        return "no walls"
    narrowest, others = (int((~wall_mask(each)).sum(axis=0).min()) for each in (s, other))
    if other.walls and narrowest and others and narrowest != others:
        return f"{narrowest * s.cell_size:.2f} m opening"
    if len(s.walls) != len(other.walls):
        return _counted(len(s.walls), "wall")
    return f"wall {_rectangle(min(set(s.walls) - set(other.walls), default=s.walls[0]), s)}"


def _rectangle(rectangle: tuple[int, int, int, int], s: Scenario) -> str:
    x, lane, along, across = (cells * s.cell_size for cells in rectangle)
    return f"of {along:.1f} × {across:.1f} m at ({x:.1f}, {lane:.1f}) m"


def _groups(s: Scenario, other: Scenario) -> Phrases:
    groups = groups_of(s)
    if len(groups) != len(groups_of(other)):
        return {"groups": _counted(len(groups), "group")}
    phrases = {}
    for number, (group, twin) in enumerate(zip(groups, groups_of(other), strict=True), 1):
        prefix = f"group {number}: " if len(groups) > 1 else ""
        for name in Group.model_fields:
            if name == "share" or getattr(group, name) != getattr(twin, name):
                phrases[f"group {number} {name}"] = prefix + _group_phrase(s, group, name)
    if len(groups) == 2:
        del phrases["group 1 share"]  # the rest of the second's
    return phrases


def _group_phrase(s: Scenario, group: Group, name: str) -> str:
    if name == "share":
        return f"{100 * group.share / sum(each.share for each in groups_of(s)):.4g} %"
    if name == "direction":
        return f"to the {group.direction}"
    if name == "area":
        return f"starting area {_rectangle(group.area, s)}" if group.area else "starting anywhere"
    if name == "areas":
        return _counted(len(group.areas), "starting area")
    if name == "exits":
        return f"by {one_line(' or '.join(group.exits))}" if group.exits else "by any exit"
    return _phrase(name, setting_of(s, group, name))
