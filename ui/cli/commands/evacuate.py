"""The command `evacuate`."""

from collections.abc import Iterator

import click
import numpy as np
from numpy.typing import NDArray

from corridor.scenario import Scenario
from corridor.version import __version__
from ui.cli.output import emit, heading, json_option, progress_bar
from ui.cli.scenario_flags import scenario_options

_BINS, _BAR = 10, 40


def _histogram(times_s: NDArray[np.float64], step_s: float) -> Iterator[str]:
    """Bins are whole steps wide, or some would hold more possible times than others."""
    steps = np.round(times_s / step_s).astype(np.int64)
    first = int(steps.min())
    size = (int(steps.max()) - first) // _BINS + 1
    counts = np.bincount((steps - first) // size)
    for index, count in enumerate(counts.tolist()):
        low, high = (first + index * size) * step_s, (first + (index + 1) * size - 1) * step_s
        span = f"{low:9,.1f}" + (f" to {high:7,.1f}" if size > 1 else "")
        yield f"{span} s {count:6,} {'#' * -(-count * _BAR // int(counts.max()))}".rstrip()


@click.command()
@click.option(
    "--runs", type=int, default=100, show_default=True, help="Evacuations, each from a new placement."
)
@json_option
@scenario_options()
def evacuate(scenario: Scenario, runs: int, as_json: bool) -> None:
    """Time how long an open corridor takes to empty."""
    from corridor.safety import evacuation
    from corridor.safety.assessment import capacity_warnings

    with progress_bar("runs") as progress:
        result = evacuation.evacuate(scenario, runs, progress=progress)
    data = {
        "scenario": scenario,
        "version": __version__,
        "runs": result.runs,
        "evacuated": result.evacuated,
        "mean_s": result.mean_s,
        "p95_s": result.p95_s,
        "times_s": result.times_s,
        "sfpe_s": result.sfpe_s,
        "warnings": [*result.notes, *capacity_warnings(scenario)],
    }
    lines = [
        *heading(scenario, si_units=True),
        f"Clearing time (people: {result.evacuated:,}, runs: {result.runs:,})",
        f"mean             {result.mean_s:,.1f} s",
        f"95th percentile  {result.p95_s:,.1f} s",
        "",
        *_histogram(result.times_s, scenario.step_duration),
        "",
        result.sfpe_text,
    ]
    emit(as_json, data, lines)
