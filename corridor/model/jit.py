"""How kernels are compiled: serial, without the GIL, and cached where a folder allows it."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core import event

from corridor.model.kernel_cache import KernelCache

_INNER = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_COMPILATIONS = event.RecordingListener()
event.register("numba:compile", _COMPILATIONS)

inner = numba.njit(_nrt=False, **_INNER)
"""Compiles a function that only kernels call. It may not allocate, so it counts no references."""
allocating = numba.njit(_nrt=True, **_INNER)
"""Like `inner`, for a function that makes arrays of its own."""
inlined = numba.njit(_nrt=False, forceinline=True, **_INNER)
"""Like `inner`, for short work on named records: a call would take longer to copy their fields."""


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls. Threads may run it side by side."""
    compiled = numba.njit(function, nogil=True, error_model="numpy")
    with suppress(RuntimeError):  # no writable folder: compile anew in each process
        compiled._cache = KernelCache(function)
    return compiled


def is_compiling() -> bool:
    """Whether any thread is compiling a kernel, rather than loading it from the cache."""
    return sum(1 if each.is_start else -1 for _, each in _COMPILATIONS.buffer) > 0
