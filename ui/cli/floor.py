"""The commands `evacuate` and `verify`."""

import textwrap
from collections.abc import Iterator
from dataclasses import asdict

import click
import numpy as np
from numpy.typing import NDArray

from corridor import __version__
from corridor.presets import load_preset
from corridor.scenario import Scenario
from ui.cli.options import emit, heading, json_option, progress_bar, scenario_options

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
        *heading(scenario, real=True),
        f"Clearing time (people: {result.evacuated:,}, runs: {result.runs:,})",
        f"mean             {result.mean_s:,.1f} s",
        f"95th percentile  {result.p95_s:,.1f} s",
        "",
        *_histogram(result.times_s, scenario.step_duration),
        "",
        result.sfpe_text,
    ]
    emit(as_json, data, lines)


def _paragraph(label: str, text: str) -> str:
    return textwrap.fill(text, 100, initial_indent=f"  {label:<11}", subsequent_indent=" " * 13)


@click.command()
@click.option("--band", metavar="FILE", help="RiMEA 16's table of 10, 50 and 90 % speeds in single file.")
@json_option
@scenario_options(default=lambda: load_preset("weidmann"))
def verify(scenario: Scenario, band: str | None, as_json: bool) -> None:
    """Run the RiMEA, IMO and ISO verification tests.

    The crowd under test is the preset weidmann unless you give another. Only its p, v_max, lane change,
    cell size, step duration and seed count: each test brings its own corridor and people.
    """
    from corridor.files.measured import read_measured
    from corridor.safety import verification

    table = None if band is None else read_measured(band, default_per="m")
    with progress_bar("tests") as progress:
        checks = verification.verify(table, crowd=scenario, progress=progress)
    lines = []
    for check in checks:
        lines += [
            f"{check.name}: {check.verdict}",
            _paragraph("measured", check.text),
            _paragraph("criterion", check.criterion),
            _paragraph("settings", check.settings),
            "",
        ]
    passed, failed, open_ = (
        sum(check.passed is verdict for check in checks) for verdict in (True, False, None)
    )
    lines += [
        f"{passed} passed, {failed} failed, {open_} without a verdict.",
        textwrap.fill(verification.DISCLAIMER, 100),
    ]
    data = {
        "version": __version__,
        "tests": [asdict(check) for check in checks],
        "disclaimer": verification.DISCLAIMER,
        "warnings": list(table.notes) if table else [],
    }
    emit(as_json, data, lines)
