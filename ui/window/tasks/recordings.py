"""Real people in the window."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from ui.export.film.inputs import RecordedRun
from ui.window.dialogs.chooser import Chooser
from ui.window.floor.view import FloorView
from ui.window.state.workspace import Workspace


class Recordings(QObject):
    def __init__(self, workspace: Workspace, chooser: Chooser, floor: FloorView) -> None:
        super().__init__(workspace)
        self.bar = QWidget(visible=False)
        self.shown: RecordedRun | None = None

    def open(self, path: str) -> None:
        """Load a file of trajectories, and play it."""
