"""Studies of a setting, and tours through its values."""

from functools import partial

from PySide6.QtCore import QObject

from corridor.scenario import Scenario, empties
from corridor.scenario.variation import find_setting
from ui.window.dialogs.chooser import Chooser
from ui.window.panels.main_plot import MainPlot
from ui.window.panels.study import StudyPanel
from ui.window.state.tour import LiveTour
from ui.window.state.workspace import Workspace


def _usual_path(scenario: Scenario) -> str:
    """The setting that is most worth studying in a scenario."""
    if scenario.doors:
        return "doors.0.width_m"
    if scenario.inflow:
        return "inflow"
    return "pedestrians" if empties(scenario) else "density"


class Studies(QObject):
    """Opens and closes the study in the main plot's place, and plays its values in turn."""

    def __init__(self, workspace: Workspace, chooser: Chooser, main_plot: MainPlot) -> None:
        super().__init__(workspace)
        self.workspace = workspace
        self.panel = StudyPanel(workspace, chooser)
        self.live_tour = LiveTour(workspace, self.panel.live)
        self.live_tour.moved.connect(self.panel.show_visit)
        self.panel.opened.connect(partial(main_plot.show_instead, self.panel))
        self.panel.closed.connect(partial(main_plot.show_instead, None))
        main_plot.addWidget(self.panel)
        self._data: tuple = ((), None)
        for signal in (workspace.overlays.changed, workspace.runs.replaced):
            signal.connect(self._give_way_to_data)

    def begin(self, path: str | None = None) -> None:
        """Study that setting, or the one that suits the scenario. That ends any tour."""
        self.panel.begin(path or _usual_path(self.workspace.scenario))

    def tour(self) -> None:
        """Play the values in turn: those of the open study, or else the usual ones."""
        self.live_tour.end()
        if len(self.panel.live.vary) != 1:
            self.begin(next(iter(self.panel.live.vary), None))
        self.live_tour.begin()

    def tour_subject(self) -> str:
        scenario = self.workspace.scenario
        path = next(iter(self.panel.live.vary), _usual_path(scenario))
        return "fill the corridor" if path == "density" else find_setting(scenario, path).phrase

    def _give_way_to_data(self) -> None:
        """Close the study when measured data arrive, since it would hide the diagram that shows them."""
        before, self._data = self._data, (self.workspace.overlays.datasets, self.workspace.runs.recording)
        if any(now and now is not earlier for now, earlier in zip(self._data, before, strict=True)):
            self.panel.end()
