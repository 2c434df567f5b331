"""An export running in a child process, so that the window keeps its thread and the GIL."""

import time
from concurrent.futures import wait
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from corridor.child import Child, ChildFailed
from corridor.drafts import remove_drafts_of
from corridor.errors import InputError, Message, Progress
from corridor.files.atomic import real_path
from ui.system import start_without_display
from ui.window.widgets.controls import button, plain_label
from ui.window.widgets.layouts import hbox

_POLL_MS = 100
_ABORT_S = 3


def _export(module: str, function: str, arguments: tuple, keywords: dict, progress: Progress) -> list[str]:
    """Carry out an export, in the child. Returns its notes for the user."""
    start_without_display()
    export = getattr(import_module(module), function)
    notes = export(*arguments, **keywords, progress=progress) or []
    return [note.for_window if isinstance(note, Message) else note for note in notes]


class ExportProgress(QWidget):
    """Runs one export at a time, and shows its progress and a button to cancel it."""

    finished = Signal(str, bool)  # a message for the user, and whether the export failed

    def __init__(self) -> None:
        super().__init__(visible=False)
        self.text = plain_label()
        self.bar = QProgressBar()
        self.bar.setAccessibleName("Progress of the export")
        self.cancel_button = button("Cancel", "Stop the export. No file is left behind.", self.cancel)
        hbox(self.text, (self.bar, 1), self.cancel_button, on=self, margins=(10, 2, 4, 2))
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)
        self._child: Child | None = None
        self._path, self._cancelled = Path(), False
        self._first_report: tuple[float, int] | None = None

    @property
    def running(self) -> bool:
        return self._child is not None

    def start(self, module: str, function: str, path: str, *arguments: Any, **keywords: Any) -> None:
        """Run `function(path, …)` of a module, given by name to keep its libraries out of this process."""
        work = partial(_export, module, function, (path, *arguments), keywords)
        try:
            self._child = Child(work, low_priority=True)
        except InputError as error:
            return self.finished.emit(error.message.for_window, True)
        self._path, self._cancelled, self._first_report = Path(path), False, None
        self.text.setText(f"Preparing {self._path.name}…")
        self.bar.setRange(0, 0)
        self.show()
        self._timer.start()

    def cancel(self) -> None:
        if self._child:
            self._cancelled = True
            self._child.cancel()

    def abort(self) -> None:
        """Cancel it and wait for its end, because the window is closing."""
        if self._child:
            self.cancel()
            wait([self._child.outcome], _ABORT_S)
            self._poll()

    def _poll(self) -> None:
        if self._child and self._child.outcome.done():
            self._finish(self._child)
        elif self._child and self._child.progress:
            self._show_progress(*self._child.progress)

    def _show_progress(self, done: int, total: int) -> None:
        now = time.monotonic()
        self._first_report = self._first_report or (now, done)
        began, done_then = self._first_report
        self.bar.setRange(0, 1000)
        self.bar.setValue(1000 * done // max(total, 1))
        if done > done_then:
            seconds = (now - began) / (done - done_then) * (total - done)
            left = f"{seconds / 60:.0f} min" if seconds > 100 else f"{seconds + 0.5:.0f} s"
            self.text.setText(f"{self._path.name}: about {left} left")

    def _finish(self, child: Child) -> None:
        """Clear up after the child, which may have been killed, and announce how it ended."""
        self._child = None
        self._timer.stop()
        self.hide()
        target = real_path(self._path)
        for folder in (target.parent, target):
            remove_drafts_of(child.pid, folder)
        error = child.outcome.exception()
        if error is None:
            self.finished.emit(" ".join([f"Exported {self._path}.", *child.outcome.result()]), False)
        elif self._cancelled:
            self.finished.emit("The export was cancelled. Nothing was written.", False)
        elif isinstance(error, ChildFailed):
            self.finished.emit("The export failed: it crashed, or was stopped.", True)
        elif isinstance(error, InputError):
            self.finished.emit(error.message.for_window, True)
        else:
            self.finished.emit(f"The export failed: {type(error).__name__}: {error}.", True)
