"""What is simulated: the settings, and what follows from them without a run.

The names that most of the program needs are imported from here.
"""

from corridor.scenario.geometry import doorways_of, free_cells, layout_of, wall_mask
from corridor.scenario.groups import groups_of
from corridor.scenario.parts import Door, Drawing, Group, PlanNote, Rectangle
from corridor.scenario.settings import Scenario, decoupled, empties, uses_floor
