"""The results of many evacuations."""

import numpy as np

from corridor.safety.evacuation import Evacuation
from ui.views.chart import Axis, Chart, Marking, Panel, Series, round_up


def evacuation_chart(result: Evacuation) -> Chart:
    """The distribution of the clearing time, beside the hand calculation."""
    times = np.asarray(result.times_s)
    # Times are whole steps, so bins are whole multiples of their spacing.
    spacing = float(np.diff(np.unique(times)).min(initial=max(np.ptp(times), 1.0)))
    size = spacing * np.ceil((np.ptp(times) / spacing + 1) / 14)
    edges = times.min() - spacing / 2 + size * np.arange(np.ptp(times) // size + 3)
    runs = np.histogram(times, edges)[0].astype(float)
    top = round_up(1.1 * runs.max())
    series = [
        Series(Marking("bars", "blue", f"{result.runs:,} runs", alpha=0.55), edges[:-1] + size / 2, runs)
    ]
    marks = [("Mean", result.mean_s, "ink", "solid"), ("95th percentile", result.p95_s, "red", "dashed")]
    if result.sfpe_s is not None:
        marks.append(("SFPE hand calculation", result.sfpe_s, "green", "dash-dot"))
    for name, at, colour, dash in marks:
        series.append(
            Series(
                Marking("line", colour, f"{name} {at:.1f} s", dash=dash), np.full(2, at), np.array([0, top])
            )
        )
    low, high = min(edges[0], *(m[1] for m in marks)), max(edges[-1], *(m[1] for m in marks))
    x = Axis("Clearing time (s)", max(0.0, low - 0.06 * (high - low)), high + 0.06 * (high - low))
    return Chart([[Panel(x, Axis("Runs", 0, top, whole=True), series)]])
