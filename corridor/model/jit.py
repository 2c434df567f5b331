"""How kernels are compiled: serial, without the GIL, and cached where a folder allows it."""

import inspect
import sys
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import event
from numba.core.registry import cpu_target

_MODEL = Path(__file__).parent
_DRAWS = _MODEL / "draws.py"
_INNER = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}


@cache
def _checksum(folder: Path) -> str:
    """Of all the code that a kernel in this folder may call: the folder's own, and draws.py."""
    sources = [*sorted(folder.glob("*.py")), _DRAWS]
    return f"{zlib.crc32(b''.join(source.read_bytes() for source in sources)):08x}"


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls. Threads may run it side by side."""
    # numba's cache misses edits to callees in other files, so their checksum goes into the cached name.
    function.__qualname__ += f"_{_checksum(Path(inspect.getfile(function)).parent)}"
    try:
        return numba.njit(function, nogil=True, cache=True, error_model="numpy")
    except RuntimeError:  # no writable folder: compile anew in each process
        return numba.njit(function, nogil=True, error_model="numpy")


def inner(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that only kernels call. It may not allocate, so it counts no references."""
    return numba.njit(function, **_INNER)


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """Like `inner`, for short work on named records: a call would take longer to copy their fields."""
    return numba.njit(function, forceinline=True, **_INNER)


def cache_stamp() -> Path | None:
    """The file that says that every kernel is in the cache; None if no cache can be written.

    Its name changes with whatever makes numba compile anew: the sources, the versions and the processor.
    """
    try:
        folder = numba.njit(cache_stamp, cache=True).stats.cache_path
    except RuntimeError:
        return None
    sources = [(source.name, source.stat().st_mtime) for source in sorted(_MODEL.rglob("*.py"))]
    processor = cpu_target.target_context.codegen().magic_tuple()
    state = repr((sources, sys.version, numba.__version__, processor))
    return Path(folder, f"compiled-{zlib.crc32(state.encode()):08x}")


class _Compilations(event.Listener):
    under_way = 0

    def on_start(self, _: event.Event) -> None:
        self.under_way += 1

    def on_end(self, _: event.Event) -> None:
        self.under_way -= 1


_compilations = _Compilations()
event.register("numba:compile", _compilations)


def is_compiling() -> bool:
    """Whether a kernel is being compiled, rather than loaded from the cache."""
    return _compilations.under_way > 0
