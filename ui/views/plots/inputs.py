"""What a plot is built from."""

from dataclasses import dataclass, field

from corridor.measure.moment import Moment
from corridor.safety.evacuation import Evacuation
from corridor.scenario import Scenario
from corridor.scenario.units import Units, units_for
from ui.views.chart import Axis, round_up
from ui.views.plots.diagram import Diagram
from ui.views.settings import ViewSettings


@dataclass(frozen=True)
class PlotInput:
    """A simulated run at one moment, with what is known about its scenario so far."""

    moment: Moment
    settings: ViewSettings = field(default_factory=ViewSettings)
    diagram: Diagram | None = None
    evacuation: Evacuation | None = None

    @property
    def scenario(self) -> Scenario:
        assert self.moment.scenario
        return self.moment.scenario

    @property
    def units(self) -> Units:
        return units_for(self.scenario, self.settings.si_units)

    @property
    def lane(self) -> int:
        return min(self.settings.lane, self.scenario.width - 1)

    @property
    def time_axis(self) -> Axis:
        time = self.units.time
        return Axis(time.label, 0, round_up(max(self.moment.frame.step, 50) * time.factor))
