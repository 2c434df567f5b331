"""A plot as plain data. It can be built on any thread, and drawn on screen or into any file."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from corridor.measure.story import Story

WALL = 255
"""The colour number of a wall in an image."""
_SHADES = 200


@dataclass(frozen=True)
class Marking:
    """How a series is drawn and named; without a label it stays out of the legend."""

    kind: Literal["line", "dots", "bars", "band", "zone", "image", "ramp"]
    colour: str
    """A role of the style; for an image or a ramp, the name of a colour ramp."""
    label: str = ""
    size: float = 2.0
    """Line width or dot diameter; for an image, the number of colours."""
    dash: str = "solid"
    symbol: str = "o"
    """o circle, s square, d diamond, t1 and t triangle up and down, p pentagon, h hexagon, x cross."""
    alpha: float = 1.0
    hollow: bool = False
    high: str = ""
    """For a ramp, the text at its upper end; `label` stands at the lower."""


@dataclass(frozen=True, eq=False)
class Series:
    """The data of one curve, set of dots or image. A zone spans x[0] to x[1]; an image also y[0] to y[1]."""

    marking: Marking
    x: NDArray
    y: NDArray
    extra: NDArray | None = None
    """Dots: standard errors. Band: the upper edge. Image: colour numbers, 0 for none, or WALL."""


@dataclass(frozen=True)
class Axis:
    """The name and range of one axis."""

    label: str
    low: float
    high: float
    whole: bool = False
    """Ticks only at whole numbers."""
    names: tuple[str, ...] = ()
    """On an x axis: words that stand at 0, 1, 2 and so on, in place of numbers."""


@dataclass(frozen=True)
class Panel:
    """One pair of axes with its series."""

    x: Axis
    """With no label, the panel shares the axis of the one below."""
    y: Axis
    series: list[Series] = field(default_factory=list)
    title: str = ""
    note: str = ""
    """Shown in the middle, where there is nothing to draw."""
    labels: tuple[tuple[float, float, str], ...] = ()
    """Words over the data, each centred on its x and y."""
    downwards: bool = False
    to_scale: bool = False
    """Whether a unit is as long on one axis as on the other, as on a map."""

    @property
    def zones(self) -> list[Series]:
        return [series for series in self.series if series.marking.kind == "zone"]

    @property
    def without_data(self) -> tuple:
        """All that the look of its axes depends on."""
        return self.x, self.y, self.title, self.downwards, [tuple(zone.x) for zone in self.zones]


@dataclass(frozen=True)
class Chart:
    """Rows of panels under one legend. `heights` are the rows' relative heights."""

    rows: list[list[Panel]]
    heights: tuple[float, ...] = ()
    keys: tuple[Marking, ...] = ()
    """Legend entries beyond those of the series."""
    small: bool = False
    """Whether to save room: no legend, and the names of the axes in one line above the data."""

    @property
    def panels(self) -> list[Panel]:
        return [panel for row in self.rows for panel in row]

    @property
    def legend(self) -> tuple[Marking, ...]:
        """One marking for each label."""
        markings = [s.marking for panel in self.panels for s in panel.series if s.marking.kind != "zone"]
        by_label = {marking.label: marking for marking in [*markings, *self.keys] if marking.label}
        return () if self.small else tuple(by_label.values())


@dataclass(frozen=True)
class Table:
    """Rows of text under their headings. The first column holds names, and the others figures."""

    headings: tuple[str, ...]
    rows: list[tuple[str, ...]]
    findings: str = ""
    """What the figures come to. It stands above them."""


AnyPlot = Chart | Story | Table


def paired(a: Chart, b: Chart) -> Chart:
    """The charts of two runs as one, on equal axes. A is on the left, or above if they are long maps."""

    def covering(axis: Axis, other: Axis) -> Axis:
        return replace(axis, low=min(axis.low, other.low), high=max(axis.high, other.high))

    def beside(panel: Panel, other: Panel, name: str) -> Panel:
        title = f"{name}: {panel.title}" if panel.title else name
        return replace(panel, x=covering(panel.x, other.x), y=covering(panel.y, other.y), title=title)

    rows = [[beside(p, q, "A"), beside(q, p, "B")] for p, q in zip(a.panels, b.panels, strict=False)]
    upper, lower = rows[0]
    if len(rows) == 1 and upper.to_scale and upper.x.high > 2 * upper.y.high:
        rows = [[replace(upper, x=replace(upper.x, label=""))], [lower]]
    named = (replace(key, label=f"{name}: {key.label}") for name, c in (("A", a), ("B", b)) for key in c.keys)
    return Chart(rows, keys=a.keys if a.keys == b.keys else tuple(named))


def shaded(shares: NDArray, x: NDArray, y: NDArray, walls: NDArray | bool = False) -> Series:
    """An image between those ends of x and y, with a shade for each share from 0 to 1, and none for NaN."""
    shades = np.where(walls, WALL, np.nan_to_num(1 + np.rint(shares * (_SHADES - 1))))
    return Series(Marking("image", "density", size=_SHADES), x, y, shades.astype(np.uint8))


def round_up(value: float) -> float:
    """The next round number, so that an axis keeps still while its data wander."""
    return _at_least(value, (1.1, 1.3, 1.6, 2.2, 2.7, 3.3, 4.4, 5.5, 6.6, 8.5, 11)) if value > 0 else 1.0


def _at_least(value: float, digits: tuple[float, ...]) -> float:
    """The first of those numbers, times a power of ten, that reaches `value`."""
    power = 10.0 ** math.floor(math.log10(value))
    return power * next(each for each in digits if each * power >= value)


def tick_values(low: float, high: float, most: float, whole: bool = False) -> NDArray[np.float64]:
    """At most about `most` round values between low and high."""
    if high <= low:  # as for a floor that has no room on screen
        return np.empty(0)
    step = max(_at_least((high - low) / max(most, 2), (1, 2, 5, 10)), float(whole))
    ticks = np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1) * step + 0.0
    is_enough = len(ticks) > 1 or (whole and step == 1)
    return ticks if is_enough else tick_values(low, high, 1.5 * max(most, 2))


def number_text(value: float) -> str:
    return f"{value:,.10g}".replace("-", "−")
