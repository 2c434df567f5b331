"""Charts of measured data: the points of a recording or a table, and people's paths."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from corridor.files.measured import Measured
from corridor.files.trajectories.tracks import Rows
from corridor.measure.recordings.recorded_run import AreaPoints
from corridor.safety.design_curves import DESIGN_CURVES
from ui.views.chart import Axis, Chart, Marking, Panel, Series, round_up

_MOST_DOTS = 1200
_MOST_PATH_POINTS = 20_000
_COLOURS = ("blue", "red")


class MeasuredRun(NamedTuple):
    """A run's points, of which those up to `step` are drawn."""

    label: str
    points: AreaPoints
    """Those of the whole run, so that the axes keep still."""
    step: int


def recording_chart(runs: Sequence[MeasuredRun]) -> Chart:
    """Plot speed against density, since the flow would hide the speeds of a thin crowd."""
    densest = max(run.points.density.max(initial=0) for run in runs)
    fastest = max(run.points.speed.max(initial=0) for run in runs)
    x = Axis("Density (persons/m²)", 0, round_up(max(1.05 * densest, 2)))
    y = Axis("Speed (m/s)", 0, round_up(max(1.03 * fastest, 1.5)))
    curve = DESIGN_CURVES["weidmann"]
    density = np.linspace(1e-3, min(curve.high, x.high), 101)
    reference = Series(Marking("line", "muted", curve.label, 1.4, "dashed"), density, curve.speed(density))
    clouds, latest = zip(*map(_dots, runs, _COLOURS), strict=True)
    return Chart([[Panel(x, y, [*clouds, reference, *latest])]])


def _dots(run: MeasuredRun, colour: str) -> Iterator[Series]:
    """Yield the points so far, and a diamond for the present one if anyone is in the area."""
    seen, every = run.points.until(run.step), 1 + len(run.points.steps) // _MOST_DOTS
    cloud = Marking("dots", colour, run.label, 5, alpha=0.45)
    yield Series(cloud, seen.density[::every], seen.speed[::every])
    now = seen.steps == run.step
    yield Series(Marking("dots", colour, size=15, symbol="d"), seen.density[now], seen.speed[now])


def points_chart(data: Measured | None) -> Chart:
    """Plot a table's points on their own."""
    if data is None:
        return Chart([[Panel(Axis("Density", 0, 5.5), Axis("Speed (m/s)", 0, 1.6), note="No points yet")]])
    every = 1 + len(data.density) // _MOST_DOTS
    series = [Series(Marking("dots", "blue", size=6, alpha=0.7), data.density[::every], data.speed[::every])]
    if data.band:
        series.insert(0, Series(Marking("band", "blue", alpha=0.3), data.density, *data.band))
    fastest = (data.band[1] if data.band else data.speed).max()
    x = Axis(f"Density (persons/{data.per.replace('2', '²')})", 0, round_up(1.03 * data.density.max()))
    y = Axis("Speed (m/s)", min(0.0, 1.1 * data.speed.min()), round_up(1.03 * fastest))
    return Chart([[Panel(x, y, series)]])


def paths_chart(rows: Rows | None, unit: str) -> Chart:
    """Draw people's paths to scale, in the file's own axes. `rows` are by person and time."""
    if rows is None:
        return Chart([[Panel(Axis("x", 0, 1), Axis("y", 0, 1), note="No paths yet")]])
    every = 1 + len(rows.id) // _MOST_PATH_POINTS
    breaks = np.flatnonzero(np.diff(rows.id[::every])) + 1
    x, y = (np.insert(values[::every], breaks, np.nan) for values in (rows.x, rows.y))
    paths = Series(Marking("line", "blue", size=1.3, alpha=0.8 if len(breaks) < 30 else 0.25), x, y)
    longest = max(np.ptp(rows.x), np.ptp(rows.y)) or 1.0

    def axis(name: str, values: np.ndarray) -> Axis:
        middle, reach = (values.min() + values.max()) / 2, 0.55 * max(np.ptp(values), longest / 3)
        return Axis(f"{name} ({unit})", middle - reach, middle + reach)

    return Chart([[Panel(axis("x", rows.x), axis("y", rows.y), [paths], to_scale=True)]])
