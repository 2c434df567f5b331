"""Shows how a recording will be read wherever there is a doubt, and takes the user's corrections."""

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from corridor.errors import InputError, Message
from corridor.files.trajectories.columns import is_complete, likely_columns
from corridor.files.trajectories.scale import ScaleNeeded
from corridor.files.trajectories.text_sample import short_cell
from corridor.files.trajectories.tracks import METRES, Rows, TrajectoryFile
from corridor.measure.recordings.recorded_run import RecordedRun, recorded_run
from corridor.measure.recordings.recording import load_recording
from corridor.scenario.wording import one_line
from ui.views.plots.recording import paths_chart
from ui.views.style import Style
from ui.window.dialogs.preview import PREVIEW_ROWS, ColumnRoles, DataPreview, offer
from ui.window.state.measuring import Attempt
from ui.window.widgets.controls import plain_label

_ROLES = {"id": "Id", "frame": "Frame", "time": "Time", "x": "x", "y": "y"}
_COMMON_RATES = ("10", "16", "25", "30", "50")
_PIXELS = "For pixels, type the metres in one, such as 0.02."
_TYPING_PAUSE_MS = 250


class RecordingPreview(DataPreview):
    """The preview of a recording, which reads it again after each change. `run` is the last that was read."""

    run: RecordedRun

    def __init__(self, parent: QWidget, style: Style, attempt: Attempt) -> None:
        file, sample, outcome = attempt
        super().__init__(parent, style, ColumnRoles(_ROLES, rivals=("frame", "time")), other_kind="a table")
        self.path, self._columns = file.path, file.columns
        self.setWindowTitle(f"Open the recording {one_line(self.path.name)}")
        self.frame_rate = self.add_field("Frames per second", "By how much frame numbers rise in a second")
        self.unit = self.add_field("Unit of length", _PIXELS)
        self.top.addWidget(plain_label(_PIXELS, muted=True), 1)
        offer(self.frame_rate, _COMMON_RATES, f"{file.frame_rate:g}" if file.frame_rate else "")
        offer(self.unit, METRES, file.length_unit or "")
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._read)
        self.frame_rate.editTextChanged.connect(self._changed)
        self.unit.editTextChanged.connect(self._changed)
        self.columns.changed.connect(self._columns_changed)
        self.worker.refused.connect(self._show)
        self._question: list[Message] = []
        self._show(outcome)
        self.columns.setVisible(bool(sample))
        self.switch.setVisible(bool(sample))
        if sample:
            headings = {k: "".join(sample.headings[k : k + 1]) for k in range(sample.width)}
            rows = [list(map(short_cell, row)) for row in sample.rows[:PREVIEW_ROWS]]
            self.columns.show_rows(headings, dict(enumerate(rows, 1)), likely_columns(sample, file.columns))
        if type(outcome) is InputError and is_complete(self.columns.roles):
            self._columns_changed()  # the likely columns give a picture to judge them by
            self._question = [outcome.message]

    def _columns_changed(self) -> None:
        self._columns, self._question = self.columns.text(), []
        self._changed()

    def _changed(self) -> None:
        self.worker.cancel()
        self.open_button.setEnabled(False)
        self.summary.setText("Reading…")
        self._pause.start()

    def _read(self) -> None:
        rate, unit = (field.currentText().strip().replace(",", ".") for field in (self.frame_rate, self.unit))
        try:
            file = TrajectoryFile(self.path, float(rate) if rate else None, unit or None, self._columns)
        except ValueError:
            return self._show(InputError(f"The frames per second must be a number, not {rate!r}."))
        self.worker.submit(lambda job: recorded_run(load_recording(file, job.stop)), self._show)

    def _show(self, outcome: RecordedRun | InputError) -> None:
        rows, needs = (outcome.rows, outcome.needs) if isinstance(outcome, ScaleNeeded) else (None, (0, 0))
        for field, is_needed in zip((self.frame_rate, self.unit), needs, strict=True):
            if editor := field.lineEdit():
                editor.setPlaceholderText("Needed" if is_needed else "As in the file")
        if isinstance(outcome, InputError):
            chart = paths_chart(rows, "the file's unit")
            return self.show_result(chart, [*self._question, outcome.message], "")
        self.run, recording, tracks = outcome, outcome.recording, outcome.recording.tracks
        summary = (
            f"People: {len(recording.first_rows):,} in {outcome.seconds:,.1f} s. "
            f"Extent: {np.ptp(tracks.x):,.1f} × {np.ptp(tracks.y):,.1f} m. "
            f"Median speed: {np.nanmedian(recording.speeds):.2f} m/s."
        )
        chart = paths_chart(Rows(tracks.id, tracks.step, tracks.x, tracks.y), "m")
        self.show_result(chart, [*self._question, *recording.doubts], summary)
