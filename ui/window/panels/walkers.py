"""Gives a floor the walkers of one of the two calibrated presets."""

from functools import cache

from corridor.presets import load_preset
from corridor.scenario import Scenario
from ui.window.state.document import Document
from ui.window.widgets.controls import Choice

_CROWDS = {"measured-crowd": "Walkers as measured", "design-crowd": "Cautious walkers, for design"}
_TIP = "Measured walkers match experiments. Cautious ones keep to the lower flows of design guides."


def _walking(scenario: Scenario) -> dict[str, float]:
    return {name: getattr(scenario, name) for name in ("free_speed", "speed_spread", "time_gap")}


@cache
def _of_preset(name: str) -> dict[str, float]:
    return _walking(load_preset(name))


class WalkersChoice(Choice):
    """A list of the calibrated crowds. It shows none if the scenario's walkers are the user's own."""

    def __init__(self, document: Document) -> None:
        super().__init__("Walkers", _CROWDS, _TIP)
        self.document = document
        self.setPlaceholderText("Walkers of your own")
        self.chosen.connect(lambda name: document.change(**_of_preset(name)))

    def show_scenario(self) -> None:
        if self.document.scenario.rule == "walk":
            walking = _walking(self.document.scenario)
            self.show_value(next((name for name in _CROWDS if _of_preset(name) == walking), ""))
