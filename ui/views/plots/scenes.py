"""What the picture of a floor shows of a run, in the window and in clips."""

from corridor.measure.moment import Moment
from ui.views.floor.picture import FloorScene
from ui.views.plots.catalogue import Plot
from ui.views.plots.floors import measuring_line
from ui.views.settings import ViewSettings


def floor_scene(
    moment: Moment, phase: float, label: str, plot: Plot | None, settings: ViewSettings
) -> FloorScene:
    """The people of a moment, with the lane or the line marked that `plot` is about."""
    plan, marks = moment.frame.plan, plot.marks if plot else None
    lane = min(settings.lane, plan.width - 1) if marks == "lane" else None
    line = measuring_line(plan, settings.line) if marks == "line" else None
    return FloorScene(moment.frame, phase, moment.trail, label, marked_lane=lane, marked_line=line)
