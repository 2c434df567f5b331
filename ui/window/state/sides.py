"""The sides of a document, A and B, and the one rule for whether a side's work is saved."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from corridor.scenario import Scenario
from corridor.scenario.wording import one_line
from ui.window.state.edits import Draft

WORK_SETTINGS = ("walls", "doors", "groups", "title", "drawing")
"""What is drawn or typed, and would take effort to repeat. Moving a slider is no such work."""

Work = tuple[object, ...]


def work_of(scenario: Scenario) -> Work:
    return tuple(getattr(scenario, name) for name in WORK_SETTINGS)


@dataclass(eq=False)
class Origin:
    """Where a side is saved. All versions of the side share it, since undo does not take back a save."""

    stored: Scenario
    """The scenario as it was opened or last saved."""
    path: Path | None = None


@dataclass(frozen=True)
class EditedSide:
    """One version of A or of B."""

    draft: Draft
    origin: Origin
    work: Work | None = None
    """The work as it was last drawn, opened or saved. None if there is nothing of the user's in it."""

    @property
    def scenario(self) -> Scenario:
        return self.draft.scenario

    @property
    def name(self) -> str:
        path = self.origin.path
        return one_line(path.name if path else self.scenario.title)[:120] or "Untitled"

    def is_unsaved(self, files: Iterable[Scenario]) -> bool:
        """Whether none of the files holds its work: neither as it was drawn, nor as it has been resized."""
        if self.work is None:
            return False
        return not any(work_of(stored) in (self.work, work_of(self.scenario)) for stored in files)
