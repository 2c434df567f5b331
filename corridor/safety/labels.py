"""What differs between two scenarios, in users' words and units."""

from collections.abc import Iterator

from corridor.scenario import Door, Group, Rectangle, Scenario, doorways_of, groups_of, wall_mask
from corridor.scenario.settings import SETTINGS, settings_of
from corridor.scenario.units import real_units
from corridor.scenario.wording import counted, door_in_sentence, phrase, shortened

_MOST_PARTS, _LONGEST_TITLE, _LONGEST_NAME = 3, 50, 30
_WORDED_HERE = {
    *("width", "length", "density", "pedestrians", "walls", "doors", "groups", "seed", "title", "drawing")
}
"""The settings that labels word in their own way, or leave out. Any other gets its `phrase`."""


def labels(a: Scenario, b: Scenario, si_units: bool = True) -> tuple[str, str]:
    """A label for each scenario, such as "door 1: 1.0 m" and "door 1: 1.6 m".

    Where more than three things differ and the titles differ too, the labels are the titles.
    """
    si_units = si_units or a.cell_size != b.cell_size
    first, second = _phrases(a, b, si_units), _phrases(b, a, si_units)
    differing = [key for key in first if key in second and first[key] != second[key]]
    if not differing:
        return (f"seed {a.seed}", f"seed {b.seed}") if a.seed != b.seed else ("the same settings",) * 2
    titles = shortened(a.title, _LONGEST_TITLE), shortened(b.title, _LONGEST_TITLE)
    if len(differing) > _MOST_PARTS and all(titles) and titles[0] != titles[1]:
        return titles
    more = f" and {len(differing) - _MOST_PARTS} more" if len(differing) > _MOST_PARTS else ""
    label_a, label_b = (", ".join(own[key] for key in differing[:_MOST_PARTS]) for own in (first, second))
    return label_a + more, label_b + more


def _phrases(s: Scenario, other: Scenario, si_units: bool) -> dict[str, str]:
    """How `s` is in each thing that can differ from `other`, the most telling first."""
    phrases = {"rule": phrase(s, "rule", s.rule)}
    if s.rule == other.rule:  # the hop rule's doors are gaps in its walls
        phrases.update(_doors(s, other))
    phrases["crowd"] = _crowd(s, other, si_units)
    if s.width != other.width:
        phrases["width"] = f"{s.width * s.cell_size:,.6g} m wide" if si_units else f"W = {s.width:,}"
    if s.length != other.length:
        phrases["length"] = f"{s.length * s.cell_size:,.6g} m long" if si_units else f"L = {s.length:,}"
    if set(s.walls) != set(other.walls):
        phrases["walls"] = _walls(s, other)
    phrases |= _groups(s, other)
    # Two rules differ in their whole gait, and their names say so.
    for name, value in s:
        if name not in _WORDED_HERE and (s.rule == other.rule or SETTINGS[name].topic != "gait"):
            phrases[name] = phrase(s, name, value)
    phrases["l_max"] = f"l_max = {s.l_max}" if s.l_max else "no l_max"
    return phrases


def _crowd(s: Scenario, other: Scenario, si_units: bool) -> str:
    """The number of people; or the density, if both scenarios give their crowd by density."""
    if any("pedestrians" in settings_of(each) for each in (s, other)):
        return "1 person" if s.pedestrians == 1 else f"{s.pedestrians:,} people"
    if s.density == other.density:
        return ""
    density = real_units(s).density
    return f"{s.density * density.factor:.4g} {density.unit}" if si_units else f"ρ = {s.density:.6g}"


