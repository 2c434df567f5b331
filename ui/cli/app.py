"""Finds the command, runs it, and turns failures into a line of text and an exit status."""

import io
import os
import sys
from typing import Any

import click

from corridor.errors import InputError, suggestion
from ui.cli.commands import COMMANDS, WINDOW, load_command
from ui.cli.file_flags import check_file_flags
from ui.cli.help_page import write_help
from ui.cli.output import JSON_FLAG
from ui.system import show_error


class _Command(click.Command):
    """A command with what all of them share: `--json`, the layout of the help, and the check of files."""

    def __init__(self, name: str) -> None:
        plain = load_command(name)
        parameters = plain.params if name == WINDOW else [*plain.params, JSON_FLAG]
        super().__init__(name, plain.context_settings, plain.callback, parameters, plain.help)

    def format_help(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        write_help(str(self.name), ctx, formatter)

    def invoke(self, ctx: click.Context) -> Any:
        ctx.meta["as json"] = ctx.params.pop("json", False)
        check_file_flags(ctx)
        return super().invoke(ctx)


def _dispatch(arguments: list[str]) -> int:
    """Run the command that the first argument names, or else open the window."""
    first = arguments[0] if arguments else "-"
    if first.isalpha() and first not in COMMANDS and not os.path.lexists(first):
        raise InputError(f"There is no command or file {first!r}. {suggestion(first, COMMANDS)}")
    name, rest = (first, arguments[1:]) if first in COMMANDS else (WINDOW, arguments)
    settings: dict[str, Any] = {"help_option_names": ["-h", "--help"], "max_content_width": 110}
    return _Command(name).main(rest, f"corridor {name}".strip(), standalone_mode=False, **settings) or 0


def invoke(arguments: list[str]) -> int:
    """Run `corridor` with these arguments, and return its exit status."""
    # Files and pipes get UTF-8, where Windows would choose a code page that has no ρ.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        return _dispatch(arguments)
    except InputError as error:
        failure, status = str(error), 2
    except click.ClickException as error:
        failure, status = error.format_message(), 2
    except MemoryError:
        failure, status = "out of memory. Choose a smaller width or length.", 1
    if sys.stderr is None:  # started without a console
        show_error(failure)
    else:
        click.echo(f"Error: {failure}", err=True)
    return status
