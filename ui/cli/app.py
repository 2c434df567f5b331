"""Finds the command, runs it, and turns failures into a line of text and an exit status."""

import io
import pkgutil
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from corridor.errors import InputError, suggestion
from ui.cli import commands
from ui.cli.file_flags import check_file_flags
from ui.system import show_error

# Imported on demand, so that each command loads only what it needs.
COMMANDS = [module.name for module in pkgutil.iter_modules(commands.__path__)]
WindowCommand = click.Command


class _Command(click.Command):
    """A command with what all of them share: the layout of the help, and the check of their files."""

    def __init__(self, plain: click.Command) -> None:
        super().__init__(plain.name, params=plain.params, callback=plain.callback, help=plain.help)

    def invoke(self, ctx: click.Context) -> Any:
        check_file_flags(ctx)
        return super().invoke(ctx)


def _load(name: str) -> click.Command:
    return getattr(import_module(f"ui.cli.commands.{name}"), name)


def _dispatch(arguments: list[str]) -> int:
    first = arguments[0] if arguments else "-"
    if first in COMMANDS:
        plain, name, arguments = _load(first), f"corridor {first}", arguments[1:]
    elif first.isalpha() and not Path(first).exists():
        raise InputError(f"There is no command or file {first!r}. {suggestion(first, COMMANDS)}")
    else:
        plain, name = import_module("ui.cli.launch").window, "corridor"
    command = _Command(plain)
    return command.main(arguments, name, standalone_mode=False, help_option_names=["-h", "--help"]) or 0


def _print_any_letter() -> None:
    """Files and pipes get UTF-8, where Windows would choose a code page that has no ρ."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def _fail(text: str, status: int) -> int:
    if sys.stderr is None:  # started without a console
        show_error(text)
    else:
        click.echo(f"Error: {text}", err=True)
    return status


def invoke(arguments: list[str]) -> int:
    _print_any_letter()
    try:
        return _dispatch(arguments)
    except InputError as error:
        return _fail(str(error), 2)
    except click.ClickException as error:
        return _fail(error.format_message(), 2)
    except MemoryError:
        return _fail("out of memory. Choose a smaller width or length.", 1)
