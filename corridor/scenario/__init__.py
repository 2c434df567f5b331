"""What is simulated: the settings, and what follows from them without a run."""

from corridor.scenario.settings import Group, Scenario

__all__ = ["Group", "Scenario"]
