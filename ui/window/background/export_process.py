"""An export running in its own process, and the bar that shows how far it is."""

import json
import pickle
import sys
import time
from pathlib import Path
from typing import Any

from PySide6.QtCore import QProcess, QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QWidget

import ui
from corridor.files.atomic import real_path
from corridor.files.drafts import remove_drafts_of
from ui.window.widgets.controls import button, plain_label

# Finds the same code as the window, whether installed or run from a checkout.
_START = "import sys; sys.path.insert(0, sys.argv[1]); from ui.export.child import main; main()"
_PATIENCE_MS = 1500


class ExportProgress(QWidget):
    finished = Signal(str, bool)
    """What to tell the user, and whether it went wrong."""

    def __init__(self) -> None:
        super().__init__(visible=False)
        self.text = plain_label()
        self.bar = QProgressBar()
        self.bar.setAccessibleName("Progress of the export")
        self.cancel_button = button("Cancel", "Stop the export. No file is left behind.", self.cancel)
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 2, 4, 2)
        row.addWidget(self.text)
        row.addWidget(self.bar, 1)
        row.addWidget(self.cancel_button)
        self.process = QProcess(self)
        self.process.readyReadStandardOutput.connect(self._read)
        self.process.finished.connect(self._ended)
        self.process.errorOccurred.connect(self._failed)
        self._overdue = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._overdue.timeout.connect(self.process.kill)
        self._path, self._pid, self._cancelled = Path(), 0, False
        self._outcome: dict[str, Any] = {}
        self._first: tuple[float, int] | None = None

    @property
    def running(self) -> bool:
        return self.process.state() != QProcess.ProcessState.NotRunning

    def start(self, module: str, function: str, path: str, *arguments: Any, **keywords: Any) -> None:
        """Run `function(path, …)` of a module, given by name to keep its libraries out of this process."""
        self._path, self._cancelled, self._outcome, self._first = Path(path), False, {}, None
        self.text.setText(f"Preparing {self._path.name}…")
        self.bar.setRange(0, 0)
        self.show()
        self.process.start(sys.executable, ["-P", "-c", _START, str(Path(ui.__file__).parents[1])])
        self.process.write(pickle.dumps((module, function, (path, *arguments), keywords)))

    def cancel(self) -> None:
        if self.running:
            self._cancelled = True
            self.process.closeWriteChannel()
            self._overdue.start()

    def abort(self) -> None:
        """Stop it now, because the window is closing."""
        if self.running:
            self._cancelled = True
            self.process.kill()
            self.process.waitForFinished(1000)

    def _read(self) -> None:
        while self.process.canReadLine():
            message = json.loads(bytes(self.process.readLine().data()))
            if "process" in message:
                self._pid = message["process"]
            elif "done" in message:
                self._show_progress(message["done"], message["total"])
            else:
                self._outcome = message

    def _show_progress(self, done: int, total: int) -> None:
        now = time.monotonic()
        self._first = self._first or (now, done)
        self.bar.setRange(0, 1000)
        self.bar.setValue(1000 * done // max(total, 1))
        if done > self._first[1]:
            left = (now - self._first[0]) / (done - self._first[1]) * (total - done)
            wait = f"{left / 60:.0f} min" if left > 100 else f"{left + 0.5:.0f} s"
            self.text.setText(f"{self._path.name}: about {wait} left")

    def _failed(self, error: QProcess.ProcessError) -> None:
        if error == QProcess.ProcessError.FailedToStart:
            self._outcome = {"error": f"The export could not start: {self.process.errorString()}."}
            self._ended()

    def _ended(self) -> None:
        self._overdue.stop()
        self._read()
        self.hide()
        # A process that was killed or crashed has not cleared up after itself.
        target = real_path(self._path)
        for folder in (target.parent, target):
            remove_drafts_of(self._pid, folder)
        if "notes" in self._outcome:
            self.finished.emit(" ".join([f"Exported {self._path}.", *self._outcome["notes"]]), False)
        elif self._cancelled:
            self.finished.emit("The export was cancelled. Nothing was written.", False)
        else:
            lines = bytes(self.process.readAllStandardError().data()).decode(errors="replace").splitlines()
            cause = (
                self._outcome.get("error")
                or f"The export failed: {lines[-1] if lines else 'it was stopped'}."
            )
            self.finished.emit(cause, True)
