"""The plots of lanes: space–time, lane counts, gaps, flow and the zero-range rates."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from corridor.measure.watches import SIZES
from corridor.scenario import Scenario, decoupled, free_cells, uses_floor
from corridor.theory import distributions, hypergeometric, zero_range
from corridor.theory.coverage import unavailable
from corridor.theory.curves import lanes_flow
from ui.views.chart import WALL, Axis, Chart, Marking, Panel, Series, round_up
from ui.views.plots.inputs import PlotInput
from ui.views.speeds import shade_count, speed_key, speed_shades


def space_time(run: PlotInput) -> Chart:
    """One lane over the last steps: a row for each step, with people coloured by speed."""
    frame, units, speeds = run.moment.frame, run.units, np.array(run.moment.notes)
    assert run.moment.watch
    plan, shades = frame.plan, shade_count(frame.plan)
    numbers = np.minimum(1 + speed_shades(plan, np.nan_to_num(speeds)), shades)
    rows = np.where(np.isnan(speeds), 0, numbers).astype(np.uint8)
    for first, lane, along, across in plan.walls:
        if lane <= run.lane < lane + across:
            rows[:, first : first + along] = WALL
    width, tick = rows.shape[1] * units.length.factor, units.time.factor
    begin = (frame.step + 0.5 - len(rows)) * tick
    span = np.array([begin, begin + len(rows) * tick])
    image = Series(Marking("image", "speed", size=shades), np.array([0, width]), span, rows)
    x = Axis(units.length.label, 0, width, not units.si_units)
    y = Axis(units.time.label, begin, begin + run.moment.watch.depth * tick)
    title = f"Lane {run.lane}"
    if rows.shape[1] < plan.length:
        title += f", its first {rows.shape[1]:,} cells"
    return Chart([[Panel(x, y, [image], title, downwards=True)]], keys=(speed_key(plan, units.si_units),))


def lane_counts(run: PlotInput) -> Chart:
    """How many lanes hold each number of people, against the hypergeometric distribution."""
    s, counts = run.scenario, run.moment.frame.lane_counts
    lanes = decoupled(s).replace(pedestrians=int(counts.sum()))
    values, chances = hypergeometric.lane_count_distribution(lanes)
    likely = values[chances > 1e-3 * chances.max()]
    low, high = min(likely[0], counts.min()), max(likely[-1], counts.max())
    size = int((high - low) // 60 + 1)
    edges = np.arange(low, high + size + 1, size)
    middles = edges[:-1] + (size - 1) / 2
    seen = np.histogram(counts, edges - 0.5)[0].astype(float)
    expected = np.histogram(values, edges - 0.5, weights=chances)[0] * s.width
    name = "Hypergeometric" + (" (reference)" if uses_floor(s) else "")
    series = [
        Series(Marking("bars", "orange", "This run's lanes", alpha=0.75), middles, seen),
        Series(Marking("line", "blue", size=1.4), middles, expected),
        Series(Marking("dots", "blue", name, 6), middles, expected),
    ]
    x = Axis("People in a lane", float(low - size), float(edges[-1]), whole=True)
    top = round_up(1.05 * max(seen.max(), expected.max()))
    return Chart([[Panel(x, Axis("Number of lanes", 0, top, whole=True), series)]])


@lru_cache(maxsize=2)
def _gap_theory(scenario: Scenario, counts: bytes) -> tuple[NDArray | None, ...]:
    """The expected gaps, clusters by two theories, and P0. `counts` are bytes, to be a cache key."""
    lanes = np.frombuffer(counts, np.int64)
    return (
        distributions.gap_distribution(scenario, lanes, SIZES),
        distributions.cluster_distribution(scenario, lanes, SIZES, "analytic"),
        distributions.cluster_distribution(scenario, lanes, SIZES, "cluster"),
        distributions.p0_curve(scenario, np.linspace(0, 1, 121)),
    )


def _sizes_panel(label: str, first: int, unit: float, shares: dict[Marking, NDArray | None]) -> Panel:
    """The share of each size from `first` on, for each marking whose shares are known."""
    sizes = np.arange(first, first + SIZES, dtype=float) * unit
    series = [Series(marking, sizes, values) for marking, values in shares.items() if values is not None]
    top = 0.55 if max(each.y.max() for each in series) < 0.5 else 1.05
    x = Axis(label, (first - 0.6) * unit, (first + SIZES - 0.4) * unit, whole=unit == 1)
    return Panel(x, Axis("Share", 0, top), series)


def gaps(run: PlotInput) -> Chart:
    """The sizes of gaps and of clusters against theory, above P0 as a function of density."""
    s, units = run.scenario, run.units
    density, length = units.density, units.length
    counted = np.sum(run.moment.notes, axis=0)
    shares = counted[:, :SIZES] / np.maximum(counted.sum(axis=1, keepdims=True), 1)
    gap, cluster, better, p0 = _gap_theory(s, run.moment.frame.lane_counts.tobytes())
    seen = Marking("bars", "red", "This run", alpha=0.6)
    theory = Marking("dots", "blue", "Theory", 7, hollow=True)
    crosses = Marking("dots", "green", "Cluster theory", 7, symbol="x")
    of_gaps = _sizes_panel(f"Gap ({length.unit})", 0, length.factor, {seen: shares[0], theory: gap})
    of_clusters = _sizes_panel("Cluster size", 1, 1, {seen: shares[1], theory: cluster, crosses: better})
    series = []
    if p0 is not None:
        series.append(Series(Marking("line", "blue"), np.linspace(0, density.factor, len(p0)), p0))
    points = run.diagram.findings.points if run.diagram else ()
    swept = np.array([(point.density * density.factor, point.p0) for point in points]).reshape(-1, 2)
    series.append(Series(Marking("dots", "ink", "Simulation", 5), *swept.T))
    this_run = Marking("dots", "red", size=14, symbol="d")
    series.append(Series(this_run, np.array([s.density * density.factor]), shares[0, :1]))
    note = "" if p0 is not None else "No theory for these settings"
    blocked = Panel(Axis(density.label, 0, density.factor), Axis("P0, no gap", -0.03, 1.03), series, note)
    return Chart([[of_gaps, of_clusters], [blocked]])


@lru_cache(maxsize=2)
def _lanes_theory(scenario: Scenario, counts: bytes) -> float:
    return lanes_flow(scenario, "analytic", np.frombuffer(counts, np.int64))


def flow_over_time(run: PlotInput) -> Chart:
    """The flow at each step, with its mean and the theory for this run's lanes."""
    s, units, x = run.scenario, run.units, run.time_axis
    totals = run.moment.history
    steps = np.array([total.step for total in totals])
    flows = np.diff([total.moved for total in totals]) / np.diff(steps) / free_cells(s) * units.flow.factor
    stride = int(steps[1]) if len(steps) > 1 else 1
    name = "Each step" if stride == 1 else f"Means of {stride:,} steps"
    series = [Series(Marking("line", "muted", name, 1), steps[1:] * units.time.factor, flows)]
    if not uses_floor(s) and not unavailable(s, "analytic"):
        level = _lanes_theory(s, run.moment.frame.lane_counts.tobytes()) * units.flow.factor
        theory = Marking("line", "blue", "Theory for these lanes")
        series.append(Series(theory, np.array([0, x.high]), np.full(2, level)))
    if mean := run.moment.averages:
        span = np.array([mean.since, run.moment.frame.step]) * units.time.factor
        level = mean.flow * units.flow.factor
        series.append(Series(Marking("line", "red", "This run's mean"), span, np.full(2, level)))
    top = round_up(1.1 * max(each.y.max(initial=0) for each in series))
    return Chart([[Panel(x, Axis(units.flow.label, 0, top), series)]])


