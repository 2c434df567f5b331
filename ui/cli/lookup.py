"""The commands by name. Each is imported on demand, so that it loads only what it needs."""

import pkgutil
from importlib import import_module

import click

from ui.cli import commands

WINDOW = ""
"""The name of the bare command."""
COMMANDS = [module.name for module in pkgutil.iter_modules(commands.__path__)]


def load_command(name: str) -> click.Command:
    if name == WINDOW:
        return import_module("ui.cli.launch").window
    return getattr(import_module(f"ui.cli.commands.{name}"), name)
