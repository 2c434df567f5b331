"""The arguments and flags that name measured data, and those that say how to read a table."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from corridor.errors import InputError, Message
from corridor.files.kinds import Kind, files_of, kind_of, require
from corridor.files.measured import Measured, merged
from corridor.files.tables.column_units import TableChoices
from corridor.files.tables.reading import table_readings
from corridor.safety.design_curves import DESIGN_CURVES
from corridor.scenario import Scenario
from corridor.scenario.units import natural_per
from corridor.scenario.wording import one_line
from ui.cli.recording_flags import RECORDING_OPTIONS, RecordingFlags
from ui.cli.scenario_flags import Handler, with_options

_READING_OPTIONS = (
    *RECORDING_OPTIONS,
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


def data_options(handler: Handler) -> Handler:
    """Give a command its data as files or a design curve, with all the flags that `read_datasets` takes."""
    files = click.argument("files", nargs=-1, metavar="[FILE]...")
    curves = click.Choice(list(DESIGN_CURVES), case_sensitive=False)
    curve = click.option("--curve", type=curves, help="A design curve, in place of files.")
    return with_options(handler, [files, curve, *_READING_OPTIONS])


def report_data_options(handler: Handler) -> Handler:
    """Give a command `--data`, with all the flags that `read_data` takes."""
    text = "A table or trajectories to compare with. Repeatable."
    files = click.option("--data", "files", metavar="FILE", multiple=True, help=text)
    return with_options(handler, [files, *_READING_OPTIONS])


def read_datasets(scenario: Scenario, files: tuple, curve: str | None, **flags: Any) -> list[Measured]:
    """Read the files, or else take the points of the design curve."""
    if bool(files) == bool(curve):
        raise InputError("Give either files or folders of data, or a design curve such as --curve weidmann.")
    datasets = read_data(scenario, files, **flags)
    return [DESIGN_CURVES[curve].as_measured()] if curve else datasets


def read_data(scenario: Scenario, files: tuple, **flags: Any) -> list[Measured]:
    """Read tables and measure recordings. `--columns` is for the one kind or the other, as its names say."""
    recording_flags = RecordingFlags.taken_from(flags)
    choices = TableChoices(**flags)
    if recording_flags.columns and not re.search(r"(?i)\b[xy]\b", recording_flags.columns):
        choices = choices._replace(columns=recording_flags.columns)
        recording_flags = recording_flags._replace(columns=None)
    for name in files:
        require(name, Kind.TABLE, Kind.RECORDING, Kind.FOLDER)
    paths = [path for name in files for path in files_of(Path(name).expanduser(), recording_flags.columns)]
    recordings = [path for path in paths if kind_of(path, recording_flags.columns) is Kind.RECORDING]
    if choices.columns and not recording_flags.given:
        recordings = []  # whoever names a density has a table, however much it looks like trajectories
    if not recordings:
        recording_flags.refuse_any(paths)
    tables = [path for path in paths if path not in recordings]
    datasets = [reading.result() for reading in table_readings(tables, choices, natural_per(scenario))]
    for path in recordings:
        run = recording_flags.open(path, per := choices.per or "m2")
        if run.between or not recording_flags.area:
            note = Message(run.caption, "" if recording_flags.area else "Give --area to measure elsewhere.")
            run = replace(run, area_doubts=(*run.area_doubts, note))
        datasets.append(run.points(per))
    return merged(datasets)


def data_warnings(datasets: list[Measured], notes: tuple[str, ...]) -> list[str]:
    return [one_line(note) for note in (*(note for data in datasets for note in data.notes), *notes)]
