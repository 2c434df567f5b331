"""The bars above the floor: one for two runs side by side, and one for a recording."""

from PySide6.QtGui import QFont
from PySide6.QtWidgets import QProgressBar, QWidget

from ui.window.state.measuring import Measuring
from ui.window.state.workspace import Workspace
from ui.window.widgets.controls import Span, button, cross, labelled, plain_label
from ui.window.widgets.layouts import hbox

_MARGINS = (10, 3, 6, 3)


class ComparisonBar(QWidget):
    """Says how A and B differ, with the buttons to swap or drop them."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(accessibleName="A against B")
        self.workspace, document = workspace, workspace.document
        self.text = plain_label(wrap=True, font=QFont(self.font().family(), -1, QFont.Weight.Bold))
        self.buttons = {
            "swap": button("Swap", "Make A the one that you edit.", document.swap),
            "drop a": button("Drop A", "Keep only B.", document.drop_a),
            "drop b": button("Drop B", "Go back to A alone.", document.drop_b),
        }
        hbox((self.text, 1), *self.buttons.values(), on=self, margins=_MARGINS)
        for signal in (workspace.results.changed, workspace.runs.replaced, workspace.view.changed):
            signal.connect(self._show)
        self._show()

    def _show(self) -> None:
        scenarios, outcome = self.workspace.runs.scenarios, self.workspace.results.outcome
        self.setHidden(len(scenarios) < 2)
        for each in self.buttons.values():
            each.setHidden(self.workspace.view.settings.presenting)
        if len(set(scenarios)) == 1:
            self.text.setText("A is pinned. Change a setting or choose a preset to make B.")
        elif outcome and outcome.difference_text:
            self.text.setText(outcome.difference_text + ("" if outcome.is_complete else " Still running…"))
        else:
            self.text.setText("Comparing A and B…")


class RecordingBar(QWidget):
    """Shows the progress of loading, or else the means with the times between which they are measured."""

    def __init__(self, workspace: Workspace, measuring: Measuring) -> None:
        super().__init__(accessibleName="Recording")
        self.workspace, self.measuring = workspace, measuring
        self._loading = ""
        self.text = plain_label(wrap=True, minimumWidth=100, styleSheet="font-weight: bold")
        self.progress = QProgressBar(maximumWidth=260, accessibleName="Loading")
        self.cancel = button("Cancel", "Stop loading.")
        self.span = Span("Times to measure")
        self.span.changed.connect(self._times_changed)
        self._times = labelled(plain_label("Measure from"), self.span)
        tip = "Play the model beside the recording. For a straight corridor, a matching scenario is built."
        self.beside = button("Model beside", tip, self._show, checkable=True)  # down once the model plays
        self.dismiss = cross("Close the recording", lambda: workspace.runs.show_recording(None))
        controls = (self.progress, self.cancel, self._times, self.beside, self.dismiss)
        hbox((self.text, 1), *controls, on=self, margins=_MARGINS)
        for signal in (measuring.changed, workspace.runs.replaced, workspace.view.changed):
            signal.connect(self._show)
        self._show()

    def show_loading(self, name: str) -> None:
        """Show that a file is being read or, with an empty name, that none is."""
        self._loading = name
        self.progress.setValue(0)
        self._show()

    def show_progress(self, done: int, total: int) -> None:
        self.progress.setValue(100 * done // max(total, 1))

    def _show(self) -> None:
        loading, runs, shown = bool(self._loading), self.workspace.runs, self.measuring.shown
        self.setHidden(not (loading or shown))
        self.text.setText(f"Reading {self._loading}…" if loading else self.measuring.outcome.text)
        if shown:
            self.text.setToolTip(f"In the file's own axes, the area is {shown.area.text}.")
            self.span.show_value(shown.between or (0, shown.seconds))
        for widget in (self.progress, self.cancel):
            widget.setHidden(not loading)
        for control in (self._times, self.beside, self.dismiss):
            control.setHidden(loading or self.workspace.view.settings.presenting)
        self.beside.setChecked(bool(runs.recording) and not runs.recording_alone)

    def _times_changed(self, times: tuple[float, float]) -> None:
        """Measure between two times. The end as the box rounds it stands for the true end."""
        end = self.measuring.shown.seconds if self.measuring.shown else 0
        first, last = (end if time >= round(end, 1) else time for time in times)
        self.measuring.set_times(None if (first, last) == (0, end) else (first, last))
