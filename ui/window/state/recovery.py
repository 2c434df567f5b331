"""Copies of unsaved work on disk, which outlive a crash."""

import itertools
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


def _is_abandoned(copy: Path) -> bool:
    """Whether the window that wrote a copy has gone.

    The system says so, by letting its lock be removed. The lock's text may be empty or name another host.
    """
    lock = _lock_for(copy)
    if lock.tryLock(0):
        lock.unlock()
        return True
    return lock.removeStaleLockFile()


def _discard_mark(copy: Path) -> Path:
    return copy.with_suffix(".discarded")


def discard(copy: Path) -> None:
    """Remove a copy. If another program holds it open, mark it, so that a later start removes it."""
    with suppress(OSError):
        try:
            copy.unlink(missing_ok=True)
            _discard_mark(copy).unlink(missing_ok=True)
        except PermissionError:
            _discard_mark(copy).touch()


class Recovery:
    """One window's copies, and the lock that tells other windows that it is alive.

    A copy is never written over, which Windows may forbid: each gets a new name.
    """

    def __init__(self, folder: Path) -> None:
        self._folder, self._name = folder, f"unsaved-{secrets.token_hex(4)}"
        self._numbers = itertools.count()
        self._copies: dict[Scenario, Path] = {}
        self._lock = _lock_for(folder / self._name)

    def keep(self, scenarios: Sequence[Scenario]) -> bool:
        """Keep copies of just these scenarios. Return False, and keep the old ones, if writing fails."""
        try:
            for scenario in scenarios:
                if scenario not in self._copies:
                    self._copies[scenario] = self._write(scenario)
        except (OSError, ValueError):
            return False
        for outdated in self._copies.keys() - set(scenarios):
            discard(self._copies.pop(outdated))
        return True

    def release(self) -> None:
        """Leave the copies, if there are any, to the next start."""
        self._lock.unlock()

    def abandoned(self) -> tuple[Path, Scenario] | None:
        """A copy whose window has gone, and its scenario. Of one window's copies, the latest comes first."""
        for copy in sorted(self._folder.glob("unsaved-*.toml"), reverse=True):
            if _discard_mark(copy).exists():
                discard(copy)
            elif not copy.name.startswith(self._name) and _is_abandoned(copy):
                with suppress(ValueError):
                    return copy, load_scenario(copy)
        return None

    def _write(self, scenario: Scenario) -> Path:
        if not self._lock.isLocked():
            self._folder.mkdir(parents=True, exist_ok=True)
            self._lock.tryLock(0)
        copy = self._folder / f"{self._name}.{next(self._numbers):06}.toml"
        save_scenario(scenario, copy)
        return copy
