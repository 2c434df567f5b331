"""Pedestrians in a corridor under the shuffled update. The names in `__all__` are the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from corridor.version import __version__ as __version__

__all__ = [
    "Scenario",
    "Simulation",
    "evacuate",
    "load_scenario",
    "run",
    "save_scenario",
    "study",
    "sweep",
    "theory",
]

if TYPE_CHECKING:
    from corridor import theory
    from corridor.files.scenario_file import load_scenario, save_scenario
    from corridor.measure.single import run
    from corridor.measure.studies.running import study
    from corridor.measure.sweeps import sweep
    from corridor.model.simulation import Simulation
    from corridor.safety.evacuation import evacuate
    from corridor.scenario import Scenario

# Loaded on first use, so that `corridor --help` and the window do not wait for numba.
_HOMES = {
    "Scenario": "scenario",
    "Simulation": "model.simulation",
    "load_scenario": "files.scenario_file",
    "save_scenario": "files.scenario_file",
    "run": "measure.single",
    "sweep": "measure.sweeps",
    "study": "measure.studies.running",
    "evacuate": "safety.evacuation",
}


def __getattr__(name: str) -> Any:
    if name == "theory":
        return import_module("corridor.theory")
    if name in _HOMES:
        return getattr(import_module(f"corridor.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'corridor' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
