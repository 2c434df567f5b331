"""The toolbar: play, step, restart, speed and the timeline."""

import math
from typing import cast

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from ui.window.background.throttle import Throttle
from ui.window.state.clock import RATES
from ui.window.state.workspace import Workspace
from ui.window.widgets.controls import NumberBox, Slider, plain_label
from ui.window.widgets.theme import tool_icon

_ICONS = ("play", "step", "restart", "seed")
_NOTCHES = 100_000


class Transport(QToolBar):
    """The toolbar that controls the clock and shows its position."""

    def __init__(self, workspace: Workspace, actions: dict[str, QAction]) -> None:
        super().__init__("Playback", movable=False, iconSize=QSize(22, 22))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.clock, self.runs, self.view = workspace.clock, workspace.runs, workspace.view
        self._actions = actions
        self.speed = Slider("Playback speed", maximum=len(RATES) - 1, pageStep=2)
        self.speed.setFixedWidth(120)
        self.rate = plain_label(minimumWidth=self.fontMetrics().horizontalAdvance("10,000 steps/s  "))
        self.timeline = Slider("Timeline: drag back to any step of this run", maximum=0)
        self.timeline.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.step = NumberBox("Go to a step or a time", 0, 1e12)
        self.step.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 13))
        self._add_actions(*_ICONS)
        self._add_widgets("Speed", self.speed, self.rate)
        self._add_actions("real time")
        self._add_widgets("Time", self.timeline, self.step)
        self.addSeparator()
        self._add_actions("si_units", "pin", "animation", "leave")

        self.speed.valueChanged.connect(lambda notch: self.clock.set_rate(RATES[notch]))
        self.timeline.valueChanged.connect(self._scrub)
        self.step.valueChanged.connect(lambda value: self.clock.pause_at(round(value / self._step_size())))
        self._soon = Throttle(self, 120, self._show_step)
        self._icons: tuple[bool, bool] | None = None
        self.runs.arrived.connect(self._soon.request)
        self.clock.state_changed.connect(self._show_state)
        self.view.changed.connect(self._show_state)
        self._show_state()

    def _add_actions(self, *names: str) -> None:
        for name in names:
            self.addAction(action := self._actions[name])
            tool = cast(QToolButton, self.widgetForAction(action))
            tool.setAccessibleName(action.toolTip())
            tool.setAutoRaise(name in _ICONS)  # words need a frame to look like a button
            tool.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def _add_widgets(self, name: str, *widgets: QWidget) -> None:
        self.addSeparator()
        for widget in (plain_label(name, muted=True), *widgets):
            widget.setContentsMargins(4, 0, 4, 0)
            self.addWidget(widget)

    def _step_size(self) -> float:
        """A step, in the unit of the box."""
        return self.runs.plans[-1].step_duration if self.view.settings.si_units else 1

    def _scrub(self, notch: int) -> None:
        if self.runs.current:
            self.clock.pause_at(notch * self.runs.furthest // max(self.timeline.maximum(), 1))

    def _show_step(self) -> None:
        """Move the timeline and the step box to the moment on screen, unless the user is at them."""
        if not (moment := self.runs.current):
            return
        with QSignalBlocker(self.timeline), QSignalBlocker(self.step):
            if not self.timeline.isSliderDown():
                notches = min(self.runs.furthest, _NOTCHES)
                self.timeline.setMaximum(notches)
                self.timeline.setPageStep(max(1, notches // 10))
                self.timeline.setValue(round(moment.frame.step * notches / max(self.runs.furthest, 1)))
            if not (self.step.hasFocus() and self.step.lineEdit().isModified()):
                self.step.setDecimals(1 if self.view.settings.si_units else 0)
                self.step.setSuffix(" s" if self.view.settings.si_units else "")
                self.step.setValue(moment.frame.step * self._step_size())

    def _show_state(self) -> None:
        """Show the speed, and whether the clock is playing."""
        rate, settings, playing = self.clock.rate, self.view.settings, self.clock.playing
        with QSignalBlocker(self.speed):
            self.speed.setValue(self.clock.notch)
        if math.isinf(rate):
            self.rate.setText("fastest")
        else:
            unit = "× real time" if settings.si_units else "steps/s"
            rounded = float(f"{rate * self._step_size():.2g}")
            self.rate.setText(f"{rounded:,g} {unit}")
        self._soon.request()
        self._actions["real time"].setVisible(settings.si_units)
        if self._icons != (playing, settings.dark):
            self._icons = (playing, settings.dark)
            self._actions["play"].setText("&Pause" if playing else "&Play")
            for name in _ICONS:
                icon = "pause" if name == "play" and playing else name
                self._actions[name].setIcon(tool_icon(icon, self.view.style))
