"""Measured tables in the window: opening them, comparing with them, and calibrating to them."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QVBoxLayout, QWidget

from corridor.errors import InputError
from corridor.files.measured import merged
from corridor.presets import preset_titles
from corridor.safety.calibration import Calibration, calibrate
from corridor.safety.comparison import Comparison, compare, comparison_text, pool
from corridor.safety.design_curves import DESIGN_CURVES, curves_for
from corridor.scenario.units import natural_per
from ui.views.style import Style
from ui.window.background.worker import Worker
from ui.window.state.notices import Notice
from ui.window.state.workspace import Workspace

if TYPE_CHECKING:  # loaded on use, for a quick launch
    from corridor.files.tables.reading import Reading
    from ui.window.dialogs.table_preview import TablePreview

_NOTES_SHOWN = 2


class MeasuredData(QObject):
    """Keeps the open tables, and their comparison with the scenario up to date."""

    is_recording = Signal(str)
    """The user says that the file with this path is no table."""

    def __init__(self, window: QWidget, workspace: Workspace) -> None:
        super().__init__(window)
        self.window, self.view = window, workspace.view
        self.document, self.notices, self.overlays = workspace.document, workspace.notices, workspace.overlays
        self.preview: TablePreview | None = None
        workers = [Worker(self, name, low_priority=True) for name in ("read", "compare", "fit")]
        self.reader, self.comparer, self.fitter = workers
        self.fitter.refused.connect(lambda: self.notices.post("calibration", None))
        for worker in workers:
            worker.refused.connect(self.notices.complain)
        self._readings: list[Reading] = []
        self._closing_notes: list[str] = []
        self._fitted = ""
        """What the calibration set, for as long as the scenario is its result."""
        self.document.changed.connect(self._compare)

    def open(self, paths: Sequence[str]) -> None:
        """Read files and folders in the background. Any doubt opens the preview."""
        from corridor.files.tables.reading import TableChoices, table_readings

        def done(readings: list["Reading"]) -> None:
            if any(reading.doubts for reading in readings):
                self._ask(readings, folder=paths[0] if Path(paths[0]).is_dir() else "")
            else:
                self._show(readings)

        per = natural_per(self.document.scenario)
        self.reader.submit(lambda _: table_readings(paths, TableChoices(), per), done)

    def clear(self) -> None:
        self.comparer.cancel()
        self._readings = []
        self.overlays.show_datasets(())
        self.notices.post("data", None)

    def calibrate(self, curve: str | None = None) -> None:
        """Calibrate to the named design curve; or else to the data, a curve on show or the usual one."""
        scenario, options = self.document.scenario, self.view.settings
        datasets, curves = self.overlays.measured, options.design_curves
        if curve or not datasets:
            curve = curve or (curves or curves_for(scenario))[0]
            datasets = (DESIGN_CURVES[curve].as_measured(),)
            self.view.choose(design_curves=tuple(dict.fromkeys((*curves, curve))), si_units=True)
        self.notices.post("calibration", Notice("Calibrating…"))
        self.fitter.submit(lambda job: calibrate(scenario, datasets, stop=job.stop), self._calibrated)

    def _ask(self, readings: Sequence["Reading"], folder: str = "") -> None:
        from ui.window.dialogs.table_preview import TablePreview

        self.preview = preview = TablePreview(self.window, Style(self.view.settings.dark), readings)
        preview.accepted.connect(lambda: self._show([each for each in preview.readings if each.data]))
        preview.other_kind.connect(lambda path: self.is_recording.emit(folder or path))
        preview.open()

    def _show(self, readings: list["Reading"]) -> None:
        """Add tables to the diagram, each in place of an earlier reading of its file."""
        try:
            per = pool([reading.result() for reading in readings]).per
        except InputError as error:
            self.notices.complain(error)
            return self._ask(readings)
        paths = {reading.file.path for reading in readings}
        earlier = [reading for reading in self._readings if reading.file.path not in paths]
        kept = [reading for reading in earlier if reading.result().per == per]
        self._closing_notes = [] if kept == earlier else ["Closed the tables with another density unit."]
        self._readings = kept + readings
        self.notices.post("error", None)
        self.overlays.show_datasets(merged(reading.result() for reading in self._readings))
        self.view.choose(si_units=True, speed_axis=True)
        self._compare()

    def _compare(self) -> None:
        """Compare the present scenario with the tables, and drop any calibration of an earlier one."""
        self.fitter.cancel()  # its result would undo the change
        self.notices.post("calibration", None)
        self._fitted = ""
        scenario, datasets = self.document.scenario, self.overlays.datasets
        if datasets:
            self.comparer.submit(lambda job: compare(scenario, datasets, stop=job.stop), self._compared)

    def _compared(self, comparison: Comparison) -> None:
        """Post the result with its first notes, and buttons for what can be done next."""
        datasets = self.overlays.datasets
        read = (message.for_window for data in datasets for message in data.messages)
        notes = [*self._closing_notes, *comparison.notes, *read]
        name = f"{datasets[0].name}: " if len(datasets) == 1 else ""
        shown = [note.removeprefix(name) for note in notes[:_NOTES_SHOWN]]
        buttons: list[tuple[str, Callable[[], None]]] = []
        if len(notes) > len(shown):
            buttons.append((f"All {len(notes)} notes", partial(self._show_notes, notes)))
        if comparison.per == "m" and self.document.scenario.width > 1:
            buttons.append(("Use one lane", self._use_one_lane))
        buttons += [("Columns…", partial(self._ask, self._readings)), ("Remove", self.clear)]
        text = " ".join([self._fitted or comparison_text(datasets, comparison), *shown])
        self.notices.post("data", Notice(text, buttons=tuple(buttons)))

    def _use_one_lane(self) -> None:
        self.document.change(width=1)
        if self.view.settings.design_curves:
            self.view.choose(design_curves=("seyfried",))

    def _show_notes(self, notes: list[str]) -> None:
        dialog = QDialog(self.window)
        dialog.setWindowTitle("Notes on the data")
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        text = QPlainTextEdit("\n".join(notes), readOnly=True)
        text.setAccessibleName("Notes")
        QVBoxLayout(dialog).addWidget(text)
        dialog.resize(720, 320)
        dialog.show()

    def _calibrated(self, result: Calibration) -> None:
        scenario = result.scenario
        if scenario.title in preset_titles():
            scenario = scenario.replace(title="")  # it no longer describes the crowd
        self.document.adopt(scenario)
        self._fitted = result.text
        text = " ".join([result.text, *result.notes])
        self.notices.post("calibration", Notice(text, warning=bool(result.notes)))
