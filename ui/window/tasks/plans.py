"""Opening a floor plan as a new scenario."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from corridor.presets import load_preset
from corridor.scenario import Scenario
from ui.window.tasks.presets import Presets

if TYPE_CHECKING:
    from ui.window.dialogs.plan import PlanDialog

_CROWD = "measured-crowd"
_TRACE = "Draw the walls over the picture. Then add doors, an exit and people."
_EDIT = "This is your plan as walls and doors. Choose People and click a room to give it a head count."


class Plans:
    """Shows the plan dialog, and begins a document with its result."""

    def __init__(self, presets: Presets, draw_walls: Callable[[], object]) -> None:
        """`draw_walls` chooses the tool with which a picture is traced."""
        self._presets, self._draw_walls = presets, draw_walls
        self.dialog: PlanDialog | None = None

    def open(self, path: str) -> None:
        from ui.window.dialogs.plan import PlanDialog  # loaded on use, for a quick launch

        if self.dialog:
            self.dialog.reject()
        files = self._presets.files
        self.dialog = PlanDialog(files.chooser.window, path, load_preset(_CROWD), files.workspace.view.style)
        self.dialog.worker.refused.connect(files.notices.complain)
        self.dialog.chosen.connect(self._begin)
        self.dialog.finished.connect(lambda: setattr(self, "dialog", None))
        self.dialog.show()

    def _begin(self, scenario: Scenario) -> None:
        if self._presets.files.begin(scenario, unsaved=True) and self.dialog:
            self.dialog.accept()
            self._presets.present(_CROWD)  # in real units and at the pace of that preset
            is_picture = bool(scenario.drawing and scenario.drawing.picture)
            self._presets.hint(_TRACE if is_picture else _EDIT)
            if is_picture:
                self._draw_walls()
