import math
from dataclasses import asdict

import click

from corridor.errors import InputError
from corridor.scenario import Scenario
from corridor.scenario.variation import parse_variation
from corridor.version import __version__
from ui.cli.output import emit, heading, jobs_option, progress_bar, table, units_option
from ui.cli.scenario_flags import scenario_options


def _cell_text(cell: float | str, decimals: int) -> str:
    return cell if isinstance(cell, str) else "–" if math.isnan(cell) else f"{cell:.{decimals}f}"


@click.command()
@click.option(
    "--vary",
    metavar="NAME=VALUES",
    multiple=True,
    help="A setting, such as p or doors.0.width_m, with A,B,… or FROM:TO:COUNT. Repeat it for a second.",
)
@click.option("--runs", type=int, help="For each point.  [default: 100 evacuations, or what a flow needs]")
@click.option("--target", type=float, metavar="SECONDS", help="Say where 95 % of runs clear in this time.")
@jobs_option
@click.option("--out", metavar="CSV", help="Write the points as a table.")
@click.option("--plot", metavar="FILE", help="Draw the study as PNG, SVG or PDF.")
@units_option
@scenario_options()
def study(
    scenario: Scenario,
    vary: tuple[str, ...],
    runs: int | None,
    target: float | None,
    jobs: int | None,
    out: str | None,
    plot: str | None,
    units: str,
) -> None:
    """Measure the flow or the clearing time as one or two settings vary."""
    from corridor.measure.studies.plan import plan_study
    from corridor.measure.studies.result import Study, check_target_time, meets, target_findings
    from corridor.measure.studies.running import study_points, study_warnings
    from corridor.safety.warnings import study_safety_warnings
    from ui.export.tables import save_study, study_columns

    values = dict(parse_variation(scenario, text) for text in vary)
    if not 1 <= len(vary) == len(values) <= 2:
        raise InputError(
            "A study varies one setting, or two different ones.",
            "Give --vary for each, such as --vary p=0.2:1:5 --vary update=shuffled,parallel.",
        )
    plan = plan_study(scenario, values, runs)
    if target is not None:
        check_target_time(plan, target)
    if duration := plan.duration_warning(jobs):
        click.echo(f"Note: {duration}", err=True)
    points = []
    with progress_bar("points") as progress:
        for point in study_points(plan, jobs):
            points.append(point)
            progress(len(points), len(plan.combinations))

    result = Study(plan, points, units == "real", target)
    warnings = [*study_warnings(plan), *map(str, study_safety_warnings(result))]
    if out:
        save_study(out, result, warnings)
    if plot:
        from ui.export.pictures import save_study_plot

        save_study_plot(plot, result, warnings)

    decimals, columns = 1 if plan.evacuates else 5, study_columns(result)
    texts = [[name, *(_cell_text(cell, decimals) for cell in columns[name])] for name in columns]
    filled = [column for column in texts if set(column[1:]) != {"–"}]
    lines = [*heading(scenario, result.si_units or plan.evacuates), ""]
    lines += table(list(zip(*filled, strict=True)))
    rows = [asdict(point) for point in points]
    if target is not None:
        lines += ["", *target_findings(result)]
        rows = [row | {"meets_target": meets(p, target)} for row, p in zip(rows, points, strict=True)]
    emit({"scenario": scenario, "version": __version__, "points": rows, "warnings": warnings}, lines)
