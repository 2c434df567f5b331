"""The plots of a floor: the density map and the counts."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from corridor.frame import FloorPlan
from corridor.measure.moment import counting_lines
from corridor.measure.watches import map_cells
from corridor.scenario import wall_mask
from corridor.scenario.units import units_for
from ui.views.chart import Axis, Chart, Marking, Panel, Series, round_up, shaded
from ui.views.plots.inputs import PlotInput


def floor_map(plan: FloorPlan, shares: NDArray, walls: NDArray, si_units: bool, note: str = "") -> Panel:
    """A map of the floor with its doors, shaded by a share from 0 to 1 for each place."""
    length = units_for(plan, si_units).length
    x = Axis(length.label, 0, plan.length * length.factor)
    y = Axis(f"Across ({length.unit})", 0, plan.width * length.factor, whole=not si_units)
    image = shaded(shares, np.array([0, x.high]), np.array([0, y.high]), walls)
    return Panel(x, y, [image, *_door_lines(plan, length.factor)], note=note, downwards=True, to_scale=True)


def _door_lines(plan: FloorPlan, cell_size: float) -> Iterator[Series]:
    """Each door as a line, and each exit area as its outline."""
    for door in plan.doors:
        if door.area:
            left, top, along, across = door.area
            x, lane = left + along * np.array([0, 1, 1, 0, 0]), top + across * np.array([0, 0, 1, 1, 0])
        else:
            direction = np.array([door.slant, 1] if door.spans_lanes else [1, door.slant])
            dx, dlane = np.outer(direction / np.hypot(*direction), [-door.width / 2, door.width / 2])
            x, lane = door.x + dx, door.lane + dlane
        colour, label = ("green", "Door") if door.closes_at is None else ("red", "Blocked door")
        yield Series(Marking("line", colour, label, 3 if door.area else 7), x * cell_size, lane * cell_size)


def density_map(run: PlotInput) -> Chart:
    """A map of each cell's mean density over the run so far."""
    plan, density, share = run.moment.frame.plan, run.units.density, run.moment.notes[-1]
    top = min(round_up(float(share.max())), 1.0)
    panel = floor_map(plan, share / top, wall_mask(run.scenario)[map_cells(plan)], run.settings.si_units)
    key = Marking("ramp", "density", "Mean density 0", high=f"{top * density.factor:.2g} {density.unit}")
    return Chart([[panel]], keys=(key,))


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
