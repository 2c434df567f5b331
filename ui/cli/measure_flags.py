"""The flags that `sweep` and `study` share."""

import click

from ui.system import start_without_display

jobs_option = click.option("--jobs", type=int, help="Threads to use.  [default: one per core]")


def check_plot(path: str | None) -> None:
    """Qt is started only if there is a plot to draw."""
    if path is not None:
        start_without_display()
        from ui.export.pictures import check_picture_target

        check_picture_target(path)
