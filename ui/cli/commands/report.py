"""The command `report`."""

import click

from corridor.errors import whole_number
from corridor.scenario import Scenario
from ui.cli.output import emit, json_option, progress_bar
from ui.cli.scenario_flags import scenario_options
from ui.system import start_without_display


@click.command()
@click.option("--out", metavar="PDF", required=True, help="The report to write.")
@click.option("--data", metavar="FILE", multiple=True, help="A measured table to compare with. Repeatable.")
@click.option("--per", type=click.Choice(["m", "m2"]), help="The density unit of --data, if it states none.")
@click.option("--columns", help="density,speed or density,flow, if --data has no header.")
@click.option("--runs", type=int, default=200, show_default=True, help="Runs, if the corridor evacuates.")
@json_option
@scenario_options()
def report(
    scenario: Scenario,
    out: str,
    data: tuple[str, ...],
    per: str | None,
    columns: str | None,
    runs: int,
    as_json: bool,
) -> None:
    """Write a PDF with capacity, level of service and the limits."""
    from corridor.files.tables.measured import read_all
    from corridor.measure.clearing import MAX_RUNS
    from corridor.scenario.units import natural_per

    whole_number("runs", runs, 1, MAX_RUNS)
    start_without_display()
    from ui.export.report import export_report

    datasets = read_all(data, per=per, columns=columns, default_per=natural_per(scenario)) if data else []
    with progress_bar("runs") as progress:
        warnings = export_report(out, scenario, datasets=tuple(datasets), runs=runs, progress=progress)
    emit(
        as_json,
        {"scenario": scenario, "out": out, "warnings": warnings},
        [f"Wrote {out} (seed {scenario.seed})."],
    )
