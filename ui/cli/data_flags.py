"""The arguments and flags that name measured data."""

import click

from corridor.errors import InputError
from corridor.files.measured import Measured
from corridor.files.tables.measured import read_all
from corridor.safety.design_curves import DESIGN_CURVES
from corridor.scenario import Scenario
from corridor.scenario.units import natural_per
from corridor.scenario.wording import one_line
from ui.cli.scenario_flags import Handler


def data_options(handler: Handler) -> Handler:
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


def read_datasets(
    scenario: Scenario, tables: tuple[str, ...], curve: str | None, per: str | None, columns: str | None
) -> list[Measured]:
    if bool(tables) == bool(curve):
        raise InputError(
            "Give either files or folders of measured data, or a design curve such as --curve weidmann."
        )
    if curve:
        return [DESIGN_CURVES[curve].as_measured()]
    return read_all(tables, per=per, columns=columns, default_per=natural_per(scenario))


def data_warnings(datasets: list[Measured], notes: tuple[str, ...]) -> list[str]:
    return [one_line(note) for note in (*(note for data in datasets for note in data.notes), *notes)]
