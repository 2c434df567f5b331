"""The settings of the paper's figures."""

from corridor.presets import load_preset
from corridor.scenario import Scenario

FIGURES: dict[str, dict[str, tuple[str, dict]]] = {
    "2": {"p = 1": ("figure-2", {}), "p = 0.5": ("figure-2", {"p": 0.5})},
    "4": {
        "l_max = 1": ("figure-4", {"l_max": 1}),
        "l_max = 2": ("figure-4", {}),
        "l_max = ∞": ("figure-4", {"l_max": None}),
    },
    "5": {"(a) W = 10, L = 100": ("figure-5a", {}), "(b) v_max = 3": ("figure-5b", {})},
}
"""Each figure's curves by their labels: a preset, and the changes to it."""


def companions(preset: str) -> list[Scenario]:
    """The other curves of the figure that a preset stands for."""
    curves = [curve for figure in FIGURES.values() for curve in figure.values()]
    return [load_preset(name).replace(**changes) for name, changes in curves if name == preset and changes]
