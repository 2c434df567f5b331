"""Background work, so that the window's thread only draws."""

import gc
import os
import sys
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from corridor.errors import Cancelled, InputError
from ui.window.background.compile_ahead import wait_for_first_step


def _collect_garbage() -> None:
    """Collect when it is due, in place of Python: a Qt object that another thread collects can crash us."""
    young, middle, old = gc.get_count()
    if not gc.isenabled() and young > 2000:
        younger_generation = 1 if middle > 10 else 0
        gc.collect(2 if old > 20 else younger_generation)


@dataclass(eq=False)
class Job:
    """One piece of work, through which the work learns of cancellation and reaches the window."""

    worker: "Worker"
    work: Callable[["Job"], Any]
    done: Callable[[Any], None]
    cancelled: bool = False

    def stop(self) -> bool:
        """Whether the work should stop. Pass this method wherever a `Stop` is asked for."""
        return self.cancelled

    def send(self, receiver: Callable[..., None], *values: Any) -> None:
        """Call `receiver` on the window's thread, unless the job has been cancelled by then."""
        self.worker.post(self, receiver, values)


class Worker(QObject):
    """A thread for one kind of work, of which only the latest request matters."""

    _posted = Signal()
    refused = Signal(object)
    """The work raised this InputError."""

    def __init__(self, parent: QObject, name: str, low_priority: bool = False, rest_s: float = 0) -> None:
        """A job begins only if no other follows within `rest_s`, so not for each notch of a slider."""
        super().__init__(parent)
        self._wake = threading.Condition()
        self._waiting: Job | None = None
        self._unfinished: list[Job] = []
        self._closed = False
        self._calls: deque[tuple[Job, Callable[..., None], tuple]] = deque()
        self._posted.connect(self._receive, Qt.ConnectionType.QueuedConnection)
        self._low_priority, self._rest_s = low_priority, rest_s
        self._thread = threading.Thread(target=self._serve, name=f"corridor-{name}", daemon=True)

    @property
    def busy(self) -> bool:
        return bool(self._unfinished)

    def submit(self, work: Callable[[Job], Any], done: Callable[[Any], None], interrupt: bool = True) -> None:
        """Run `work`, then `done` with its result. Drops any waiting job, and with `interrupt` all others."""
        with self._wake:
            if self._closed:
                return
            if interrupt:
                self.cancel()
            elif self._waiting in self._unfinished:
                self._unfinished.remove(self._waiting)
            self._waiting = Job(self, work, done)
            self._unfinished.append(self._waiting)
            self._wake.notify()
        if self._thread.ident is None:
            self._thread.start()

    def post(self, job: Job, receiver: Callable[..., None], values: tuple) -> None:
        """Queue a call for the window's thread."""
        # Under the lock, so that once `close` has returned no thread touches this Qt object.
        with self._wake:
            if not (job.cancelled or self._closed):
                self._calls.append((job, receiver, values))
                self._posted.emit()

    def cancel(self) -> None:
        for job in self._unfinished:
            job.cancelled = True
        self._unfinished.clear()

    def close(self) -> None:
        with self._wake:
            self.cancel()
            self._closed = True
            self._wake.notify()

    def _serve(self) -> None:
        """The thread's loop: do each job, and send its result or its error to the window."""
        if self._low_priority:
            wait_for_first_step()
            if sys.platform == "linux":  # where a priority belongs to one thread and its children
                os.nice(10)
        while True:
            with self._wake:
                self._wake.wait_for(lambda: self._waiting or self._closed)
                job, self._waiting = self._waiting, None
                self._wake.wait_for(lambda: self._waiting or self._closed, self._rest_s)
                if self._closed or job is None:
                    return
            try:
                if not job.cancelled:
                    job.send(self._finish, job, job.done, job.work(job))
            except Cancelled:
                pass
            except Exception as error:
                job.send(self._finish, job, self._fail, error)

    def _receive(self) -> None:
        """Make the oldest queued call, on the window's thread."""
        job, receiver, values = self._calls.popleft()
        if not job.cancelled:
            receiver(*values)
        _collect_garbage()

    def _finish(self, job: Job, receiver: Callable[[Any], None], value: Any) -> None:
        self._unfinished.remove(job)
        receiver(value)

    def _fail(self, error: Exception) -> None:
        """Announce bad input as `refused`, and raise anything else."""
        if isinstance(error, MemoryError):
            error = InputError("There is not enough memory. Choose a smaller width or length.")
        if not isinstance(error, InputError):
            raise error
        self.refused.emit(error)
