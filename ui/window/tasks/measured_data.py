"""Measured tables in the window: opening them, comparing with them, and calibrating to them."""

import re
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from corridor.errors import InputError
from corridor.files.measured import PER_WORDS, Measured
from corridor.files.tables.measured import SUFFIXES, ColumnsNeeded, read_all
from corridor.presets import load_preset, preset_names
from corridor.safety.calibration import Calibration, calibrate
from corridor.safety.comparison import Comparison, compare, comparison_text, pool
from corridor.safety.design_curves import DESIGN_CURVES, curves_for
from corridor.scenario.units import natural_per
from corridor.scenario.wording import size_text
from ui.window.background.worker import Job, Worker
from ui.window.dialogs.chooser import Chooser
from ui.window.state.notices import Notice
from ui.window.state.workspace import Workspace
from ui.window.widgets.controls import Choice, button, plain_label


def _without_flags(text: str) -> str:
    """Drop the sentences that advise a command-line flag: the window has buttons for that."""
    first, *others = re.split(r"(?<=\.) ", text)
    return " ".join([first, *(sentence for sentence in others if "--" not in sentence)])


class ColumnsDialog(QDialog):
    """Asks what a table without a header holds."""

    def __init__(
        self, parent: QWidget, data: "MeasuredData", paths: Sequence[str], error: ColumnsNeeded
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("What do the columns hold?")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        table = QTableWidget(len(error.preview), max(map(len, error.preview), default=0))
        table.setAccessibleName("The first rows")
        table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        for row, cells in enumerate(error.preview):
            for column, cell in enumerate(cells):
                table.setItem(row, column, QTableWidgetItem(cell))
        self.per = Choice(
            "Density unit", {"m2": "Density per square metre", "m": "Density per metre (single file)"}
        )
        self.per.show_value(natural_per(data.document.scenario))

        def answer(columns: str) -> None:
            data.open(paths, columns, self.per.currentData())
            self.close()

        self.speed = button(
            "Density, speed", "The second column is in m/s.", partial(answer, "density,speed")
        )
        self.flow = button("Density, flow", "The second column is a flow.", partial(answer, "density,flow"))
        row_layout = QHBoxLayout()
        for widget in (self.per, self.speed, self.flow, button("Cancel", "Do not open it.", self.close)):
            row_layout.addWidget(widget)
        column_layout = QVBoxLayout(self)
        column_layout.addWidget(plain_label(_without_flags(str(error)), wrap=True))
        column_layout.addWidget(table)
        column_layout.addLayout(row_layout)


class MeasuredData(QObject):
    def __init__(self, chooser: Chooser, workspace: Workspace) -> None:
        super().__init__(chooser.window)
        self.chooser, self.workspace, self.view = chooser, workspace, workspace.view
        self.document, self.notices, self.overlays = workspace.document, workspace.notices, workspace.overlays
        self.question: ColumnsDialog | None = None
        self.notes: list[str] = []
        self.reader, self.comparer, self.fitter = (
            Worker(self, name, polite=True) for name in ("read", "compare", "fit")
        )
        self.reader.refused.connect(self.notices.complain)
        self.comparer.refused.connect(self.notices.complain)
        self.fitter.refused.connect(self._not_calibrated)
        self._source: tuple[Sequence[str], str | None] = ((), None)
        self._replaced: list[str] = []
        self.document.changed.connect(self._compare)

    def ask_open(self) -> None:
        kinds = f"Tables ({' '.join('*' + suffix for suffix in SUFFIXES)})"
        if paths := self.chooser.to_open("Open measured data", kinds):
            self.open(paths)

    def open(self, paths: Sequence[str], columns: str | None = None, per: str | None = None) -> None:
        default = per or natural_per(self.document.scenario)

        def work(_: Job) -> list[Measured] | ColumnsNeeded:
            try:
                datasets = read_all(paths, columns=columns, default_per=default)
            except ColumnsNeeded as error:
                if columns:
                    raise
                return error
            pool(datasets)
            return datasets

        self.reader.submit(work, partial(self._opened, paths, columns))

    def clear(self) -> None:
        self.comparer.cancel()
        self.overlays.show_datasets(())
        self.notices.post("data", None)

    def calibrate(self, curve: str | None = None) -> None:
        """To the named design curve; or else to the data, the first curve shown, or the usual one."""
        scenario, options = self.document.scenario, self.view.settings
        datasets, curves = self.overlays.datasets, options.design_curves
        if curve or not datasets:
            curve = curve or (curves or curves_for(scenario))[0]
            datasets = (DESIGN_CURVES[curve].as_measured(),)
            self.view.choose(design_curves=tuple(dict.fromkeys((*curves, curve))), si_units=True)
        self.notices.post("calibration", Notice("Calibrating…"))
        self.fitter.submit(lambda job: calibrate(scenario, datasets, stop=job.stop), self._calibrated)

    def _opened(
        self, paths: Sequence[str], columns: str | None, result: list[Measured] | ColumnsNeeded
    ) -> None:
        if isinstance(result, ColumnsNeeded):
            self.question = ColumnsDialog(self.chooser.window, self, paths, result)
            self.question.show()
            return
        names = {data.name for data in result}
        others = [data for data in self.overlays.datasets if data.name not in names]
        kept = [data for data in others if data.per == result[0].per]
        self._source = (paths, columns)
        self._replaced = ["The earlier tables have another density unit, and are closed."] * (kept != others)
        self.notices.post("error", None)
        self.overlays.show_datasets((*kept, *result))
        self.view.choose(si_units=True, speed_axis=True)
        self._compare()

    def _compare(self) -> None:
        self.fitter.cancel()  # its result would undo the change
        self.notices.post("calibration", None)
        scenario, datasets = self.document.scenario, self.overlays.datasets
        if datasets:
            self.comparer.submit(
                lambda job: compare(scenario, datasets, stop=job.stop), partial(self._compared, datasets)
            )

    def _compared(self, datasets: Sequence[Measured], comparison: Comparison) -> None:
        read = (_without_flags(note) for data in datasets for note in data.notes)
        self.notes = [*self._replaced, *comparison.notes, *read]
        shown = [note.removeprefix(f"{datasets[0].name}: " * (len(datasets) == 1)) for note in self.notes[:2]]
        buttons: list[tuple[str, Callable[[], None]]] = []
        if len(self.notes) > len(shown):
            buttons.append((f"All {len(self.notes)} notes", self._show_notes))
        if any("No density unit" in note for note in self.notes):
            buttons.append((f"Read {PER_WORDS[self._other_unit()]}", self._read_in_other_unit))
        elif comparison.per == "m" and self.document.scenario.width > 1:
            buttons.append(("Use one lane", self._use_one_lane))
        buttons += [("Calibrate", self.calibrate), ("Remove", self.clear)]
        text = " ".join([comparison_text(datasets, comparison), *shown])
        self.notices.post("data", Notice(text, buttons=tuple(buttons)))

    def _other_unit(self) -> str:
        return "m2" if self.overlays.datasets[-1].per == "m" else "m"

    def _read_in_other_unit(self) -> None:
        if (unit := self._other_unit()) == "m":
            self._use_one_lane()
        self.open(*self._source, unit)

    def _use_one_lane(self) -> None:
        self.document.change(width=1)
        if self.view.settings.design_curves:
            self.view.choose(design_curves=("seyfried",))

    def _show_notes(self) -> None:
        dialog = QDialog(self.chooser.window)
        dialog.setWindowTitle("Notes on the data")
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        text = QPlainTextEdit("\n".join(self.notes), readOnly=True)
        text.setAccessibleName("Notes")
        QVBoxLayout(dialog).addWidget(text)
        dialog.resize(720, 320)
        dialog.show()

    def _calibrated(self, result: Calibration) -> None:
        s = result.scenario
        if s.title in {load_preset(name).title for name in preset_names()}:
            s = s.replace(title="")  # it no longer describes the crowd
        self.document.adopt(s)
        found = f"v_max = {s.v_max}, p = {s.p:.3g}, cell {s.cell_size:.3g} m, step {s.step_duration:.3g} s"
        text = (
            f"Calibrated: {found}, which makes the corridor {size_text(s, True)}. "
            f"The simulation is {result.rms_m_s:.3f} m/s RMS from the target."
        )
        self.notices.post("calibration", Notice(" ".join([text, *result.notes]), warning=bool(result.notes)))

    def _not_calibrated(self, error: InputError) -> None:
        self.notices.post("calibration", None)
        self.notices.complain(error)
