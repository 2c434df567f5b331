"""Opening and saving scenarios, without losing work on the way."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMenu, QMessageBox

from corridor.errors import InputError
from corridor.files.record import MEDIA
from corridor.files.scenario_file import load_beside, load_scenario, open_scenario
from corridor.model.start import place_groups
from corridor.safety.labels import labels
from corridor.scenario import Scenario, empties
from corridor.scenario.wording import one_line
from ui.window.background.throttle import Throttle
from ui.window.dialogs.chooser import Chooser
from ui.window.state import memory
from ui.window.state.notices import Notice
from ui.window.state.recovery import Recovery, discard
from ui.window.state.sides import EditedSide, Origin
from ui.window.state.workspace import Workspace

_Button = QMessageBox.StandardButton


class Files(QObject):
    """Opens and saves. `may_discard` guards every way in which work can leave the window."""

    began = Signal()
    """The window is about to go on to another scenario."""

    def __init__(self, workspace: Workspace, chooser: Chooser) -> None:
        super().__init__(workspace)
        self.workspace, self.chooser, self.memory = workspace, chooser, chooser.memory
        self.document, self.notices = workspace.document, workspace.notices
        self.recovery = Recovery(memory.memory_file().parent)
        self._soon = Throttle(self, 500, self.keep_unsaved_work)
        for signal in (self.document.changed, self.document.file_changed):
            signal.connect(self._soon.request)

    def begin(self, scenario: Scenario, *, unsaved: bool = False, drop_pinned: bool = False) -> bool:
        """Go on to another scenario, unless the user would rather keep the present one.

        One that is `unsaved`, such as an imported plan, is work.
        """
        if not self.may_discard(keeping_pinned=not drop_pinned):
            return False
        self.began.emit()
        self.workspace.runs.show_recording(None)
        self.workspace.overlays.show_curves(())
        a, b = self.document.pinned, self.document.scenario
        self.document.begin(scenario, unsaved=unsaved)
        if a and a != b and empties(a) != empties(scenario):  # left from a comparison of another kind
            self.retire_pinned()
        self.workspace.clock.play()
        return True

    def retire_pinned(self) -> None:
        """Drop A, unless it has unsaved work. Undo brings it back."""
        if not self.document.is_unsaved(self.document.version.pinned):
            self.document.drop_a()

    def open(self, path: str) -> None:
        try:
            scenario, beside = load_scenario(path), load_beside(path)
            for each in filter(None, (scenario, beside)):
                if any(group.rectangles for group in each.groups):
                    place_groups(each, each.seed)  # it refuses a crowd that does not fit its areas
        except InputError as error:
            return self.notices.complain(error)
        if self.begin(scenario, drop_pinned=beside is not None):
            self.came_from(path)

    def came_from(self, path: str) -> None:
        """Note that the scenario just begun is this file's, perhaps with flags applied.

        If the file is an export of two runs, that scenario becomes A and the second one B.
        """
        try:
            (stored, notes), beside = open_scenario(path), load_beside(path)
        except InputError as error:
            return self.notices.complain(error)
        self.memory.note_recent(Path(path).absolute())
        if beside:
            self.document.begin(beside, beside=self.document.scenario)
        elif Path(path).suffix.lower() not in MEDIA:  # Save must never write over a clip or a picture
            self.document.attach(self.document.version.present, Path(path).absolute(), stored)
        if notes:
            self.notices.complain(" ".join(note.for_window for note in notes))

    def save(self, ask: bool = False, side: EditedSide | None = None) -> bool:
        """Save a side, by default the present one. With `ask`, or if it has no file, ask for a name."""
        side = side or self.document.version.present
        path = side.origin.path
        if ask or not path:
            name = path.name if path else "corridor.toml"
            if not (chosen := self.chooser.to_save("Save scenario", name, {".toml": "Scenario"})):
                return False
            path = Path(chosen).absolute()
        what = "B as " if self.document.pinned and side is self.document.version.present else ""
        try:
            self.document.save(side, path)
        except InputError as error:
            self.notices.complain(error)
            return False
        self.memory.note_recent(path)
        self.notices.confirm(f"Saved {what}{path}.")
        return True

    def may_discard(self, keeping_pinned: bool = False) -> bool:
        """Ask about each side with unsaved work until all are saved or given up. False on Cancel."""
        self.document.reread_files()
        given_up: list[Origin] = []
        # The list is made anew each time, since one save may replace the file that held another side.
        while sides := [s for s in self.document.unsaved_sides(keeping_pinned) if s.origin not in given_up]:
            answer = self._ask(sides[0], more=len(sides) > 1)
            if answer == _Button.NoToAll:
                break
            if answer == _Button.Discard:
                given_up.append(sides[0].origin)
            elif answer != _Button.Save or not self.save(side=sides[0]):
                return False
        return True

    def keep_unsaved_work(self) -> bool:
        """Write the recovery copies, the present side last. False if they cannot be written."""
        return self.recovery.keep([side.scenario for side in reversed(self.document.unsaved_sides())])

    def recover(self, at_once: bool) -> None:
        """Open or offer the work that a crash left behind."""
        self.notices.post("recovery", None)
        if not (found := self.recovery.abandoned()):
            return
        copy, scenario = found

        def restore() -> None:
            if self.begin(scenario, unsaved=True):
                self.notices.post("recovery", None)
                if self.keep_unsaved_work():
                    forget()
                self.notices.confirm("This is the work that was unsaved when Corridor last ended.")

        def forget() -> None:
            discard(copy)
            self.recover(at_once=False)

        if at_once:
            return restore()
        text = f"Corridor ended with unsaved work: “{one_line(scenario.title)[:60] or 'Untitled'}”."
        self.notices.post("recovery", Notice(text, True, (("Open it", restore), ("Discard it", forget))))

    def fill_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in self.memory.recent_files():
            menu.addAction(one_line(path).replace("&", "&&"), partial(self.open, path))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    def _ask(self, side: EditedSide, more: bool) -> int:
        """Ask whether to save a side. If there are `more` to ask about, all can be discarded at once."""
        text = f"{self._describe(side)} has walls, doors or other work that is not saved. Save it?"
        box = QMessageBox(QMessageBox.Icon.Warning, "Unsaved work", text, parent=self.chooser.window)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setStandardButtons(_Button.Save | _Button.Discard | _Button.Cancel)
        if more:
            box.addButton(_Button.NoToAll).setText("Discard all")
        answer = box.exec()
        box.deleteLater()
        return answer

    def _describe(self, side: EditedSide) -> str:
        """A side as the subject of a sentence. One that is out of sight is told by how it differs."""
        present, pinned = self.document.version
        if side is present:
            return f"B, “{side.name}”," if pinned else f"“{side.name}”"
        if side is pinned:
            return f"The pinned scenario A, “{side.name}”,"
        difference, _ = labels(side.scenario, present.scenario)
        return f"A scenario that you dropped from the comparison ({difference})"
