"""Measured points on their own, as the preview of a table shows them."""

from corridor.files.measured import Measured
from ui.views.chart import Axis, Chart, Marking, Panel, Series, round_up

_MOST_DOTS = 3000
_SPEED = "Speed (m/s)"


def measured_chart(data: Measured | None) -> Chart:
    if data is None:
        return Chart([[Panel(Axis("Density", 0, 5.5), Axis(_SPEED, 0, 1.6), note="No points yet")]])
    every = -(-len(data.density) // _MOST_DOTS)
    series = [Series(Marking("dots", "blue", size=6, alpha=0.7), data.density[::every], data.speed[::every])]
    if data.band:
        series.insert(0, Series(Marking("band", "blue", alpha=0.3), data.density, *data.band))
    fastest = (data.band[1] if data.band else data.speed).max()
    x = Axis(f"Density (persons/{data.per.replace('2', '²')})", 0, round_up(1.03 * data.density.max()))
    y = Axis(_SPEED, min(0.0, 1.1 * data.speed.min()), round_up(1.03 * fastest))
    return Chart([[Panel(x, y, series)]])
