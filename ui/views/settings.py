"""How a run is looked at. None of it changes the run."""

from dataclasses import dataclass

from corridor.frame import FloorPlan
from corridor.scenario import Scenario, groups_of

COLOURINGS = {"speed": "Speed", "group": "Group", "direction": "Direction", "service": "Level of service"}
_TRAIL_SECONDS = 4


def colouring_for(scenario: Scenario) -> str:
    """The colouring that shows best how the scenario's people differ."""
    if len({group.direction for group in groups_of(scenario)}) > 1:
        return "direction"
    return "group" if len(scenario.groups) > 1 else "speed"


@dataclass(frozen=True)
class Camera:
    """Which part of the floor is in sight."""

    zoom: float = 1.0
    x: float = 0.0
    """The cell in the middle, as far as the corridor's ends allow."""
    lane: float = 0.0


@dataclass(frozen=True)
class ViewSettings:
    """The user's choices of how to show the floor and the plots."""

    si_units: bool = False
    dark: bool = False
    presenting: bool = False

    colouring: str = "speed"
    trails: bool = False
    camera: Camera = Camera()
    followed: int | None = None
    """The id of the person whom the camera follows."""
    drawing: bool = True
    """Whether the plan that a floor was made from is shown under it."""
    tracing: bool = False
    """Whether a plan's picture is shown strongly enough to draw on."""

    speed_axis: bool = False
    methods: tuple[str, ...] = ("analytic",)
    design_curves: tuple[str, ...] = ()
    service_bands: bool = False

    tab: str = "space-time"
    lane: int = 0
    first_cell: int = 0
    """Where the piece of lane begins that is shown turn by turn."""
    line: int | None = None
    """The column at whose left edge people are counted."""

    def trail_steps(self, plan: FloorPlan) -> int:
        """How many past steps the trails need."""
        # Frames of a large floor would fill the memory, and its people are too small for trails.
        if not self.trails or plan.width * plan.length > 200_000:
            return 0
        return min(max(round(_TRAIL_SECONDS / plan.step_duration), 3), 120)
