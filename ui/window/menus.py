"""Every action of the window, with its menu and shortcut."""

import math
import sys
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QWidget

from corridor.presets import preset_names
from corridor.safety.design_curves import DESIGN_CURVES
from corridor.scenario.settings import new_seed
from ui.views.settings import COLOURINGS
from ui.window.dialogs.guide import key_text, show_about, show_guide
from ui.window.parts import Parts
from ui.window.state.workspace import Workspace
from ui.window.tasks.pictures import PICTURES

_ON_MAC = sys.platform == "darwin"
# macOS keeps F11 for itself. Qt reads Ctrl as ⌘ there.
_PRESENT = "Ctrl+Shift+F" if _ON_MAC else "F11"
_TOUR = "Play the &values in turn"


class Menus:
    """Builds the menu bar. `actions` has every action by name, for the toolbar and the guide."""

    def __init__(self, window: QMainWindow, workspace: Workspace, parts: Parts) -> None:
        self.window, self.workspace, self.parts = window, workspace, parts
        self.document, self.view = workspace.document, workspace.view
        self.actions: dict[str, QAction] = {}
        self._switches: list[tuple[QAction, str, object]] = []  # each is ticked while a setting has a value
        bar = window.menuBar()
        self._file(bar.addMenu("&File"))
        self._edit(bar.addMenu("&Edit"))
        self._run(bar.addMenu("&Run"))
        self._view(bar.addMenu("&View"))
        presets = bar.addMenu("&Presets") if _ON_MAC else bar  # a Mac's menu bar holds only menus
        self._add(presets, "presets", "&Presets…", parts.presets.browse, "G")
        for name in preset_names():
            self._add(None, f"preset {name}", name, partial(parts.presets.open, name))
        self._compare(bar.addMenu("&Compare"))
        add = partial(self._add, bar.addMenu("&Help"))
        add("guide", "&Guide", partial(show_guide, window, self.actions.values()), "F1")
        add("about", "&About Corridor", partial(show_about, window))
        for signal in (self.view.changed, self.document.history.indexChanged, self.document.changed):
            signal.connect(self._show_state)
        self._show_state()

    def _add(
        self,
        menu: QWidget | None,
        name: str,
        text: str,
        run: Callable[[], object],
        *keys: str,
        short: str = "",
    ) -> QAction:
        """Make an action with its shortcuts. `short` is its text on the toolbar."""
        action = self.actions[name] = QAction(text, self.window, iconVisibleInMenu=False)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setToolTip(action.iconText() + (f" ({key_text(action)})" if keys else ""))
        if short:
            action.setIconText(short)
        action.triggered.connect(lambda: run())
        if menu:
            menu.addAction(action)
        self.window.addAction(action)  # so that its keys work with the menus hidden
        return action

    def _switch(self, menu: QMenu, setting: str, text: str, *keys: str, short: str = "") -> None:
        """Make an action that turns one of the view's settings on and off."""

        def toggle() -> None:
            self.view.choose(**{setting: not getattr(self.view.settings, setting)})

        self._switches.append((self._add(menu, setting, text, toggle, *keys, short=short), setting, True))

    def _show_state(self) -> None:
        for action, setting, value in self._switches:
            action.setCheckable(True)
            action.setChecked(getattr(self.view.settings, setting) == value)
        self.actions["leave"].setVisible(self.view.settings.presenting)
        self.actions["drawing"].setVisible(self.document.scenario.drawing is not None)
        self.actions["doors"].setEnabled(bool(self.document.scenario.doors))
        self.actions["clear"].setEnabled(bool(self.document.scenario.walls))
        self.actions["undo"].setEnabled(self.document.history.canUndo())
        self.actions["redo"].setEnabled(self.document.history.canRedo())
        self.actions["swap"].setEnabled(self.document.pinned is not None)

    def _file(self, menu: QMenu) -> None:
        files, exports, add = self.parts.files, self.parts.exports, partial(self._add, menu)
        add("new", "&New scenario", self.parts.presets.reset, "Ctrl+N")
        add("open", "&Open scenario, plan or data…", self.parts.opening.ask, "Ctrl+O")
        self.recent = menu.addMenu("Open &recent")
        self.recent.aboutToShow.connect(partial(files.fill_recent, self.recent))
        add("save", "&Save scenario", files.save, "Ctrl+S")
        add("save as", "Save scenario &as…", partial(files.save, True), "Ctrl+Shift+S")
        menu.addSeparator()
        export = menu.addMenu("&Export")
        self._add(export, "animation", "&Animation…", exports.animation, "Ctrl+E", short="Export…")
        pictures = export.addMenu("&Picture")
        for which, text in PICTURES.items():
            self._add(pictures, f"save {which}", f"{text}…", partial(self.parts.pictures.save, which))
        self._add(export, "sweep", "&Sweep as CSV…", exports.sweep_table)
        self._add(export, "series", "&Time series as CSV…", partial(exports.stream, "series"))
        self._add(export, "trajectories", "T&rajectories for PedPy…", partial(exports.stream, "trajectories"))
        add("report", "Re&port…", exports.report, "Ctrl+R")
        menu.addSeparator()
        leave = add("quit", "&Quit", self.window.close, "Ctrl+Q")
        leave.setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)

    def _edit(self, menu: QMenu) -> None:
        add = partial(self._add, menu)
        add("undo", "&Undo", self.document.history.undo, "Ctrl+Z")
        add("redo", "&Redo", self.document.history.redo, "Ctrl+Shift+Z", "Ctrl+Y")
        menu.addSeparator()
        add("door", "Add a &door", self.parts.doors.add_somewhere)
        add("doors", "D&oors…", partial(self.parts.tools.select, "doors", 0))
        add("groups", "&Groups…", partial(self.parts.tools.select, "groups", 0))
        add("clear", "Remove all &walls", lambda: self.document.change(walls=()))
        add("evacuate", "&Evacuate this corridor", self.parts.safety.evacuate)
        menu.addSeparator()
        copy = menu.addMenu("&Copy picture")
        for which, text in PICTURES.items():
            self._add(copy, f"copy {which}", text, partial(self.parts.pictures.copy, which))

    def _run(self, menu: QMenu) -> None:
        clock, tabs, add = self.workspace.clock, self.parts.tabs, partial(self._add, menu)
        add("play", "&Play", self._play_or_pause, "Space").setToolTip("Play or pause (Space)")
        add(
            "step", "Single &step", lambda: tabs.next_turn() if tabs.shows_turns else clock.single_step(), "."
        )
        add("back", "Step &back", lambda: clock.pause_at(max(clock.step - 1, 0)), ",")
        add("restart", "&Restart", clock.restart, "R")
        add("seed", "&New seed", lambda: self.document.change(seed=new_seed()), "N")
        menu.addSeparator()
        add("faster", "&Faster", partial(clock.nudge_rate, 1), "]")
        add("slower", "S&lower", partial(clock.nudge_rate, -1), "[")
        add("real time", "Real &time", clock.set_real_time, "T", short="1 ×")
        add("fastest", "&As fast as possible", partial(clock.set_rate, math.inf))
        menu.addSeparator()
        tour = add("tour", _TOUR, self.parts.studies.tour)
        menu.aboutToShow.connect(lambda: tour.setText(f"{_TOUR}: {self.parts.studies.tour_subject()}"))

    def _view(self, menu: QMenu) -> None:
        floor, add = self.parts.floor, partial(self._add, menu)
        self._switch(menu, "si_units", "&Metres and seconds", "U", short="Real units")
        self._switch(menu, "speed_axis", "&Speed instead of flow", "S")
        menu.addMenu(self.parts.main_plot.curves)
        colours, group = menu.addMenu("C&olour by"), QActionGroup(self.window)
        for key, text in COLOURINGS.items():
            choice = {"colouring": key} | ({"si_units": True} if key == "service" else {})
            action = self._add(colours, f"colour {key}", text, partial(self.view.choose, **choice))
            self._switches.append((group.addAction(action), "colouring", key))
        self._switch(menu, "trails", "Trai&ls", "L")
        self._switch(menu, "drawing", "&Plan under the floor", "B")
        menu.addSeparator()
        add("zoom in", "Zoom &in", partial(floor.zoom, 1.5), "+", "=")
        add("zoom out", "Zoom ou&t", partial(floor.zoom, 1 / 1.5), "-")
        add("fit", "&Whole floor", floor.reset_camera, "0")
        menu.addSeparator()
        self._switch(menu, "dark", "&Dark theme", "D")
        self._switch(menu, "presenting", "P&resentation", _PRESENT)
        add("leave", "Lea&ve presentation", partial(self.view.choose, presenting=False), short="Leave (Esc)")
        self._add(None, "escape", "Stop or leave", self._escape, "Esc")

    def _compare(self, menu: QMenu) -> None:
        data, add = self.parts.data, partial(self._add, menu)
        pin = add("pin", "&Pin as A", self.workspace.pin, "P")
        pin.setToolTip("Keep this scenario as A. What you change next runs beside it, as B (P)")
        add("swap", "S&wap A and B", self.document.swap)
        add("unpin", "&Drop A", self.workspace.unpin, "Shift+P")
        add("study", "&Study a setting…", self.parts.studies.begin)
        menu.addSeparator()
        add("data", "Open &measured data…", self.parts.opening.ask)
        add("clear data", "&Remove measured data", data.clear)
        add("calibrate", "&Calibrate", data.calibrate)
        curves = menu.addMenu("Calibrate to a desi&gn curve")
        for name, curve in DESIGN_CURVES.items():
            self._add(curves, f"calibrate {name}", curve.label, partial(data.calibrate, name))
        add("verify", "&Verification and experiments…", self.parts.safety.verify)

    def _play_or_pause(self) -> None:
        clock = self.workspace.clock
        if clock.playing:  # single turns lie between whole steps
            clock.pause_at(clock.position if self.parts.tabs.shows_turns else clock.step)
        else:
            clock.play()

    def _escape(self) -> None:
        """End the first of these that is under way: seek, tool, selection, tour, presentation, following."""
        if self.parts.floor.message:
            self.workspace.clock.stop_seeking()
        elif self.parts.tools.tool:
            self.parts.tools.choose(None)
        elif self.parts.tools.selection:
            self.parts.tools.deselect()
        elif self.parts.studies.live_tour.playing:
            self.parts.studies.live_tour.end()
        elif self.view.settings.presenting:
            self.view.choose(presenting=False)
        else:
            self.parts.floor.stop_following()
