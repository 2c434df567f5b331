"""Background work, so that the window's thread only draws."""

import os
import sys
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from corridor.errors import Cancelled, InputError
from ui.window.background.garbage import collect_garbage


@dataclass(eq=False)
class Job:
    """One piece of work. It is the work's way to learn of cancellation, and to reach the window."""

    worker: "Worker"
    work: Callable[["Job"], Any]
    done: Callable[[Any], None]
    cancelled: bool = False

    def stop(self) -> bool:
        return self.cancelled

    def tell(self, receiver: Callable[..., None], *values: Any) -> None:
        """Call `receiver` on the window's thread, unless the job has been cancelled by then."""
        self.worker.post(self, receiver, values)


class Worker(QObject):
    """A thread for one kind of work, of which only the latest request matters."""

    _posted = Signal()
    refused = Signal(object)
    """The work raised this InputError."""

    def __init__(self, parent: QObject, name: str, polite: bool = False) -> None:
        super().__init__(parent)
        self._wake = threading.Condition()
        self._waiting: Job | None = None
        self._open: list[Job] = []
        self._closed = False
        self._mail: deque[tuple[Job, Callable[..., None], tuple]] = deque()
        self._posted.connect(self._receive, Qt.ConnectionType.QueuedConnection)
        self._thread = threading.Thread(
            target=self._serve, args=(polite,), name=f"corridor-{name}", daemon=True
        )

    @property
    def busy(self) -> bool:
        return bool(self._open)

    def submit(self, work: Callable[[Job], Any], done: Callable[[Any], None], interrupt: bool = True) -> None:
        """Replace any waiting job; and, with `interrupt`, the one under way too."""
        with self._wake:
            if self._closed:
                return
            if interrupt:
                self.cancel()
            elif self._waiting in self._open:
                self._open.remove(self._waiting)
            self._waiting = Job(self, work, done)
            self._open.append(self._waiting)
            self._wake.notify()
        if self._thread.ident is None:
            self._thread.start()

    def post(self, job: Job, receiver: Callable[..., None], values: tuple) -> None:
        # Under the lock, so that once `close` has returned no thread touches this Qt object.
        with self._wake:
            if not (job.cancelled or self._closed):
                self._mail.append((job, receiver, values))
                self._posted.emit()

    def cancel(self) -> None:
        for job in self._open:
            job.cancelled = True
        self._open.clear()

    def close(self) -> None:
        with self._wake:
            self.cancel()
            self._closed = True
            self._wake.notify()

    def _serve(self, polite: bool) -> None:
        if polite and sys.platform == "linux":  # where a priority belongs to one thread and its children
            os.nice(10)
        while True:
            with self._wake:
                self._wake.wait_for(lambda: self._waiting or self._closed)
                job, self._waiting = self._waiting, None
                if self._closed or job is None:
                    return
            try:
                job.tell(self._finish, job, job.done, None if job.cancelled else job.work(job))
            except Cancelled:
                pass
            except Exception as error:
                job.tell(self._finish, job, self._fail, error)

    def _receive(self) -> None:
        job, receiver, values = self._mail.popleft()
        if not job.cancelled:
            receiver(*values)
        collect_garbage()

    def _finish(self, job: Job, receiver: Callable[[Any], None], value: Any) -> None:
        self._open.remove(job)
        receiver(value)

    def _fail(self, error: Exception) -> None:
        if isinstance(error, MemoryError):
            error = InputError("There is not enough memory. Choose a smaller width or length.")
        if not isinstance(error, InputError):
            raise error
        self.refused.emit(error)
