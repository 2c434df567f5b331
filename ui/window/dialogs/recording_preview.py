"""Shows how a recording will be read wherever there is a doubt, and takes the user's corrections."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QComboBox, QWidget

from corridor.errors import InputError
from corridor.files.tables.reading import PREVIEW_ROWS, Column
from corridor.files.trajectories.columns import is_complete, short_cell
from corridor.files.trajectories.scale import ScaleNeeded
from corridor.files.trajectories.tracks import METRES, Rows
from corridor.measure.recordings.recorded_run import Attempt, RecordedRun, try_reading
from corridor.scenario.wording import one_line
from ui.views.chart import Chart
from ui.views.plots.recording import paths_chart
from ui.views.style import Style
from ui.window.dialogs.preview import ColumnRoles, DataPreview
from ui.window.widgets.controls import plain_label

_ROLES = {"id": "Id", "frame": "Frame", "time": "Time", "x": "x", "y": "y"}
_COMMON_RATES = ("10", "16", "25", "30", "50")
_TYPING_PAUSE_MS = 250


class RecordingPreview(DataPreview):
    """The preview of a recording, which reads it again after each change. `chosen` carries an `Attempt`."""

    def __init__(self, parent: QWidget, attempt: Attempt, style: Style) -> None:
        columns = ColumnRoles(_ROLES, rivals=("frame", "time"))
        super().__init__(parent, columns, style, other_kind="a table")
        self.columns, self.attempt, self._file = columns, attempt, attempt.file
        self.setWindowTitle(f"Open the recording {one_line(self.path.name)}")
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._read)
        given_rate = f"{attempt.file.frame_rate:g}" if attempt.file.frame_rate else ""
        self.frame_rate = self._add_field("Frames per second", _COMMON_RATES, given_rate)
        self.unit = self._add_field("Unit of length", tuple(METRES), attempt.file.length_unit or "")
        self.top.addWidget(plain_label("For pixels, type the metres for each, such as 0.02.", muted=True), 1)
        self.columns.changed.connect(self._columns_changed)
        self.worker.refused.connect(self._refused)
        self._show_rows()
        self._question: list[str] = []
        self._show(attempt)
        if type(attempt.outcome) is InputError and is_complete(attempt.places):
            self._columns_changed()  # the likely columns give a picture to judge them by
            self._question = attempt.doubts

    @property
    def path(self) -> Path:
        return self._file.path

    def outcome(self) -> Attempt:
        return self.attempt

    def _add_field(self, name: str, offers: tuple[str, ...], text: str) -> QComboBox:
        field = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        field.setAccessibleName(name)
        field.setCompleter(None)  # type: ignore[arg-type]  # it would turn 1 into 10
        field.addItems(offers)
        field.setCurrentIndex(-1)
        field.setEditText(text)
        field.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 19))
        field.editTextChanged.connect(self._changed)
        self.top.addWidget(plain_label(name))
        self.top.addWidget(field)
        return field

    def _show_rows(self) -> None:
        sample = self.attempt.sample
        self.columns.setVisible(sample is not None)
        self.switch.setVisible(sample is not None)
        if sample:
            roles = {place: role for role, place in self.attempt.places.items()}
            headings, rows = dict(enumerate(sample.headings)), sample.rows[:PREVIEW_ROWS]
            columns = [
                Column(
                    headings.get(k, "").strip(), roles.get(k, ""), "", [short_cell(row[k]) for row in rows]
                )
                for k in range(sample.width)
            ]
            self.columns.show_columns(columns, range(1, len(rows) + 1))

    def _columns_changed(self) -> None:
        self._question = []
        self._file = replace(self._file, columns=self.columns.columns_text())
        self._changed()

    def _changed(self) -> None:
        self.worker.cancel()
        self.open_button.setEnabled(False)
        self.summary.setText("Reading…")
        self._pause.start()

    def _read(self) -> None:
        rate = self.frame_rate.currentText().strip().replace(",", ".")
        try:
            frame_rate = float(rate) if rate else None
        except ValueError:
            return self._refused(InputError(f"The frames per second must be a number, not {rate!r}."))
        file = replace(self._file, frame_rate=frame_rate, length_unit=self.unit.currentText().strip() or None)
        self.worker.submit(lambda job: try_reading(file, job.stop), self._show)

    def _refused(self, error: InputError) -> None:
        self._show(replace(self.attempt, outcome=error))

    def _show(self, attempt: Attempt) -> None:
        self.attempt, outcome = attempt, attempt.outcome
        is_read = isinstance(outcome, RecordedRun)
        self.show_notes("\n".join(dict.fromkeys(self._question + attempt.doubts)), is_refused=not is_read)
        self.open_button.setEnabled(is_read)
        self.chart.show_chart(_chart(outcome))
        self.summary.setText(_summary(outcome))
        asked = (outcome.needs_rate, outcome.needs_unit) if isinstance(outcome, ScaleNeeded) else (0, 0)
        for field, is_asked in zip((self.frame_rate, self.unit), asked, strict=True):
            if editor := field.lineEdit():
                editor.setPlaceholderText("Needed" if is_asked else "As in the file")


def _chart(outcome: RecordedRun | InputError) -> Chart:
    if isinstance(outcome, RecordedRun):
        tracks = outcome.recording.tracks
        return paths_chart(Rows(tracks.id, tracks.step, tracks.x, tracks.y), "m")
    return paths_chart(
        outcome.sample.placed() if isinstance(outcome, ScaleNeeded) else None, "the file's unit"
    )


def _summary(outcome: RecordedRun | InputError) -> str:
    if not isinstance(outcome, RecordedRun):
        return "This recording cannot be read yet."
    recording, tracks = outcome.recording, outcome.recording.tracks
    return (
        f"People: {len(recording.first_rows):,} in {outcome.seconds:,.1f} s. "
        f"Extent: {np.ptp(tracks.x):,.1f} × {np.ptp(tracks.y):,.1f} m. "
        f"Median speed: {np.nanmedian(recording.speeds):.2f} m/s."
    )
