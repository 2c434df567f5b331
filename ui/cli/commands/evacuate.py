"""The command `evacuate`."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from corridor.scenario import Scenario
from corridor.version import __version__
from ui.cli.beside import beside_option
from ui.cli.output import emit, heading, json_option, progress_bar
from ui.cli.scenario_flags import scenario_options

if TYPE_CHECKING:
    from corridor.safety.evacuation import Evacuation

_BINS, _BAR, _REMAINING_ROWS = 10, 40, 8


@click.command()
@click.option(
    "--runs", type=int, default=100, show_default=True, help="Evacuations, each from a new placement."
)
@json_option
@scenario_options()
@beside_option
def evacuate(scenario: Scenario, beside: Scenario | None, runs: int, as_json: bool) -> None:
    """Time how long a floor takes to empty, and see where it is crowded."""
    if beside:
        emit(as_json, *_side_by_side(scenario, beside, runs))
    else:
        result = _evacuation(scenario, runs)
        emit(as_json, _data(scenario, result), _lines(scenario, result))


def _evacuation(scenario: Scenario, runs: int) -> "Evacuation":
    from corridor.safety.evacuation import run_evacuation, with_safety_warnings

    with progress_bar("runs") as progress:
        return with_safety_warnings(run_evacuation(scenario, runs, progress=progress), scenario)


def _side_by_side(a: Scenario, b: Scenario, runs: int) -> tuple[dict[str, Any], list[str]]:
    from corridor.measure.clearing import check_evacuable
    from corridor.safety.difference import time_difference
    from corridor.safety.labels import labels
    from corridor.safety.sides import about_side, by_side

    for letter, scenario in zip("AB", (a, b), strict=True):
        with about_side(letter):
            check_evacuable(scenario)
    first, second = _evacuation(a, runs), _evacuation(b, runs)
    label_a, label_b = labels(a, b)
    difference = time_difference(first.times_s, second.times_s)
    data = _data(a, first) | {
        "label": label_a,
        "beside": _data(b, second) | {"label": label_b},
        "difference": difference.values(),
        "warnings": by_side(first.warnings, second.warnings),
    }
    lines = [f"A: {label_a}", *_lines(a, first), "", f"B: {label_b}", *_lines(b, second), "", difference.text]
    return data, lines


def _data(scenario: Scenario, result: "Evacuation") -> dict[str, Any]:
    from corridor.safety.crowding import crowding_values

    values = asdict(result) | {"crowding": crowding_values(result.crowding)}
    return {"scenario": scenario, "version": __version__, **values}


def _lines(scenario: Scenario, result: "Evacuation") -> list[str]:
    from corridor.safety.crowding import crowding_text
    from corridor.safety.evacuation import exits_text

    return [
        *heading(scenario, si_units=True),
        f"Clearing time (people: {result.evacuated:,}, runs: {result.runs:,})",
        f"mean             {result.mean_s:,.1f} s",
        f"95th percentile  {result.p95_s:,.1f} s",
        "",
        *_histogram(result, scenario.step_duration),
        "",
        "People remaining: the median, and nine runs in ten",
        *_remaining_rows(result),
        "",
        f"Exits: {exits_text(result)}",
        f"Worst crowding: level of service {crowding_text(result.crowding)}",
        result.sfpe_text,
    ]


def _histogram(result: "Evacuation", step_s: float) -> Iterator[str]:
    from corridor.safety.evacuation import clearing_histogram

    starts, size, counts = clearing_histogram(result, step_s, _BINS)
    for start, count in zip(starts.tolist(), counts.tolist(), strict=True):
        span = f"{start * step_s:9,.1f}" + (f" to {(start + size - 1) * step_s:7,.1f}" if size > 1 else "")
        yield f"{span} s {count:6,} {'#' * -(-count * _BAR // int(counts.max()))}".rstrip()


def _remaining_rows(result: "Evacuation") -> Iterator[str]:
    many = result.remaining
    last = np.count_nonzero(many.high[:-1])
    for k in np.unique(np.linspace(0, last, _REMAINING_ROWS).round().astype(int)):
        yield f"{many.time_s[k]:9,.1f} s {many.median[k]:6,.0f}  ({many.low[k]:,.0f} to {many.high[k]:,.0f})"
