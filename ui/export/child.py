"""Runs one export in a process of its own, so that the window keeps its thread and the GIL.

The job arrives pickled on standard input, and closing that input cancels it. Progress and the
outcome leave as lines of JSON.
"""

import json
import os
import pickle
import signal
import threading
import time
from importlib import import_module
from typing import Any, BinaryIO, NoReturn

from corridor.errors import InputError, Message, Progress
from corridor.files.drafts import abandon_drafts
from ui.system import start_without_display

_PROGRESS_INTERVAL_S = 0.1


def _say(**message: Any) -> None:
    print(json.dumps(message), flush=True)


def _take_standard_input() -> BinaryIO:
    """Move it to another descriptor. On Windows, a thread that waits on 0 stalls the loading of DLLs."""
    source = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    return source


def _end_when_closed(source: BinaryIO) -> NoReturn:
    try:
        source.read()
    finally:
        abandon_drafts()
        os._exit(0)


def _progress_teller() -> Progress:
    last = 0.0

    def tell(done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last > _PROGRESS_INTERVAL_S:
            last = time.monotonic()
            _say(done=done, total=total)

    return tell


def _export(source: BinaryIO) -> list[str]:
    """Carry out the job; returns its notes for the user."""
    start_without_display()
    module, name, arguments, keywords = pickle.load(source)
    threading.Thread(target=_end_when_closed, args=[source], daemon=True).start()
    export = getattr(import_module(module), name)
    notes = export(*arguments, **keywords, progress=_progress_teller()) or []
    return [note.for_window if isinstance(note, Message) else note for note in notes]


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the window gets the same Ctrl-C, and decides
    if hasattr(os, "nice"):
        os.nice(10)  # as low as the sweep, so that the window comes first
    # The window cannot know this: on Windows it starts a launcher, which has another id.
    _say(process=os.getpid())
    try:
        _say(notes=_export(_take_standard_input()))
    except InputError as error:
        _say(error=error.message.for_window)
    os._exit(0)
