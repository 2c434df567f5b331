"""What the live views are told about the user's choices, and the keys and axes that they share."""

from dataclasses import dataclass

from corridor.measure.single import Point
from corridor.measure.timeline import Timeline
from corridor.scenario import Scenario
from corridor.scenario.units import units_for
from ui.views.chart import Axis, Marking, round_up


@dataclass(frozen=True)
class Focus:
    """What the user has chosen to look at."""

    si_units: bool = False
    lane: int = 0
    first_cell: int = 0
    line: int | None = None
    """The column at whose left edge people are counted."""
    points: tuple[Point, ...] = ()


def speed_key(scenario: Scenario, si_units: bool) -> Marking:
    speed = units_for(scenario, si_units).speed
    top = top_speed(scenario) * speed.factor
    return Marking(
        "ramp",
        "speed",
        "Standing",
        high=f"{top:.3g} {'cell/step' if top == 1 and not si_units else speed.unit}",
    )


def top_speed(scenario: Scenario) -> int:
    return max((group.v_max or scenario.v_max for group in scenario.groups), default=scenario.v_max)


def time_axis(timeline: Timeline, focus: Focus) -> Axis:
    time = units_for(timeline.scenario, focus.si_units).time
    return Axis(time.label, 0, round_up(max(timeline.engine.time, 50) * time.factor))
