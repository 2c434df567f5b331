"""Copies of unsaved work on disk, which outlive a crash."""

import secrets
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile

from corridor.files.scenario_file import load_scenario, save_scenario
from corridor.scenario import Scenario


def _lock_for(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_name(copy.name.split(".")[0] + ".lock")))
    lock.setStaleLockTime(0)  # only the end of its process frees it
    return lock


class Recovery:
    """Each window has files of its own, and a lock that tells the other windows that it is alive."""

    def __init__(self, folder: Path) -> None:
        name = f"unsaved-{secrets.token_hex(4)}"
        self._folder, self._copies = folder, [folder / f"{name}.{number}.toml" for number in range(2)]
        self._lock = _lock_for(self._copies[0])

    def keep(self, scenarios: Sequence[Scenario]) -> None:
        """One, two or none. Where the folder cannot be written, nothing breaks."""
        with suppress(OSError, ValueError):
            if scenarios and not self._lock.isLocked():
                self._folder.mkdir(parents=True, exist_ok=True)
                self._lock.tryLock(0)
            for scenario, copy in zip(scenarios, self._copies, strict=False):
                save_scenario(scenario, copy)
            for copy in self._copies[len(scenarios) :]:
                copy.unlink(missing_ok=True)

    def release(self) -> None:
        """Leave the copies, if there are any, to the next start."""
        self._lock.unlock()

    def abandoned(self) -> tuple[Path, Scenario] | None:
        """A copy whose window has gone."""
        for copy in sorted(self._folder.glob("unsaved-*.toml")):
            lock = _lock_for(copy)
            if copy not in self._copies and lock.tryLock(0):
                lock.unlock()
                with suppress(ValueError):
                    return copy, load_scenario(copy)
        return None
