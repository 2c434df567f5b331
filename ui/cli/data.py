"""The commands `compare` and `calibrate`."""

from typing import Any

import click

from corridor.errors import InputError
from corridor.files.atomic import check_target
from corridor.files.measured import SUFFIXES, Measured, read_all
from corridor.files.scenario_file import save_scenario
from corridor.safety.design_curves import DESIGN_CURVES
from corridor.safety.units import natural_per, real_units
from corridor.scenario import Scenario
from corridor.wording import one_line, settings_text
from ui.cli.options import Handler, emit, json_option, scenario_options


def _data_options(handler: Handler) -> Handler:
    options = [
        click.argument("tables", nargs=-1, metavar="[FILE]..."),
        click.option(
            "--curve",
            type=click.Choice(list(DESIGN_CURVES), case_sensitive=False),
            help="A design curve, in place of files.",
        ),
        click.option(
            "--per",
            type=click.Choice(["m", "m2"], case_sensitive=False),
            help="What densities are per, where the header has no unit.  [default: m for one lane, else m2]",
        ),
        click.option(
            "--columns",
            metavar="NAMES",
            help="For files with no header: density,speed or density,flow. Write - for a column to skip.",
        ),
    ]
    for option in reversed(options):
        option(handler)
    return handler


def _datasets(
    scenario: Scenario, tables: tuple[str, ...], curve: str | None, per: str | None, columns: str | None
) -> list[Measured]:
    if bool(tables) == bool(curve):
        raise InputError(
            "Give either files or folders of measured data, or a design curve such as --curve weidmann."
        )
    if curve:
        return [DESIGN_CURVES[curve].as_measured()]
    return read_all(tables, per=per, columns=columns, default_per=natural_per(scenario))


def _warnings(datasets: list[Measured], notes: tuple[str, ...]) -> list[str]:
    return [one_line(note) for note in (*(note for data in datasets for note in data.notes), *notes)]


@click.command()
@_data_options
@json_option
@scenario_options(file_argument=False)
def compare(scenario: Scenario, as_json: bool, **source: Any) -> None:
    """Compare the simulation with measured speeds or flows.

    Each FILE is a table of density against speed or flow, as text or xlsx, or a folder of them.
    """
    from corridor.safety import comparison

    datasets = _datasets(scenario, **source)
    result = comparison.compare(scenario, datasets)
    data = {
        "scenario": scenario,
        "points": result.points,
        "per": result.per,
        "mean_density": result.mean_density,
        "mean_speed": result.mean_speed,
        "rms_m_s": result.rms_m_s,
        "share_inside_band": result.share_inside_band,
        "warnings": _warnings(datasets, result.notes),
    }
    lines = [
        settings_text(scenario, real=True),
        f"points          {result.points:,}",
        f"mean density    {result.mean_density:.4f} {real_units(scenario, per=result.per).density.unit}",
        f"mean speed      {result.mean_speed:.4f} m/s",
        f"RMS difference  {result.rms_m_s:.4f} m/s, between the data and the simulation",
    ]
    if result.share_inside_band is not None:
        lines.append(f"inside the band {result.share_inside_band:.0%} of the model's points")
    emit(as_json, data, lines)


@click.command()
@_data_options
@click.option("--out", metavar="TOML", help="Write the calibrated scenario.")
@json_option
@scenario_options(file_argument=False)
def calibrate(scenario: Scenario, out: str | None, as_json: bool, **source: Any) -> None:
    """Fit v_max, p, cell size and step duration to data or a curve.

    Each FILE is a table of density against speed or flow, as text or xlsx, or a folder of them.
    """
    from corridor.safety import calibration

    if out is not None:
        target = check_target(out)
        if target.exists() and target.suffix.lower() in SUFFIXES:
            raise InputError(
                f"--out would replace {out}, which may hold data. Give a name that ends in .toml."
            )
    datasets = _datasets(scenario, **source)
    result = calibration.calibrate(scenario, datasets)
    fitted = result.scenario
    lines = [
        settings_text(fitted, real=True),
        f"v_max           {fitted.v_max}",
        f"p               {fitted.p:g}",
        f"cell size       {fitted.cell_size:g} m",
        f"step duration   {fitted.step_duration:g} s",
        f"RMS difference  {result.rms_m_s:.4f} m/s, between the data and the simulation",
    ]
    if out is not None:
        save_scenario(fitted, out)
        lines.append(f"Wrote {out}")
    data = {"scenario": fitted, "rms_m_s": result.rms_m_s, "warnings": _warnings(datasets, result.notes)}
    emit(as_json, data, lines)
