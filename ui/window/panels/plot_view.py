"""One of the plots on screen. It is built on a worker, and only while it can be seen."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QScrollArea, QStackedWidget, QWidget

from corridor.measure.story import Story
from ui.views.chart import AnyPlot, Axis, Chart, Panel, Table
from ui.views.chart_view import ChartView
from ui.views.table import paint_plot, table_height
from ui.window.background.throttle import Throttle
from ui.window.background.worker import Worker
from ui.window.state.workspace import Workspace

_EMPTY = Chart([[Panel(Axis("", 0, 1), Axis("", 0, 1))]])


class PaintedView(QWidget):
    """Shows a story or a table. A table is as tall as its rows need, to be scrolled."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(accessibleName="Story or table")
        self.workspace = workspace
        self.plot: Story | Table | None = None
        workspace.clock.moved.connect(self._clock_moved)

    def show_plot(self, plot: Story | Table) -> None:
        self.plot, style = plot, self.workspace.view.style
        self.setMinimumHeight(table_height(plot, self.width(), style) if isinstance(plot, Table) else 0)
        self.update()

    def paintEvent(self, _: QPaintEvent) -> None:
        if self.plot:
            step = self.plot.step if isinstance(self.plot, Story) else 0
            phase = min(max(self.workspace.clock.position - step + 1, 0.0), 1.0)
            with QPainter(self) as painter:
                paint_plot(painter, QRectF(self.rect()), self.plot, self.workspace.view.style, phase)

    def _clock_moved(self) -> None:
        if isinstance(self.plot, Story):
            self.update()


class PlotView(QStackedWidget):
    """Shows the plot of the catalogue that `key` names."""

    def __init__(self, workspace: Workspace, is_main: bool) -> None:
        super().__init__()
        self.workspace, self._is_main = workspace, is_main
        name, pause_ms = ("Main plot", 160) if is_main else ("Second plot", 100)
        self.key: str | None = None
        self.chart = ChartView(workspace.view.style)
        self.chart.setAccessibleName(name)
        self.painted = PaintedView(workspace)
        scrolled = QScrollArea(widgetResizable=True)
        scrolled.setFrameShape(QScrollArea.Shape.NoFrame)
        scrolled.setWidget(self.painted)
        self.addWidget(self.chart)
        self.addWidget(scrolled)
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
            view = self.workspace.view
            self.chart.set_style(view.style, enlarge=view.settings.presenting and self._is_main)
            self._soon.request()

    def _is_in_sight(self) -> bool:
        """Whether the plot can be seen. A splitter collapses a part by giving it no size."""
        widget: QWidget | None = self
        while widget and not widget.size().isEmpty():
            widget = widget.parentWidget()
        return widget is None and self.isVisible()

    def _build(self) -> None:
        if self.key and self._is_in_sight() and (build := self.workspace.plot_builder(self.key)):
            self.worker.submit(lambda _: build(), self._show, interrupt=False)

    def _show(self, plot: AnyPlot) -> None:
        if isinstance(plot, Chart):
            self.chart.show_chart(plot)
        else:
            self.painted.show_plot(plot)
        self.setCurrentIndex(0 if isinstance(plot, Chart) else 1)
