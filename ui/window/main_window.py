"""The window: lays the parts out, and opens and closes."""

from contextlib import suppress
from functools import partial

from PySide6.QtCore import QByteArray, QEvent, QPoint, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QFont, QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QAbstractButton, QDialog, QMainWindow, QMenu, QWidget

from corridor.files.scenario_file import load_scenario, scenario_text
from corridor.scenario import Scenario
from ui.window.background.throttle import Throttle
from ui.window.background.worker import Worker
from ui.window.menus import Menus
from ui.window.panels.stage import Stage
from ui.window.panels.transport import Transport
from ui.window.parts import Parts
from ui.window.state.memory import Memory
from ui.window.state.sides import work_of
from ui.window.state.workspace import Workspace
from ui.window.tasks.presets import FIRST_HINT
from ui.window.widgets.layouts import NO_MARGINS, hbox, vbox
from ui.window.widgets.theme import apply_theme, program_icon


class MainWindow(QMainWindow):
    """The program's one window."""

    closed = Signal()

    def __init__(self, scenario: Scenario | None = None) -> None:
        """Open on a scenario, or without one go on where the last window ended."""
        super().__init__()
        self.setWindowIcon(program_icon())
        self.setAcceptDrops(True)
        self.memory = memory = Memory.load()
        settings = memory.view_settings(QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark)
        first = scenario or memory.last_scenario()
        self.workspace = workspace = Workspace(self, first, settings)
        apply_theme(workspace.view.style)
        self.parts = parts = Parts(self, workspace, memory)
        self.menus = Menus(self, workspace, parts)
        self.transport = Transport(workspace, self.menus.actions)
        self.interrupted = False
        self._arrange()
        self._connect()
        self._restore_layout()
        if not scenario:
            self._resume()
        parts.files.recover(at_once=not scenario)
        self._show_title()
        workspace.clock.restart()

    def interrupt(self) -> None:
        """Close without a question. Unsaved work comes back at the next start."""
        self.interrupted = True
        self.close()

    def remember(self) -> None:
        """Store the scenario, the layout and any unsaved work for the next start."""
        memory, document = self.memory, self.workspace.document
        present = document.version.present
        if not document.is_unsaved(present):
            memory.scenario = scenario_text(present.scenario)
        elif present.origin.path or work_of(present.origin.stored) != present.work:
            # Unsaved work has copies of its own, which go when the user discards it.
            memory.scenario = scenario_text(present.origin.stored)
        memory.file = str(document.path or "")
        memory.geometry = bytes(self.saveGeometry().toBase64().data()).decode()
        memory.plot_sizes = self.stage.plots.sizes()
        memory.sections = {title: part.unfolded for title, part in self.parts.settings.sections.items()}
        memory.keep_view_settings(self.workspace.view.settings)
        memory.save()
        self.parts.files.keep_unsaved_work()

    def _arrange(self) -> None:
        parts = self.parts
        self.addToolBar(self.transport)
        self.setStatusBar(parts.status)
        self.stage = Stage(self.workspace, parts.floor, parts.main_plot, parts.tabs)
        progress = parts.exports.progress
        column = vbox(parts.comparison, parts.recordings.bar, (self.stage, 1), parts.notices, progress)
        self.setCentralWidget(middle := QWidget())
        hbox(parts.settings, (column, 1), on=middle, margins=NO_MARGINS, spacing=0)
        parts.floor.setFocus()

    def _connect(self) -> None:
        document, parts = self.workspace.document, self.parts
        remember_soon = Throttle(self, 2000, self.remember)
        for signal in (document.changed, document.file_changed):
            signal.connect(self._show_title)
            signal.connect(remember_soon.request)
        self.workspace.view.changed.connect(self._view_changed)
        # On a small projector, the largest type would leave the plots no room.
        self.workspace.view.presentation_scale = min(max(self.screen().size().height() / 720, 1.15), 1.5)
        for which, view in (("floor", parts.floor), ("main", parts.main_plot.plot), ("tab", parts.tabs.plot)):
            view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            view.customContextMenuRequested.connect(partial(self._offer_menu, which, view))

    def _restore_layout(self) -> None:
        room = self.screen().availableSize() - QSize(0, 32)  # less a title bar
        self.resize(room.boundedTo(QSize(1440, 860)))
        self.restoreGeometry(QByteArray.fromBase64(self.memory.geometry.encode()))
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowFullScreen)
        if len(self.memory.plot_sizes) == 2 and all(0 < size < 10**5 for size in self.memory.plot_sizes):
            self.stage.plots.setSizes([10 * size for size in self.memory.plot_sizes])
        for title, section in self.parts.settings.sections.items():
            section.unfold(self.memory.sections.get(title, section.unfolded))

    def _resume(self) -> None:
        """Attach the last scenario to its file again, unless either has changed."""
        if not self.memory.scenario:
            self.parts.presets.hint(FIRST_HINT)
        with suppress(ValueError):
            if self.memory.file and load_scenario(self.memory.file) == self.workspace.scenario:
                self.parts.files.came_from(self.memory.file)

    def _show_title(self) -> None:
        document = self.workspace.document
        # Qt shows [*] as the mark for "modified", and a doubled one as it is.
        self.setWindowTitle(f"{document.name.replace('[*]', '[*][*]')}[*] – Corridor")
        self.setWindowModified(document.modified)

    def _offer_menu(self, which: str, view: QWidget, where: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for text, run in self.parts.floor.menu_at(where) if which == "floor" else ():
            menu.addAction(text, run)
        menu.addSeparator()
        menu.addAction("Copy picture", partial(self.parts.pictures.copy, which))
        menu.addAction("Save picture…", partial(self.parts.pictures.save, which))
        menu.popup(view.mapToGlobal(where))

    def _view_changed(self, names: set[str]) -> None:
        if "dark" in names:
            apply_theme(self.workspace.view.style)
        if "presenting" in names:
            self._present(self.workspace.view.settings.presenting)

    def _present(self, on: bool) -> None:
        for widget in (self.menuBar(), self.parts.settings):
            widget.setVisible(not on)
        font = QFont()
        font.setPointSizeF(font.pointSizeF() * self.workspace.view.style.scale)
        for part in (self.parts.status, self.parts.tabs, self.parts.notices, self.parts.comparison):
            part.setFont(font)
        full = Qt.WindowState.WindowFullScreen
        self.setWindowState(self.windowState() | full if on else self.windowState() & ~full)

    def event(self, event: QEvent) -> bool:
        # Space presses a button that has the focus, rather than playing or pausing.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            is_on_button = isinstance(self.focusWidget(), QAbstractButton)
            event.setAccepted(is_on_button and event.key() == Qt.Key.Key_Space)
            return event.isAccepted()
        return super().event(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.parts.opening.open([url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        if not (self.interrupted or self.parts.files.may_discard()):
            return event.ignore()
        self.remember()
        if not self.interrupted:
            self.parts.files.recovery.keep([])
        self.parts.files.recovery.release()
        self.parts.exports.abort()
        for dialog in self.findChildren(QDialog):
            dialog.close()
        for worker in self.findChildren(Worker):
            worker.close()
        for timer in self.findChildren(QTimer):
            timer.stop()
        self.workspace.document.history.blockSignals(True)  # it would signal while it is being destroyed
        self.closed.emit()
