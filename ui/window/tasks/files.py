"""Opening and saving scenarios, the recent ones, and the presets."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu

from corridor.errors import InputError
from corridor.files.record import MEDIA
from corridor.files.scenario_file import load_scenario, save_scenario
from corridor.measure.paper import companions
from corridor.presets import load_preset, what_to_watch
from corridor.safety.design_curves import curves_for
from corridor.scenario import Scenario
from corridor.scenario.settings import uses_floor
from corridor.scenario.wording import one_line
from ui.window.dialogs.chooser import Chooser
from ui.window.player import DEFAULT_RATE, Player
from ui.window.session import Notice, Session
from ui.window.state.analysis import Analysis

_RECENT = 8
_TABS = {
    "figure-2": "gaps",
    "figure-5a": "lanes",
    "evacuation": "evacuation",
    "bottleneck": "counts",
    "pillar": "map",
}


class Documents(QObject):
    def __init__(self, chooser: Chooser, session: Session, player: Player, analysis: Analysis) -> None:
        super().__init__(chooser.window)
        self.chooser, self.session, self.player, self.analysis = chooser, session, player, analysis
        self.memory = chooser.memory
        self.path = ""
        self._presented: Scenario | None = None
        session.scenario_changed.connect(self._retire_hint)

    @staticmethod
    def can_open(path: str) -> bool:
        return Path(path).suffix.lower() in (".toml", *MEDIA)

    def ask_open(self) -> None:
        kinds = f"Scenarios, and exports that hold one (*.toml {' '.join('*' + suffix for suffix in MEDIA)})"
        for path in self.chooser.to_open("Open scenario", kinds)[:1]:
            self.open(path)

    def open(self, path: str) -> None:
        try:
            self._begin(load_scenario(path))
        except InputError as error:
            self.session.complain(error)
        else:
            self.opened(path)

    def opened(self, path: str) -> None:
        full = str(Path(path).absolute())
        self.memory.recent = [full, *(other for other in self.memory.recent if other != full)][:_RECENT]
        # Save must never write a scenario over a clip or a picture.
        self.path = "" if Path(path).suffix.lower() in MEDIA else full

    def save(self, ask: bool = False) -> None:
        name = Path(self.path).name or "corridor.toml"
        path = (
            self.chooser.to_save("Save scenario", name, {".toml": "Scenario"})
            if ask or not self.path
            else self.path
        )
        if not path:
            return
        try:
            save_scenario(self.session.scenario, path)
        except InputError as error:
            self.session.complain(error)
        else:
            self.opened(path)
            self.session.notify("saved", Notice(f"Saved {path}."))

    def fill_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in self.memory.recent:
            menu.addAction(one_line(path).replace("&", "&&"), partial(self.open, path))
        if not self.memory.recent:
            menu.addAction("None yet").setEnabled(False)

    def reset(self) -> None:
        self._begin(Scenario())
        self.session.choose(
            si_units=False, design_curves=(), service_bands=False, colouring="speed", tab="space-time"
        )
        self.player.set_rate(DEFAULT_RATE)

    def open_preset(self, name: str) -> None:
        self._begin(load_preset(name))
        self.present(name)

    def present(self, name: str) -> None:
        """Show a preset in the way that makes its point."""
        s, calibrated = self.session.scenario, not name.startswith("figure")
        ways = {group.direction for group in s.groups}
        self.session.choose(
            si_units=calibrated,
            design_curves=curves_for(s)[:1] if calibrated and not uses_floor(s) else (),
            service_bands=name in ("weidmann", "overcrowding"),
            speed_axis=name == "single-file",
            colouring="direction" if len(ways) > 1 else "group" if len(s.groups) > 1 else "speed",
            tab=_TABS.get(name, "space-time"),
            line=None,
        )
        self.analysis.pin_scenarios(companions(name))
        self.player.set_rate(2 / s.step_duration if calibrated else DEFAULT_RATE)
        self._presented = s
        self.session.notify("preset", Notice(what_to_watch(name)))

    def _retire_hint(self) -> None:
        """What a preset says holds at any density and seed, but not for other changes."""
        if self._presented and self._presented.replace(density=0, seed=0) != self.session.scenario.replace(
            density=0, seed=0
        ):
            self._presented = None
            self.session.notify("preset", None)

    def _begin(self, scenario: Scenario) -> None:
        self.path = ""
        for topic in ("preset", "saved", "calibration"):
            self.session.notify(topic, None)
        self.session.adopt(scenario)
        self.player.play()
