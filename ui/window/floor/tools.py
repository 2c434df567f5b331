"""Which tool the pointer has on the floor, and which door or group is selected there."""

from typing import Any, Literal

from PySide6.QtCore import QObject, Signal

from corridor.scenario.groups import group_sizes
from ui.window.state.notices import Notice
from ui.window.state.rooms import head_counts
from ui.window.state.workspace import Workspace

Kind = Literal["doors", "groups"]

TOOLS = {
    "wall": ("Wall", "Drag to draw a wall, at any angle. With Shift it is a block."),
    "erase": ("Erase", "Drag over walls to erase them."),
    "door": ("Door", "Click a wall, or a gap in one, to put a door there."),
    "exit": ("Exit", "Click a wall to put an exit there, or drag an area such as a stair."),
    "people": ("People", "Click a room or drag an area, and type its head count."),
}
"""The name and the hint of each tool."""


class Tools(QObject):
    """The state that the floor's editors and the panel share."""

    changed = Signal()
    count_wanted = Signal()
    """The user is about to type the selected group's head count."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.workspace = workspace
        self.tool: str | None = None
        self.selection: tuple[Kind, int] | None = None
        self._among = 0
        """How many doors or groups there were when one was selected."""
        workspace.document.changed.connect(self._check_selection)

    def choose(self, tool: str | None) -> None:
        self.tool = tool
        self.workspace.notices.post("tool", Notice(f"{TOOLS[tool][1]} Esc ends it.") if tool else None)
        self.changed.emit()

    def toggle(self, tool: str) -> None:
        self.choose(None if self.tool == tool else tool)

    def select(self, kind: Kind, index: int) -> None:
        """Select a door or a group, if there is such a one. Index -1 is the last."""
        self._among = self._count(kind)
        self.selection = (kind, index % self._among) if -self._among <= index < self._among else None
        self.changed.emit()

    def deselect(self) -> None:
        self.selection = None
        self.changed.emit()

    def selected(self, kind: Kind) -> int | None:
        """The index of the selected door or group; None if none of that kind is selected."""
        if self.selection and self.selection[0] == kind and self._count(kind) == self._among:
            return self.selection[1]
        return None

    def remove(self, kind: Kind, index: int) -> None:
        """Remove a door, or a group with its people. The last group leaves a crowd without groups."""
        s = self.workspace.document.scenario
        rest = [dict(part) for k, part in enumerate(getattr(s, kind)) if k != index]
        changes: dict[str, Any] = {kind: rest}
        if kind == "groups" and rest and not s.inflow:
            changes = head_counts(rest, [n for k, n in enumerate(group_sizes(s).tolist()) if k != index])
        self.deselect()
        self.workspace.document.change(**changes)

    def remove_selected(self) -> None:
        if self.selection:
            self.remove(*self.selection)

    def _count(self, kind: Kind) -> int:
        scenario = self.workspace.document.scenario
        return len(scenario.doors) if kind == "doors" else max(len(scenario.groups), 1)

    def _check_selection(self) -> None:
        """Deselect when one was added or removed, since the index may now mean another."""
        if self.selection and self.selected(self.selection[0]) is None:
            self.deselect()
