"""All of the window's state, wired together. Panels and tasks are given this."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from corridor.errors import InputError
from corridor.frame import FloorPlan, Frame
from corridor.measure.moment import Detail
from corridor.safety.outcome import side_names
from corridor.scenario import Scenario
from ui.views.chart import AnyPlot
from ui.views.floor.picture import FloorScene
from ui.views.plots.catalogue import PLOTS, main_plot, tabs_for
from ui.views.plots.diagram import Diagram, diagram_chart
from ui.views.plots.inputs import PlotInput
from ui.views.plots.scenes import floor_scene
from ui.views.settings import Camera, ViewSettings
from ui.window.state.analysis import Analysis
from ui.window.state.clock import Clock
from ui.window.state.document import Document
from ui.window.state.notices import Notices
from ui.window.state.overlays import Overlays
from ui.window.state.results import Results
from ui.window.state.runs import Runs
from ui.window.state.view import View


class Workspace(QObject):
    """The document, its runs and their results, and the way in which they are looked at."""

    plots_changed = Signal()
    """Something has changed that a plot is built from."""

    def __init__(self, parent: QObject, scenario: Scenario, settings: ViewSettings) -> None:
        super().__init__(parent)
        self.notices = Notices(self)
        self.view = View(self, settings)
        self.document = Document(self, scenario, self.notices)
        self.runs = Runs(self, self.document)
        self.clock = Clock(self, self.runs)
        self.analysis = Analysis(self, self.runs, self.view)
        self.overlays = Overlays(self, self.analysis)
        self.results = Results(self, self.analysis)
        self.labels: list[str] = [""]
        """The name of each run on screen."""
        self._size = (scenario.length, scenario.width)
        self.runs.detail_for = self._detail
        self.runs.replaced.connect(self._runs_replaced)
        self.runs.worker.refused.connect(self._refused)
        self.view.changed.connect(self._view_changed)
        of_diagram = (self.analysis.theory_changed, self.analysis.points_changed, self.overlays.changed)
        for signal in (self.runs.arrived, self.results.changed, *of_diagram):
            signal.connect(self.plots_changed)
        self._runs_replaced()

    @property
    def scenario(self) -> Scenario:
        """The scenario as the user has set it. During a tour, `runs.scenario` is on screen instead."""
        return self.document.scenario

    @property
    def main_plot(self) -> str:
        return "diagram" if self.runs.recording else main_plot(self.runs.scenario)

    @property
    def tabs(self) -> list[str]:
        return [] if self.runs.recording else tabs_for(self.runs.scenario)

    @property
    def tab(self) -> str | None:
        """The chosen tab, or the first if that does not suit the scenario."""
        tabs = self.tabs
        return self.view.settings.tab if self.view.settings.tab in tabs else next(iter(tabs), None)

    def pin(self) -> None:
        """Keep the present scenario as A. An earlier A stops running, but stays on the diagram."""
        self.runs.show_recording(None)
        if self.document.pinned and self.document.pinned != self.scenario:
            self.overlays.show_curves([*self.overlays.curves, self.document.pinned])
        self.document.pin()

    def unpin(self) -> None:
        self.overlays.show_curves(())
        self.document.drop_a()

    def shows_document(self, frame: Frame) -> bool:
        """Whether a frame on screen is of the scenario that is being edited."""
        is_same_size = (frame.plan.length, frame.plan.width) == (self.scenario.length, self.scenario.width)
        if self.runs.recording_alone or (self.runs.toured and not is_same_size):
            return False
        return frame is self.runs.moments[-1].frame

    def diagram(self) -> Diagram:
        """The fundamental diagram with all that is laid over it."""
        s, others = self.view.settings, self.overlays
        shown = (others.pins, others.drawn(self.runs.moments), s.design_curves, s.service_bands, s.speed_axis)
        alone = len(self.runs.plans) == 1 and not self.runs.recording
        return Diagram(self.analysis.data, *shown, deviation=alone and not s.presenting, methods=s.methods)

    def scenes(self) -> list[FloorScene]:
        """What the picture of the floor shows now, for each run."""
        plot, settings = PLOTS[self.tab] if self.tab else None, self.view.settings
        names = self.labels if len(self.labels) == len(self.runs.moments) else ["", ""]
        return [
            floor_scene(moment, self.runs.phase(moment, self.clock.position), label, plot, settings)
            for moment, label in zip(self.runs.moments, names, strict=False)
        ]

    def plot_builder(self, key: str) -> Callable[[], AnyPlot] | None:
        """A function that builds a plot as things stand, on any thread. None until its runs arrive."""
        plot, settings, diagram = PLOTS[key], self.view.settings, self.diagram()
        inputs = []
        for moment in self.runs.moments if self.runs.is_current else ():
            if (s := moment.scenario) and plot.applies(s):
                if plot.watch_for(s, settings.lane) not in (None, moment.watch):
                    return None
                own = diagram if s == self.runs.scenario else None
                inputs.append(PlotInput(moment, settings, own, self.results.evacuation(s)))
        if inputs:
            return lambda: plot.build(inputs)
        scenario = self.runs.scenario
        return (lambda: diagram_chart(diagram, scenario, settings.si_units)) if key == "diagram" else None

    def _detail(self, plan: FloorPlan, scenario: Scenario | None) -> Detail:
        settings = self.view.settings
        watch = PLOTS[self.tab].watch_for(scenario, settings.lane) if scenario and self.tab else None
        return Detail(watch, settings.trail_steps(plan))

    def _name_runs(self) -> None:
        if self.runs.recording:
            self.labels = ["Recording", "Model"][: len(self.runs.plans)]
        else:
            self.labels = side_names(self.runs.scenarios, self.view.settings.si_units)

    def _runs_replaced(self) -> None:
        self._name_runs()
        if self.scenario.rule == "walk" or self.runs.recording:
            self.view.choose(si_units=True)
        before, self._size = self._size, (self.runs.plans[-1].length, self.runs.plans[-1].width)
        self.view.choose(
            followed=None, camera=self.view.settings.camera if self._size == before else Camera()
        )

    def _view_changed(self, names: set[str]) -> None:
        if "si_units" in names:
            self._name_runs()
        if names & {"tab", "lane", "trails"}:
            self.clock.request(self.clock.position)
        if names - {"camera", "followed"}:
            self.plots_changed.emit()

    def _refused(self, error: InputError) -> None:
        if not self.runs.is_current:
            self.document.withdraw()
        self.notices.complain(error)
