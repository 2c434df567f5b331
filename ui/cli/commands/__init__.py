"""One module for each command, named like it. Each is imported on demand, and loads only what it needs."""

import pkgutil
from importlib import import_module

import click

WINDOW = ""
"""The name of the bare command."""
COMMANDS = [module.name for module in pkgutil.iter_modules(__path__)]


def load_command(name: str) -> click.Command:
    if name == WINDOW:
        return import_module("ui.cli.launch").window
    return getattr(import_module(f"ui.cli.commands.{name}"), name)
