"""The plots of an evacuation, or of two. They are in metres and seconds, whatever the units chosen.

Each takes the runs on screen. A run whose many evacuations are not done yet has only its own line.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from corridor.measure.density import free_cells_per_block
from corridor.safety.crowding import CROWDED
from corridor.safety.evacuation import DOOR_HEADINGS, Evacuation, clearing_histogram, door_rows
from ui.views.chart import Axis, Chart, Marking, Panel, Series, Table, paired, round_up
from ui.views.plots.floors import floor_map
from ui.views.plots.inputs import PlotInput

_BINS = 14
_WAITING = "The runs are not done yet."


class _LetteredRun(NamedTuple):
    """A run with the letter and the colour that it has in a plot."""

    run: PlotInput
    letter: str
    """A or B; empty for an evacuation on its own."""
    colour: str

    def named(self, text: str) -> str:
        return f"{self.letter}: {text}" if self.letter else text[0].upper() + text[1:]


def _sides(runs: Sequence[PlotInput]) -> list[_LetteredRun]:
    return list(map(_LetteredRun, runs, "AB" if len(runs) > 1 else [""], ("blue", "red")))


def _results(runs: Sequence[PlotInput]) -> list[tuple[_LetteredRun, Evacuation]]:
    return [(side, side.run.evacuation) for side in _sides(runs) if side.run.evacuation]


def _waiting(x_label: str, y_label: str) -> Chart:
    return Chart([[Panel(Axis(x_label, 0, 1), Axis(y_label, 0, 1), note=_WAITING)]])


def remaining_chart(runs: Sequence[PlotInput]) -> Chart:
    """People inside over time: the median and the band of many runs, and the run on screen up to now."""
    series = [each for side in _sides(runs) for each in _remaining(side)]
    ends = [result.remaining.time_s[result.remaining.high > 0].max(initial=0) for _, result in _results(runs)]
    ends += [_own_course(run)[0][-1] for run in runs]
    most = max(run.scenario.pedestrians for run in runs)
    end = max(1.05 * max(ends), 1)
    # Until the many runs say where it will end, the axis grows in a few round jumps.
    x = Axis("Time (s)", 0, end if all(run.evacuation for run in runs) else round_up(max(end, 10)))
    return Chart([[Panel(x, Axis("People remaining", 0, 1.06 * max(most, 1), whole=True), series)]])


def _remaining(side: _LetteredRun) -> Iterator[Series]:
    times, inside = _own_course(side.run)
    is_live = len(times) > 1
    if result := side.run.evacuation:
        many = result.remaining
        band = Marking("band", side.colour, side.named("nine runs in ten"), alpha=0.2)
        yield Series(band, many.time_s, many.low, many.high)
        size, dash = (1.3, "dashed") if is_live else (2, "solid")
        yield Series(Marking("line", side.colour, side.named("median"), size, dash), many.time_s, many.median)
    if is_live:
        yield Series(Marking("line", side.colour, side.named("this run"), 2.6), times, inside)
        yield Series(Marking("dots", side.colour, size=9), times[-1:], inside[-1:])


def _own_course(run: PlotInput) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The times in seconds and the people then inside, up to now or until the last has left."""
    frame, ended = run.moment.frame, run.moment.ended
    now = frame.step if ended is None else min(frame.step, ended)
    counts = [(total.step, total.people) for total in run.moment.history if total.step < now]
    steps, inside = np.array([*counts, (now, len(frame.people))], float).T
    return steps * frame.plan.step_duration, inside


def clearing_chart(runs: Sequence[PlotInput]) -> Chart:
    """The distribution of the clearing time. One evacuation has the hand calculation beside it."""
    results = _results(runs)
    if not results:
        return _waiting("Clearing time (s)", "Runs")
    bars = [_histogram(side, result) for side, result in results]
    top = round_up(1.1 * max(series.y.max() for series in bars))
    lines = [
        Series(marking, np.full(2, seconds), np.array([0, top]))
        for side, result in results
        for marking, seconds in _marks(side, result)
    ]
    low, high = (end(np.concatenate([series.x for series in bars + lines])) for end in (np.min, np.max))
    x = Axis("Clearing time (s)", max(0.0, low - 0.04 * (high - low)), high + 0.04 * (high - low))
    return Chart([[Panel(x, Axis("Runs", 0, top, whole=True), bars + lines)]])


def _histogram(side: _LetteredRun, result: Evacuation) -> Series:
    step = side.run.scenario.step_duration
    starts, size, counts = clearing_histogram(result, step, _BINS)
    # An empty bin at either end gives even a single bar its width.
    middles = np.array([starts[0] - size, *starts, starts[-1] + size]) + (size - 1) / 2
    marking = Marking("bars", side.colour, side.named(f"{result.runs:,} runs"), alpha=0.5)
    return Series(marking, middles * step, np.pad(counts, 1).astype(float))


def _marks(side: _LetteredRun, result: Evacuation) -> Iterator[tuple[Marking, float]]:
    """The vertical lines over the histogram, each with its time."""
    marks = [("mean", result.mean_s, "ink", "solid"), ("95th percentile", result.p95_s, "red", "dashed")]
    if result.sfpe_s is not None and not side.letter:
        marks.append(("SFPE hand calculation", result.sfpe_s, "green", "dash-dot"))
    for name, seconds, colour, dash in marks:
        label = side.named(f"{name} {seconds:,.1f} s")
        yield Marking("line", side.colour if side.letter else colour, label, dash=dash), seconds


def doors_table(runs: Sequence[PlotInput]) -> Table:
    """What passes each door, under the line on which door governs. B's row follows A's of the same name."""
    findings, rows_by_name = [], defaultdict(list)
    for side, result in _results(runs):
        prefix = f"{side.letter}: " if side.letter else ""
        findings += [prefix + result.governing_text] if result.doors else []
        for name, *figures in door_rows(result):
            rows_by_name[name].append((prefix + name, *figures))
    rows = [row for named in rows_by_name.values() for row in named]
    return Table(DOOR_HEADINGS, rows, "\n".join(findings) if rows else _WAITING)


def crowding_chart(runs: Sequence[PlotInput]) -> Chart:
    """A map of how long each place is at level of service F."""
    results = _results(runs)
    if len(results) < len(runs):
        return _waiting("Position (m)", "Across (m)")
    longest = math.ceil(max(result.crowding.map_s.max() for _, result in results)) or 1
    key = Marking("ramp", "density", f"Time above {CROWDED:.2f} persons/m²: 0", high=f"{longest:,} s")
    maps = []
    for side, result in results:
        plan, seconds = side.run.moment.frame.plan, result.crowding.map_s
        note = "" if seconds.any() else "No place is crowded."
        panel = floor_map(plan, seconds / longest, free_cells_per_block(plan) == 0, True, note)
        maps.append(Chart([[panel]], keys=(key,)))
    return paired(*maps) if len(maps) > 1 else maps[0]
