"""Finds the command, runs it, and turns failures into a line of text and an exit status."""

import io
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

import click

from corridor.errors import InputError, suggestion
from ui.cli import commands

# Imported on demand, so that each command loads only what it needs.
COMMANDS = [module.name for module in pkgutil.iter_modules(commands.__path__)]


def _command(name: str) -> click.Command:
    return getattr(import_module(f"ui.cli.commands.{name}"), name)


class WindowCommand(click.Command):
    """The bare command, whose help also lists the others."""

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        super().format_help_text(ctx, formatter)
        with formatter.section("Commands, which need no display (corridor COMMAND --help)"):
            formatter.write_dl([(name, _command(name).get_short_help_str(66)) for name in COMMANDS])


def _dispatch(arguments: list[str]) -> int:
    first = arguments[0] if arguments else "-"
    if first in COMMANDS:
        command, name, arguments = _command(first), f"corridor {first}", arguments[1:]
    elif first.isalpha() and not Path(first).exists():
        raise InputError(f"There is no command or file {first!r}. {suggestion(first, COMMANDS)}")
    else:
        command, name = import_module("ui.cli.launch").window, "corridor"
    return command.main(arguments, name, standalone_mode=False, help_option_names=["-h", "--help"]) or 0


def invoke(arguments: list[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a legacy console has no ρ
    try:
        return _dispatch(arguments)
    except (InputError, click.ClickException) as error:
        text = error.format_message() if isinstance(error, click.ClickException) else str(error)
        click.echo(f"Error: {text}", err=True)
        return 2
    except MemoryError:
        click.echo("Error: out of memory. Choose a smaller width or length.", err=True)
        return 1
    except click.Abort:
        raise KeyboardInterrupt from None
