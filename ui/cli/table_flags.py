"""The flags that say how to read a table of measured data. `--columns` is in `recording_flags`."""

import functools
from dataclasses import fields
from typing import Any

import click

from corridor.files.tables.choices import TableChoices
from ui.cli.scenario_flags import Handler, with_options

_OPTIONS = (
    click.option(
        "--per",
        type=click.Choice(["m", "m2"], case_sensitive=False),
        help="What densities are per.  [default: as the table says; else m for one lane, else m2]",
    ),
    click.option("--density-unit", metavar="UNIT", help="Overrides a table's unit: 1/m2, 1/ft2, m2/person."),
    click.option("--speed-unit", metavar="UNIT", help="Overrides a table's unit: m/s, km/h, ft/min."),
    click.option("--flow-unit", metavar="UNIT", help="Overrides a table's unit: 1/m/s, 1/m/5min, 1/s."),
    click.option(
        "--decimal",
        type=click.Choice(["point", "comma"], case_sensitive=False),
        help="A table's decimal mark, where 2,340 can be read in two ways.",
    ),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook.  [default: the first that fits]"),
)


def table_options(handler: Handler) -> Handler:
    """Add the flags, and hand them to the command as one argument, `table_choices`."""

    @functools.wraps(handler)
    def with_choices(*arguments: Any, **flags: Any) -> Any:
        names = [field.name for field in fields(TableChoices) if field.name != "columns"]
        choices = TableChoices(**{name: flags.pop(name) for name in names})
        return handler(*arguments, table_choices=choices, **flags)

    return with_options(with_choices, _OPTIONS)
