"""What the user has chosen: the scenario with its history, and how to look at it."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from corridor.errors import InputError
from corridor.files.measured import Measured
from corridor.measure.diagram import DiagramData
from corridor.scenario import Scenario
from ui.views.style import Style
from ui.window.state.resize import with_consequences

_HISTORY = 200
_ONE_GESTURE = 0.7  # seconds within which changes to one setting are undone together


@dataclass(frozen=True)
class Options:
    """Choices that leave the run as it is."""

    si_units: bool = False
    dark: bool = False
    presenting: bool = False
    colouring: str = "speed"
    speed_axis: bool = False
    methods: tuple[str, ...] = ("analytic",)
    design_curves: tuple[str, ...] = ()
    service_bands: bool = False
    tab: str = "space-time"
    lane: int = 0
    line: int | None = None
    pins: tuple[DiagramData, ...] = ()
    datasets: tuple[Measured, ...] = ()

    @property
    def style(self) -> Style:
        return Style(self.dark, 1.5 if self.presenting else 1.0)


@dataclass(frozen=True)
class Notice:
    text: str
    warning: bool = False
    buttons: tuple[tuple[str, Callable[[], None]], ...] = ()


class Session(QObject):
    scenario_changed = Signal()
    options_changed = Signal(object)
    """The names of those that changed."""
    refused = Signal()
    """A change did not happen, so controls should show the scenario again."""
    noticed = Signal(str, object)
    """A topic, and its Notice or None."""

    def __init__(self, parent: QObject, scenario: Scenario, options: Options) -> None:
        super().__init__(parent)
        self.scenario, self.options = scenario, options
        self.past: list[Scenario] = []
        self.future: list[Scenario] = []
        self._gesture: tuple[set[str], float] = (set(), 0.0)

    def change(self, **settings: Any) -> None:
        try:
            scenario = self.scenario.replace(**with_consequences(self.scenario, settings))
        except InputError as error:
            self.complain(error)
            self.refused.emit()
            return
        names, when = self._gesture
        continued = names == set(settings) and time.monotonic() - when < _ONE_GESTURE and "walls" not in names
        if scenario != self.scenario:
            self.adopt(scenario, remember=not continued)
            self._gesture = (set(settings), time.monotonic())

    def adopt(self, scenario: Scenario, remember: bool = True) -> None:
        if remember:
            self.past = [*self.past[-_HISTORY:], self.scenario]
        self.future = []
        self._show(scenario)

    def undo(self) -> None:
        if self.past:
            self.future.append(self.scenario)
            self._show(self.past.pop())

    def redo(self) -> None:
        if self.future:
            self.past.append(self.scenario)
            self._show(self.future.pop())

    def _show(self, scenario: Scenario) -> None:
        self.scenario, self._gesture = scenario, (set(), 0.0)
        self.options = replace(self.options, lane=min(self.options.lane, scenario.width - 1))
        self.notify("error", None)
        self.scenario_changed.emit()

    def choose(self, **choices: Any) -> None:
        # Pins and data hold arrays, which have no plain equality.
        changed = {
            k for k, v in choices.items() if k in ("pins", "datasets") or v != getattr(self.options, k)
        }
        if changed:
            self.options = replace(self.options, **choices)
            self.options_changed.emit(changed)

    def notify(self, topic: str, notice: Notice | None) -> None:
        self.noticed.emit(topic, notice)

    def complain(self, error: Exception | str) -> None:
        self.notify("error", Notice(str(error), warning=True))
