"""The `corridor` command. Qt is loaded only by the commands that draw."""

import sys

from ui.cli.signals import end_on_interrupt, leave


def main() -> None:
    end_on_interrupt()
    from ui.cli.app import invoke  # only now, because the imports take a while

    leave(invoke(sys.argv[1:]))
