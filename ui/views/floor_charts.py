"""The plots of the floor model: density map, counts and clearing times."""

import numpy as np

from corridor.measure.timeline import Timeline
from corridor.scenario import Scenario
from corridor.scenario.settings import wall_mask
from corridor.scenario.units import units_for
from ui.views.chart import Axis, Chart, Marking, Panel, Series, round_up
from ui.views.chart_items import WALL
from ui.views.focus import Focus, time_axis


def density_map(timeline: Timeline, focus: Focus) -> Chart:
    s, units = timeline.scenario, units_for(timeline.scenario, focus.si_units)
    some = (slice(None, None, -(-s.width // 1000)), slice(None, None, -(-s.length // 2000)))
    share = timeline.engine.visits[some] / max(timeline.engine.time, 1)  # type: ignore[attr-defined]
    top = min(round_up(float(share.max())), 1.0)
    shades = np.where(wall_mask(s)[some], WALL, 1 + np.rint(share / top * 199)).astype(np.uint8)
    a = units.length.factor
    image = Series(
        Marking("image", "density", size=200), np.array([0, s.length * a]), np.array([0, s.width * a]), shades
    )
    across = Axis(f"Across ({units.length.unit})", 0, s.width * a, not focus.si_units)
    key = Marking(
        "ramp", "density", "Mean density 0", high=f"{top * units.density.factor:.2g} {units.density.unit}"
    )
    return Chart(
        [[Panel(Axis(units.length.label, 0, s.length * a), across, [image], downwards=True)]], keys=(key,)
    )


def measuring_line(scenario: Scenario, chosen: int | None) -> int:
    """The chosen line; or else behind the last wall, or in the middle."""
    if chosen is not None:
        return min(chosen, scenario.length)
    return max((x + along for x, _, along, _ in scenario.walls), default=scenario.length // 2)


def counts(timeline: Timeline, focus: Focus) -> Chart:
    s, units, x = timeline.scenario, units_for(timeline.scenario, focus.si_units), time_axis(timeline, focus)
    steps, totals = timeline.history()
    which = int(np.argmin(np.abs(timeline.lines - measuring_line(s, focus.line))))
    times, inside = steps * units.time.factor, np.array([total.people for total in totals], float)
    crossed = np.array([total.crossings[which] for total in totals if total.crossings is not None], float)
    back = np.maximum(np.arange(len(steps)) - 10, 0)[1:]
    rates = (crossed[1:] - crossed[back]) / (times[1:] - times[back])
    unit = "persons/s" if focus.si_units else "persons/step"
    title = f"Line at {units.length.text(timeline.lines[which])}: {crossed[-1]:,.0f} crossed"
    line = Panel(
        Axis("", x.low, x.high),
        Axis(f"Flow ({unit})", 0, round_up(1.05 * rates.max(initial=0))),
        [Series(Marking("line", "green", "Flow through the line, running mean", 1.6), times[1:], rates)],
        title,
    )
    remaining = Panel(
        x,
        Axis("People", 0, round_up(1.05 * inside.max()), whole=True),
        [Series(Marking("line", "blue", "People in the corridor"), times, inside)],
        f"{timeline.engine.count:,} {'remaining' if s.ends == 'open' else 'inside'}",
    )
    return Chart([[line], [remaining]])
