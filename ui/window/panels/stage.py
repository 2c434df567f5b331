"""Shares out the room between the floor and the plots. The floor gets what it can use first."""

import math

from PySide6.QtCore import QSizeF, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QWidget

from ui.views.floor.arrangement import cell_pixels, natural_size
from ui.window.state.workspace import Workspace

_ABOVE, _BESIDE = 0.52, 0.6  # the floor's greatest share of the height, or of the width
_PLOT_SHARES = [5800, 4200]
_Way = Qt.Orientation


class Stage(QSplitter):
    def __init__(self, workspace: Workspace, floor: QWidget, main_plot: QWidget, tabs: QWidget) -> None:
        super().__init__(_Way.Vertical, childrenCollapsible=False)
        self.workspace, self._tabs = workspace, tabs
        self.plots = QSplitter(_Way.Horizontal)
        for splitter, parts in ((self.plots, (main_plot, tabs)), (self, (floor, self.plots))):
            for part in parts:
                splitter.addWidget(part)
        self.plots.setSizes(_PLOT_SHARES)
        self.setStretchFactor(1, 1)
        self._sized_by_user = False
        self._fitted: tuple = ()
        self.splitterMoved.connect(self._user_sized)
        self.plots.splitterMoved.connect(workspace.plots_changed)  # a plot may have come into sight
        workspace.runs.arrived.connect(self._fit)
        workspace.view.changed.connect(self._fit)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _user_sized(self) -> None:
        self._sized_by_user = True

    def _fit(self) -> None:
        plans, style = self.workspace.runs.plans, self.workspace.view.style
        zoom = self.workspace.view.settings.camera.zoom
        if (basis := (plans, self.size(), style, zoom)) == self._fitted:
            return
        self._fitted = basis
        self._tabs.setVisible(bool(self.workspace.tabs))
        most_above = QSizeF(self.width(), (_ABOVE + 0.08 * (len(plans) - 1)) * self.height())
        most_beside = QSizeF(_BESIDE * self.width(), self.height())
        is_room = cell_pixels(plans, most_beside, style) > 1.2 * cell_pixels(plans, most_above, style)
        way = _Way.Horizontal if is_room else _Way.Vertical
        if way != self.orientation():
            self._sized_by_user = False
            self.setOrientation(way)
            self.plots.setOrientation(_Way.Vertical if is_room else _Way.Horizontal)
            self.plots.setSizes(_PLOT_SHARES)
        if not self._sized_by_user:
            above, beside = (
                natural_size(plans, most_above, style, zoom),
                natural_size(plans, most_beside, style),
            )
            floor = math.ceil(max(beside.width(), self.width() / 2) if is_room else above.height())
            self.setSizes([floor, (self.width() if is_room else self.height()) - floor - self.handleWidth()])
