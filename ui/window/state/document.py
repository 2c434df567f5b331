"""The scenarios being edited, with their files, their undo history and their unsaved work."""

import math
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from corridor.errors import InputError
from corridor.files.scenario_file import load_scenario, save_scenario
from corridor.scenario import Scenario
from ui.window.state.edits import Draft, edited
from ui.window.state.notices import Notice, Notices
from ui.window.state.sides import WORK_SETTINGS, EditedSide, Origin, work_of

_ONE_GESTURE = 0.7  # seconds within which changes to one setting are undone together


class _Version(NamedTuple):
    """What the document shows at one point of its history."""

    present: EditedSide
    pinned: EditedSide | None = None

    @property
    def sides(self) -> list[EditedSide]:
        return [self.present, self.pinned] if self.pinned else [self.present]


class _Edit(QUndoCommand):
    """A step from one version to the next. Steps of one gesture merge if they come within `patience` s."""

    def __init__(
        self, document: "Document", version: _Version, gesture: object = None, patience: float = 0
    ) -> None:
        super().__init__()
        self.document, self.before, self.after = document, document.version, version
        self.gesture, self.patience, self.when = gesture, patience, time.monotonic()

    def id(self) -> int:
        return 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        assert isinstance(other, _Edit)
        if self.gesture is None or other.gesture != self.gesture or other.when - self.when > self.patience:
            return False
        self.after, self.when = other.after, other.when
        return True

    def redo(self) -> None:
        self.document.show(self.after)

    def undo(self) -> None:
        self.document.show(self.before)


