from typing import Any

import click

from corridor.scenario import Scenario
from ui.cli.data_flags import read_data, report_data_options
from ui.cli.output import emit, progress_bar, runs_option
from ui.cli.scenario_flags import scenario_options
from ui.system import start_without_display


@click.command()
@click.option("--out", metavar="PDF", required=True, help="The report to write.")
@runs_option
@report_data_options
@scenario_options(beside=True)
def report(scenario: Scenario, beside: Scenario | None, out: str, runs: int, **data: Any) -> None:
    """Write a PDF with clearing times or capacity, crowding and limits."""
    start_without_display()
    from ui.export.report import ReportOptions, export_report

    options = ReportOptions(beside, datasets=tuple(read_data(scenario, **data)), runs=runs)
    with progress_bar("runs") as progress:
        warnings = export_report(out, scenario, options, progress=progress)
    second = {"beside": {"scenario": beside}} if beside else {}
    result = {"scenario": scenario, **second, "out": out, "warnings": warnings}
    emit(result, [f"Wrote {out} (seed {scenario.seed})."])
