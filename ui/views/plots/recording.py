"""The density and speed in a measuring area so far: of a recording, and of the run beside it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from corridor.measure.recordings.measuring import AreaPoints
from corridor.safety.design_curves import DESIGN_CURVES
from ui.views.chart import Axis, Chart, Marking, Panel, Series, round_up

_MOST_DOTS = 1200
_COLOURS = ("blue", "red")


class MeasuredRun(NamedTuple):
    label: str
    points: AreaPoints
    """Those of the whole run, so that the axes keep still."""
    step: int


def recording_chart(runs: Sequence[MeasuredRun]) -> Chart:
    """Speed against density: the flow would hide the speeds of a thin crowd."""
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
    """The points so far, and a diamond for the present one if anyone is in the area."""
    seen, every = run.points.until(run.step), 1 + len(run.points.steps) // _MOST_DOTS
    yield Series(
        Marking("dots", colour, run.label, 5, alpha=0.45), seen.density[::every], seen.speed[::every]
    )
    now = seen.steps == run.step
    yield Series(Marking("dots", colour, size=15, symbol="d"), seen.density[now], seen.speed[now])
