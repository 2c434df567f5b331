"""Drawing and erasing walls, adding a door, and placing the measuring line."""

from functools import partial

from PySide6.QtWidgets import QGridLayout, QWidget

from corridor.model.layout import door_walls, walls_from_mask
from corridor.scenario.settings import Rectangle, wall_mask
from ui.views.corridor_view import CorridorView
from ui.window.session import Session
from ui.window.widgets.controls import NumberBox, button, plain_label

_TOOLS = {
    "wall": ("Draw", "Drag over the corridor to draw a wall. Ctrl+Z undoes."),
    "erase": ("Erase", "Drag over the corridor to erase walls. Ctrl+Z undoes."),
    "line": ("Line", "Click the corridor to place the line at which people are counted."),
}


class WallTools(QWidget):
    def __init__(self, session: Session, corridor: CorridorView) -> None:
        super().__init__()
        self.session, self.corridor = session, corridor
        self.buttons = {tool: button(*texts, partial(self._toggle, tool)) for tool, texts in _TOOLS.items()}
        self.door_width = NumberBox("Width of the door", 1, 1e6, 0, 2)
        self._factor = 1.0
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(4)
        for column, tool in enumerate(self.buttons.values()):
            tool.setCheckable(True)
            grid.addWidget(tool, 0, column)
        self.door = button(
            "Add door", "Put a wall across the corridor, with an opening this wide.", self.add_door
        )
        self.clear = button("Clear", "Remove all walls.", lambda: session.change(walls=()))
        for column, widget in enumerate((self.door, self.door_width, self.clear)):
            grid.addWidget(widget, 1, column)
            grid.setColumnStretch(column, 1)
        for widget in (*self.buttons.values(), self.door, self.door_width, self.clear):
            widget.setMinimumWidth(40)
        corridor.marked.connect(self._apply)
        self.hint = plain_label(wrap=True, muted=True)
        self.hint.hide()
        grid.addWidget(self.hint, 2, 0, 1, 3)
        session.options_changed.connect(self._show_unit)
        session.scenario_changed.connect(self._show_unit)
        self._show_unit()

    def choose(self, tool: str | None) -> None:
        self.corridor.set_tool(tool)
        for name, each in self.buttons.items():
            each.setChecked(name == tool)
        self.hint.setText(_TOOLS[tool][1] if tool else "")
        self.hint.setVisible(bool(tool))

    def add_door(self) -> None:
        """Two thirds along, or in the nearest column that has no wall beside it."""
        s = self.session.scenario
        cells = max(1, round(self.door_width.value() / self._factor))
        if cells >= s.width:
            self.session.complain("A door must be narrower than the corridor.")
            return
        taken = {column for x, _, along, _ in s.walls for column in range(x - 4, x + min(along, 1000) + 4)}
        x = next((x for x in range(2 * s.length // 3, 0, -1) if x not in taken), s.length // 2)
        self.session.change(walls=door_walls(s, x, cells))
        self.door_width.setValue(cells * self._factor)  # the width really simulated

    def _toggle(self, tool: str) -> None:
        self.choose(None if self.corridor.tool == tool else tool)

    def _apply(self, tool: str, rectangle: Rectangle) -> None:
        x, lane, along, across = rectangle
        if tool == "line":
            self.session.choose(line=x, tab="counts")
            self.choose(None)
            return
        mask = wall_mask(self.session.scenario)
        mask[lane : lane + across, x : x + along] = tool == "wall"
        self.session.change(walls=walls_from_mask(mask))

    def _show_unit(self) -> None:
        si_units, box = self.session.options.si_units, self.door_width
        factor, suffix = (self.session.scenario.cell_size, " m") if si_units else (1.0, " cells")
        if (factor, suffix) != (self._factor, box.suffix()):
            cells, self._factor = round(box.value() / self._factor), factor
            box.setDecimals(2 if si_units else 0)
            box.setMinimum(factor)
            box.setSingleStep(factor)
            box.setSuffix(suffix)
            box.setValue(cells * factor)