def _doors(s: Scenario, other: Scenario) -> Iterator[tuple[str, str]]:
    if len(s.doors) != len(other.doors):
        exits = sum(doorway.is_exit for doorway in doorways_of(s))
        yield "exits", counted(exits, "exit")
        yield "doors", counted(len(s.doors) - exits, "inner door")
        return
    for index, (door, twin) in enumerate(zip(s.doors, other.doors, strict=True)):
        name = door_in_sentence(s, index) if door.name == twin.name else f"door {index + 1}"
        changed = [key for key, value in door if value != getattr(twin, key)]
        details = [_detail(s, door, twin, key) for key in changed if key not in ("x", "lane", "name")]
        text = shortened(name, _LONGEST_NAME) + (f": {', '.join(details)}" if details else "")
        if _place(door, s) != _place(twin, other) and not door.area:
            text += f" at ({(door.x + 0.5) * s.cell_size:.1f}, {(door.lane + 0.5) * s.cell_size:.1f}) m"
        yield f"door {index}", text


def _place(door: Door, s: Scenario) -> tuple[int | str, int | str]:
    """Where a door is, such that an exit which went with its wall on a resize has not moved."""
    return "end" if door.x == s.length else door.x, "side" if door.lane == s.width else door.lane


def _walls(s: Scenario, other: Scenario) -> str:
    """The first of some descriptions that tells the two sets of walls apart."""
    if not s.walls:
        return "no walls"
    narrowest, others = (int((~wall_mask(each)).sum(axis=0).min()) for each in (s, other))
    if other.walls and narrowest and others and narrowest != others:
        return f"{narrowest * s.cell_size:.2f} m opening"
    if len(s.walls) != len(other.walls):
        return counted(len(s.walls), "wall")
    return f"wall {_rectangle(min(set(s.walls) - set(other.walls), default=s.walls[0]), s)}"


def _rectangle(rectangle: Rectangle, s: Scenario) -> str:
    x, lane, along, across = (cells * s.cell_size for cells in rectangle)
    return f"of {along:.1f} × {across:.1f} m at ({x:.1f}, {lane:.1f}) m"


def _groups(s: Scenario, other: Scenario) -> dict[str, str]:
    groups = groups_of(s)
    if len(groups) != len(groups_of(other)):
        return {"groups": counted(len(groups), "group")}
    phrases, everyone = {}, sum(group.share for group in groups)
    # Shares that sum to the crowd are head counts. One room's count then changes no other room's phrase.
    are_counts = len(groups) > 1 and all(
        sum(group.share for group in each.groups) == each.pedestrians for each in (s, other)
    )
    for number, (group, twin) in enumerate(zip(groups, groups_of(other), strict=True), 1):
        prefix = f"group {number}: " if len(groups) > 1 else ""
        share = f"{group.share:g} people" if are_counts else f"{100 * group.share / everyone:.4g} %"
        phrases[f"group {number} share"] = prefix + share
        for name, value in group:
            if name != "share" and value != getattr(twin, name):
                phrases[f"group {number} {name}"] = prefix + _detail(s, group, twin, name)
    if len(groups) == 2 and not are_counts:
        del phrases["group 1 share"]  # the rest of the second's
    return phrases


def _detail(s: Scenario, part: Door | Group, twin: Door | Group, name: str) -> str:
    """How a door or a group is in one setting in which its twin differs."""
    value = getattr(part, name)
    match part, name:
        case Door(), "width_m":
            return f"{round(value, 4)} m"
        case Door(), "exit":
            return "an exit" if value else "an inner door"
        case Door(), "area":
            return f"area {_rectangle(value, s)}" if value else "in a wall"
        case Door(), "closes_at" if not value:
            return "open" if value is None else "blocked"
        case Group(), "area":
            return f"starting area {_rectangle(value, s)}" if value else "starting anywhere"
        case Group(), "areas":
            own = [area for area in value if area not in getattr(twin, name)]
            return f"starting area {_rectangle(own[0], s)}" if own else counted(len(value), "starting area")
        case Group(), "exits":
            return f"by {shortened(' or '.join(value), _LONGEST_TITLE)}" if value else "by any exit"
    return phrase(part, name, getattr(s, name, None) if value is None else value)
