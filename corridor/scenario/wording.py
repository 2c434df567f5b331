"""A scenario and its results in words, the same in the terminal, the window and exports."""

import math

from corridor.scenario import Scenario


def size_text(scenario: Scenario, si_units: bool = False) -> str:
    s = scenario
    if si_units:
        return f"{s.width * s.cell_size:.4g} × {s.length * s.cell_size:,.6g} m"
    return f"{s.width:,} × {s.length:,} cells"


def rule_text(scenario: Scenario) -> str:
    s = scenario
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
    return tuple(one_line(door.name) or f"Door {number}" for number, door in enumerate(scenario.doors, 1))


def doors_text(scenario: Scenario) -> str:
    """Such as "2 doors of 1 m"; empty if there are none."""
    widths = sorted(door.width_m for door in scenario.doors if not door.area)
    if not widths:
        return ""
    span = f"{widths[0]:.3g}" + (f" to {widths[-1]:.3g}" if widths[-1] > widths[0] else "")
    return f"{len(widths)} {'door' if len(widths) == 1 else 'doors'} of {span} m"


def ends_text(scenario: Scenario) -> str:
    text = f"{scenario.ends} ends"
    if scenario.inflow:
        text += f", chance of entry {scenario.inflow:.3g}"
    if scenario.outflow < 1:
        text += f", chance of exit {scenario.outflow:.3g}"
    return text


def settings_text(scenario: Scenario, si_units: bool = False) -> str:
    """One line: size, crowd, rule and seed."""
    s = scenario
    crowd = f"{s.density / s.cell_size**2:.3g} /m²" if si_units else f"ρ = {s.density:.3g}"
    if si_units and s.width == 1:
        crowd = f"{s.density / s.cell_size:.3g} /m"
    parts = [size_text(s, si_units), f"N = {s.pedestrians:,} ({crowd})", rule_text(s)]
    if s.start != "random":
        parts.append(f"{s.start} start")
    if s.ends == "open":
        parts.append(ends_text(s))
    if s.walls:
        parts.append(f"{len(s.walls):,} wall{'s' * (len(s.walls) > 1)}")
    if s.doors:
        parts.append(doors_text(s))
    if len(s.groups) > 1:
        parts.append(f"{len(s.groups)} groups")
    if s.exit_choice == "nearest":
        parts.append("nearest exit")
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
