"""A scenario with its file, its undo history and whether it is saved."""

import math
import time
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from corridor.errors import InputError
from corridor.files.scenario_file import save_scenario
from corridor.scenario import Scenario
from corridor.scenario.wording import one_line
from ui.window.state.edits import Draft, edited
from ui.window.state.notices import Notice, Notices

_ONE_GESTURE = 0.7  # seconds within which changes to one setting are undone together
_HANDWORK = {"walls", "doors", "groups", "title"}


@dataclass(frozen=True)
class _Side:
    draft: Draft
    lineage: int = 0
    """Shared by the versions of one scenario, which belong to one file."""
    handwork: int = 0
    """Numbers the last edit that would take some effort to repeat; 0 if there was none."""


@dataclass(frozen=True)
class _Origin:
    path: Path | None
    baseline: Scenario
    """As it was opened or last saved."""


@dataclass(frozen=True)
class _Version:
    present: _Side
    pinned: _Side | None = None


class _Edit(QUndoCommand):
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
    """While a scenario is pinned as A, the present one is B. Each has a file of its own."""

    changed = Signal()
    """The scenario or the pinned one."""
    file_changed = Signal()
    refused = Signal()
    """A change did not happen, so controls should show the scenario again."""

    def __init__(self, parent: QObject, scenario: Scenario, notices: Notices) -> None:
        super().__init__(parent)
        self.notices = notices
        self.history = QUndoStack(self, undoLimit=200)
        self.version = _Version(_Side(Draft(scenario)))
        self._origins = {0: _Origin(None, scenario)}
        self._numbers = count(1)
        self._saved_handwork = {0}

    @property
    def scenario(self) -> Scenario:
        return self.version.present.draft.scenario

    @property
    def pinned(self) -> Scenario | None:
        return self.version.pinned.draft.scenario if self.version.pinned else None

    @property
    def path(self) -> Path | None:
        return self._origins[self.version.present.lineage].path

    @property
    def baseline(self) -> Scenario:
        return self._origins[self.version.present.lineage].baseline

    @property
    def name(self) -> str:
        return one_line(self.path.name if self.path else self.scenario.title)[:120] or "Untitled"

    @property
    def modified(self) -> bool:
        return self.scenario != self.baseline or self.has_unsaved_work

    @property
    def has_unsaved_work(self) -> bool:
        """Whether something was drawn or typed that is in no file. Moving sliders does not count."""
        return self.version.present.handwork not in self._saved_handwork

    @property
    def pinned_has_unsaved_work(self) -> bool:
        """The same of A, unless B has grown out of it and will be saved in its place."""
        pinned = self.version.pinned
        return pinned is not None and pinned.handwork not in self._saved_handwork | {
            self.version.present.handwork
        }

    @property
    def unsaved_scenarios(self) -> list[Scenario]:
        sides = ((self.scenario, self.has_unsaved_work), (self.pinned, self.pinned_has_unsaved_work))
        return [scenario for scenario, is_unsaved in sides if scenario and is_unsaved]

    def begin(self, scenario: Scenario, unsaved: bool = False) -> None:
        """Start on another scenario, with a history of its own. A stays, to be compared with it."""
        self.history.clear()
        number = next(self._numbers)
        self._origins[number] = _Origin(None, self.baseline if unsaved else scenario)
        self.show(replace(self.version, present=_Side(Draft(scenario), number, number if unsaved else 0)))
        self.file_changed.emit()

    def belong_to(self, path: Path, stored: Scenario) -> None:
        """The other side, if it came from that file too, no longer does."""
        for lineage, origin in self._origins.items():
            if origin.path == path:
                self._origins[lineage] = replace(origin, path=None)
        self._origins[self.version.present.lineage] = _Origin(path, stored)
        self.file_changed.emit()

    def save(self, path: Path) -> None:
        save_scenario(self.scenario, path)
        # Work that this file held before is no longer in it.
        kept = {self.version.pinned.handwork} & self._saved_handwork if self.version.pinned else set()
        self._saved_handwork = {0, self.version.present.handwork} | kept
        self.history.setClean()  # so that the next edit is undone apart from the last
        self.belong_to(path, self.scenario)

    def change(self, **settings: Any) -> None:
        self._change(settings, None if settings.keys() & _HANDWORK else frozenset(settings))

    def drag(self, gesture: object, **settings: Any) -> None:
        """A change that is undone together with the others of the same gesture, however long that takes."""
        self._change(settings, gesture, patience=math.inf)

    def adopt(self, scenario: Scenario) -> None:
        """A change that is given as its result."""
        self._push(replace(self.version, present=replace(self.version.present, draft=Draft(scenario))))

    def pin(self) -> None:
        """Keep the present scenario as A, with its file. B starts as a copy that has none."""
        a, number = self.version.present, next(self._numbers)
        self._origins[number] = _Origin(None, self.baseline)
        self._push(_Version(replace(a, lineage=number), a))

    def swap(self) -> None:
        if self.version.pinned:
            self._push(_Version(self.version.pinned, self.version.present))

    def drop_a(self) -> None:
        if self.version.pinned:
            unchanged = self.pinned == self.scenario and not self.path
            self._push(_Version(self.version.pinned if unchanged else self.version.present))

    def drop_b(self) -> None:
        if self.version.pinned:
            self._push(_Version(self.version.pinned))

    def withdraw(self) -> None:
        """Take back a change that turned out not to run, so that it cannot be redone either."""
        if self.history.canUndo():
            command = self.history.command(self.history.index() - 1)
            command.setObsolete(True)
            assert isinstance(command, _Edit)
            before = command.before
            self.history.undo()  # drops an obsolete command without undoing it
            self.show(before)

    def show(self, version: _Version) -> None:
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
            handwork = next(self._numbers) if settings.keys() & _HANDWORK else present.handwork
            version = replace(self.version, present=_Side(draft, present.lineage, handwork))
            self.history.push(_Edit(self, version, gesture, patience))
            self.notices.post("loss", Notice(" ".join(losses), warning=True) if losses else None)

    def _push(self, version: _Version) -> None:
        self.history.push(_Edit(self, version))
