"""What a report finds out about one scenario, and its rows of text."""

from dataclasses import dataclass

from corridor.errors import Stop
from corridor.measure.cost import default_warmup
from corridor.measure.diagram import DiagramData, compute_diagram
from corridor.measure.moment import Moment
from corridor.measure.timeline import Timeline
from corridor.safety.assessment import Capacity, capacity
from corridor.safety.crowding import crowding_text
from corridor.safety.evacuation import Evacuation
from corridor.safety.outcome import Side
from corridor.safety.service import level_of_service
from corridor.scenario import Group, Scenario
from corridor.scenario.groups import groups_of, setting_of
from corridor.scenario.settings import empties
from corridor.scenario.units import real_units
from corridor.scenario.wording import doors_text, ends_text, rule_text, size_text, with_error

Rows = dict[str, str]
"""Texts by their labels."""


@dataclass(frozen=True)
class Findings:
    """One side of a report: its part of the outcome, its own run and its diagram."""

    scenario: Scenario
    name: str
    evacuation: Evacuation | None
    timeline: Timeline
    moment: Moment
    """The start of an evacuation, or else the end of the measuring."""
    diagram: DiagramData
    capacity: Capacity


def investigate(side: Side, name: str, stop: Stop) -> Findings:
    """Add a run, the diagram and the capacity to one side of an outcome."""
    scenario = side.scenario
    timeline, diagram = Timeline(scenario), compute_diagram(scenario, stop=stop)
    moment = timeline.at(2 * default_warmup(scenario), stop=stop)
    peak = capacity(scenario, diagram.points, stop)
    return Findings(scenario, name, side.evacuation, timeline, moment, diagram, peak)


def scenario_rows(s: Scenario) -> Rows:
    walls = f"{len(s.walls):,} wall{'s' * (len(s.walls) > 1)} as drawn" if s.walls else ""
    floor = [
        f"{size_text(s, True)} ({size_text(s)} of {s.cell_size:.3g} m)",
        ends_text(s),
        walls,
        doors_text(s),
    ]
    rows = {
        "Floor": ", ".join(filter(None, floor)),
        "Crowd": f"{s.pedestrians:,} people, {real_units(s).density.text(s.density)}, {s.start} start",
        "Rule": f"{rule_text(s)}, {s.step_duration:.3g} s per step, seed {s.seed}",
    }
    return rows | {"Groups": "; ".join(_group_text(s, group) for group in groups_of(s))} if s.groups else rows


def _group_text(s: Scenario, group: Group) -> str:
    if s.rule == "walk":
        speed, (earliest, latest) = (setting_of(s, group, name) for name in ("free_speed", "pre_movement"))
        gait = f"{speed:g} m/s" + (f", start after {earliest:g} to {latest:g} s" if latest else "")
    else:
        gait = f"p = {setting_of(s, group, 'p'):g}, v_max = {setting_of(s, group, 'v_max')}"
    return (
        f"{100 * group.share / sum(each.share for each in s.groups):.0f} % to the {group.direction} ({gait})"
    )


def evacuation_rows(result: Evacuation) -> Rows:
    times = f"mean {result.mean_s:.1f} s, 95th percentile {result.p95_s:.1f} s, over {result.runs:,} runs"
    return {
        "Clearing time": times,
        "Level of service": f"at its worst {crowding_text(result.crowding)}",
        "Hand calculation": result.sfpe_text,
    }


def capacity_rows(findings: Findings) -> Rows:
    s, peak, mean = findings.scenario, findings.capacity, findings.moment.averages
    units = real_units(s)
    total = "" if peak.free else f"; {peak.persons_per_s:.3g} persons/s in all"
    text = f"{units.flow.text(peak.flow)} at {units.density.text(peak.density)}{total}. From {peak.source}."
    rows = {"Free capacity" if peak.free else "Capacity": text}
    if empties(s) or not mean:
        return rows
    speed, area = mean.flow / (mean.density or 1) * units.speed.factor, mean.density / s.cell_size**2
    flow = with_error(mean.flow * units.flow.factor, mean.flow_error * units.flow.factor * mean.settled)
    span = f"mean over steps {mean.since:,} to {findings.moment.frame.step:,}"
    span += "" if mean.settled else "; the run has not settled"
    level = f"{level_of_service(area)} on Fruin's scale for walkways"
    return rows | {
        "This run": f"{flow} {units.flow.unit} at {speed:.2f} m/s ({span})",
        "Level of service": f"{level}, at {area:.3g} persons/m² over the whole corridor",
    }
