"""The `corridor` command. Qt is loaded only by the commands that draw."""

import sys

from corridor.child import CHILD_FLAG, serve
from ui.cli.signals import end_on_interrupt, leave


def main() -> None:
    """Run the command that the arguments name, and end the process."""
    if sys.argv[1:] == [CHILD_FLAG]:
        serve()
    end_on_interrupt()
    from ui.cli.app import invoke  # only now, because the imports take a while

    leave(invoke(sys.argv[1:]))
