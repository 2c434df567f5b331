"""The line above a recording: its loading, and then its means and what can be done with it."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QWidget

from ui.window.state.measuring import Measuring
from ui.window.state.workspace import Workspace
from ui.window.widgets.controls import NumberBox, button, cross, plain_label


class RecordingBar(QWidget):
    """Shows the progress of loading, or else the means with the times between which they are measured."""

    def __init__(self, workspace: Workspace, measuring: Measuring) -> None:
        super().__init__(accessibleName="Recording")
        self.workspace, self.measuring = workspace, measuring
        self._loading = ""
        self.text = plain_label(wrap=True)
        self.text.setMinimumWidth(100)
        bold = QFont()
        bold.setBold(True)
        self.text.setFont(bold)
        self.progress = QProgressBar()
        self.progress.setMaximumWidth(260)
        self.progress.setAccessibleName("Loading")
        self.cancel = button("Cancel", "Stop loading.")
        self.first = NumberBox("Measure from this time", 0, 1e9, 2)
        self.last = NumberBox("Measure up to this time", 0, 1e9, 2)
        for box, prefix in ((self.first, "from "), (self.last, "to ")):
            box.setPrefix(prefix)
            box.setSuffix(" s")
            box.valueChanged.connect(self._times_changed)
        self.beside = button(
            "Model beside",
            "Play the model beside the recording. For a straight corridor, a matching scenario is built.",
        )
        self.beside.setCheckable(True)
        self.dismiss = cross("Close the recording", lambda: workspace.runs.show_recording(None))
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 3, 6, 3)
        row.addWidget(self.text, 1)
        for widget in (self.progress, self.cancel, self.first, self.last, self.beside, self.dismiss):
            row.addWidget(widget)
        for signal in (
            self.beside.clicked,
            measuring.changed,
            workspace.runs.replaced,
            workspace.view.changed,
        ):
            signal.connect(self._show)
        self._show()

    def show_loading(self, name: str) -> None:
        """Show that a file is being read or, with an empty name, that none is."""
        self._loading = name
        self.progress.setValue(0)
        self._show()

    def _show(self) -> None:
        loading, runs = bool(self._loading), self.workspace.runs
        self.setHidden(not (loading or self.measuring.shown))
        self.text.setText(f"Reading {self._loading}…" if loading else self.measuring.outcome.text)
        shown = self.measuring.shown
        if shown:
            self.text.setToolTip(f"In the file's own axes, the area is {shown.area.text}.")
            self._show_times(shown.between or (0, shown.seconds), shown.seconds)
        for widget in (self.progress, self.cancel):
            widget.setHidden(not loading)
        for control in (self.first, self.last, self.beside, self.dismiss):
            control.setHidden(loading or self.workspace.view.settings.presenting)
        self.beside.setChecked(bool(runs.recording) and not runs.recording_alone)

    def _show_times(self, times: tuple[float, float], seconds: float) -> None:
        """Each box stops at the other's value, so that the two cannot cross."""
        first, last = times
        for box, value, limits in ((self.first, first, (0, last)), (self.last, last, (first, seconds))):
            with QSignalBlocker(box):
                box.setRange(*limits)
                box.setValue(value)

    def _times_changed(self) -> None:
        times = (self.first.value(), self.last.value())
        self.measuring.set_times(None if times == (0, self.last.maximum()) else times)
