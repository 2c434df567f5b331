"""A scenario and its results in words, the same in the terminal, the window and exports."""

import math
from typing import Any

from pydantic import BaseModel

from corridor.scenario import Scenario
from corridor.scenario.facts import is_used
from corridor.scenario.settings import facts_of

_WORDED_HERE = {
    *("width", "length", "density", "pedestrians", "seed", "title", "cell_size", "step_duration", "drawing"),
    *("rule", "p", "v_max", "update", "l_max", "free_speed", "speed_spread", "time_gap", "lane_change"),
    *("pre_movement", "ends", "inflow", "outflow", "walls", "doors", "groups"),
}
"""The settings that `settings_text` words in its own way, or leaves out. Any other gets its `phrase`."""
_MOST_LIMITS = 3


def phrase(part: BaseModel, name: str, value: Any) -> str:
    """The value of a setting of a scenario, a group or a door in a few words, such as "time gap 0.9 s"."""
    facts, label = facts_of(part, name), str(type(part).model_fields[name].title).lower()
    if value is None:
        return f"no {label}"
    if facts.phrase:
        return facts.phrase.format(value)
    text = f"{value:.6g}" if isinstance(value, float) else value
    return f"{label} {text} {facts.unit}".strip()


def counted(count: int, noun: str) -> str:
    """Such as "no doors", "1 door" or "2 doors"."""
    plural = "" if count == 1 else "s"
    return f"{count:,} {noun}{plural}" if count else f"no {noun}s"


def size_text(s: Scenario, si_units: bool = False) -> str:
    if si_units:
        return f"{s.width * s.cell_size:.4g} × {s.length * s.cell_size:,.6g} m"
    return f"{s.width:,} × {s.length:,} cells"


def rule_text(s: Scenario) -> str:
    """How people walk, and when they start."""
    if s.rule == "walk":
        spread = f" ± {s.speed_spread:.3g}" if s.speed_spread else ""
        parts = [f"walking at {s.free_speed:.3g}{spread} m/s", f"time gap {s.time_gap:.3g} s"]
    else:
        parts = [s.update, f"p = {s.p:.4g}", f"v_max = {s.v_max}"]
    if s.l_max:
        parts.append(f"l_max = {s.l_max}")
    if s.lane_change:
        parts.append(f"lane changing {s.lane_change:.3g}")
    if s.pre_movement[1]:
        parts.append("start after {:g} to {:g} s".format(*s.pre_movement))
    return ", ".join(parts)


def door_names(scenario: Scenario) -> tuple[str, ...]:
    """What results call each door: its name, or else its number, as in "Door 3"."""
    names = [one_line(door.name) for door in scenario.doors]
    numbered = (f"Door {number}" for number in range(1, len(names) + 1))
    spare = (f"{text} (unnamed)" if text in names else text for text in numbered)
    return tuple(name or text for name, text in zip(names, spare, strict=True))


def door_in_sentence(scenario: Scenario, index: int) -> str:
    """A door's name, or else "door 3". `index` counts from 0."""
    return one_line(scenario.doors[index].name) or f"door {index + 1}"


def doors_text(scenario: Scenario) -> str:
    """Such as "2 doors of 1 m, Main closes at 20 s"; empty if there are none."""
    parts = []
    if widths := sorted(door.width_m for door in scenario.doors if not door.area):
        span = f"{widths[0]:.3g}" + (f" to {widths[-1]:.3g}" if widths[-1] > widths[0] else "")
        parts.append(f"{counted(len(widths), 'door')} of {span} m")
    if areas := len(scenario.doors) - len(widths):
        parts.append(counted(areas, "exit area"))
    limits = []
    for index, door in enumerate(scenario.doors):
        name = shortened(door_in_sentence(scenario, index), 30)
        if door.closes_at == 0:
            limits.append(f"{name} blocked")
        elif door.closes_at:
            limits.append(f"{name} {phrase(door, 'closes_at', door.closes_at)}")
        if door.max_flow:
            limits.append(f"{name} {phrase(door, 'max_flow', door.max_flow)}")
    if len(limits) > _MOST_LIMITS:
        limits = [f"{len(limits)} closing times and flow limits"]
    return ", ".join(parts + limits)


def ends_text(scenario: Scenario) -> str:
    text = f"{scenario.ends} ends"
    if scenario.inflow:
        text += f", chance of entry {scenario.inflow:.3g}"
    if scenario.outflow < 1:
        text += f", chance of exit {scenario.outflow:.3g}"
    return text


def settings_text(s: Scenario, si_units: bool = False) -> str:
    """One line: size, crowd, rule and seed."""
    crowd = f"{s.density / s.cell_size**2:.3g} /m²" if si_units else f"ρ = {s.density:.3g}"
    if si_units and s.width == 1:
        crowd = f"{s.density / s.cell_size:.3g} /m"
    parts = [size_text(s, si_units), f"N = {s.pedestrians:,} ({crowd})", rule_text(s)]
    others = [name for name, _ in s if name not in _WORDED_HERE and is_used(s, name)]
    parts += [phrase(s, name, getattr(s, name)) for name in others]
    if s.ends == "open":
        parts.append(ends_text(s))
    if s.walls:
        parts.append(counted(len(s.walls), "wall"))
    if s.doors:
        parts.append(doors_text(s))
    if len(s.groups) > 1:
        parts.append(f"{len(s.groups)} groups")
    if si_units:
        parts.append(f"cell {s.cell_size:.3g} m, step {s.step_duration:.3g} s")
    return " · ".join([*parts, f"seed {s.seed}"])


def with_error(value: float, error: float) -> str:
    """A value to as many decimals as its error warrants."""
    if not error > 0:
        return f"{value:.4f}"
    decimals = min(max(1 - math.floor(math.log10(error * 5)), 2), 7)
    return f"{value:.{decimals}f} ± {error:.{decimals}f}"


def one_line(text: str) -> str:
    """Users' text without line breaks or control characters."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def shortened(text: str, most: int) -> str:
    """Users' text on one line, cut to `most` characters."""
    line = one_line(text)
    return line if len(line) <= most else f"{line[: most - 1]}…"
