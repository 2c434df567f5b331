"""The flag `--beside`, which names a second scenario."""

from functools import wraps
from pathlib import Path
from typing import Any

import click

from corridor.files.kinds import Kind, require
from corridor.files.scenario_file import load_beside, open_scenario
from corridor.presets import load_preset
from corridor.scenario import Scenario
from ui.cli.output import note_on_input
from ui.cli.scenario_flags import Handler


def beside_option(handler: Handler) -> Handler:
    """Hand a command the second scenario as `beside`, or None. It goes below `scenario_options`."""

    @click.option(
        "--beside",
        metavar="FILE|PRESET",
        help="A second scenario, B, to compare with; the other flags change only A. "
        "An export of two brings its own B, which 'none' leaves out.",
    )
    @wraps(handler)
    def with_beside(beside: str | None, **options: Any) -> Any:
        first_file = click.get_current_context().params.get("file")
        if beside is None:
            return handler(beside=load_beside(first_file) if first_file else None, **options)
        return handler(beside=None if beside.lower() == "none" else _named_scenario(beside), **options)

    return with_beside


def _named_scenario(name: str) -> Scenario:
    is_bare_word = not Path(name).suffix and Path(name).name == name
    if is_bare_word and not Path(name).is_file():
        return load_preset(name)
    require(name, Kind.SCENARIO)
    scenario, notes = open_scenario(name)
    note_on_input(notes)
    return scenario
