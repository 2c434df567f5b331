"""What a report finds out about one scenario, and its rows of text."""

from collections import defaultdict
from functools import partial

from corridor.errors import Stop
from corridor.measure.cost import default_warmup
from corridor.measure.diagram import compute_diagram
from corridor.measure.timeline import Timeline
from corridor.safety.assessment import capacity
from corridor.safety.crowding import crowding_text
from corridor.safety.evacuation import Evacuation
from corridor.safety.outcome import Side
from corridor.safety.service import level_of_service
from corridor.scenario import Group, Scenario, empties, free_cells, groups_of, wording
from corridor.scenario.groups import setting_of
from corridor.scenario.units import real_units
from corridor.scenario.wording import counted, shortened, with_error

Rows = dict[str, str]
"""Texts by their labels."""
_MOST_GROUPS = 8
_EXIT_CHOICES = {"quickest": "quickest, by the walk and the wait", "nearest": "nearest, whatever its queue"}


class Findings:
    """One side of a report: its part of the outcome, with its own run, its diagram and its capacity."""

    def __init__(self, side: Side, name: str, stop: Stop) -> None:
        self.scenario, self.evacuation, self.name = side.scenario, side.evacuation, name
        self.timeline, self.diagram = Timeline(side.scenario), compute_diagram(side.scenario, stop)
        self.moment = self.timeline.at(2 * default_warmup(side.scenario), stop=stop)
        """The start of an evacuation, or else the end of the measuring."""
        self.capacity = capacity(side.scenario, self.diagram.points, stop)


def scenario_rows(s: Scenario) -> Rows:
    """The settings in words."""
    plan = f"from the plan {shortened(s.drawing.source, 60)}" if s.drawing and s.drawing.source else ""
    walls = f"{counted(len(s.walls), 'wall')} as drawn" if s.walls else ""
    size = f"{wording.size_text(s, True)} ({wording.size_text(s)} of {s.cell_size:.3g} m)"
    rows = {
        "Floor": ", ".join(filter(None, (size, wording.ends_text(s), plan or walls, wording.doors_text(s)))),
        "Crowd": f"{s.pedestrians:,} people, {real_units(s).density.text(s.density)}, {s.start} start",
        "Rule": f"{wording.rule_text(s)}, {s.step_duration:.3g} s per step, seed {s.seed}",
    }
    if s.rule == "walk" and s.doors:
        rows["Exit choice"] = _EXIT_CHOICES[s.exit_choice]
    if s.groups:
        rows["Groups"] = _groups_text(s)
    return rows


def _groups_text(s: Scenario) -> str:
    """The groups by how they walk. Those that differ only in where they start are counted together."""
    shares: dict[str, float] = defaultdict(float)
    for group in groups_of(s):
        shares[_way_of_walking(s, group)] += group.share / sum(each.share for each in s.groups)
    parts = [f"{100 * share:.0f} % {text}" for text, share in shares.items()]
    if len(parts) > _MOST_GROUPS:
        parts[_MOST_GROUPS:] = [f"{len(parts) - _MOST_GROUPS} more kinds"]
    return f"{counted(len(s.groups), 'group')}: {'; '.join(parts)}"


def _way_of_walking(s: Scenario, group: Group) -> str:
    own = partial(setting_of, s, group)
    if s.rule == "hop":
        return f"to the {group.direction} (p = {own('p'):g}, v_max = {own('v_max')})"
    goal = f"the {own('exit_choice')} exit" if group.direction == "exit" else f"the {group.direction}"
    if group.exits:
        goal = shortened(" or ".join(group.exits), 80)
    earliest, latest = own("pre_movement")
    start = f", start after {earliest:g} to {latest:g} s" if latest else ""
    return f"to {goal} ({own('free_speed'):g} m/s{start})"


def evacuation_rows(result: Evacuation | None) -> Rows:
    if not result:
        return {}
    times = f"mean {result.mean_s:.1f} s, 95th percentile {result.p95_s:.1f} s, over {result.runs:,} runs"
    return {
        "Clearing time": times,
        "Level of service": f"at its worst {crowding_text(result.crowding)}",
        "Hand calculation": result.sfpe_text,
    }


def capacity_rows(findings: Findings) -> Rows:
    """The capacity, and for a steady flow what the run measured."""
    s, peak, mean = findings.scenario, findings.capacity, findings.moment.averages
    units = real_units(s)
    lanes = free_cells(s) / s.length  # a flow is per free cell
    total = "" if peak.free else f"; {peak.flow * lanes / s.step_duration:.3g} persons/s in all"
    text = f"{units.flow.text(peak.flow)} at {units.density.text(peak.density)}{total}. From {peak.source}."
    rows = {"Free capacity" if peak.free else "Capacity": text}
    if empties(s) or not mean:
        return rows
    speed, area = mean.flow / (mean.density or 1) * units.speed.factor, mean.density / s.cell_size**2
    error = mean.flow_error if mean.settled else 0
    flow = with_error(mean.flow * units.flow.factor, error * units.flow.factor)
    span = f"mean over steps {mean.since:,} to {findings.moment.frame.step:,}"
    span += "" if mean.settled else "; the run has not settled"
    level = f"{level_of_service(area)} on Fruin's scale for walkways"
    return rows | {
        "This run": f"{flow} {units.flow.unit} at {speed:.2f} m/s ({span})",
        "Level of service": f"{level}, at {area:.3g} persons/m² over the whole corridor",
    }
