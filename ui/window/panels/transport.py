"""The toolbar: play, step, restart, speed and the timeline."""

import math

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from ui.window.background.throttle import Throttle
from ui.window.player import Player
from ui.window.session import Session
from ui.window.widgets.controls import NumberBox, Slider, plain_label
from ui.window.widgets.theme import tool_icon

RATES = (0.05, 0.1, 0.2, 0.5, 1, 1.5, 2, 3, 4, 5, 7, 10, 15, 20, 30, 60, 120, 300, 1000, 10_000, math.inf)
_ICONS = ("play", "step", "restart", "seed")
_NOTCHES = 100_000


class Transport(QToolBar):
    def __init__(self, session: Session, player: Player, actions: dict[str, QAction]) -> None:
        super().__init__("Playback", movable=False, iconSize=QSize(22, 22))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.session, self.player, self._actions = session, player, actions
        self.speed = Slider("Playback speed", len(RATES) - 1)
        self.speed.setFixedWidth(120)
        self.speed.setPageStep(2)
        self.rate = plain_label()
        self.rate.setMinimumWidth(self.fontMetrics().horizontalAdvance("10,000 steps/s  "))
        self.timeline = Slider("Timeline: drag back to any step of this run", 0)
        self.timeline.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.step = NumberBox("Go to a step", 0, 1e12)
        self.step.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 13))
        for name in _ICONS:
            self._add_action(name)
        self._add_widgets("Speed", self.speed, self.rate)
        self._add_action("real time")
        self._add_widgets("Step", self.timeline, self.step)
        self.addSeparator()
        self._add_action("si_units")
        self._add_action("animation")
        self._add_action("leave")

        self.speed.valueChanged.connect(lambda notch: player.set_rate(RATES[notch]))
        self.timeline.valueChanged.connect(self._scrub)
        self.step.valueChanged.connect(lambda step: self.player.pause_at(round(step)))
        self._soon = Throttle(self, 120, self._show_step)
        self._icons: tuple[bool, bool] | None = None
        player.arrived.connect(self._soon.request)
        player.state_changed.connect(self._show_state)
        session.options_changed.connect(self._show_state)
        self._show_state()

    def nudge_speed(self, notches: int) -> None:
        self.speed.setValue(self.speed.value() + notches)

    def _add_action(self, name: str) -> None:
        self.addAction(self._actions[name])
        tool = self.widgetForAction(self._actions[name])
        assert isinstance(tool, QToolButton)
        tool.setAccessibleName(self._actions[name].toolTip())
        tool.setAutoRaise(name in _ICONS)  # words need a frame to look like a button
        tool.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def _add_widgets(self, name: str, *widgets: QWidget) -> None:
        self.addSeparator()
        for widget in (plain_label(name, muted=True), *widgets):
            widget.setContentsMargins(4, 0, 4, 0)
            self.addWidget(widget)

    def _scrub(self, notch: int) -> None:
        if frame := self.player.current:
            self.player.pause_at(notch * frame.furthest // max(self.timeline.maximum(), 1))

    def _show_step(self) -> None:
        if not (frame := self.player.current):
            return
        with QSignalBlocker(self.timeline), QSignalBlocker(self.step):
            if not self.timeline.isSliderDown():
                notches = min(frame.furthest, _NOTCHES)
                self.timeline.setMaximum(notches)
                self.timeline.setPageStep(max(1, notches // 10))
                self.timeline.setValue(round(frame.snapshot.step * notches / max(frame.furthest, 1)))
            if not (self.step.hasFocus() and self.step.lineEdit().isModified()):
                self.step.setValue(frame.snapshot.step)

    def _show_state(self) -> None:
        rate, options, playing = self.player.rate, self.session.options, self.player.playing
        with QSignalBlocker(self.speed):
            self.speed.setValue(next(k for k, known in enumerate(RATES) if known >= rate))
        if math.isinf(rate):
            self.rate.setText("fastest")
        elif options.si_units:
            self.rate.setText(f"{float(f'{rate * self.session.scenario.step_duration:.2g}'):,g} × real time")
        else:
            self.rate.setText(f"{float(f'{rate:.2g}'):,g} steps/s")
        self._actions["real time"].setVisible(options.si_units)
        if self._icons != (playing, options.dark):
            self._icons = (playing, options.dark)
            self._actions["play"].setText("&Pause" if playing else "&Play")
            for name in _ICONS:
                self._actions[name].setIcon(
                    tool_icon("pause" if name == "play" and playing else name, options.style)
                )
