"""The command `run`."""

from dataclasses import asdict

import click

from corridor.files.atomic import check_target
from corridor.scenario import Scenario
from corridor.scenario.settings import uses_floor
from corridor.scenario.units import real_units, units_for
from corridor.scenario.wording import with_error
from corridor.version import __version__
from ui.cli.output import emit, heading, json_option, progress_bar, units_option
from ui.cli.scenario_flags import scenario_options


@click.command()
@click.option("--steps", type=int, default=10_000, show_default=True, help="Steps to measure.")
@click.option("--warmup", type=int, help="Steps before measuring.  [default: suits the length]")
@click.option("--trajectories", metavar="FILE", help="Write the measured steps for PedPy, in metres.")
@click.option("--series", metavar="CSV", help="Write density, speed and flow of each measured step.")
@units_option
@json_option
@scenario_options()
def run(
    scenario: Scenario,
    steps: int,
    warmup: int | None,
    trajectories: str | None,
    series: str | None,
    units: str,
    as_json: bool,
) -> None:
    """Measure flow, speed and P0 for one placement of the crowd."""
    from corridor.measure.single import checked_duration, measure_run, warmup_warnings
    from corridor.model.simulation import make_engine
    from corridor.safety.assessment import capacity_warnings
    from corridor.safety.service import level_of_service
    from ui.export.tables import save_series
    from ui.export.trajectories import save_trajectories

    warnings = warmup_warnings(scenario) if warmup is None else []
    steps, warmup = checked_duration(scenario, steps, warmup)
    for path in (trajectories, series):
        if path is not None:
            check_target(path)
    if uses_floor(scenario):
        from corridor.model.layout import layout_warnings

        warnings += layout_warnings(scenario)
    engine = make_engine(scenario)
    with progress_bar("steps") as progress:
        point = measure_run(engine, steps, warmup, progress=progress)
    if trajectories:
        with progress_bar("frames") as progress:
            save_trajectories(trajectories, scenario, warmup, steps, progress=progress)
    if series:
        with progress_bar("rows") as progress:
            save_series(series, scenario, warmup, steps, units == "real", progress=progress)

    area = real_units(scenario, per="m2")
    level = level_of_service(point.density * area.density.factor)
    data = {
        "scenario": scenario,
        "version": __version__,
        "steps": steps,
        "warmup": warmup,
        **asdict(point),
        "lane_counts": engine.frame().lane_counts,
        "density_per_m2": point.density * area.density.factor,
        "speed_m_s": point.speed * area.speed.factor,
        "flow_per_m_s": point.flow * area.flow.factor,
        "level_of_service": level,
        "warnings": warnings + capacity_warnings(scenario),
    }
    u = units_for(scenario, units == "real")
    lines = [
        *heading(scenario, u.si_units),
        f"Measured over {steps:,} steps, after a warm-up of {warmup:,}.",
        f"flow     {with_error(point.flow * u.flow.factor, point.flow_error * u.flow.factor)} {u.flow.unit}",
        f"speed    {point.speed * u.speed.factor:.4f} {u.speed.unit}",
        f"density  {point.density * u.density.factor:.4f} {u.density.unit}"
        + (f", level of service {level}" if u.si_units else ""),
        f"P0       {point.p0:.4f} of the people have no gap ahead",
    ]
    emit(as_json, data, lines)
