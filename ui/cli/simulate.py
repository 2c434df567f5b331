"""The commands `run`, `theory` and `sweep`."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import click
import numpy as np

from corridor import __version__
from corridor.errors import InputError
from corridor.files.atomic import check_target
from corridor.safety.units import real_units, units_for
from corridor.scenario import Scenario, uses_floor
from corridor.wording import with_error
from ui.cli.options import emit, heading, json_option, progress_bar, scenario_options, units_option
from ui.system import start_without_display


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
    from corridor.files.csv_tables import save_series
    from corridor.files.trajectories import save_trajectories
    from corridor.measure.single import checked_duration, measure_run, warmup_warnings
    from corridor.model.simulation import make_engine
    from corridor.safety.assessment import capacity_warnings
    from corridor.safety.service import level_of_service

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
        "lane_counts": engine.snapshot().lane_counts,
        "density_per_m2": point.density * area.density.factor,
        "speed_m_s": point.speed * area.speed.factor,
        "flow_per_m_s": point.flow * area.flow.factor,
        "level_of_service": level,
        "warnings": warnings + capacity_warnings(scenario),
    }
    u = units_for(scenario, units == "real")
    lines = [
        *heading(scenario, u.real),
        f"Measured over {steps:,} steps, after a warm-up of {warmup:,}.",
        f"flow     {with_error(point.flow * u.flow.factor, point.flow_error * u.flow.factor)} {u.flow.unit}",
        f"speed    {point.speed * u.speed.factor:.4f} {u.speed.unit}",
        f"density  {point.density * u.density.factor:.4f} {u.density.unit}"
        + (f", level of service {level}" if u.real else ""),
        f"P0       {point.p0:.4f} of the people have no gap ahead",
    ]
    emit(as_json, data, lines)


def _zero_range_lines(summary: dict[str, Any]) -> Iterator[str]:
    for key, value in summary.items():
        if isinstance(value, list):
            yield f"{key}:"
            for n, row in enumerate(value):
                yield f"  n = {n}: " + "  ".join(f"{share:.6f}" for share in row)
        else:
            yield f"{key}: {value}"


@click.command()
@click.option(
    "--method",
    type=click.Choice(["analytic", "cluster", "finite", "exact"]),
    default="analytic",
    show_default=True,
    help="The mean field or closed form, cluster theory, the finite-ring formula, or the Markov chain.",
)
@click.option("--zero-range", is_flag=True, help="Also give u_l(n), the factorization test and ξ.")
@units_option
@json_option
@scenario_options()
def theory(scenario: Scenario, method: str, zero_range: bool, units: str, as_json: bool) -> None:
    """Compute the flow by theory, averaged over lane counts."""
    from corridor.theory import flow

    value, u = flow(scenario, method), units_for(scenario, units == "real")
    data: dict[str, Any] = {"scenario": scenario, "method": method, "flow": value}
    lines = [*heading(scenario, u.real), f"flow  {value * u.flow.factor:.9f} {u.flow.unit} ({method})"]
    if zero_range:
        from corridor.theory.zero_range import summary

        data["zero_range"] = summary(scenario)
        lines += _zero_range_lines(data["zero_range"])
    emit(as_json, data, lines)


def _densities(text: str) -> list[float]:
    from corridor.measure.sweeps import MAX_DENSITIES

    try:
        if ":" not in text:
            return [float(part) for part in text.split(",")]
        start, stop, count = text.split(":")
        if not (1 <= int(count) <= MAX_DENSITIES and 0 <= float(start) <= 1 and 0 <= float(stop) <= 1):
            raise ValueError
        return np.linspace(float(start), float(stop), int(count)).tolist()
    except ValueError:
        raise InputError(
            f"--densities must be A,B,… or START:STOP:COUNT, from 0 to 1 with at most {MAX_DENSITIES:,} "
            f"points, not {text!r}."
        ) from None


@click.command()
@click.option("--densities", default="0.05:0.95:19", show_default=True, help="A,B,… or START:STOP:COUNT.")
@click.option("--tolerance", type=float, default=5e-4, show_default=True, help="Standard error to stop at.")
@click.option("--jobs", type=int, help="Threads to use.  [default: one per core]")
@click.option("--out", metavar="CSV", help="Write the points as a table.")
@click.option("--plot", metavar="FILE", help="Draw the diagram as PNG, SVG or PDF.")
@units_option
@json_option
@scenario_options()
def sweep(
    scenario: Scenario,
    densities: str,
    tolerance: float,
    jobs: int | None,
    out: str | None,
    plot: str | None,
    units: str,
    as_json: bool,
) -> None:
    """Measure the fundamental diagram over many placements."""
    from corridor.files.csv_tables import save_sweep
    from corridor.measure.findings import theory_at
    from corridor.measure.single import warmup_warnings
    from corridor.measure.sweeps import measure_points

    values, u = _densities(densities), units_for(scenario, units == "real")
    if out is not None:
        check_target(out)
    if plot is not None:
        start_without_display()
        from ui.export.pictures import check_picture_target

        check_picture_target(plot)
    with progress_bar("placements") as progress:
        points = measure_points(scenario, values, tolerance=tolerance, jobs=jobs, progress=progress)
    flows, missing = theory_at(scenario, [point.density for point in points])
    warnings = [*warmup_warnings(scenario.replace(density=max(values))), *filter(None, [missing])]
    if uses_floor(scenario):
        warnings.append("The theory is that of decoupled lanes without walls, given as a reference.")
    how = {"densities": densities, "tolerance": tolerance}
    if out:
        save_sweep(out, scenario, points, flows, u.real, how)
    if plot:
        from ui.export.pictures import save_sweep_plot

        save_sweep_plot(plot, scenario, points, u.real, how)

    lines = [
        *heading(scenario, u.real),
        f"Density in {u.density.unit}, flow in {u.flow.unit}." if u.real else "",
    ]
    lines.append(f"{'density':>9} {'flow':>10} {'error':>10} {'theory':>10}")
    for point, flow in zip(points, flows, strict=True):
        cells = [point.flow, point.flow_error, flow]
        numbers = " ".join(f"{'–':>10}" if v is None else f"{v * u.flow.factor:10.6f}" for v in cells)
        lines.append(f"{point.density * u.density.factor:9.4f} {numbers}")
    rows = [asdict(point) | {"theory_flow": flow} for point, flow in zip(points, flows, strict=True)]
    emit(as_json, {"scenario": scenario, "version": __version__, "points": rows, "warnings": warnings}, lines)