class Document(QObject):
    """The present scenario, and perhaps one that is pinned as A. Each has a file of its own.

    Work leaves it in only one way: by `begin`, before which `Files` asks about `unsaved_sides`.
    """

    changed = Signal()
    """The present scenario or the pinned one has changed."""
    file_changed = Signal()
    refused = Signal()
    """A change did not happen, so controls should show the scenario again."""

    def __init__(self, parent: QObject, scenario: Scenario, notices: Notices) -> None:
        super().__init__(parent)
        self.notices = notices
        self.history = QUndoStack(self)
        self.version = _Version(EditedSide(Draft(scenario), Origin(scenario)))
        self._files: dict[Path, Scenario] = {}
        """What each file holds that has been opened or saved."""
        self._dropped: list[EditedSide] = []
        """The sides that have left the screen, and that undo can bring back."""

    @property
    def scenario(self) -> Scenario:
        return self.version.present.scenario

    @property
    def pinned(self) -> Scenario | None:
        return self.version.pinned.scenario if self.version.pinned else None

    @property
    def path(self) -> Path | None:
        return self.version.present.origin.path

    @property
    def name(self) -> str:
        return self.version.present.name

    @property
    def modified(self) -> bool:
        return self.scenario != self.version.present.origin.stored or self.is_unsaved(self.version.present)

    def is_unsaved(self, side: EditedSide | None) -> bool:
        return side is not None and side.is_unsaved(self._files.values())

    def unsaved_sides(self, keeping_pinned: bool = False) -> list[EditedSide]:
        """The sides, on screen or dropped, whose work is in no file. Of equal ones, only the first."""
        pinned = self.version.pinned
        seen = [work_of(pinned.scenario)] if keeping_pinned and pinned and self.is_unsaved(pinned) else []
        unsaved = []
        for side in filter(self.is_unsaved, [*self.version.sides, *self._dropped]):
            if work_of(side.scenario) not in seen:
                seen.append(work_of(side.scenario))
                unsaved.append(side)
        return unsaved

    def reread_files(self) -> None:
        """Learn what the files hold now. Another window may have replaced or removed them."""
        paths, self._files = list(self._files), {}
        for path in paths:
            with suppress(InputError):
                self._files[path] = load_scenario(path)

    def begin(self, scenario: Scenario, beside: Scenario | None = None, unsaved: bool = False) -> None:
        """Start on another scenario with an empty history. A stays, unless `beside` is to be the new A."""
        present = EditedSide(Draft(scenario), Origin(scenario), work_of(scenario) if unsaved else None)
        pinned = EditedSide(Draft(beside), Origin(beside)) if beside else self.version.pinned
        self.history.clear()
        self.version, self._dropped = _Version(present, pinned), []
        self.show(self.version)
        self.file_changed.emit()

    def attach(self, side: EditedSide, path: Path, stored: Scenario) -> None:
        """Attach a side to `path`, which holds `stored`. A file belongs to one side at a time."""
        for other in (*self.version.sides, *self._dropped):
            if other.origin.path == path:
                other.origin.path = None
        side.origin.path, side.origin.stored, self._files[path] = path, stored, stored
        if side is self.version.present and (side.work or any(work_of(stored))):
            self.version = self.version._replace(present=replace(side, work=work_of(stored)))
        self.file_changed.emit()

    def save(self, side: EditedSide, path: Path) -> None:
        save_scenario(side.scenario, path)
        self.history.setClean()  # so that the next edit is undone apart from the last
        self.attach(side, path, side.scenario)

    def change(self, **settings: Any) -> None:
        """Change some settings. Quick changes of the same ones are undone together, unless they are work."""
        self._change(settings, None if settings.keys() & WORK_SETTINGS else frozenset(settings))

    def drag(self, gesture: object, **settings: Any) -> None:
        """Make a change that is undone together with the others of its gesture, however long that takes."""
        self._change(settings, gesture, patience=math.inf)

    def adopt(self, scenario: Scenario) -> None:
        """Make a change that is given as its result, such as a calibration."""
        self._push(self.version._replace(present=replace(self.version.present, draft=Draft(scenario))))

    def pin(self) -> None:
        """Keep the present scenario as A, with its file. B starts as a copy that has none."""
        a = self.version.present
        self._push(_Version(replace(a, origin=Origin(a.origin.stored)), a))

    def swap(self) -> None:
        if self.version.pinned:
            self._push(_Version(self.version.pinned, self.version.present))

    def drop_a(self) -> None:
        """Keep only B. If it is still a mere copy of A, it takes A's file."""
        if self.version.pinned:
            is_copy = self.pinned == self.scenario and not self.path
            self._push(_Version(self.version.pinned if is_copy else self.version.present))

    def drop_b(self) -> None:
        if self.version.pinned:
            self._push(_Version(self.version.pinned))

    def withdraw(self) -> None:
        """Take back a change that turned out not to run. Unless it was drawn, it cannot be redone."""
        if self.history.canUndo():
            command = self.history.command(self.history.index() - 1)
            assert isinstance(command, _Edit)
            before = command.before
            command.setObsolete(command.after.present.work == before.present.work)
            self.history.undo()  # drops an obsolete command without undoing it
            self.show(before)

    def show(self, version: _Version) -> None:
        """Make a version the present one. A side that leaves is kept, unless its work stays on screen."""
        origins = [side.origin for side in version.sides]
        staying = [work_of(side.scenario) for side in version.sides if side.work is not None]
        leaving = [side for side in self.version.sides if work_of(side.scenario) not in staying]
        self._dropped = [side for side in (*leaving, *self._dropped) if side.origin not in origins]
        self.version = version
        for topic in ("error", "done", "loss"):
            self.notices.post(topic, None)
        self.changed.emit()

    def _change(self, settings: dict[str, Any], gesture: object, patience: float = _ONE_GESTURE) -> None:
        present = self.version.present
        try:
            draft, losses = edited(present.draft, settings)
        except InputError as error:
            self.notices.complain(error)
            self.refused.emit()
            return
        if draft.scenario != self.scenario:
            work = work_of(draft.scenario) if settings.keys() & WORK_SETTINGS else present.work
            version = self.version._replace(present=EditedSide(draft, present.origin, work))
            self.history.push(_Edit(self, version, gesture, patience))
            self.notices.post("loss", Notice(" ".join(losses), warning=True) if losses else None)

    def _push(self, version: _Version) -> None:
        self.history.push(_Edit(self, version))
