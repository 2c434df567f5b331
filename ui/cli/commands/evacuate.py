import math
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from corridor.errors import InputError
from corridor.scenario import Scenario
from corridor.version import __version__
from ui.cli.output import emit, heading, progress_bar, runs_option, table
from ui.cli.scenario_flags import scenario_options

if TYPE_CHECKING:
    from corridor.safety.evacuation import Evacuation
    from corridor.safety.outcome import Outcome, Side

_BINS, _BAR, _REMAINING_ROWS = 10, 40, 8


@click.command()
@runs_option
@scenario_options(beside=True)
def evacuate(scenario: Scenario, beside: Scenario | None, runs: int) -> None:
    """Time how long a floor takes to empty, and see where it is crowded."""
    outcome = _outcome([scenario, beside] if beside else [scenario], runs)
    data = [_data(side) for side in outcome.sides]
    lines = [_lines(side.scenario, side.evacuation) for side in outcome.sides if side.evacuation]
    if not (difference := outcome.difference):
        return emit(data[0], lines[0])
    for side, name in zip(data, outcome.names, strict=True):
        side["label"] = name.split(": ", 1)[1]
    both = data[0] | {"beside": data[1], "difference": difference.values(), "warnings": outcome.warnings}
    name_a, name_b = outcome.names
    emit(both, [name_a, *lines[0], "", name_b, *lines[1], "", outcome.difference_text])


def _outcome(scenarios: list[Scenario], runs: int) -> "Outcome":
    """The outcome, in which every side has its evacuation. A floor that does not empty is refused."""
    from corridor.measure.clearing import check_evacuable
    from corridor.safety.outcome import outcome_of

    sides = ["Scenario A: ", "Scenario B: "] if len(scenarios) > 1 else [""]
    for side, scenario in zip(sides, scenarios, strict=True):
        try:
            check_evacuable(scenario)
        except InputError as error:
            raise InputError(f"{side}{error}") from None
    with progress_bar("runs") as progress:
        outcome = outcome_of(scenarios, runs, progress=progress)
    for side, found in zip(sides, outcome.sides, strict=True):
        if found.refusal:
            raise InputError(f"{side}{found.refusal}")
    return outcome


def _data(side: "Side") -> dict[str, Any]:
    from corridor.safety.crowding import crowding_values

    assert side.evacuation
    values = asdict(side.evacuation) | {"crowding": crowding_values(side.evacuation.crowding)}
    return {"scenario": side.scenario, "version": __version__, **values, "warnings": side.warnings}


def _lines(scenario: Scenario, result: "Evacuation") -> Iterator[str]:
    """One scenario's result as text."""
    from corridor.safety.crowding import crowding_text
    from corridor.safety.evacuation import DOOR_HEADINGS, clearing_histogram, door_rows

    yield from heading(scenario, si_units=True)
    yield f"Clearing time (people: {result.evacuated:,}, runs: {result.runs:,})"
    yield f"mean             {result.mean_s:,.1f} s"
    yield f"95th percentile  {result.p95_s:,.1f} s\n"

    step_s, many = scenario.step_duration, result.remaining
    starts, size, counts = clearing_histogram(result, step_s, _BINS)
    for start, count in zip(starts.tolist(), counts.tolist(), strict=True):
        span = f"{start * step_s:9,.1f}" + (f" to {(start + size - 1) * step_s:7,.1f}" if size > 1 else "")
        yield f"{span} s {count:6,} {'#' * math.ceil(_BAR * count / counts.max())}".rstrip()

    yield "\nPeople remaining: the median, and nine runs in ten"
    for k in np.unique(np.linspace(0, np.count_nonzero(many.high[:-1]), _REMAINING_ROWS).round().astype(int)):
        yield f"{many.time_s[k]:9,.1f} s {many.median[k]:6,.0f}  ({many.low[k]:,.0f} to {many.high[k]:,.0f})"

    yield ""
    yield from table([DOOR_HEADINGS, *door_rows(result)], named=True)
    if result.doors:
        yield result.governing_text
    yield f"\nWorst crowding: level of service {crowding_text(result.crowding)}"
    yield result.sfpe_text
