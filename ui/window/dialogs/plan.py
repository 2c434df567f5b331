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
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from corridor.errors import InputError
from corridor.plans.choices import PlanChoices, size_text, stated_unit
from corridor.plans.sheet import UNIT_NAMES, UNITS, short_name
from corridor.scenario import Scenario
from corridor.scenario.wording import counted
from ui.views.style import Style
from ui.window.background.worker import Worker
from ui.window.dialogs.plan_canvas import PlanCanvas
from ui.window.dialogs.plan_source import PlanPreview, PlanSource, load_source, preview_of
from ui.window.widgets.controls import Choice, NumberBox, plain_label

_Button = QDialogButtonBox.StandardButton
_MEASURED = "measured"
_NO_EXIT = "This plan has no exit yet. Click each door that leads out, or drag over a stair."
_LEGEND = "Doors are blue and exits green. Orange rings mark what the notes name. The wheel zooms."


class PlanDialog(QDialog):
    """It opens at once, reads the file in the background, and shows the cells anew after each choice."""

    chosen = Signal(object)
    """The scenario. The receiver closes the dialog, unless the user keeps their present work."""
    refused = Signal(object)
    """The InputError for a file that cannot be read."""

    def __init__(self, parent: QWidget, path: str, crowd: Scenario, style: Style) -> None:
        super().__init__(parent, windowTitle=f"Open the plan {Path(path).name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(self.screen().availableSize().boundedTo(parent.size()) * 0.92)
        self._crowd = crowd
        self.canvas = PlanCanvas(style)
        self.layers = QListWidget(accessibleName="Layers that are walls")
        self.unit = Choice("Unit", {**UNIT_NAMES, _MEASURED: "From a known length"})
        self.length = NumberBox("The red line is", 0.01, 10_000, 2, 1)
        self.length.setSuffix(" m")
        self.turn = NumberBox("Turn by", -360, 360, 2)
        self.turn.setSuffix("°")
        self.people = NumberBox("People", 0, 1_000_000)
        self.marks_exits = QRadioButton("Click an exit, or drag over one", checked=True)
        self.frames = QRadioButton("Drag a frame round the floor")
        self.measures = QRadioButton("Drag along a known length")
        self.size_label = plain_label(wrap=True)
        self.size_label.setFont(style.font(16, bold=True))
        self.report = plain_label("Reading…", wrap=True)
        self.buttons = QDialogButtonBox(_Button.Open | _Button.Cancel)
        self._lay_out()

        self.layers.itemChanged.connect(self._layers_ticked)
        self.unit.chosen.connect(self._unit_chosen)
        self.length.valueChanged.connect(self._length_given)
        self.turn.valueChanged.connect(lambda turn: self._choose(turn=turn))
        self.people.valueChanged.connect(lambda people: self._choose(people=int(people)))
        self.measures.toggled.connect(lambda on: setattr(self.canvas, "drags_line", on))
        self.canvas.marked.connect(self._marked)
        self.buttons.accepted.connect(self._open)
        self.buttons.rejected.connect(self.reject)
        self.worker = Worker(self, "plan")
        self.worker.refused.connect(self._give_up)
        self.finished.connect(self.worker.close)
        self.worker.submit(lambda job: load_source(path, job.stop), self._loaded)

    def _lay_out(self) -> None:
        self._controls = QWidget(enabled=False)
        self._form = form = QFormLayout(self._controls)
        form.setContentsMargins(0, 0, 0, 0)
        self._layers_label = plain_label("Layers that are walls")
        for widget in (self._layers_label, self.layers, self.marks_exits, self.frames, self.measures):
            form.addRow(widget)
        for field in (self.length, self.unit, self.turn, self.people):
            form.addRow(field.accessibleName(), field)
        form.setRowVisible(self.length, False)
        self.buttons.button(_Button.Open).setEnabled(False)
        side = QWidget()
        side.setFixedWidth(46 * self.fontMetrics().averageCharWidth())
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.size_label, self._controls, self.report):
            column.addWidget(widget)
        column.addStretch()
        column.addWidget(self.buttons)
        row = QHBoxLayout(self)
        row.addWidget(self.canvas, 1)
        row.addWidget(side)

    def keyPressEvent(self, event: Any) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # which only ends the typing of a number
            super().keyPressEvent(event)

    def _give_up(self, error: InputError) -> None:
        self.refused.emit(error)
        self.reject()

    def _loaded(self, source: PlanSource) -> None:
        self.canvas.source = source
        walls = source.sheet.likely_walls()
        with QSignalBlocker(self.layers):
            for name in sorted(source.sheet.layers, key=lambda name: (name not in walls, short_name(name))):
                item = QListWidgetItem(short_name(name), self.layers)
                item.setData(Qt.ItemDataRole.UserRole, name)
                item.setCheckState(Qt.CheckState.Checked if name in walls else Qt.CheckState.Unchecked)
        unneeded: list[QWidget] = [self._layers_label, self.layers] if self.layers.count() == 1 else []
        if source.picture:
            unneeded += [self.marks_exits, self.unit, self.people]
            self.measures.setChecked(True)
        for widget in unneeded:
            self._form.setRowVisible(widget, False)
        self._controls.setEnabled(True)
        self._choose(layers=walls)

    def _layers_ticked(self) -> None:
        items = map(self.layers.item, range(self.layers.count()))
        ticked = [item for item in items if item.checkState() == Qt.CheckState.Checked]
        self._choose(layers=tuple(item.data(Qt.ItemDataRole.UserRole) for item in ticked))

    def _unit_chosen(self, unit: str) -> None:
        if unit == _MEASURED:
            self.measures.setChecked(True)
            return
        self.canvas.line = None
        self._form.setRowVisible(self.length, False)
        self._choose(metres_per_unit=UNITS[unit])

    def _length_given(self) -> None:
        if self.canvas.line:
            self.unit.show_value(_MEASURED)
            self._choose(metres_per_unit=self.length.value() / self.canvas.line.length)

    def _marked(self, shape: shapely.Geometry, tolerance: float) -> None:
        """A click on an exit removes it, and a click instead of a frame brings the whole sheet back."""
        exits = self.canvas.choices.exits
        if self.frames.isChecked():
            self._choose(frame=shape if shape.area else None)
        elif self.marks_exits.isChecked():
            kept = [other for other in exits if not other.dwithin(shape, tolerance)]
            self._choose(exits=tuple(kept) if len(kept) < len(exits) else (*exits, shape))
        elif shape.length:
            self.canvas.line = shape
            self._form.setRowVisible(self.length, True)
            with QSignalBlocker(self.length):
                self.length.setValue(shape.length * self.canvas.scale if self.canvas.scale else 10)
            self._length_given()
            self.length.setFocus()
            self.length.selectAll()

    def _choose(self, **changes: Any) -> None:
        source = self.canvas.source
        choices = self.canvas.choices = replace(self.canvas.choices, **changes)
        assert source
        self.buttons.button(_Button.Open).setEnabled(False)
        self.canvas.setCursor(Qt.CursorShape.BusyCursor)
        self.canvas.update()
        self.worker.submit(lambda job: preview_of(source, choices, self._crowd, job.stop), self._show)

    def _show(self, preview: PlanPreview) -> None:
        self.canvas.setCursor(Qt.CursorShape.CrossCursor)
        self._show_size(preview, self.canvas.choices)
        self.canvas.show_preview(preview)
        self.buttons.button(_Button.Open).setEnabled(preview.scenario is not None)
        self.report.setText("\n\n".join(_report(preview)))
        with QSignalBlocker(self.turn), QSignalBlocker(self.people):
            self.turn.setValue(preview.turn)
            if preview.scenario:
                self.people.setValue(preview.scenario.pedestrians)

    def _show_size(self, preview: PlanPreview, choices: PlanChoices) -> None:
        """The size in metres, and in the list of units the size that each would give."""
        scale, size = choices.metres_per_unit, preview.size
        if size is not None and self.canvas.source:
            for number, (unit, name) in enumerate(UNIT_NAMES.items()):
                self.unit.setItemText(number, f"{name}: {size_text(size * UNITS[unit])}")
            if not scale:
                stated = stated_unit(self.canvas.source.sheet, size, self._crowd.cell_size) or ""
                self.unit.show_value(stated)
                scale = UNITS.get(stated)
        self.canvas.scale = scale
        self.size_label.setText(size_text(size * scale) if scale and size is not None else "Size not known")

    def _open(self) -> None:
        # A number that was typed but not entered has begun a new preview by now.
        if not self.worker.busy and self.canvas.preview:
            self.chosen.emit(self.canvas.preview.scenario)


def _report(preview: PlanPreview) -> list[str]:
    """Paragraphs on what the choices give, or on what is missing."""
    floor = preview.floor
    if not floor:
        return [preview.refusal or "The picture will lie under an empty floor, on which you draw the walls."]
    exits = len(floor.exits)
    facts = (
        f"{floor.area_m2:,.0f} m², of which the cells keep {100 * floor.area_kept:.0f} %. "
        f"{counted(len(floor.scenario.doors) - exits, 'door')} and {counted(exits, 'exit')}."
    )
    return [*([] if exits else [_NO_EXIT]), facts, *(note.text for note in floor.notes), _LEGEND]
