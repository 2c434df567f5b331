"""Evacuating, verifying, and warning whenever a time or a flow on screen should not be trusted."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from corridor.scenario.settings import empties
from ui.window.state.notices import Notice
from ui.window.state.workspace import Workspace

if TYPE_CHECKING:  # loaded on use, for a quick launch
    from ui.window.dialogs.verify import VerifyDialog


class Safety(QObject):
    """The safety actions of the menus, and the lasting warning under the plots."""

    def __init__(self, workspace: Workspace, window: QWidget) -> None:
        super().__init__(workspace)
        self.window = window
        self.verification: VerifyDialog | None = None
        self.workspace, self.results = workspace, workspace.results
        self._switch = (("Switch to real walking", partial(workspace.document.change, rule="walk")),)
        self._last = ""
        self.results.changed.connect(self._warn)

    def evacuate(self) -> None:
        if not empties(self.workspace.scenario):
            self.workspace.document.change(ends="open", inflow=0)
        self.workspace.view.choose(tab="clearing", si_units=True)

    def verify(self) -> None:
        from ui.window.dialogs.verify import VerifyDialog

        self.verification = self.verification or VerifyDialog(self.window, self.workspace)
        self.verification.begin()

    def _warn(self) -> None:
        """Show the outcome's warnings. The last ones stay until the next are known."""
        outcome = self.results.outcome
        if outcome is None and self.workspace.runs.scenarios:
            return
        texts = [warning.for_window for warning in outcome.warnings] if outcome else []
        if (text := " ".join(texts)) != self._last:  # so that a dismissed one stays away
            self._last = text
            buttons = (
                self._switch if self.workspace.scenario.rule == "hop" and outcome and outcome.si_units else ()
            )
            self.workspace.notices.post("safety", Notice(text, True, buttons) if text else None)
