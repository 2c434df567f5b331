"""Runs a function in a child process: for work that may crash, hang, hold the GIL or need a main thread.

The function arrives pickled on the child's standard input. Progress and the outcome come back pickled
on its standard output. The child ends when its input closes, so it never outlives the parent.
"""

import faulthandler
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from subprocess import DEVNULL, PIPE, Popen
from typing import IO, Any, NoReturn, TypeVar

from corridor.drafts import abandon_drafts
from corridor.errors import InputError, Progress, Stop, check, never

T = TypeVar("T")
CHILD_FLAG = "--child-process"
"""Makes a bundled program call `serve`. A bundle has no Python that could be given a script."""

_SCRIPT = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_TIME_TO_START_S = 60
_TIME_TO_END_S = 1.5
_POLL_S = 0.05
_HUNG_OR_CRASHED = "It is damaged, or too large for the memory: reading it hung or crashed."


class ChildFailed(InputError):
    """The child ended without an outcome. Its input is the usual cause."""


class ChildHung(ChildFailed):
    """The child reported no progress for too long."""


class Child:
    """A process that runs `work(progress)`, which must be picklable. No method waits for it."""

    def __init__(
        self, work: Callable[[Progress], Any], patience_s: float | None = None, low_priority: bool = False
    ) -> None:
        self.outcome: Future = Future()  # set once the process has ended
        self.progress: tuple[int, int] | None = None  # how much is done, and of how much
        self.pid = 0  # as the child reports it: on Windows the process that we start is only a launcher
        self.last_heard = time.monotonic() + _TIME_TO_START_S
        self._unwanted = threading.Event()
        job = pickle.dumps((pickle.dumps(work), patience_s, low_priority))
        self._process = _start(low_priority)
        threading.Thread(target=self._feed, args=[self._process.stdin, job], daemon=True).start()
        threading.Thread(target=self._listen, args=[self._process.stdout], daemon=True).start()

    def cancel(self) -> None:
        """Ask it to remove its unfinished files and end. It is killed if it does not do so soon."""
        self._unwanted.set()

    def _feed(self, pipe: IO[bytes], job: bytes) -> None:
        """Send the job, and keep the pipe open for as long as the child is wanted."""
        with suppress(OSError), pipe:
            pipe.write(job)
            pipe.flush()
            self._unwanted.wait()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_TIME_TO_END_S)
        self._process.kill()

    def _listen(self, pipe: IO[bytes]) -> None:
        """Take in the child's messages, up to the last one, which is the outcome."""
        try:
            with pipe:
                while True:
                    kind, value = pickle.load(pipe)
                    self.last_heard = time.monotonic()
                    if kind == "started":
                        self.pid = value
                    elif kind == "progress":
                        self.progress = value
                    else:
                        break
        except (EOFError, pickle.UnpicklingError):
            kind, value = "raised", ChildFailed(_HUNG_OR_CRASHED)
        except Exception as error:  # such as a result too large for the memory
            kind, value = "raised", error
        self.cancel()
        self._process.wait()
        if kind == "raised":
            self.outcome.set_exception(value)
        else:
            self.outcome.set_result(value)


def in_child(
    work: Callable[[Progress], T],
    patience_s: float | None = None,
    stop: Stop = never,
    progress: Progress | None = None,
) -> T:
    """Wait for what `work` returns or raises in a child. It must report progress every `patience_s`."""
    child = Child(work, patience_s)
    try:
        while not wait([child.outcome], _POLL_S).done:
            check(stop)
            if patience_s and time.monotonic() > child.last_heard + patience_s:
                raise ChildHung(_HUNG_OR_CRASHED)
            if progress and child.progress:
                progress(*child.progress)
        return child.outcome.result()
    finally:
        child.cancel()
        wait([child.outcome], 2 * _TIME_TO_END_S)  # until then, Windows would not delete its files


def _start(low_priority: bool) -> Popen:
    """Start a process that calls `serve`, with the same code as this one and no console."""
    line = [sys.executable, *([CHILD_FLAG] if getattr(sys, "frozen", False) else ["-c", _SCRIPT, *sys.path])]
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | (subprocess.BELOW_NORMAL_PRIORITY_CLASS if low_priority else 0)
    try:
        return Popen(line, stdin=PIPE, stdout=PIPE, stderr=DEVNULL, creationflags=flags)
    except OSError as error:
        raise InputError(f"Corridor cannot start a second process: {error.strerror or error}.") from error


def serve() -> NoReturn:
    """Be the child: do the job that arrives, report on it, and end."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent gets the same Ctrl-C, and decides
    # The pipes move to other descriptors, where no library prints into them. Besides, on Windows a
    # thread that waits on descriptor 0 stalls the loading of DLLs.
    source, sink = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    pickled_work, patience_s, low_priority = pickle.load(source)
    threading.Thread(target=_end_when_closed, args=[source], daemon=True).start()
    if low_priority and sys.platform != "win32":
        os.nice(10)
    sending, last_sent = threading.Lock(), 0.0

    def send(kind: str, value: Any) -> None:
        with sending:
            sink.write(pickle.dumps((kind, value), pickle.HIGHEST_PROTOCOL))
            sink.flush()
        if patience_s:  # this timer ends a child that hangs with the GIL held, even if the parent has died
            faulthandler.dump_traceback_later(patience_s + _TIME_TO_START_S, exit=True, file=nowhere)

    def progress(done: int, total: int) -> None:
        nonlocal last_sent
        if time.monotonic() - last_sent > _POLL_S:
            last_sent = time.monotonic()
            send("progress", (done, total))

    try:
        work = pickle.loads(pickled_work)  # imports its libraries, which counts as time to start
        send("started", os.getpid())
        send("returned", work(progress))
    except Exception as error:
        if not isinstance(error, InputError):
            error.add_note(traceback.format_exc())  # which is not pickled otherwise
        send("raised", error)
    finally:
        os._exit(0)


def _end_when_closed(source: IO[bytes]) -> NoReturn:
    """Remove unfinished files and end, as soon as the parent cancels or dies."""
    try:
        source.read()
    finally:
        abandon_drafts()
        os._exit(0)
