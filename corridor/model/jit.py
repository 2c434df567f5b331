"""How kernels are compiled: serial, without the GIL, and cached where a folder allows it."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core import event

# numba's cache misses edits to callees in other files. Kernels share only draws.py, so its
# checksum goes into the name that each kernel is cached under.
_DRAWS = f"{zlib.crc32(Path(__file__).with_name('draws.py').read_bytes()):08x}"


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls. Threads may run it side by side."""
    function.__qualname__ += f"_{_DRAWS}"
    try:
        return numba.njit(function, nogil=True, cache=True, error_model="numpy")
    except RuntimeError:  # no writable folder: compile anew in each process
        return numba.njit(function, nogil=True, error_model="numpy")


def inner(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that only kernels call. It may not allocate, so it counts no references."""
    return numba.njit(function, error_model="numpy", no_cpython_wrapper=True, _nrt=False)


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
