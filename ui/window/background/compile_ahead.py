"""Fills the cache of kernels from another process: in this one the compiler would hold up the window."""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import ui
from corridor.model.jit import cache_stamp

# Finds the same code as the window, whether installed or run from a checkout.
_START = "import sys; sys.path.insert(0, sys.argv[1]); import ui.window.background.rehearsal as r; r.main()"
if sys.platform == "win32":
    _UNOBTRUSIVE = subprocess.CREATE_NO_WINDOW | subprocess.BELOW_NORMAL_PRIORITY_CLASS
else:
    _UNOBTRUSIVE = 0


def compile_ahead() -> subprocess.Popen | None:
    """The process, unless the cache is full already or cannot be written."""
    stamp = cache_stamp()
    if stamp and not stamp.exists():
        with suppress(OSError):  # each kernel is then compiled when it is needed
            return subprocess.Popen(
                [sys.executable, "-P", "-c", _START, str(Path(ui.__file__).parents[1])],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                creationflags=_UNOBTRUSIVE,
            )
    return None
