"""Unfinished files, kept in hidden folders that can be cleared away at any moment.

A folder rather than a file, because a thread that is still at work cannot write into one that is gone.
"""

import itertools
import os
import shutil
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

changing_files = threading.RLock()
"""Held while drafts are made or put in place, so that the process never ends half way through that."""

_folders: set[Path] = set()
_REMOVAL_PATIENCE_S = 0.5
_MAX_DESCRIPTORS = 2048


def _prefix(process: int) -> str:
    return f".corridor-{process}-"


def _remove(folder: Path) -> None:
    """Delete a folder, after renaming it so that no thread adds to it. Retry while Windows holds it open."""
    aside = folder.with_name(f"{folder.name}-removed")
    deadline = time.monotonic() + _REMOVAL_PATIENCE_S
    while (folder.exists() or aside.exists()) and time.monotonic() < deadline:
        with suppress(OSError):
            folder.rename(aside)
        shutil.rmtree(aside, ignore_errors=True)
    shutil.rmtree(folder, ignore_errors=True)


def _make_folder(parent: Path) -> Path:
    """Make a new hidden folder. `tempfile` would try for ever where Windows denies access."""
    names = (parent / f"{_prefix(os.getpid())}{number}" for number in itertools.count())
    folder = next(name for name in names if name not in _folders and not name.exists())
    folder.mkdir()
    return folder


@contextmanager
def draft_folder(parent: Path) -> Iterator[Path]:
    """An empty folder in `parent`, which is removed afterwards with whatever is left in it."""
    with changing_files:
        folder = _make_folder(parent)
        _folders.add(folder)
    try:
        yield folder
    finally:
        with changing_files:
            _remove(folder)
            _folders.remove(folder)


def abandon_drafts() -> None:
    """Remove every draft, because the process is about to end. No file can be finished after this."""
    changing_files.acquire()
    if _folders and os.name == "nt":
        os.closerange(3, _MAX_DESCRIPTORS)  # Windows deletes no file that is open
    for folder in _folders:
        _remove(folder)


def remove_drafts_of(process: int, parent: Path) -> None:
    """Clear up after a process that was killed, or crashed."""
    for folder in parent.glob(f"{_prefix(process)}*"):
        _remove(folder)
