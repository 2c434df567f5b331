"""Ends the process: when the command is done, and at once on Ctrl-C.

KeyboardInterrupt would not do. Python raises it only between two lines of the main thread, so a kernel
delays it, and libraries swallow it or abort on it. A thread of its own ends the process instead.
"""

import io
import os
import signal
import socket
import sys
import threading
from contextlib import suppress
from typing import NoReturn

from corridor.drafts import abandon_drafts
from ui.system import ending_signals

INTERRUPTED = 130
_STANDARD_ERROR = 2


def leave(status: int) -> NoReturn:
    """End now, without waiting for threads that are inside a kernel or the compiler."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, AttributeError):  # a closed pipe, or no console
            stream.flush()
    abandon_drafts()
    os._exit(status)


def _end_when_woken(reader: socket.socket) -> None:
    """Wait for a signal's byte, then remove unfinished files and end the process."""
    if not reader.recv(1):  # the other end is closed, because the window handles signals now
        return
    sys.stderr = io.StringIO()  # the work is about to lose its files, and would complain of it
    try:
        abandon_drafts()
        os.write(_STANDARD_ERROR, b"\nInterrupted.\n")
    finally:
        os._exit(INTERRUPTED)


def end_on_interrupt() -> None:
    """From here on Ctrl-C and its like end the process, until the window sets handlers of its own."""
    reader, writer = socket.socketpair()
    writer.setblocking(False)

    def wake(*_: object) -> None:
        with suppress(BlockingIOError):  # enough bytes are waiting already
            writer.send(b"!")

    # The operating system's handler writes at once. Python's writes too, in case the window took that over.
    signal.set_wakeup_fd(writer.fileno(), warn_on_full_buffer=False)
    for number in ending_signals():
        signal.signal(number, wake)
    threading.Thread(target=_end_when_woken, args=[reader], name="interrupt", daemon=True).start()
