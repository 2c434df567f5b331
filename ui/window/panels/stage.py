"""Shares out the room between the floor and the plots. The floor gets what it can use first."""

import math

from PySide6.QtCore import QSizeF, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

from ui.views.floor.arrangement import cell_pixels, has_many_rooms, natural_size
from ui.window.state.workspace import Workspace

_ABOVE, _BESIDE = 0.52, 0.6  # the floor's greatest share of the height, or of the width
_FOR_MANY_ROOMS = 0.72
_PLOT_SHARES = [5800, 4200]
_Way = Qt.Orientation


class Stage(QSplitter):
    """The floor with the plots below it, or beside it if that shows the floor larger."""

    def __init__(self, workspace: Workspace, floor: QWidget, plot: QStackedWidget, tabs: QWidget) -> None:
        super().__init__(_Way.Vertical, childrenCollapsible=False)
        self.workspace, self._main_plot, self._tabs = workspace, plot, tabs
        self.plots = QSplitter(_Way.Horizontal)
        for splitter, parts in ((self.plots, (plot, tabs)), (self, (floor, self.plots))):
            for part in parts:
                splitter.addWidget(part)
        self.plots.setSizes(_PLOT_SHARES)
        self.setStretchFactor(1, 1)
        self._sized_by_user = False
        self._fitted: tuple = ()
        self.splitterMoved.connect(self._user_sized)
        self.plots.splitterMoved.connect(workspace.plots_changed)  # a plot may have come into sight
        plot.currentChanged.connect(self._fit)
        workspace.runs.arrived.connect(self._fit)
        workspace.view.changed.connect(self._fit)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _user_sized(self) -> None:
        self._sized_by_user = True

    def _fit(self) -> None:
        """Choose the orientation, and size the floor unless the user has done so."""
        plans, style = self.workspace.runs.plans, self.workspace.view.style
        zoom = self.workspace.view.settings.camera.zoom
        page = self._main_plot.currentWidget() or self._main_plot
        if (basis := (plans, self.size(), style, zoom, page)) == self._fitted:
            return
        self._fitted = basis
        # Left to itself, the main plot would keep the width of its widest page, even of a hidden one.
        self._main_plot.setMinimumWidth(max(page.minimumSizeHint().width(), 340))
        self._tabs.setVisible(bool(self.workspace.tabs))
        of_height, of_width, margin = _ABOVE + 0.08 * (len(plans) - 1), _BESIDE, 1.2
        if any(map(has_many_rooms, plans)):  # a low strip would leave the plots less than a column does
            of_height, of_width, margin = _FOR_MANY_ROOMS, _FOR_MANY_ROOMS, 0.9
        most_above = QSizeF(self.width(), of_height * self.height())
        most_beside = QSizeF(of_width * self.width(), self.height())
        is_beside = cell_pixels(plans, most_beside, style) > margin * cell_pixels(plans, most_above, style)
        way = _Way.Horizontal if is_beside else _Way.Vertical
        if way != self.orientation():
            self._sized_by_user = False
            self.setOrientation(way)
            self.plots.setOrientation(_Way.Vertical if is_beside else _Way.Horizontal)
            self.plots.setSizes(_PLOT_SHARES)
        if not self._sized_by_user:
            if is_beside:
                floor = math.ceil(max(natural_size(plans, most_beside, style).width(), self.width() / 2))
            else:
                floor = math.ceil(natural_size(plans, most_above, style, zoom).height())
            whole = self.width() if is_beside else self.height()
            self.setSizes([floor, whole - floor - self.handleWidth()])
