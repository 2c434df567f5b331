"""The window: puts the parts together and connects them."""

import math
from functools import partial

from PySide6.QtCore import QByteArray, QEvent, QPoint, QSize, Qt, QTimer, Signal
from PySide6.QtGui import (
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QFont,
    QGuiApplication,
    QKeyEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import (
    QAbstractButton,
    QDialog,
    QHBoxLayout,
    QMainWindow,
    QMenu,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from corridor.files.scenario_file import scenario_text
from corridor.model.jit import is_compiling
from corridor.scenario import Scenario
from corridor.scenario.settings import uses_floor
from corridor.scenario.wording import one_line
from ui.views.corridor_view import CorridorView
from ui.views.floor.picture import natural_height
from ui.views.plots.catalogue import LIVE_VIEWS
from ui.views.plots.floors import measuring_line
from ui.window.background.worker import Worker
from ui.window.dialogs.chooser import Chooser
from ui.window.dialogs.verify import VerifyDialog
from ui.window.live_pane import LivePane
from ui.window.menus import Menus
from ui.window.panels.diagram_controls import DiagramPane
from ui.window.panels.notice_board import NoticeBoard
from ui.window.panels.settings import SettingsPanel
from ui.window.panels.status import Status, explanation
from ui.window.panels.transport import Transport
from ui.window.player import Player
from ui.window.session import Notice, Session
from ui.window.state.analysis import Analysis
from ui.window.state.memory import Memory
from ui.window.tasks.exports import Exports
from ui.window.tasks.files import Documents
from ui.window.tasks.measured_data import MeasuredData
from ui.window.widgets.controls import plain_label
from ui.window.widgets.theme import apply_theme, program_icon

COMPILING = "Compiling the simulation for this computer. That takes some seconds, and only the first time."


class MainWindow(QMainWindow):
    closed = Signal()

    def __init__(self, scenario: Scenario | None = None) -> None:
        super().__init__()
        self.setWindowIcon(program_icon())
        self.setAcceptDrops(True)
        self.memory = Memory.load()
        options = self.memory.options(QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark)
        apply_theme(options.style)
        self.session = session = Session(self, scenario or self.memory.last_scenario() or Scenario(), options)
        self.player = player = Player(self, session)
        self.analysis = Analysis(self, session, player)
        self.notices = NoticeBoard(session)
        self.corridor = CorridorView(options.style)
        self.settings = SettingsPanel(session, self.corridor)
        self.diagram = DiagramPane(session, player, self.analysis)
        self.live = LivePane(session, player, self.analysis, self.corridor)
        self.status = Status(session, player, self.analysis, self.corridor)
        self.explanation = plain_label(wrap=True, muted=True)
        chooser = Chooser(self, self.memory)
        self.documents = Documents(chooser, session, player, self.analysis)
        self.data = MeasuredData(chooser, session)
        self.exports = Exports(chooser, self.corridor, self.diagram, self.live)
        self.menus = Menus(self)
        self.transport = Transport(session, player, self.menus.actions)
        self.verification: VerifyDialog | None = None
        self._sized_by_user = False
        self._use_calibrated = (("Use calibrated preset", self._open_calibrated),)
        self._arrange()
        self._connect()
        self._restore_layout()
        self._scenario_changed()
        self.analysis.start()
        QTimer.singleShot(0, player, player.start)  # once it is known which views are in sight

    def _arrange(self) -> None:
        self.addToolBar(self.transport)
        self.setStatusBar(self.status)
        self.panes = QSplitter(Qt.Orientation.Horizontal)
        self.rows = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        for splitter, parts in (
            (self.panes, (self.diagram, self.live)),
            (self.rows, (self.corridor, self.panes)),
        ):
            for part in parts:
                splitter.addWidget(part)
        self.panes.setSizes([5400, 4600])
        self.rows.setStretchFactor(1, 1)
        self.explanation.setContentsMargins(8, 3, 8, 3)
        column = QVBoxLayout()
        column.setSpacing(0)
        column.addWidget(self.rows, 1)
        for widget in (self.explanation, self.notices, self.exports.progress):
            column.addWidget(widget)
        middle = QWidget()
        self.setCentralWidget(middle)
        row = QHBoxLayout(middle)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(self.settings)
        row.addLayout(column, 1)
        self.corridor.setFocus()

    def _connect(self) -> None:
        self.session.scenario_changed.connect(self._scenario_changed)
        self.session.options_changed.connect(self._options_changed)
        self.player.arrived.connect(self._show_frame)
        self.diagram.calibrate.clicked.connect(lambda: self.data.calibrate())
        self.player.moved.connect(lambda: self.corridor.show_phase(self.player.phase))
        self.player.waiting.connect(self._explain_wait)
        self.analysis.expectation_changed.connect(self._warn_of_capacity)
        self.corridor.picked.connect(
            lambda lane: self.session.choose(lane=min(lane, self.session.scenario.width - 1))
        )
        self.corridor.zoomed.connect(self._fit_corridor)
        self.rows.splitterMoved.connect(lambda: setattr(self, "_sized_by_user", True))
        self.panes.splitterMoved.connect(self.player.refresh)
        for which, view in (
            ("corridor", self.corridor),
            ("diagram", self.diagram.view),
            ("tab", self.live.pages),
        ):
            view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            view.customContextMenuRequested.connect(partial(self._offer_picture, which, view))

    def play_or_pause(self) -> None:
        if not self.player.playing:
            self.player.play()
        else:  # at a whole step, unless its turns are being watched
            self.player.pause_at(
                self.player.position if self.live.key == "step" else math.ceil(self.player.position)
            )

    def escape(self) -> None:
        """End the most passing thing that is going on."""
        if self.corridor.message:
            self.player.stop_seeking()
        elif self.corridor.tool:
            self.settings.wall_tools.choose(None)
        elif self.session.options.presenting:
            self.session.choose(presenting=False)
        else:
            self.corridor.stop_following()

    def add_door(self) -> None:
        self.settings.sections["Walls and ends"].heading.setChecked(True)
        self.settings.wall_tools.add_door()

    def evacuate(self) -> None:
        self.session.change(ends="open", inflow=0)
        if self.session.scenario.ends == "open":
            self.session.choose(tab="evacuation", si_units=True)

    def verify(self) -> None:
        self.verification = self.verification or VerifyDialog(self, self.session)
        self.verification.begin()

    def _open_calibrated(self) -> None:
        self.documents.open_preset("single-file" if self.session.scenario.width == 1 else "weidmann")

    def _offer_picture(self, which: str, view: QWidget, where: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy picture", partial(self.exports.copy_picture, which))
        menu.addAction("Save picture…", partial(self.exports.save_picture, which))
        menu.popup(view.mapToGlobal(where))

    def _explain_wait(self) -> None:
        way = self.player.on_the_way()
        text = (
            f"At step {way[0]:,} on the way to {way[1]:,}. Esc stops here." if way else "Placing the crowd…"
        )
        self.corridor.show_message(COMPILING if is_compiling() else text)

    def _show_frame(self) -> None:
        assert self.player.frame
        old, new = self.corridor.snapshot, self.player.frame.snapshot
        self.corridor.show_snapshot(new, self.player.frame.trapped)
        if old is None or old.scenario is not new.scenario:
            self._set_scene()
            self._fit_corridor()

    def _scenario_changed(self) -> None:
        title = one_line(self.session.scenario.title)[:120].replace(
            "[*]", "[*][*]"
        )  # Qt's mark for "modified"
        self.setWindowTitle(f"{title} – Corridor" if title else "Corridor")
        self.explanation.setText(explanation(self.session.scenario))
        self.session.notify("saved", None)

    def _set_scene(self) -> None:
        options, s, view = self.session.options, self.session.scenario, LIVE_VIEWS.get(self.live.key)
        self.corridor.look = options.style
        self.corridor.change(
            si_units=options.si_units,
            colouring=options.colouring,
            chosen_lane=options.lane if view and view.one_lane else None,
            line=measuring_line(s, options.line) if self.live.key == "counts" and uses_floor(s) else None,
        )

    def _options_changed(self, names: set[str]) -> None:
        options = self.session.options
        if "dark" in names:
            apply_theme(options.style)
        if "si_units" in names:
            self._warn_of_capacity()
        if "presenting" in names:
            self._present(options.presenting)
        self._set_scene()

    def _present(self, on: bool) -> None:
        for widget in (self.menuBar(), self.settings, self.explanation, self.diagram.controls):
            widget.setVisible(not on)
        font = QFont()
        font.setPointSizeF(font.pointSizeF() * (1.4 if on else 1))
        for part in (self.status, self.live, self.notices):
            part.setFont(font)
        full = Qt.WindowState.WindowFullScreen
        self.setWindowState(self.windowState() | full if on else self.windowState() & ~full)
        QTimer.singleShot(0, self, self._fit_corridor)

    def _warn_of_capacity(self) -> None:
        expected = self.analysis.expectation
        text = " ".join(expected.warnings) if expected and self.session.options.si_units else ""
        self.session.notify("capacity", Notice(text, True, self._use_calibrated) if text else None)

    def _fit_corridor(self) -> None:
        """Give the corridor the height it needs, unless the user has chosen one."""
        if not self._sized_by_user:
            share = 0.45 if self.session.options.presenting else 0.38
            room, look, zoom = self.rows.height(), self.session.options.style, self.corridor.scene.camera.zoom
            height = math.ceil(
                natural_height(self.session.scenario, self.rows.width(), share * room, look, zoom)
            )
            self.rows.setSizes([height, room - height - self.rows.handleWidth()])

    def _restore_layout(self) -> None:
        room = self.screen().availableSize() - QSize(0, 32)  # less a title bar
        self.resize(room.boundedTo(QSize(1440, 860)))
        self.restoreGeometry(QByteArray.fromBase64(self.memory.geometry.encode()))
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowFullScreen)
        self.panes.restoreState(QByteArray.fromBase64(self.memory.panes.encode()))
        if self.memory.unfolded is not None:
            for title, section in self.settings.sections.items():
                section.heading.setChecked(title in self.memory.unfolded)

    def remember(self) -> None:
        memory = self.memory
        memory.scenario = scenario_text(self.session.scenario)
        memory.geometry = bytes(self.saveGeometry().toBase64().data()).decode()
        memory.panes = bytes(self.panes.saveState().toBase64().data()).decode()
        memory.unfolded = [
            title for title, section in self.settings.sections.items() if section.heading.isChecked()
        ]
        memory.keep_options(self.session.options)
        memory.save()

    def event(self, event: QEvent) -> bool:
        # Space presses a button that has the focus, rather than playing or pausing.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            event.setAccepted(
                event.key() == Qt.Key.Key_Space and isinstance(self.focusWidget(), QAbstractButton)
            )
            return event.isAccepted()
        return super().event(event)

    def resizeEvent(self, _: QResizeEvent) -> None:
        self._fit_corridor()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        for path in [path for path in paths if self.documents.can_open(path)][:1]:
            self.documents.open(path)
        if tables := [path for path in paths if not self.documents.can_open(path)]:
            self.data.open(tables)

    def closeEvent(self, _: QCloseEvent) -> None:
        self.remember()
        self.exports.abort()
        for dialog in self.findChildren(QDialog):
            dialog.close()
        for worker in self.findChildren(Worker):
            worker.close()
        for timer in self.findChildren(QTimer):
            timer.stop()
        self.closed.emit()
