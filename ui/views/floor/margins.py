"""What stands round the floor: a heading with the colour key, the scales, and the lanes' densities."""

import math

import numpy as np
from PySide6.QtCore import QMarginsF, QPointF, QRectF
from PySide6.QtGui import QPainter, QPolygonF

from corridor.frame import FloorPlan, Frame
from corridor.scenario.units import Units
from ui.views.chart import number_text, tick_values
from ui.views.chart_series import draw_legend, entry_width
from ui.views.floor.doors import fill, label_margins
from ui.views.floor.projection import Projection, is_building, shows_lanes
from ui.views.style import Style
from ui.views.text import CENTRE, LEFT, RIGHT, write

_BARS = 62  # the width of the lanes' bars, in points
_POINTER = ((-9, -4), (-2, 0), (-9, 4))


def has_lane_bars(plan: FloorPlan) -> bool:
    return shows_lanes(plan) and plan.width > 1


def margins(plan: FloorPlan, style: Style) -> QMarginsF:
    """The room that a floor's surroundings need on each side."""
    right = 18 + _BARS if has_lane_bars(plan) else 18
    return QMarginsF(38, 34, right, 28) * style.scale + label_margins(plan, style)


def draw_title(painter: QPainter, row: QRectF, label: str, plan: FloorPlan, key: list, style: Style) -> None:
    """Draw the label, or else the ways that people walk, and the colour key. Only a label ousts the key."""
    left, right = ("←" if "left" in plan.directions else ""), ("→" if "right" in plan.directions else "")
    ways = f"{left} Walking direction {right}".strip() if left or right else ""
    text, bold = label or ways, bool(label)
    needed = sum(entry_width(marking, style) + 12 * style.scale for marking in key) - 12 * style.scale
    fits = style.text_width(text, bold=bold) + needed + 12 * style.scale <= row.width()
    if fits or bold:
        write(painter, style, row, text, bold=bold)
    if fits or not bold:
        draw_legend(painter, key, QPointF(max(row.right() - needed, row.left()), row.top()), 1e9, style)


def draw_length_scale(painter: QPainter, view: Projection, gap: float, units: Units, style: Style) -> None:
    """Draw the ticks along the floor, `gap` points further down than usual."""
    k, a, floor = style.scale, units.length.factor, view.floor.translated(0, gap)
    first, _, last, _ = view.visible
    widest = style.text_width(number_text(round(last * a))) + 70 * k
    ticks = tick_values(first * a, (last + 1 / view.along) * a, floor.width() / widest, not units.si_units)
    for value in ticks:
        x = view.point(value / a, 0).x()
        painter.fillRect(QRectF(x - k / 2, view.floor.bottom() + 4 * k, k, 3 * k), style.colour("faint"))
        text = number_text(value) + (f" {units.length.unit}" if value == ticks[len(ticks) // 2] else "")
        box = QRectF(x - 70 * k, floor.bottom() + 12 * k, 140 * k, 15 * k)
        write(painter, style, box, text, CENTRE, "muted", 11)


def draw_width_scale(
    painter: QPainter, view: Projection, gap: float, plan: FloorPlan, units: Units, style: Style
) -> None:
    """Write the lanes' numbers, or else lengths, `gap` points further left than usual."""
    if not (1 < plan.width <= 1000 or is_building(plan)):
        return
    k, floor = style.scale, view.floor.translated(-gap, 0)
    _, first, _, last = view.visible
    if shows_lanes(plan):
        lanes = tick_values(first - 0.5, last - 0.5, floor.height() / (13 * k), whole=True)
        labels = [(lane + 0.5, f"{lane:.0f}") for lane in lanes]
    else:
        a = units.length.factor
        ticks = tick_values(first * a, last * a, floor.height() / (45 * k), not units.si_units)
        labels = [(value / a, number_text(value)) for value in ticks]
    for lane, text in labels:
        box = QRectF(floor.left() - 40 * k, view.point(0, lane).y() - 7 * k, 26 * k, 14 * k)
        write(painter, style, box, text, RIGHT, "muted", 10)


def draw_lane_pointer(painter: QPainter, view: Projection, lane: int, style: Style) -> None:
    y, k = view.point(0, lane + 0.5).y(), style.scale
    if view.floor.top() <= y <= view.floor.bottom():
        arrow = QPolygonF([QPointF(view.floor.left() + dx * k, y + dy * k) for dx, dy in _POINTER])
        fill(painter, arrow, style.colour("ink"))


def draw_lane_bars(painter: QPainter, view: Projection, frame: Frame, units: Units, style: Style) -> None:
    """Draw each lane's density as a bar, with its number where the lane is tall enough for that."""
    k, floor, plan = style.scale, view.floor, frame.plan
    _, first, _, last = view.visible
    together = math.ceil(3 * k / view.across)  # lanes thinner than a few pixels share a bar
    starts = np.arange(max(0, int(first)), min(plan.width, math.ceil(last - 1e-9)), together)
    counts = frame.lane_counts[: starts[-1] + together]
    densities = np.add.reduceat(counts, starts) / np.diff(starts, append=len(counts)) / plan.length
    tall, left, full = view.across * together, floor.right() + 10 * k, _BARS * k
    unit = units.density.unit.removeprefix("persons") if units.si_units else "ρ"
    heading = QRectF(left, floor.top() - 20 * k, full + 8 * k, 18 * k)
    write(painter, style, heading, f"Lane {unit}", LEFT, "muted", 11)
    painter.save()
    painter.setClipRect(QRectF(left, floor.top(), full, floor.height()))
    for lane, density in zip(starts.tolist(), densities.tolist(), strict=True):
        thick = min(0.86 * tall, 16 * k)
        bar = QRectF(left, view.point(0, lane).y() + (tall - thick) / 2, full, thick)
        painter.fillRect(bar, style.colour("floor"))
        painter.fillRect(bar.adjusted(0, 0, (density - 1) * full, 0), style.colour("faint", 0.6))
        if tall >= 11 * k:
            write(painter, style, bar.translated(4 * k, 0), f"{density * units.density.factor:.2f}", size=10)
    painter.restore()
