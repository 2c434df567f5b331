"""The plots of a floor: the density map and the counts."""

import numpy as np

from corridor.frame import FloorPlan
from corridor.measure.moment import counting_lines
from corridor.measure.watches import map_cells
from corridor.scenario.geometry import wall_mask
from ui.views.chart import WALL, Axis, Chart, Marking, Panel, Series, round_up
from ui.views.plots.inputs import PlotInput

_SHADES = 200


def density_map(run: PlotInput) -> Chart:
    """A map of each cell's mean density over the run so far."""
    plan, units, share = run.moment.frame.plan, run.units, run.moment.notes[-1]
    top = min(round_up(float(share.max())), 1.0)
    walls = wall_mask(run.scenario)[map_cells(plan)]
    shades = np.where(walls, WALL, 1 + np.rint(share / top * (_SHADES - 1))).astype(np.uint8)
    length, width = plan.length * units.length.factor, plan.width * units.length.factor
    corners = np.array([0, length]), np.array([0, width])
    image = Series(Marking("image", "density", size=_SHADES), *corners, shades)
    along = Axis(units.length.label, 0, length)
    across = Axis(f"Across ({units.length.unit})", 0, width, not units.si_units)
    highest = f"{top * units.density.factor:.2g} {units.density.unit}"
    key = Marking("ramp", "density", "Mean density 0", high=highest)
    return Chart([[Panel(along, across, [image], downwards=True, to_scale=True)]], keys=(key,))


def measuring_line(plan: FloorPlan, chosen: int | None) -> int:
    """The column at which people are counted: the chosen one, behind the last wall, or the middle."""
    if chosen is not None:
        return min(chosen, plan.length)
    return max((x + along for x, _, along, _ in plan.walls), default=plan.length // 2)


def counts(run: PlotInput) -> Chart:
    """The flow through the measuring line over time, above the number of people inside."""
    s, units, x = run.scenario, run.units, run.time_axis
    totals = run.moment.history
    steps = np.array([total.step for total in totals])
    lines = counting_lines(s.length)
    which = int(np.argmin(np.abs(lines - measuring_line(run.moment.frame.plan, run.settings.line))))
    times, inside = steps * units.time.factor, np.array([total.people for total in totals], float)
    crossed = np.array([total.crossings[which] for total in totals if total.crossings is not None], float)
    back = np.maximum(np.arange(len(steps)) - 10, 0)[1:]
    rates = (crossed[1:] - crossed[back]) / (times[1:] - times[back])
    unit = "persons/s" if units.si_units else "persons/step"
    title = f"Line at {units.length.text(lines[which])}: {crossed[-1]:,.0f} crossed"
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
        f"{len(run.moment.frame.people):,} {'remaining' if s.ends == 'open' else 'inside'}",
    )
    return Chart([[line], [remaining]])
