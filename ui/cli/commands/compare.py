from dataclasses import asdict
from typing import Any

import click

from corridor.scenario import Scenario
from corridor.scenario.units import real_units
from corridor.scenario.variants import plain_ring
from corridor.scenario.wording import settings_text
from ui.cli.data_flags import data_options, data_warnings, read_datasets
from ui.cli.output import emit
from ui.cli.scenario_flags import scenario_options


@click.command()
@data_options
@scenario_options(file_argument=False)
def compare(scenario: Scenario, **source: Any) -> None:
    """Compare the simulation with measured speeds or flows.

    Each FILE is a table of density against speed or flow, a file of trajectories, or a folder of them.
    """
    from corridor.safety import comparison
    from corridor.safety.warnings import safety_warnings

    datasets = read_datasets(scenario, **source)
    result = comparison.compare(scenario, datasets)
    data: dict[str, Any] = {"scenario": scenario, **asdict(result)}
    data["warnings"] = [*data_warnings(datasets, data.pop("notes")), *safety_warnings(plain_ring(scenario))]
    lines = [
        settings_text(scenario, si_units=True),
        f"points          {result.points:,}",
        f"mean density    {result.mean_density:.4f} {real_units(scenario, per=result.per).density.unit}",
        f"mean speed      {result.mean_speed:.4f} m/s",
        f"RMS difference  {result.rms_m_s:.4f} m/s, between the data and the simulation",
    ]
    if result.share_inside_band is not None:
        lines.append(f"inside the band {result.share_inside_band:.0%} of the model's points")
    emit(data, lines)
