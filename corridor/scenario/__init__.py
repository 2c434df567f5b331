"""What is simulated: the settings, and what follows from them without a run."""

from corridor.scenario.drawing import Drawing, PlanNote
from corridor.scenario.parts import Door, Group
from corridor.scenario.settings import Scenario

__all__ = ["Door", "Drawing", "Group", "PlanNote", "Scenario"]
