"""One of the plots on screen. It is built on a worker, and only while it can be seen."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from corridor.measure.story import Story
from ui.views.chart import Axis, Chart, Panel
from ui.views.chart_view import ChartView
from ui.views.story_picture import paint_story
from ui.window.background.throttle import Throttle
from ui.window.background.worker import Worker
from ui.window.state.workspace import Workspace

_EMPTY = Chart([[Panel(Axis("", 0, 1), Axis("", 0, 1))]])


class StoryView(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(accessibleName="One step in slow motion")
        self.workspace = workspace
        self.story: Story | None = None
        workspace.clock.moved.connect(self.update)

    def paintEvent(self, _: QPaintEvent) -> None:
        if self.story:
            phase = min(max(self.workspace.clock.position - self.story.step + 1, 0.0), 1.0)
            with QPainter(self) as painter:
                paint_story(painter, QRectF(self.rect()), self.story, self.workspace.view.style, phase)


class PlotView(QStackedWidget):
    def __init__(self, workspace: Workspace, name: str, pause_ms: int) -> None:
        super().__init__()
        self.workspace = workspace
        self.key: str | None = None
        self.chart = ChartView(workspace.view.style)
        self.chart.setAccessibleName(name)
        self.chart.setMinimumSize(200, 120)
        self.story = StoryView(workspace)
        self.addWidget(self.chart)
        self.addWidget(self.story)
        self.worker = Worker(self, name.lower().replace(" ", "-"))
        self.worker.refused.connect(workspace.notices.complain)
        self._soon = Throttle(self, pause_ms, self._build)
        workspace.plots_changed.connect(self._soon.request)
        workspace.analysis.theory_changed.connect(lambda: self._soon.hurry(30))  # it follows a slider
        workspace.view.changed.connect(self._view_changed)

    def show_plot(self, key: str | None) -> None:
        if key != self.key:
            self.key = key
            self.worker.cancel()
            if not self.workspace.runs.is_current:  # the old plot must not stand under the new name meanwhile
                self._show(_EMPTY)
            self._soon.hurry(0)

    def showEvent(self, _: QShowEvent) -> None:
        self._soon.request()

    def resizeEvent(self, _: QResizeEvent) -> None:
        self._soon.request()

    def _view_changed(self, names: set[str]) -> None:
        if names & {"dark", "presenting"}:
            self.chart.set_style(self.workspace.view.style)
            self.story.update()

    def _is_in_sight(self) -> bool:
        """A splitter collapses a part by giving it no size."""
        widget: QWidget | None = self
        while widget and not widget.size().isEmpty():
            widget = widget.parentWidget()
        return widget is None and self.isVisible()

    def _build(self) -> None:
        if self.key and self._is_in_sight() and (build := self.workspace.plot_builder(self.key)):
            self.worker.submit(lambda _: build(), self._show, interrupt=False)

    def _show(self, plot: Chart | Story) -> None:
        if isinstance(plot, Story):
            self.story.story = plot
            self.story.update()
        else:
            self.chart.show_chart(plot)
        self.setCurrentWidget(self.story if isinstance(plot, Story) else self.chart)
