"""Opening and saving scenarios, without losing work on the way."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMenu, QMessageBox

from corridor.errors import InputError
from corridor.files.beside import load_beside
from corridor.files.record import MEDIA
from corridor.files.scenario_file import load_scenario, open_scenario
from corridor.model.start import place_groups
from corridor.scenario import Scenario
from corridor.scenario.settings import empties
from corridor.scenario.wording import one_line
from ui.window.background.throttle import Throttle
from ui.window.dialogs.chooser import Chooser
from ui.window.state.memory import settings_folder
from ui.window.state.notices import Notice
from ui.window.state.recovery import Recovery
from ui.window.state.workspace import Workspace

_RECENT = 8
_Button = QMessageBox.StandardButton


def holds_scenario(path: str) -> bool:
    return Path(path).suffix.lower() in (".toml", *MEDIA)


class Files(QObject):
    began = Signal()
    """The window is about to go on to another scenario."""

    def __init__(self, workspace: Workspace, chooser: Chooser) -> None:
        super().__init__(workspace)
        self.workspace, self.chooser, self.memory = workspace, chooser, chooser.memory
        self.document, self.notices = workspace.document, workspace.notices
        self.recovery = Recovery(settings_folder())
        self._soon = Throttle(self, 500, self.keep_unsaved_work)
        for signal in (self.document.changed, self.document.file_changed):
            signal.connect(self._soon.request)

    def begin(self, scenario: Scenario, path: str | None = None) -> bool:
        """Go on to another scenario, unless the user would rather keep the present one."""
        if not self.may_leave():
            return False
        self.began.emit()
        self.workspace.runs.show_recording(None)
        self.workspace.overlays.show_curves(())
        a, b = self.document.pinned, self.document.scenario
        self.document.begin(scenario)
        if a and a != b and empties(a) != empties(scenario):  # left from a comparison of another kind
            self.retire_pinned()
        if path:
            self.came_from(path)
        self.workspace.clock.play()
        return True

    def retire_pinned(self) -> None:
        """Drop A, unless work would go with it. Undo brings it back."""
        if not self.document.pinned_has_unsaved_work:
            self.document.drop_a()

    def open(self, path: str) -> None:
        try:
            scenario = load_scenario(path)
            if any(group.area for group in scenario.groups):
                place_groups(scenario, scenario.seed)  # it refuses a crowd that does not fit its areas
        except InputError as error:
            self.notices.complain(error)
        else:
            self.begin(scenario, path)

    def came_from(self, path: str) -> None:
        """The present scenario is this file's, perhaps with flags applied. An export may hold a second."""
        try:
            (stored, notes), beside = open_scenario(path), load_beside(path)
        except InputError as error:
            return self.notices.complain(error)
        self._note_recent(Path(path).absolute())
        if beside:
            self.document.pin()
            self.document.begin(beside)
        elif Path(path).suffix.lower() not in MEDIA:  # Save must never write over a clip or a picture
            self.document.belong_to(Path(path).absolute(), stored)
        if notes:
            self.notices.complain(" ".join(note.for_window for note in notes))

    def save(self, ask: bool = False) -> bool:
        path = self.document.path
        if ask or not path:
            chosen = self.chooser.to_save(
                "Save scenario", path.name if path else "corridor.toml", {".toml": "Scenario"}
            )
            if not chosen:
                return False
            path = Path(chosen).absolute()
        try:
            self.document.save(path)
        except InputError as error:
            self.notices.complain(error)
            return False
        self._note_recent(path)
        self.notices.confirm(f"Saved {'B as ' * bool(self.document.pinned)}{path}.")
        return True

    def may_leave(self) -> bool:
        """Asks only about work that would be missed."""
        if not self.document.has_unsaved_work:
            return True
        answer = self._ask(f"“{self.document.name}” has walls, doors or other work that is not saved.")
        return self.save() if answer == _Button.Save else answer == _Button.Discard

    def may_close(self) -> bool:
        if not self.may_leave():
            return False
        if self.document.pinned_has_unsaved_work:
            answer = self._ask("The pinned scenario, A, has walls, doors or other work that is not saved.")
            if answer == _Button.Save:
                self.document.swap()
                return self.save(ask=True)
            return answer == _Button.Discard
        return True

    def keep_unsaved_work(self) -> None:
        self.recovery.keep(self.document.unsaved_scenarios)

    def recover(self, at_once: bool) -> None:
        """Open or offer the work that a crash left behind."""
        if not (found := self.recovery.abandoned()):
            return

        def restore() -> None:
            if self.may_leave():
                self.document.begin(found[1], unsaved=True)
                self.keep_unsaved_work()
                discard()
                self.notices.confirm("This is the work that was unsaved when Corridor last ended.")
                self.recover(at_once=False)

        def discard() -> None:
            found[0].unlink(missing_ok=True)
            self.notices.post("recovery", None)

        if at_once:
            return restore()
        buttons = (("Open it", restore), ("Discard it", discard))
        self.notices.post("recovery", Notice("Corridor ended with unsaved work.", True, buttons))

    def fill_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in self.memory.recent:
            menu.addAction(one_line(path).replace("&", "&&"), partial(self.open, path))
        if not self.memory.recent:
            menu.addAction("None yet").setEnabled(False)

    def _ask(self, text: str) -> int:
        box = QMessageBox(
            QMessageBox.Icon.Warning, "Unsaved work", f"{text} Save it?", parent=self.chooser.window
        )
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setStandardButtons(_Button.Save | _Button.Discard | _Button.Cancel)
        answer = box.exec()
        box.deleteLater()
        return answer

    def _note_recent(self, path: Path) -> None:
        self.memory.recent = [str(path), *(other for other in self.memory.recent if other != str(path))][
            :_RECENT
        ]
