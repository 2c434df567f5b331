"""The check, before any command's work, that its outputs harm neither its inputs nor each other."""

import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, product
from pathlib import Path

import click

from corridor.errors import InputError
from corridor.files.atomic import check_target, real_path
from corridor.files.record import MEDIA, is_ours, record_path
from corridor.files.side_file import check_record_target
from corridor.scenario import Scenario
from ui.system import start_without_display

_OUTPUTS = ("out", "plot", "series", "trajectories")
"""The options that name a file to write. Any other that names a file is taken to read it."""


def _has_side_file(parameter: click.Parameter) -> bool:
    return parameter.metavar == "CSV" or parameter.name == "trajectories"


def _given_texts(context: click.Context) -> Iterator[tuple[click.Parameter, str]]:
    """Each text on the command line that may name a file, with its option."""
    for parameter in context.command.params:
        name = str(parameter.name)
        if name == "preset" or name in Scenario.model_fields or isinstance(parameter.type, click.Choice):
            continue
        value = context.params.get(name)
        for item in value if isinstance(value, tuple) else [value]:
            if isinstance(item, str):
                yield parameter, item


def _replaces_input(output: Path, source: Path) -> bool:
    """Whether an output would replace a source. A folder stands for the user's data files in it."""
    file = source / output.name if source.is_dir() else source
    if not (output.is_file() and file.is_file() and output.samefile(file)):
        return False
    return not source.is_dir() or (output.suffix != ".toml" and not is_ours(output))


def _check_clashes(written: list[tuple[click.Parameter, str]], inputs: list[Path]) -> None:
    outputs: dict[str, Path] = {}  # by what a message calls them
    for parameter, text in written:
        label = f"{parameter.opts[0]} {text}"
        outputs[label] = real_path(text)
        if _has_side_file(parameter):
            outputs[f"the record beside {label}"] = record_path(outputs[label])
    for (label, path), source in product(outputs.items(), inputs):
        if _replaces_input(path, source):
            raise InputError(
                f"This command reads {path.name}, and {label} would replace it. Choose another name."
            )
    for first, second in combinations(outputs, 2):
        # Windows and macOS do not tell names apart by their case.
        if str(outputs[first]).casefold() == str(outputs[second]).casefold():
            raise InputError(f"One file is named twice: as {first}, and as {second}.")


def check_file_flags(context: click.Context) -> None:
    """Refuse outputs that clash with an input or each other, and plots or records that cannot be written."""
    given = list(_given_texts(context))
    written = [(parameter, text) for parameter, text in given if parameter.name in _OUTPUTS]
    read = {text for parameter, text in given if parameter.name not in _OUTPUTS}
    for _, text in written:
        may_be_remade = Path(text).suffix.lower() in MEDIA or context.command.name == "calibrate"
        if may_be_remade and text == context.params.get("file"):
            read.discard(text)  # the user asks for a new version of the scenario's own file
    inputs = [real_path(text) for text in read if text and os.path.lexists(real_path(text))]
    with suppress(OSError):  # a name that cannot even be looked up gets its message where it is used
        _check_clashes(written, inputs)
    for parameter, text in written:
        if _has_side_file(parameter):
            check_target(text)
            check_record_target(text)
    if (plot := context.params.get("plot")) is not None:
        start_without_display()  # Qt is started only if there is a plot to draw
        from ui.export.pictures import check_picture_target

        check_picture_target(plot)
