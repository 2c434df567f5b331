"""The other plots that suit the scenario, one at a time."""

import math

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QTabBar, QWidget

from corridor.measure.story import Story
from corridor.safety.crowding import crowding_text
from ui.views.plots.catalogue import PLOTS
from ui.window.panels.plot_view import PlotView
from ui.window.state.notices import Notice
from ui.window.state.workspace import Workspace
from ui.window.widgets.layouts import vbox

SLOW_MOTION = 0.1


class Tabs(QWidget):
    """A bar of tabs over the second plot."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self.clock = workspace, workspace.clock
        self._usual_rate: float | None = None
        self.bar = QTabBar(expanding=False, drawBase=False)
        self.bar.setAccessibleName("More plots")
        self.plot = PlotView(workspace, is_main=False)
        vbox(self.bar, (self.plot, 1), on=self, margins=(0, 3, 0, 0), spacing=0)
        self.bar.currentChanged.connect(self._chosen)
        self.bar.tabBarClicked.connect(self._chosen)
        workspace.runs.replaced.connect(lambda: workspace.notices.post("caption", None))
        workspace.runs.replaced.connect(self._arrange)
        workspace.view.changed.connect(self._arrange)
        self._arrange()

    @property
    def shows_turns(self) -> bool:
        return self.plot.key == "step"

    def next_turn(self) -> None:
        """Pause, and play one turn of the step."""
        story, position = self.plot.painted.plot, self.clock.position
        step = math.floor(position) + 1
        if isinstance(story, Story) and story.step == step:
            turns = max(len(story.stages) - 1, 1)
            turn = math.floor((position - step + 1) * turns + 1e-6) + 1
            self.clock.glide_to(step - 1 + min(turn / turns, 1), 2 / turns)
        else:  # its turns are not known yet, so go to just before the first
            self.clock.pause_at(max(position, step - 1 + 1e-4))

    def _chosen(self, index: int) -> None:
        if key := self.bar.tabData(index):
            self.workspace.view.choose(tab=key)
            self.workspace.notices.post("caption", Notice(self._caption(key)))

    def _caption(self, key: str) -> str:
        """The result in words, where there is one."""
        result = self.workspace.results.evacuation(self.workspace.runs.scenario)
        if result and key == "clearing":
            return result.sfpe_text
        if result and key == "crowding":
            return f"Level of service {crowding_text(result.crowding)}."
        return PLOTS[key].caption

    def _arrange(self) -> None:
        keys, key = self.workspace.tabs, self.workspace.tab
        with QSignalBlocker(self.bar):
            if keys != [self.bar.tabData(index) for index in range(self.bar.count())]:
                while self.bar.count():
                    self.bar.removeTab(0)
                for index, name in enumerate(keys):
                    self.bar.addTab(PLOTS[name].title)
                    self.bar.setTabData(index, name)
                    self.bar.setTabToolTip(index, PLOTS[name].caption)
            self.bar.setCurrentIndex(keys.index(key) if key else -1)
        if key != self.plot.key:
            self.workspace.notices.post("caption", None)
            self.plot.show_plot(key)
            self._suit_rate()

    def _suit_rate(self) -> None:
        """Slow down while single turns are shown, and speed up again afterwards."""
        if self.shows_turns and self.clock.rate > SLOW_MOTION:
            self._usual_rate = self.clock.rate
            self.clock.set_rate(SLOW_MOTION)
        elif self._usual_rate:
            if self.clock.rate == SLOW_MOTION:
                self.clock.set_rate(self._usual_rate)
            self._usual_rate = None
