"""The bare command, which opens the window."""

import gc
import os
from functools import wraps
from typing import TYPE_CHECKING, Any

import click

from corridor.files.kinds import Kind, kind_of
from corridor.scenario import Scenario
from corridor.version import __version__
from ui.cli.scenario_flags import Handler, scenario_options
from ui.cli.signals import leave
from ui.system import check_window_can_open

if TYPE_CHECKING:
    from ui.window.main_window import MainWindow


def start_window(scenario: Scenario | None) -> "MainWindow":
    """Open the window on a scenario, or on the last one, while another process compiles the kernels."""
    check_window_can_open()
    gc.disable()  # the imports below make no garbage, only work for the collector
    from ui.window.background.compile_ahead import compile_ahead

    compile_ahead(scenario)
    from ui.window.application import open_window

    return open_window(scenario, leave)


def _is_for_scenario_reader(path: str) -> bool:
    """Whether this is a scenario, or a pipe or a missing file, which the window could not open."""
    kind = kind_of(path)
    return kind is Kind.SCENARIO or (kind is Kind.UNKNOWN and not os.path.isfile(path))  # noqa: PTH113


def _files_of_any_kind(handler: Handler) -> Handler:
    """Pass the first scenario file on as `file`, and all else that a drop would open as `others`."""

    @wraps(handler)
    def with_files(file: str | None, **options: Any) -> Any:
        context = click.get_current_context()
        paths = [file, *context.args] if file is not None else []
        scenarios = [path for path in paths if _is_for_scenario_reader(path)]
        context.params["file"] = file = scenarios[0] if scenarios else None
        return handler(file=file, others=[path for path in paths if path not in scenarios], **options)

    return with_files


@click.command(context_settings={"allow_extra_args": True})
@click.version_option(__version__, message="Corridor %(version)s")
@_files_of_any_kind
@scenario_options()
def window(scenario: Scenario, others: list[str]) -> int:
    """Animate pedestrians in a corridor, and plot its fundamental diagram against theory.

    In place of SCENARIO, a floor plan, a table or a recording opens as if it were dropped on the window.
    With no settings given, the window opens on the last scenario.
    """
    flags = click.get_current_context().params
    given = {name: value for name, value in flags.items() if value not in (None, ())}
    main = start_window(scenario if given else None)
    if "preset" in given:
        main.parts.presets.present(given["preset"].lower())
    if "file" in given:
        main.parts.files.came_from(given["file"])
    if others:
        main.parts.opening.open(others)
    from PySide6.QtWidgets import QApplication

    return QApplication.exec()
