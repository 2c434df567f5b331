"""The `corridor` command. Qt is loaded only by the commands that draw."""

import os
import signal
import sys
from typing import NoReturn


def leave(status: int) -> NoReturn:
    """End now, without waiting for threads that are inside a kernel or the compiler."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except (OSError, AttributeError):  # a closed pipe, or no console
            continue
    os._exit(status)


def main() -> None:
    # As Ctrl-C, so that unfinished files are cleared away.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        from ui.cli.app import invoke

        status = invoke(sys.argv[1:])
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        status = 130
    leave(status)
