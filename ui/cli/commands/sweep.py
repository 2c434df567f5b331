from contextlib import suppress
from dataclasses import asdict

import click
import numpy as np

from corridor.errors import InputError
from corridor.scenario import Scenario, decoupled
from corridor.scenario.units import units_for
from corridor.version import __version__
from ui.cli.output import emit, heading, jobs_option, progress_bar, table, units_option
from ui.cli.scenario_flags import scenario_options


def _densities(text: str) -> list[float]:
    """The densities that a list or a range names."""
    from corridor.measure.sweeps import MAX_DENSITIES

    with suppress(ValueError):
        if ":" not in text:
            return [float(part) for part in text.split(",")]
        start, stop, count = text.split(":")
        if 1 <= int(count) <= MAX_DENSITIES and 0 <= float(start) <= 1 and 0 <= float(stop) <= 1:
            return np.linspace(float(start), float(stop), int(count)).tolist()
    limits = f"from 0 to 1 with at most {MAX_DENSITIES:,} points"
    raise InputError(f"--densities must be A,B,… or START:STOP:COUNT, {limits}, not {text!r}.")


@click.command()
@click.option("--densities", default="0.05:0.95:19", show_default=True, help="A,B,… or START:STOP:COUNT.")
@click.option(
    "--tolerance",
    type=float,
    help="Standard error to reach, however long it takes.  [default: 0.0005, or what some seconds allow]",
)
@jobs_option
@click.option("--out", metavar="CSV", help="Write the points as a table.")
@click.option("--plot", metavar="FILE", help="Draw the diagram as PNG, SVG or PDF.")
@units_option
@scenario_options()
def sweep(
    scenario: Scenario,
    densities: str,
    tolerance: float | None,
    jobs: int | None,
    out: str | None,
    plot: str | None,
    units: str,
) -> None:
    """Measure the fundamental diagram over many placements."""
    from corridor.measure.cost import warmup_warnings
    from corridor.measure.diagram import REFERENCE_NOTE, theory_at
    from corridor.measure.sweeps import duration_warning, error_warnings, sweep
    from corridor.safety.warnings import scenario_warnings
    from ui.export.tables import save_sweep

    values, u = _densities(densities), units_for(scenario, units == "real")
    if duration := duration_warning(scenario, values, jobs):
        click.echo(f"Note: {duration}", err=True)
    with progress_bar("placements") as progress:
        points = sweep(scenario, values, tolerance=tolerance, jobs=jobs, progress=progress)
    flows, missing = theory_at(scenario, [point.density for point in points])
    warnings = [*warmup_warnings(scenario.replace(density=max(values))), *filter(None, [missing])]
    warnings += error_warnings(points, tolerance)
    if decoupled(scenario) != scenario and not missing:
        warnings.append(REFERENCE_NOTE)
    warnings += map(str, scenario_warnings(scenario, u.si_units))
    how = {"densities": densities, **({"tolerance": tolerance} if tolerance else {})}
    if out:
        save_sweep(out, scenario, points, flows, u.si_units, how)
    if plot:
        from ui.export.pictures import save_sweep_plot

        save_sweep_plot(plot, scenario, points, u.si_units, how)

    texts = [["density", "flow", "error", "theory"]]
    for point, flow in zip(points, flows, strict=True):
        cells = (point.flow, point.flow_error, flow)
        numbers = ["–" if value is None else f"{value * u.flow.factor:.6f}" for value in cells]
        texts.append([f"{point.density * u.density.factor:.4f}", *numbers])
    legend = f"Density in {u.density.unit}, flow in {u.flow.unit}." if u.si_units else ""
    lines = [*heading(scenario, u.si_units), legend, *table(texts)]
    rows = [asdict(point) | {"theory_flow": flow} for point, flow in zip(points, flows, strict=True)]
    emit({"scenario": scenario, "version": __version__, "points": rows, "warnings": warnings}, lines)
