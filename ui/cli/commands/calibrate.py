from typing import Any

import click

from corridor.errors import InputError
from corridor.files.atomic import check_target
from corridor.files.scenario_file import save_scenario
from corridor.files.tables.reading import SUFFIXES
from corridor.scenario import Scenario
from corridor.scenario.wording import settings_text
from ui.cli.data_flags import data_options, data_warnings, read_datasets
from ui.cli.output import emit
from ui.cli.scenario_flags import scenario_options


@click.command()
@data_options
@click.option("--out", metavar="TOML", help="Write the calibrated scenario.")
@scenario_options(file_argument=False)
def calibrate(scenario: Scenario, out: str | None, **source: Any) -> None:
    """Fit the way people walk to data or a curve.

    On the hop rule that is v_max, p, cell size and step duration; on the walk rule, free speed, time gap
    and cell size. Each FILE is a table of density against speed or flow, a file of trajectories, or a
    folder of them.
    """
    from corridor.safety import calibration

    if out is not None:
        target = check_target(out)
        if target.exists() and target.suffix.lower() in SUFFIXES:
            raise InputError(
                f"--out would replace {out}, which may hold data. Give a name that ends in .toml."
            )
    datasets = read_datasets(scenario, **source)
    result = calibration.calibrate(scenario, datasets)
    fitted = result.scenario
    lines = [
        settings_text(fitted, si_units=True),
        *(f"{name:16}{value}" for name, value in result.settings.items()),
        f"RMS difference  {result.rms_m_s:.4f} m/s, between the data and the simulation",
    ]
    if out is not None:
        save_scenario(fitted, out)
        lines.append(f"Wrote {out}")
    data = {"scenario": fitted, "rms_m_s": result.rms_m_s, "warnings": data_warnings(datasets, result.notes)}
    emit(data, lines)
