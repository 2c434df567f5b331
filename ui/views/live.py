"""The views beside the diagram. Each is built from the timeline, and only while it is shown."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from corridor.measure.observables import SIZES, gap_watch, lane_watch
from corridor.measure.single import Point
from corridor.measure.story import Story, story_watch, tell_story
from corridor.measure.timeline import Timeline, Watch
from corridor.safety.units import units_for
from corridor.scenario import Scenario, decoupled, uses_floor, wall_mask
from corridor.theory import distributions
from corridor.theory.curves import lanes_flow, unavailable
from ui.views.chart import Axis, Chart, Look, Panel, Series, round_up
from ui.views.chart_items import WALL

if TYPE_CHECKING:
    from corridor.safety.evacuation import Evacuation


@dataclass(frozen=True)
class Focus:
    """What the user has chosen to look at."""

    real: bool = False
    lane: int = 0
    first_cell: int = 0
    line: int | None = None
    """The column at whose left edge people are counted."""
    points: tuple[Point, ...] = ()


@dataclass(frozen=True)
class LiveView:
    title: str
    caption: str
    build: Callable[[Timeline, Focus], Chart | Story]
    watch: Callable[[Scenario, Focus], Watch | None] = lambda *_: None
    applies: Callable[[Scenario], bool] = lambda _: True
    one_lane: bool = False


def speed_key(scenario: Scenario, real: bool) -> Look:
    speed = units_for(scenario, real).speed
    top = top_speed(scenario) * speed.factor
    return Look(
        "ramp", "speed", "Standing", high=f"{top:.3g} {'cell/step' if top == 1 and not real else speed.unit}"
    )


def top_speed(scenario: Scenario) -> int:
    return max((group.v_max or scenario.v_max for group in scenario.groups), default=scenario.v_max)


def space_time(timeline: Timeline, focus: Focus) -> Chart:
    s, units = timeline.scenario, units_for(timeline.scenario, focus.real)
    rows = np.minimum(timeline.notes(), top_speed(s) + 1).astype(np.uint8)
    for first, lane, along, across in s.walls:
        if lane <= focus.lane < lane + across:
            rows[:, first : first + along] = WALL
    width, depth = rows.shape[1] * units.length.factor, lane_watch(s, 0).depth * units.time.factor
    begin = (timeline.engine.time + 0.5 - len(rows)) * units.time.factor
    image = Series(
        Look("image", "speed", size=top_speed(s) + 1),
        np.array([0, width]),
        begin + np.array([0, len(rows) * units.time.factor]),
        rows,
    )
    x, y = (
        Axis(units.length.label, 0, width, not focus.real),
        Axis(units.time.label, begin, begin + depth),
    )
    title = f"Lane {focus.lane}" + (
        f", its first {rows.shape[1]:,} cells" if rows.shape[1] < s.length else ""
    )
    return Chart([[Panel(x, y, [image], title, downwards=True)]], keys=(speed_key(s, focus.real),))


def lane_counts(timeline: Timeline, _: Focus) -> Chart:
    s, counts = timeline.scenario, timeline.engine.snapshot().lane_counts
    values, chances = distributions.lane_count_distribution(
        decoupled(s).replace(pedestrians=int(counts.sum()))
    )
    likely = values[chances > 1e-3 * chances.max()]
    low, high = min(likely[0], counts.min()), max(likely[-1], counts.max())
    size = int((high - low) // 60 + 1)
    edges = np.arange(low, high + size + 1, size)
    middles = edges[:-1] + (size - 1) / 2
    seen = np.histogram(counts, edges - 0.5)[0].astype(float)
    expected = np.histogram(values, edges - 0.5, weights=chances)[0] * s.width
    name = "Hypergeometric" + (" (reference)" if uses_floor(s) else "")
    series = [
        Series(Look("bars", "orange", "This run's lanes", alpha=0.75), middles, seen),
        Series(Look("line", "blue", size=1.4), middles, expected),
        Series(Look("dots", "blue", name, 6), middles, expected),
    ]
    x = Axis("People in a lane", float(low - size), float(edges[-1]), whole=True)
    top = round_up(1.05 * max(seen.max(), expected.max()))
    return Chart([[Panel(x, Axis("Number of lanes", 0, top, whole=True), series)]])


@lru_cache(maxsize=2)
def _gap_theory(scenario: Scenario, counts: bytes) -> tuple[NDArray | None, ...]:
    lanes = np.frombuffer(counts, np.int64)
    return (
        distributions.gap_distribution(scenario, lanes, SIZES),
        distributions.cluster_distribution(scenario, lanes, SIZES, "analytic"),
        distributions.cluster_distribution(scenario, lanes, SIZES, "cluster"),
        distributions.p0_curve(scenario, np.linspace(0, 1, 121)),
    )


def gaps(timeline: Timeline, focus: Focus) -> Chart:
    s, density = timeline.scenario, units_for(timeline.scenario, focus.real).density
    counted = np.sum(timeline.notes(), axis=0)
    shares = counted[:, :SIZES] / np.maximum(counted.sum(axis=1, keepdims=True), 1)
    gap, cluster, better, p0 = _gap_theory(s, timeline.engine.snapshot().lane_counts.tobytes())
    theory = Look("dots", "blue", "Theory", 7, hollow=True)

    def bars(label: str, first: int, seen: NDArray, *expected: tuple[Look, NDArray | None]) -> Panel:
        sizes = np.arange(first, first + SIZES, dtype=float)
        series = [Series(Look("bars", "red", "This run", alpha=0.6), sizes, seen)]
        series += [Series(look, sizes, values) for look, values in expected if values is not None]
        top = 0.55 if max(each.y.max() for each in series) < 0.5 else 1.05
        return Panel(Axis(label, first - 0.6, first + SIZES - 0.4, whole=True), Axis("Share", 0, top), series)

    series = [] if p0 is None else [Series(Look("line", "blue"), np.linspace(0, density.factor, len(p0)), p0)]
    swept = np.array([(point.density * density.factor, point.p0) for point in focus.points]).reshape(-1, 2)
    series.append(Series(Look("dots", "ink", "Simulation", 5), *swept.T))
    series.append(
        Series(
            Look("dots", "red", size=14, symbol="d"), np.array([s.density * density.factor]), shares[0, :1]
        )
    )
    crosses = Look("dots", "green", "Cluster theory", 7, symbol="x")
    top_row = [
        bars("Gap (cells)", 0, shares[0], (theory, gap)),
        bars("Cluster size", 1, shares[1], (theory, cluster), (crosses, better)),
    ]
    note = "" if p0 is not None else "No theory for these settings"
    blocked = Panel(Axis(density.label, 0, density.factor), Axis("P0, no gap", -0.03, 1.03), series, note)
    return Chart([top_row, [blocked]])


def _time_axis(timeline: Timeline, focus: Focus) -> Axis:
    time = units_for(timeline.scenario, focus.real).time
    return Axis(time.label, 0, round_up(max(timeline.engine.time, 50) * time.factor))


@lru_cache(maxsize=2)
def _lanes_theory(scenario: Scenario, counts: bytes) -> float:
    return lanes_flow(scenario, "analytic", np.frombuffer(counts, np.int64))


def flow_over_time(timeline: Timeline, focus: Focus) -> Chart:
    s, units, x = timeline.scenario, units_for(timeline.scenario, focus.real), _time_axis(timeline, focus)
    steps, totals = timeline.history()
    flows = np.diff([total.moved for total in totals]) / np.diff(steps) / timeline.cells * units.flow.factor
    stride = int(steps[1]) if len(steps) > 1 else 1
    name = "Each step" if stride == 1 else f"Means of {stride:,} steps"
    series = [Series(Look("line", "muted", name, 1), steps[1:] * units.time.factor, flows)]
    if not unavailable(s, "analytic"):
        level = _lanes_theory(s, timeline.engine.snapshot().lane_counts.tobytes()) * units.flow.factor
        series.append(
            Series(Look("line", "blue", "Theory for these lanes"), np.array([0, x.high]), np.full(2, level))
        )
    if mean := timeline.averages():
        span = np.array([mean.since, timeline.engine.time]) * units.time.factor
        series.append(
            Series(Look("line", "red", "This run's mean"), span, np.full(2, mean.flow * units.flow.factor))
        )
    top = round_up(1.1 * max(each.y.max(initial=0) for each in series))
    return Chart([[Panel(x, Axis(units.flow.label, 0, top), series)]])


def density_map(timeline: Timeline, focus: Focus) -> Chart:
    s, units = timeline.scenario, units_for(timeline.scenario, focus.real)
    some = (slice(None, None, -(-s.width // 1000)), slice(None, None, -(-s.length // 2000)))
    share = timeline.engine.visits[some] / max(timeline.engine.time, 1)  # type: ignore[attr-defined]
    top = min(round_up(float(share.max())), 1.0)
    shades = np.where(wall_mask(s)[some], WALL, 1 + np.rint(share / top * 199)).astype(np.uint8)
    a = units.length.factor
    image = Series(
        Look("image", "density", size=200), np.array([0, s.length * a]), np.array([0, s.width * a]), shades
    )
    across = Axis(f"Across ({units.length.unit})", 0, s.width * a, not focus.real)
    key = Look(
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
    s, units, x = timeline.scenario, units_for(timeline.scenario, focus.real), _time_axis(timeline, focus)
    steps, totals = timeline.history()
    which = int(np.argmin(np.abs(timeline.lines - measuring_line(s, focus.line))))
    times, inside = steps * units.time.factor, np.array([total.people for total in totals], float)
    crossed = np.array([total.crossings[which] for total in totals if total.crossings is not None], float)
    back = np.maximum(np.arange(len(steps)) - 10, 0)[1:]
    rates = (crossed[1:] - crossed[back]) / (times[1:] - times[back])
    unit = "persons/s" if focus.real else "persons/step"
    title = f"Line at {units.length.text(timeline.lines[which])}: {crossed[-1]:,.0f} crossed"
    line = Panel(
        Axis("", x.low, x.high),
        Axis(f"Flow ({unit})", 0, round_up(1.05 * rates.max(initial=0))),
        [Series(Look("line", "green", "Flow through the line, running mean", 1.6), times[1:], rates)],
        title,
    )
    remaining = Panel(
        x,
        Axis("People", 0, round_up(1.05 * inside.max()), whole=True),
        [Series(Look("line", "blue", "People in the corridor"), times, inside)],
        f"{timeline.engine.count:,} remaining",
    )
    return Chart([[line], [remaining]])


def evacuation_chart(result: "Evacuation") -> Chart:
    """The distribution of the clearing time, beside the hand calculation."""
    times = np.asarray(result.times_s)
    # Times are whole steps, so bins are whole multiples of their spacing.
    spacing = float(np.diff(np.unique(times)).min(initial=max(np.ptp(times), 1.0)))
    size = spacing * np.ceil((np.ptp(times) / spacing + 1) / 14)
    edges = times.min() - spacing / 2 + size * np.arange(np.ptp(times) // size + 3)
    runs = np.histogram(times, edges)[0].astype(float)
    top = round_up(1.1 * runs.max())
    series = [Series(Look("bars", "sky", f"{result.runs:,} runs"), edges[:-1] + size / 2, runs)]
    marks = [("Mean", result.mean_s, "ink", "solid"), ("95th percentile", result.p95_s, "red", "dashed")]
    if result.sfpe_s is not None:
        marks.append(("SFPE hand calculation", result.sfpe_s, "green", "dash-dot"))
    for name, at, colour, dash in marks:
        series.append(
            Series(Look("line", colour, f"{name} {at:.1f} s", dash=dash), np.full(2, at), np.array([0, top]))
        )
    low, high = min(edges[0], *(m[1] for m in marks)), max(edges[-1], *(m[1] for m in marks))
    x = Axis("Clearing time (s)", max(0.0, low - 0.06 * (high - low)), high + 0.06 * (high - low))
    return Chart([[Panel(x, Axis("Runs", 0, top, whole=True), series)]])


def _decoupled(scenario: Scenario) -> bool:
    return not uses_floor(scenario)


LIVE_VIEWS = {
    "space-time": LiveView(
        "Space–time",
        "One lane, with time running down. People drift to the right; jams drift backwards.",
        space_time,
        lambda scenario, focus: lane_watch(scenario, focus.lane),
        one_lane=True,
    ),
    "lanes": LiveView(
        "Lanes",
        "Placing people at random fills the lanes unevenly. Try a new seed, or more lanes.",
        lane_counts,
    ),
    "gaps": LiveView(
        "Gaps",
        "Gaps and clusters over the last steps, and P0: the share of people with no gap ahead.",
        gaps,
        lambda scenario, _: gap_watch(scenario),
        _decoupled,
    ),
    "flow": LiveView("Flow", "The run's point is the mean over the later part of the run.", flow_over_time),
    "step": LiveView(
        "One step",
        "Numbers give the order of turns that this run drew, among the people shown.",
        lambda timeline, focus: tell_story(timeline, focus.lane, focus.first_cell),
        lambda _, focus: story_watch(focus.lane),
        _decoupled,
        one_lane=True,
    ),
    "map": LiveView("Map", "Density, averaged over the whole run.", density_map, applies=uses_floor),
    "counts": LiveView(
        "Counts",
        "Move the measuring line with the Line tool under Walls and ends.",
        counts,
        applies=uses_floor,
    ),
}
