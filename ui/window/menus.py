"""Every action of the window, with its menu and shortcut."""

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMessageBox

from corridor.presets import load_preset, preset_names, what_to_watch
from corridor.safety.design_curves import DESIGN_CURVES
from corridor.scenario.settings import new_seed, uses_floor
from corridor.version import __version__
from ui.views.floor.picture import COLOURINGS
from ui.window.tasks.exports import PICTURES

if TYPE_CHECKING:
    from ui.window.main_window import MainWindow

_ABOUT = f"""<h3>Corridor {__version__}</h3>
<p>Pedestrians in a corridor under the shuffled update, after M. Wölki, A. Schadschneider and
M. Schreckenberg, <i>Asymmetric exclusion processes with shuffled dynamics</i> (cond-mat/0509546).</p>
<p>Corridor demonstrates and teaches. It is not certified for design.</p>"""
_GUIDE = """<h3>What you see</h3>
<p>In each step everyone has one turn, in a fresh random order. On their turn a person walks up to
v_max free cells with probability p. The diagram shows the flow that results at each density.</p>
<h3>Mouse</h3>
<p><b>Corridor:</b> the wheel zooms, dragging pans, a click follows a person and picks their lane,
and a double click shows it all.<br><b>Diagram:</b> hover to read values, click to run a density.<br>
<b>Any view:</b> right-click to save or copy it.<br>Drop a scenario or a measured table on the window.</p>
<h3>Keys</h3><table cellpadding=2>{}</table>"""


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        self.window, self.session = window, window.session
        self.actions: dict[str, QAction] = {}
        self._switches: list[tuple[QAction, Callable[[], bool]]] = []
        bar = window.menuBar()
        for title, fill in (
            ("&File", self._file),
            ("&Edit", self._edit),
            ("&Run", self._run),
            ("&View", self._view),
            ("&Presets", self._presets),
            ("&Safety", self._safety),
            ("&Help", self._help),
        ):
            fill(bar.addMenu(title))
        self.session.options_changed.connect(self._show_state)
        self.session.scenario_changed.connect(self._show_state)
        self._show_state()

    def _add(
        self, menu: QMenu, name: str, text: str, run: Callable[[], object], *keys: str, short: str = ""
    ) -> QAction:
        action = self.actions[name] = QAction(text, self.window, iconVisibleInMenu=False)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setToolTip(action.iconText() + (f" ({keys[0]})" if keys else ""))
        if short:
            action.setIconText(short)
        action.triggered.connect(lambda: run())
        menu.addAction(action)
        self.window.addAction(action)  # so that its keys work with the menus hidden
        return action

    def _switch(self, menu: QMenu, option: str, text: str, *keys: str, short: str = "") -> None:
        def chosen() -> bool:
            return getattr(self.session.options, option)

        action = self._add(
            menu, option, text, lambda: self.session.choose(**{option: not chosen()}), *keys, short=short
        )
        action.setCheckable(True)
        self._switches.append((action, chosen))

    def _show_state(self) -> None:
        for action, chosen in self._switches:
            action.setChecked(chosen())
        self.actions["leave"].setVisible(self.session.options.presenting)
        self.actions["undo"].setEnabled(bool(self.session.past))
        self.actions["redo"].setEnabled(bool(self.session.future))

    def _file(self, menu: QMenu) -> None:
        documents, exports, add = self.window.documents, self.window.exports, partial(self._add, menu)
        add("new", "&New scenario", documents.reset, "Ctrl+N")
        add("open", "&Open scenario…", documents.ask_open, "Ctrl+O")
        self.recent = menu.addMenu("Open &recent")
        self.recent.aboutToShow.connect(partial(documents.fill_recent, self.recent))
        add("save", "&Save scenario", documents.save, "Ctrl+S")
        add("save as", "Save scenario &as…", partial(documents.save, True), "Ctrl+Shift+S")
        add("data", "Open &measured data…", self.window.data.ask_open, "Ctrl+M")
        menu.addSeparator()
        export = menu.addMenu("&Export")
        self._add(export, "animation", "&Animation…", exports.animation, "Ctrl+E", short="Export…")
        pictures = export.addMenu("&Picture")
        for which, text in PICTURES.items():
            self._add(pictures, f"save {which}", f"{text}…", partial(exports.save_picture, which))
        self._add(export, "sweep", "&Sweep as CSV…", exports.sweep_table)
        self._add(export, "series", "&Time series as CSV…", partial(exports.stream, "series"))
        self._add(export, "trajectories", "T&rajectories for PedPy…", partial(exports.stream, "trajectories"))
        add("report", "Re&port…", exports.report, "Ctrl+R")
        menu.addSeparator()
        add("quit", "&Quit", self.window.close, "Ctrl+Q").setShortcutContext(
            Qt.ShortcutContext.ApplicationShortcut
        )

    def _edit(self, menu: QMenu) -> None:
        self._add(menu, "undo", "&Undo change", self.session.undo, "Ctrl+Z")
        self._add(menu, "redo", "&Redo change", self.session.redo, "Ctrl+Y", "Ctrl+Shift+Z")
        menu.addSeparator()
        self._add(menu, "door", "Add a &door", self.window.add_door)
        self._add(menu, "groups", "&Groups…", self.window.settings.edit_groups)
        copy = menu.addMenu("&Copy picture")
        for which, text in PICTURES.items():
            self._add(copy, f"copy {which}", text, partial(self.window.exports.copy_picture, which))

    def _run(self, menu: QMenu) -> None:
        window, player, add = self.window, self.window.player, partial(self._add, menu)
        add("play", "&Play", window.play_or_pause, "Space").setToolTip("Play or pause (Space)")
        add("step", "Single &step", player.single_step, ".")
        add("back", "Step &back", lambda: player.pause_at(max(player.step - 1, 0)), ",")
        add("restart", "&Restart", player.start, "R")
        add("seed", "&New seed", lambda: self.session.change(seed=new_seed()), "N")
        menu.addSeparator()
        add("faster", "&Faster", lambda: window.transport.nudge_speed(1), "]")
        add("slower", "S&lower", lambda: window.transport.nudge_speed(-1), "[")
        add(
            "real time",
            "Real &time",
            lambda: player.set_rate(1 / self.session.scenario.step_duration),
            "T",
            short="1 ×",
        )
        add("fastest", "&As fast as possible", lambda: player.set_rate(math.inf))

    def _view(self, menu: QMenu) -> None:
        window, add = self.window, partial(self._add, menu)
        self._switch(menu, "si_units", "&Metres and seconds", "U", short="Real units")
        self._switch(menu, "speed_axis", "&Speed instead of flow", "S")
        colours, group = menu.addMenu("C&olour by"), QActionGroup(window)
        for key, text in COLOURINGS.items():
            choice = {"colouring": key} | ({"si_units": True} if key == "service" else {})
            action = group.addAction(
                self._add(colours, f"colour {key}", text, partial(self.session.choose, **choice))
            )
            action.setCheckable(True)
            self._switches.append((action, partial(lambda key: self.session.options.colouring == key, key)))
        menu.addMenu(window.diagram.curves)
        add("pin", "&Pin this diagram", window.analysis.pin, "P")
        add("unpin", "&Unpin all", partial(window.analysis.pin_scenarios, []), "Shift+P")
        menu.addSeparator()
        add("zoom in", "Zoom &in", partial(window.corridor.zoom, 1.5), "+", "=")
        add("zoom out", "Zoom ou&t", partial(window.corridor.zoom, 1 / 1.5), "-")
        add("fit", "&Whole corridor", window.corridor.reset_camera, "0")
        menu.addSeparator()
        self._switch(menu, "dark", "&Dark theme", "D")
        self._switch(menu, "presenting", "P&resentation", "F11")
        add(
            "leave",
            "&Leave presentation",
            partial(self.session.choose, presenting=False),
            short="Leave (Esc)",
        )
        add("escape", "Stop or leave", window.escape, "Esc")
        menu.removeAction(self.actions["escape"])

    def _presets(self, menu: QMenu) -> None:
        menu.setToolTipsVisible(True)
        presets = {name: load_preset(name) for name in preset_names()}

        def family(name: str) -> int:
            return 2 if name.startswith("figure") else int(uses_floor(presets[name]))

        for kind in range(3):
            for name in sorted(
                (n for n in presets if family(n) == kind), key=lambda n: n not in ("weidmann", "single-file")
            ):
                action = self._add(
                    menu,
                    f"preset {name}",
                    presets[name].title,
                    partial(self.window.documents.open_preset, name),
                )
                action.setToolTip(f"<p>{what_to_watch(name)}</p>")
            menu.addSeparator()

    def _safety(self, menu: QMenu) -> None:
        data = self.window.data
        menu.addAction(self.actions["data"])
        self._add(menu, "clear data", "&Remove measured data", data.clear)
        self._add(menu, "calibrate", "&Calibrate", data.calibrate)
        curves = menu.addMenu("Calibrate to a &design curve")
        for name, curve in DESIGN_CURVES.items():
            self._add(curves, f"calibrate {name}", curve.label, partial(data.calibrate, name))
        menu.addSeparator()
        self._add(menu, "evacuate", "&Evacuate this corridor", self.window.evacuate)
        self._add(menu, "verify", "&Verification tests…", self.window.verify)
        menu.addAction(self.actions["report"])

    def _help(self, menu: QMenu) -> None:
        self._add(menu, "guide", "&Guide", self._guide, "F1")
        self._add(menu, "about", "&About Corridor", partial(self._inform, "About Corridor", _ABOUT))

    def _guide(self) -> None:
        cells = [
            f"<td align=right style='padding-left:16px'><b>{action.shortcut().toString()}</b></td>"
            f"<td>{action.toolTip().rpartition(' (')[0]}</td>"
            for action in self.actions.values()
            if not action.shortcut().isEmpty()
        ]
        rows = "".join(
            f"<tr>{''.join(cells[k :: (len(cells) + 1) // 2])}</tr>" for k in range((len(cells) + 1) // 2)
        )
        self._inform("Guide", _GUIDE.format(rows))

    def _inform(self, title: str, text: str) -> None:
        box = QMessageBox(self.window, text=text)
        box.setWindowTitle(title)
        box.setModal(False)
        box.setIconPixmap(self.window.windowIcon().pixmap(64))
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.show()
