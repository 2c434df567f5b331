"""The dialog that turns a floor plan into a scenario."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import shapely
from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QListWidget,
    QPlainTextEdit,
    QRadioButton,
    QWidget,
)

from corridor.plans.conversion import UNITS, size_text
from corridor.plans.sheet import short_name
from corridor.scenario import Scenario
from corridor.scenario.wording import counted
from ui.views.style import Style
from ui.window.background.worker import Worker
from ui.window.dialogs.plan_view import PlanPreview, PlanSource, PlanView, load_source
from ui.window.widgets.controls import Choice, NumberBox, plain_label
from ui.window.widgets.layouts import hbox, vbox

_Button = QDialogButtonBox.StandardButton
_UNIT_NAMES = {"mm": "Millimetres", "cm": "Centimetres", "m": "Metres", "in": "Inches", "ft": "Feet"}
_NO_EXIT = "This plan has no exit yet. Click each door that leads out, or drag over a stair."
_LEGEND = "Doors are blue, exits green and sealed rooms orange. Rings mark the notes. The wheel zooms."


class PlanDialog(QDialog):
    """Reads a plan in the background, and shows its cells anew after each choice."""

    chosen = Signal(object)
    """The scenario. The receiver closes the dialog, unless the user keeps their present work."""

    def __init__(self, parent: QWidget, path: str, crowd: Scenario, style: Style) -> None:
        super().__init__(parent, windowTitle=f"Open the plan {Path(path).name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(self.screen().availableSize().boundedTo(parent.size()) * 0.92)
        self._crowd = crowd
        self.view = PlanView(style)
        self.size_label = plain_label("Reading…", font=style.font(16, bold=True))
        self.layers = QListWidget(accessibleName="Layers that are walls")
        self.layers.setMaximumHeight(10 * self.fontMetrics().height())
        self.marks_exits = QRadioButton("Click an exit, or drag over one", checked=True)
        self.frames = QRadioButton("Drag a frame round the floor")
        self.measures = QRadioButton("Drag along a known length")
        self.length = NumberBox("Its length (m)", 0.01, 10_000, 2, 1)
        self.unit = Choice("Unit", _UNIT_NAMES)
        self.unit.setPlaceholderText("Choose…")
        self.turn = NumberBox("Turn by (°)", -360, 360, 2)
        self.people = NumberBox("People", 0, 1_000_000)
        self.report = QPlainTextEdit(readOnly=True, accessibleName="What the plan becomes")
        buttons = QDialogButtonBox(_Button.Open | _Button.Cancel, accepted=self._open, rejected=self.reject)
        self.open_button = buttons.button(_Button.Open)
        self.open_button.setEnabled(False)
        self._side = QWidget(enabled=False)
        self._side.setFixedWidth(54 * self.fontMetrics().averageCharWidth())
        self._form = QFormLayout(self._side)
        self._heading = plain_label(self.layers.accessibleName())
        modes = (self.marks_exits, self.frames, self.measures)
        for widget in (self.size_label, self._heading, self.layers, *modes):
            self._form.addRow(widget)
        for field in (self.length, self.unit, self.turn, self.people):
            self._form.addRow(field.accessibleName(), field)
        self._form.addRow(self.report)
        self._form.setRowVisible(self.length, False)
        hbox((self.view, 1), vbox(self._side, buttons), on=self)

        self.layers.itemChanged.connect(self._layers_ticked)
        self.unit.chosen.connect(self._unit_chosen)
        self.length.valueChanged.connect(self._length_given)
        self.turn.valueChanged.connect(lambda turn: self._choose(turn=turn))
        self.people.valueChanged.connect(lambda people: self._choose(people=int(people)))
        self.measures.toggled.connect(lambda on: setattr(self.view, "drags_line", on))
        self.view.marked.connect(self._marked)
        self.worker = Worker(self, "plan")
        self.worker.refused.connect(self.reject)
        self.finished.connect(self.worker.close)
        self.worker.submit(lambda job: load_source(path, job.stop), self._loaded)

    def keyPressEvent(self, event: Any) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # they only end the typing of a number
            super().keyPressEvent(event)

    def _loaded(self, source: PlanSource) -> None:
        walls = source.sheet.likely_walls()
        self._source = source
        self._names = sorted(source.sheet.layers, key=lambda name: (name not in walls, short_name(name)))
        with QSignalBlocker(self.layers):
            self.layers.addItems([short_name(name) for name in self._names])
            for row, name in enumerate(self._names):
                self.layers.item(row).setCheckState(Qt.CheckState(2 if name in walls else 0))
        unneeded: list[QWidget] = [self._heading, self.layers] if len(self._names) == len(walls) == 1 else []
        if source.picture:
            unneeded += [self.marks_exits, self.unit, self.people]
            self.measures.setChecked(True)
        for widget in unneeded:
            self._form.setRowVisible(widget, False)
        self._side.setEnabled(True)
        self._layers_ticked()

    def _layers_ticked(self) -> None:
        ticked = (name for row, name in enumerate(self._names) if self.layers.item(row).checkState().value)
        self._choose(layers=tuple(ticked))

    def _unit_chosen(self, unit: str) -> None:
        self.view.known_length = None
        self._form.setRowVisible(self.length, False)
        self._choose(metres_per_unit=UNITS[unit])

    def _length_given(self) -> None:
        if self.view.known_length:
            self.unit.show_value("")
            self._choose(metres_per_unit=self.length.value() / self.view.known_length.length)

    def _marked(self, shape: shapely.Geometry, tolerance: float) -> None:
        """Take a frame, an exit or a known length. A click removes the frame, or the exit under it."""
        exits = self.view.choices.exits
        if self.frames.isChecked():
            self._choose(frame=shape if shape.area else None)
        elif self.marks_exits.isChecked():
            kept = tuple(other for other in exits if not other.dwithin(shape, tolerance))
            self._choose(exits=kept if kept != exits else (*exits, shape))
        elif shape.length and (preview := self.view.preview):
            self.view.known_length = shape
            self._form.setRowVisible(self.length, True)
            self.length.setValue(shape.length * preview.scale if preview.scale else 10)
            self._length_given()
            self.length.setFocus()
            self.length.selectAll()

    def _choose(self, **changes: Any) -> None:
        choices = self.view.choices = replace(self.view.choices, **changes)
        self.open_button.setEnabled(False)
        self.view.setCursor(Qt.CursorShape.BusyCursor)
        self.worker.submit(lambda job: PlanPreview(self._source, choices, self._crowd, job.stop), self._show)

    def _show(self, preview: PlanPreview) -> None:
        self.view.setCursor(Qt.CursorShape.CrossCursor)
        if floor := preview.floor:
            exits = tuple(shape for shape in self.view.choices.exits if shape not in floor.stray_exits)
            self.view.choices = replace(self.view.choices, exits=exits)
        self.view.show_preview(preview)
        self.open_button.setEnabled(preview.scenario is not None)
        self.report.setPlainText("\n\n".join(_report(preview)))
        self.size_label.setText("Size not known")
        if survey := preview.survey:
            for row, (unit, name) in enumerate(_UNIT_NAMES.items()):
                self.unit.setItemText(row, f"{name}: {size_text(survey.size * UNITS[unit])}")
            if not survey.choices.metres_per_unit:
                self.unit.show_value(survey.unit or "")
            if survey.scale:
                self.size_label.setText(size_text(survey.size * survey.scale))
        self.turn.show_value(preview.turn)
        if preview.scenario:
            self.people.show_value(preview.scenario.pedestrians)

    def _open(self) -> None:
        if self.view.preview and not self.worker.busy:
            self.chosen.emit(self.view.preview.scenario)


def _report(preview: PlanPreview) -> list[str]:
    """Paragraphs on what the choices give, or on what is missing."""
    if not (floor := preview.floor):
        return [preview.refusal or "The picture will lie under an empty floor, on which you draw the walls."]
    doors, exits = len(floor.scenario.doors) - floor.exit_count, floor.exit_count
    found = f"It has {counted(doors, 'inner door')} and {counted(exits, 'exit')}." if exits else _NO_EXIT
    return list(dict.fromkeys([found, floor.area_text, *(note.text for note in floor.notes), _LEGEND]))
