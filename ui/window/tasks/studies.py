"""Studies of a setting, and tours through its values."""

from PySide6.QtCore import QObject

from ui.window.dialogs.chooser import Chooser
from ui.window.panels.main_plot import MainPlot
from ui.window.state.workspace import Workspace


class Studies(QObject):
    def __init__(self, workspace: Workspace, chooser: Chooser, main_plot: MainPlot) -> None:
        super().__init__(workspace)

    def begin(self, path: str | None = None) -> None:
        """Study that setting, or the one that suits the scenario."""

    def tour(self) -> None:
        """Play the values in turn."""

    def escape(self) -> bool:
        """End the tour; False if none is playing."""
        return False
