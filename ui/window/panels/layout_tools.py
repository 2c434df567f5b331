"""The row of tools that draw on the floor."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QToolButton, QWidget

from ui.window.floor.doors import DoorEditor
from ui.window.floor.tools import TOOLS, Tools
from ui.window.widgets.theme import tool_icon


class LayoutTools(QWidget):
    """A button for each tool. The one in use is down."""

    def __init__(self, tools: Tools, doors: DoorEditor) -> None:
        super().__init__()
        self.tools, self.view = tools, tools.workspace.view
        self.buttons: dict[str, QToolButton] = {}
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 2, 0, 2)
        row.setSpacing(2)
        for tool, (name, hint) in TOOLS.items():
            button = self.buttons[tool] = QToolButton(text=name, toolTip=hint, accessibleName=name)
            button.setCheckable(True)
            button.setIconSize(QSize(20, 20))
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            button.clicked.connect(doors.add_somewhere if tool == "door" else partial(self._toggle, tool))
            button.clicked.connect(self._show_tool)
            row.addWidget(button)
        tools.changed.connect(self._show_tool)
        self.view.changed.connect(self._view_changed)
        self._view_changed({"dark"})

    def _toggle(self, tool: str, *_: object) -> None:
        self.tools.toggle(tool)

    def _show_tool(self) -> None:
        for tool, button in self.buttons.items():
            button.setChecked(tool == self.tools.tool)

    def _view_changed(self, names: set[str]) -> None:
        if "dark" in names:
            for tool, button in self.buttons.items():
                button.setIcon(tool_icon(tool, self.view.style))
