from dataclasses import asdict
from typing import Any

import click

from corridor.scenario import Scenario, empties
from corridor.scenario.units import real_units, units_for
from corridor.scenario.wording import with_error
from corridor.version import __version__
from ui.cli.output import emit, heading, progress_bar, units_option
from ui.cli.scenario_flags import scenario_options


@click.command()
@click.option("--steps", type=int, help="Steps to measure.  [default: 10000, or until everyone has left]")
@click.option("--warmup", type=int, help="Steps before measuring.  [default: suits the length]")
@click.option("--trajectories", metavar="FILE", help="Write the measured steps for PedPy, in metres.")
@click.option("--series", metavar="CSV", help="Write density, speed and flow of each measured step.")
@units_option
@scenario_options()
def run(
    scenario: Scenario,
    steps: int | None,
    warmup: int | None,
    trajectories: str | None,
    series: str | None,
    units: str,
) -> None:
    """Measure flow, speed and P0 for one placement of the crowd."""
    from corridor.measure.clearing import steps_with_people
    from corridor.measure.cost import warmup_warnings
    from corridor.measure.single import DEFAULT_STEPS, checked_duration, run_with_warnings
    from corridor.model.simulation import make_engine
    from corridor.safety.warnings import scenario_warnings
    from ui.export.tables import save_series, save_trajectories

    warnings = warmup_warnings(scenario) if warmup is None else []
    asked, warmup = checked_duration(scenario, DEFAULT_STEPS if steps is None else steps, warmup)
    # The empty steps after an evacuation would water its means down.
    until_empty = steps is None and empties(scenario)
    steps = max(steps_with_people(scenario, warmup + asked) - warmup, 1) if until_empty else asked
    engine = make_engine(scenario)
    with progress_bar("steps") as progress:
        point, unsettled = run_with_warnings(engine, steps, warmup, progress=progress)
    if trajectories:
        with progress_bar("frames") as progress:
            save_trajectories(trajectories, scenario, warmup, asked, progress=progress)
    if series:
        with progress_bar("rows") as progress:
            save_series(series, scenario, warmup, asked, units == "real", progress=progress)

    area, u = real_units(scenario, per="m2"), units_for(scenario, units == "real")
    rating, rating_text = _rating(scenario, point.density * area.density.factor, warmup + steps)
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
        **rating,
        "warnings": [*warnings, *unsettled, *scenario_warnings(scenario)],
    }
    density = f"{point.density * u.density.factor:.4f} {u.density.unit}"
    span = "Measured until the last person had left," if steps < asked else "Measured"
    lines = [
        *heading(scenario, u.si_units),
        f"{span} over {steps:,} steps, after a warm-up of {warmup:,}.",
        f"flow     {with_error(point.flow * u.flow.factor, point.flow_error * u.flow.factor)} {u.flow.unit}",
        f"speed    {point.speed * u.speed.factor:.4f} {u.speed.unit}",
        f"density  {density}{rating_text if u.si_units else ''}",
        f"P0       {point.p0:.4f} of the people have no gap ahead",
    ]
    emit(data, lines)


def _rating(scenario: Scenario, density_per_m2: float, last_step: int) -> tuple[dict[str, Any], str]:
    """The level of service, as JSON and as text. An evacuation has that of its worst crowding."""
    from corridor.safety.crowding import crowding_of_run, crowding_text, crowding_values
    from corridor.safety.service import level_of_service

    if not empties(scenario):
        level = level_of_service(density_per_m2)
        return {"level_of_service": level}, f", level of service {level}"
    worst = crowding_of_run(scenario, last_step)
    values = {"level_of_service": worst.level_of_service, "crowding": crowding_values(worst)}
    return values, f" on average\nworst    level of service {crowding_text(worst)}"
