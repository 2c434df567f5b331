"""Reading in a process of its own, for loaders that cannot be stopped, stall other threads, or may hang."""

import faulthandler
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from typing import IO, Any, TypeVar

from corridor.errors import InputError, Progress, Stop, check

T = TypeVar("T")
_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_GRACE_S = 60
_POLL_S = 0.05


def in_child(work: Callable[[Progress], T], seconds: float, stop: Stop, progress: Progress) -> T:
    """What `work` returns or raises. It is ended if it makes no progress for `seconds`."""
    with (
        subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        ) as child,
        ThreadPoolExecutor(1) as listener,
    ):
        assert child.stdin and child.stdout
        try:
            _send(child.stdin, (work, seconds))
            deadline = time.monotonic() + _GRACE_S + seconds
            while True:
                match _awaited(listener.submit(pickle.load, child.stdout), deadline, stop):
                    case "progress", done, total:
                        deadline = time.monotonic() + seconds
                        progress(done, total)
                    case "returned", result:
                        return result
                    case "raised", error:
                        raise error
        finally:
            child.kill()


def _awaited(message: Future, deadline: float, stop: Stop) -> tuple:
    with suppress(EOFError, pickle.UnpicklingError):
        while time.monotonic() < deadline:
            check(stop)
            if wait([message], _POLL_S).done:
                return message.result()
    raise InputError("It is damaged, or too large for the memory: reading it hung or crashed.")


def _send(pipe: IO[bytes], message: Any) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def serve() -> None:
    """The child's side."""
    work, seconds = pickle.load(sys.stdin.buffer)
    pipe, lock = sys.stdout.buffer, threading.Lock()
    sys.stdout = sys.stderr

    def tell(*message: Any) -> None:
        with lock:
            _send(pipe, message)

    def progress(done: int, total: int) -> None:
        # If the parent dies while a hang keeps `end_with_parent` from running, this timer still fires.
        faulthandler.dump_traceback_later(seconds + _GRACE_S, exit=True)
        tell("progress", done, total)

    def end_with_parent() -> None:
        with suppress(OSError):
            while True:
                time.sleep(_POLL_S)
                tell("alive")
        os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()
    progress(0, 1)
    try:
        tell("returned", work(progress))
    except Exception as error:
        tell("raised", error)