@lru_cache(maxsize=1)
def zero_range_rates(s: Scenario) -> Chart:
    """The chances u_l(n) that l people leave a cluster of n, above the paper's test function ξ."""
    facts, sizes = zero_range.summary(s), np.arange(1.0, 7)
    rates = []
    for movers, colour in enumerate(("muted", "blue", "red", "green")):
        chances = np.array([row[movers] if movers < len(row) else 0 for row in facts["u"][1:]])
        rates.append(Series(Marking("line", colour, size=1.2), sizes, chances))
        rates.append(Series(Marking("dots", colour, f"l = {movers}", 6), sizes, chances))
    verdict = f"Cluster sizes {'factorize' if facts['factorizes'] else 'do not factorize'}"
    x = Axis("Cluster size n", 0.5, 6.5, whole=True)
    rows = [[Panel(x, Axis("u_l(n)", -0.05, 1.05), rates, verdict)]]
    if facts["xi"] is not None:
        grid = np.linspace(0, 1, 41)
        curve = np.array([zero_range.xi(s.p, p0) for p0 in grid])
        diamond = Marking("dots", "red", "This density", 12, symbol="d")
        here = Series(diamond, np.array([facts["p0"]]), np.array([facts["xi"]]))
        y = Axis("ξ(p, P0)", -round_up(-curve.min()), 0)
        rows.append([Panel(Axis("P0", 0, 1), y, [Series(Marking("line", "ink", "ξ"), grid, curve), here])])
    return Chart(rows)
