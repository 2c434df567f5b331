"""The arguments and flags that name measured data: tables, and trajectories with their measuring area."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from corridor.errors import InputError, Message
from corridor.files.kinds import Kind, require
from corridor.files.measured import Measured, merged
from corridor.files.tables.choices import TableChoices
from corridor.files.tables.measured import SUFFIXES, read_table_files
from corridor.files.trajectories.reading import holds_trajectories
from corridor.files.trajectories.tracks import LENGTH_UNITS, TrajectoryFile
from corridor.measure.recordings.measuring import check_entered, default_area, measure_area
from corridor.measure.recordings.placement import Area
from corridor.measure.recordings.recording import Recording, load_recording
from corridor.safety.design_curves import DESIGN_CURVES
from corridor.scenario import Scenario
from corridor.scenario.units import natural_per
from corridor.scenario.wording import one_line
from ui.cli.output import progress_bar
from ui.cli.scenario_flags import Handler
from ui.cli.table_flags import table_options


def _parse_area(_context: click.Context, _option: click.Parameter, text: str | None) -> Area | None:
    if text is None:
        return None
    try:
        x0, y0, x1, y1 = corners = [float(part) for part in text.replace("−", "-").split(",")]
    except ValueError:
        corners = [math.nan]
    if not all(map(math.isfinite, corners)):
        raise InputError(f"--area takes two corners in metres, such as 0,-2,1.8,2, not {text!r}.")
    return Area.around([x0, x1], [y0, y1])


def recording_options(handler: Handler) -> Handler:
    """Adds `area`, `frame_rate` and `length_unit`."""
    options = [
        click.option(
            "--area",
            metavar="X0,Y0,X1,Y1",
            callback=_parse_area,
            help="Where to measure trajectories, in metres in the file's axes.  [default: where people pass]",
        ),
        click.option("--frame-rate", type=float, metavar="FPS", help="Frames per second of trajectories."),
        click.option(
            "--length-unit",
            type=click.Choice(LENGTH_UNITS, case_sensitive=False),
            help="The unit of the positions in trajectories.",
        ),
    ]
    for option in reversed(options):
        option(handler)
    return handler


def data_options(handler: Handler) -> Handler:
    """Files or a design curve, with all that `read_datasets` takes."""
    files = click.argument("files", nargs=-1, metavar="[FILE]...")
    curve = click.option(
        "--curve",
        type=click.Choice(list(DESIGN_CURVES), case_sensitive=False),
        help="A design curve, in place of files.",
    )
    return files(curve(recording_options(table_options(handler))))


def report_data_options(handler: Handler) -> Handler:
    """`--data`, with all that `read_data` takes."""
    files = click.option(
        "--data",
        "files",
        metavar="FILE",
        multiple=True,
        help="A table or trajectories to compare with. Repeatable.",
    )
    return files(recording_options(table_options(handler)))


def read_datasets(
    scenario: Scenario, files: tuple[str, ...], curve: str | None, **flags: Any
) -> list[Measured]:
    if bool(files) == bool(curve):
        raise InputError(
            "Give either files or folders of measured data, or a design curve such as --curve weidmann."
        )
    datasets = read_data(scenario, files, **flags)
    return [DESIGN_CURVES[curve].as_measured()] if curve else datasets


def read_data(
    scenario: Scenario, files: tuple[str, ...], table_choices: TableChoices, area: Area | None, **scale: Any
) -> list[Measured]:
    """Empty if there are no files. `scale` is `frame_rate` and `length_unit`."""
    for name in files:
        require(name, Kind.TABLE, Kind.RECORDING, Kind.FOLDER)
    paths = [path for name in files for path in _files_of(Path(name))]
    # Whoever names the columns has a table, however much it looks like trajectories.
    recorded = [] if table_choices.columns and not area else list(filter(holds_trajectories, paths))
    tables = [path for path in paths if path not in recorded]
    datasets = read_table_files(tables, table_choices, natural_per(scenario)) if tables else []
    if not recorded and any(value is not None for value in (area, *scale.values())):
        raise InputError("--area, --frame-rate and --length-unit are for trajectories, and none are given.")
    for path in recorded:
        datasets.append(_measured_in(open_recording(TrajectoryFile(path, **scale)), area, table_choices.per))
    return merged(datasets)


def open_recording(file: TrajectoryFile) -> Recording:
    with progress_bar("%") as progress:
        return load_recording(file, progress=progress)


def _files_of(path: Path) -> list[Path]:
    """A folder that holds trajectories is taken file by file. Any other is left to the table reader."""
    entries = sorted(path.glob("[!.~]*"))
    recorded = list(filter(holds_trajectories, entries))
    if not recorded:
        return [path]
    return [entry for entry in entries if entry in recorded or entry.suffix.lower() in SUFFIXES]


def _measured_in(recording: Recording, area: Area | None, per: str | None) -> Measured:
    points = measure_area(recording, area or default_area(recording), per or "m2")
    check_entered(recording, points)
    if area:
        return points
    note = Message(f"{points.name}: Measured in {points.area.text}.", "Give --area to measure elsewhere.")
    return replace(points, messages=(*points.messages, note))


def data_warnings(datasets: list[Measured], notes: tuple[str, ...]) -> list[str]:
    return [one_line(note) for note in (*(note for data in datasets for note in data.notes), *notes)]
