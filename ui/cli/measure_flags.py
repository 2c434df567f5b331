"""The flags that the measuring commands share."""

import click

from corridor.measure import DEFAULT_RUNS
from ui.system import start_without_display

jobs_option = click.option("--jobs", type=int, help="Threads to use.  [default: one per core]")
runs_option = click.option(
    "--runs",
    type=int,
    default=DEFAULT_RUNS,
    show_default=True,
    help="Evacuations, each from a new placement.",
)


def check_plot(path: str | None) -> None:
    """Refuse a plot that could not be written. Qt is started only if there is one to draw."""
    if path is not None:
        start_without_display()
        from ui.export.pictures import check_picture_target

        check_picture_target(path)
