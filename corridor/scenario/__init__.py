"""What is simulated: the settings, and what follows from them without a run."""

from corridor.scenario.parts import Door, Drawing, Group, PlanNote
from corridor.scenario.settings import Scenario

__all__ = ["Door", "Drawing", "Group", "PlanNote", "Scenario"]
