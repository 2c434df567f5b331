"""The charts of two runs as one, on equal axes."""

from dataclasses import replace

from ui.views.chart import Axis, Chart, Panel


def _covering(axis: Axis, other: Axis) -> Axis:
    return replace(axis, low=min(axis.low, other.low), high=max(axis.high, other.high))


def _beside(panel: Panel, other: Panel, name: str) -> Panel:
    title = f"{name}: {panel.title}" if panel.title else name
    return replace(panel, x=_covering(panel.x, other.x), y=_covering(panel.y, other.y), title=title)


def paired(a: Chart, b: Chart) -> Chart:
    """A row for each pair of panels, with A on the left. A single pair of maps is stacked instead."""
    rows = [[_beside(p, q, "A"), _beside(q, p, "B")] for p, q in zip(a.panels, b.panels, strict=False)]
    if len(rows) == 1 and rows[0][0].to_scale and rows[0][0].x.high > 2 * rows[0][0].y.high:
        upper, lower = rows[0]
        rows = [[replace(upper, x=replace(upper.x, label=""))], [lower]]
    if a.keys == b.keys:
        return Chart(rows, keys=b.keys)
    named = (replace(key, label=f"{name}: {key.label}") for name, c in (("A", a), ("B", b)) for key in c.keys)
    return Chart(rows, keys=tuple(named))
