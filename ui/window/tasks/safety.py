"""Evacuating, verifying, and warning whenever a time or a flow on screen should not be trusted."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from corridor.scenario import empties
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
        self.workspace, self.document = workspace, workspace.document
        self._switch = (("Switch to real walking", partial(self.document.change, rule="walk")),)
        self._last, self._last_origin = "", self.document.version.present.origin
        workspace.results.changed.connect(self._warn)

    def evacuate(self) -> None:
        if not empties(self.workspace.scenario):
            self.document.change(ends="open", inflow=0)
        self.workspace.view.choose(tab="clearing", si_units=True)

    def verify(self) -> None:
        from ui.window.dialogs.verify import VerifyDialog

        self.verification = self.verification or VerifyDialog(self.window, self.workspace)
        self.verification.begin()

    def _warn(self) -> None:
        """Show the outcome's warnings. After an edit the last ones stay until the next are known."""
        outcome, version = self.workspace.results.outcome, self.document.version
        is_same_file = any(side.origin is self._last_origin for side in version.sides)
        if outcome is None and self.workspace.runs.scenarios and is_same_file:
            return
        self._last_origin = version.present.origin
        text = " ".join(warning.for_window for warning in outcome.warnings) if outcome else ""
        if text != self._last:  # so that a dismissed one stays away
            self._last = text
            buttons = (
                self._switch if self.document.scenario.rule == "hop" and outcome and outcome.si_units else ()
            )
            self.workspace.notices.post("safety", Notice(text, True, buttons) if text else None)
