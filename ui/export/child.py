"""Runs one export in a process of its own, so that the window keeps its thread and the GIL.

The job arrives pickled on standard input, and closing that input cancels it. Progress and the
outcome leave as lines of JSON.
"""

import json
import os
import pickle
import sys
import threading
import time
from importlib import import_module
from typing import Any

from corridor.errors import Cancelled, InputError
from ui.system import start_without_display


def _say(**message: Any) -> None:
    print(json.dumps(message), flush=True)


def main() -> None:
    if hasattr(os, "nice"):
        os.nice(10)  # as low as the sweep, so that the window comes first
    cancelled, last = threading.Event(), 0.0

    def wait_for_cancel() -> None:
        os.read(0, 1)
        cancelled.set()

    def progress(done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last > 0.1:
            last = time.monotonic()
            _say(done=done, total=total)

    try:
        start_without_display()
        module, name, arguments, keywords = pickle.load(sys.stdin.buffer)
        threading.Thread(target=wait_for_cancel, daemon=True).start()
        export = getattr(import_module(module), name)
        _say(notes=export(*arguments, **keywords, stop=cancelled.is_set, progress=progress) or [])
    except (Cancelled, KeyboardInterrupt, EOFError, BrokenPipeError):
        pass
    except InputError as error:
        _say(error=str(error))
    os._exit(0)
