"""Fills the cache of kernels from a child process: in this one the compiler would hold up the window."""

import sys
import zlib
from contextlib import suppress
from functools import partial
from pathlib import Path

import numba
from numba.core.registry import cpu_target

from corridor.child import Child
from corridor.errors import InputError, Progress
from corridor.model.kernel_cache import cache_folder

_ROOT = Path(__file__).parents[3]


def cache_stamp() -> Path | None:
    """The file that says that every kernel is in the cache; None if no cache can be written.

    Its name changes with whatever may make numba compile anew: any source, the versions and the processor.
    """
    folder = cache_folder()
    if folder is None:
        return None
    sources = [source for package in ("corridor", "ui") for source in (_ROOT / package).rglob("*.py")]
    changed = [source.stat().st_mtime for source in sorted(sources)]
    processor = cpu_target.target_context.codegen().magic_tuple()
    state = repr((changed, sys.version, numba.__version__, processor))
    return folder / f"compiled-{zlib.crc32(state.encode()):08x}"


def compile_ahead() -> Child | None:
    """Start the child, unless the cache is full already or cannot be written."""
    stamp = cache_stamp()
    if stamp and not stamp.exists():
        with suppress(InputError):  # each kernel is then compiled when it is needed
            return Child(partial(_compile_all, stamp), low_priority=True)
    return None


def _compile_all(stamp: Path, _: Progress) -> None:
    """Use every kernel, and then replace the older stamps with this one."""
    from ui.window.background.kernel_uses import KERNEL_USES

    for use in KERNEL_USES.values():
        use()
    for older in stamp.parent.glob("compiled-*"):
        older.unlink()
    stamp.touch()
