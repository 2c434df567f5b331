"""How kernels are compiled: serial, without the GIL, and cached where a folder allows it."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core import event

from corridor.model.kernel_cache import KernelCache

_INNER = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls. Threads may run it side by side."""
    compiled = numba.njit(function, nogil=True, error_model="numpy")
    with suppress(RuntimeError):  # no writable folder: compile anew in each process
        compiled._cache = KernelCache(function)
    return compiled


def inner(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that only kernels call. It may not allocate, so it counts no references."""
    return numba.njit(function, **_INNER)


def allocating(function: Callable[..., Any]) -> Callable[..., Any]:
    """Like `inner`, for a function that makes arrays of its own."""
    return numba.njit(function, **_INNER | {"_nrt": True})


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """Like `inner`, for short work on named records: a call would take longer to copy their fields."""
    return numba.njit(function, forceinline=True, **_INNER)


class _Compilations(event.Listener):
    """Counts the compilations that are under way, in all threads."""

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
