"""How the user has chosen to look at the runs: units, colours, tab and zoom."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from ui.views.settings import ViewSettings
from ui.views.style import Style


class View(QObject):
    """Holds the `ViewSettings`, and announces each change of them."""

    changed = Signal(object)
    """The names of the settings that changed."""

    def __init__(self, parent: QObject, settings: ViewSettings) -> None:
        super().__init__(parent)
        self.settings = settings
        self.presentation_scale = 1.5

    @property
    def style(self) -> Style:
        return Style(self.settings.dark, self.presentation_scale if self.settings.presenting else 1.0)

    def choose(self, **choices: Any) -> None:
        if changed := {name for name, value in choices.items() if value != getattr(self.settings, name)}:
            self.settings = replace(self.settings, **choices)
            self.changed.emit(changed)
