"""The buttons that draw walls and add doors, and a row for each door's width."""

from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from ui.window.floor.doors import DoorEditor, doors_with, doors_without
from ui.window.floor.walls import TOOLS, WallEditor
from ui.window.state.document import Document
from ui.window.widgets.controls import NumberBox, button, cross, plain_label

_MOST_ROWS = 6


class DoorRow(QWidget):
    def __init__(self, document: Document, number: int) -> None:
        super().__init__()
        name = f"Door {number + 1}"
        self.box = NumberBox(f"Width of door {number + 1}", 0.1, 1000, 2)
        self.box.setSuffix(" m")
        self.box.setSingleStep(0.1)
        self.box.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 14))
        self.box.valueChanged.connect(
            lambda width: document.change(doors=doors_with(document.scenario, number, width_m=width))
        )
        self.remove = cross(
            f"Remove {name.lower()}", lambda: document.change(doors=doors_without(document.scenario, number))
        )
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(plain_label(name), 1)
        row.addWidget(self.remove)
        row.addWidget(self.box)


class LayoutTools(QWidget):
    def __init__(self, document: Document, walls: WallEditor, doors: DoorEditor) -> None:
        super().__init__()
        self.document, self.walls, self.doors = document, walls, doors
        self.buttons = {tool: button(*texts, partial(self._toggle, tool)) for tool, texts in TOOLS.items()}
        self.door = button(
            "Door", "Add a door. With real walking, a click on a wall does it too.", self._add_door
        )
        self.clear = button("Clear", "Remove all inner walls.", lambda: document.change(walls=()))
        self.rows = [DoorRow(document, number) for number in range(_MOST_ROWS)]
        tools = QHBoxLayout()
        for tool in (*self.buttons.values(), self.door, self.clear):
            tool.setCheckable(tool in self.buttons.values())
            tool.setMinimumWidth(40)
            tools.addWidget(tool)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 2, 0, 0)
        column.setSpacing(3)
        column.addLayout(tools)
        for row in self.rows:
            column.addWidget(row)
        walls.tool_changed.connect(self._show_tool)

    def show_scenario(self) -> None:
        doors = self.document.scenario.doors
        self.clear.setEnabled(bool(self.document.scenario.walls))
        for number, row in enumerate(self.rows):
            row.setVisible(number < len(doors))
            if number < len(doors):
                with QSignalBlocker(row.box):
                    row.box.setValue(doors[number].width_m)

    def _add_door(self) -> None:
        self.walls.choose(None)  # or the click on a wall would draw
        self.doors.add_somewhere()

    def _toggle(self, tool: str) -> None:
        self.walls.choose(None if self.walls.tool == tool else tool)

    def _show_tool(self) -> None:
        for name, tool in self.buttons.items():
            tool.setChecked(name == self.walls.tool)
