"""Starting from a preset, shown in the way that makes its point, or from the paper's default."""

from PySide6.QtCore import QObject

from corridor.presets import companions, describe_preset, load_preset
from corridor.safety.design_curves import curves_for
from corridor.scenario import Scenario
from ui.views.settings import colouring_for
from ui.window.dialogs.gallery import Gallery
from ui.window.panels.study import StudyPanel
from ui.window.state.clock import DEFAULT_RATE
from ui.window.state.notices import Notice
from ui.window.tasks.files import Files

_TABS = {
    "figure-2": "gaps",
    "figure-5a": "lanes",
    "bottleneck": "counts",
    "two-exits": "exits",
    "office": "exits",
    "blocked-exit": "exits",
    "corner": "crowding",
}
FIRST_HINT = "Drag a slider, or click the diagram to run a density. Presets has rooms, doors and real crowds."


class Presets(QObject):
    """Opens the gallery and its presets."""

    def __init__(self, files: Files, study: StudyPanel) -> None:
        super().__init__(files)
        self.files, self.workspace, self.study = files, files.workspace, study
        self.gallery: Gallery | None = None
        self._presented: Scenario | None = None
        self.workspace.document.changed.connect(self._retire_hint)
        files.began.connect(study.end)

    def browse(self) -> None:
        if not self.gallery:
            self.gallery = Gallery(self.files.chooser.window, self.workspace.view)
            self.gallery.chosen.connect(self.open)
        self.gallery.begin()

    def reset(self) -> None:
        if self.files.begin(Scenario()):
            self.workspace.view.choose(
                si_units=False, design_curves=(), service_bands=False, colouring="speed", tab=""
            )
            self.workspace.clock.set_rate(DEFAULT_RATE)

    def open(self, name: str) -> None:
        if self.files.begin(load_preset(name)):
            self.present(name)

    def present(self, name: str) -> None:
        """Choose the units, curves, tab and speed that show this preset best."""
        s, calibrated = self.workspace.scenario, not name.startswith(("figure", "phase"))
        plain = s.ends == "periodic" and not s.walls and not s.groups
        self.workspace.view.choose(
            si_units=calibrated,
            design_curves=curves_for(s)[:1] if calibrated and plain else (),
            service_bands=name in ("weidmann", "overcrowding"),
            speed_axis=name == "single-file",
            colouring=colouring_for(s),
            tab=_TABS.get(name, ""),
            line=None,
        )
        self.workspace.overlays.show_curves(companions(name))
        self.workspace.clock.set_rate(2 / s.step_duration if calibrated else DEFAULT_RATE)
        if name == "phase-diagram":
            self.study.begin("inflow", "outflow")
        self.hint(describe_preset(name).watch)

    def hint(self, text: str) -> None:
        """Say something that holds for the present settings, at any density and seed."""
        self._presented = self.workspace.scenario
        self.workspace.notices.post("preset", Notice(text))

    def _retire_hint(self) -> None:
        old, new = self._presented, self.workspace.scenario
        if old and old.replace(density=0, seed=0) != new.replace(density=0, seed=0):
            self._presented = None
            self.workspace.notices.post("preset", None)
