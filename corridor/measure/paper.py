"""The settings of the paper's figures."""

from dataclasses import dataclass
from typing import Any

from corridor.presets import load_preset
from corridor.scenario import Scenario


@dataclass(frozen=True)
class Case:
    """One curve of a figure: a preset, with changes."""

    label: str
    preset: str
    changes: dict[str, Any]

    @property
    def scenario(self) -> Scenario:
        return load_preset(self.preset).replace(**self.changes)


FIGURES = {
    "2": (Case("p = 1", "figure-2", {}), Case("p = 0.5", "figure-2", {"p": 0.5})),
    "4": (
        Case("l_max = 1", "figure-4", {"l_max": 1}),
        Case("l_max = 2", "figure-4", {}),
        Case("l_max = ∞", "figure-4", {"l_max": None}),
    ),
    "5": (Case("(a) W = 10, L = 100", "figure-5a", {}), Case("(b) v_max = 3", "figure-5b", {})),
}


def companions(preset: str) -> list[Scenario]:
    """The other curves of the figure that a preset stands for."""
    return [
        case.scenario
        for cases in FIGURES.values()
        for case in cases
        if case.preset == preset and case.changes
    ]
