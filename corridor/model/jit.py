"""How kernels are compiled: serial, without the GIL, and cached where a folder allows it."""

import hashlib
import inspect
import pickle
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import event
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.dispatcher import Dispatcher
from numba.core.runtime import rtsys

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


class KernelCache(FunctionCache):
    """The cache of one kernel. Its key covers all that is compiled in; numba's covers one file.

    A kernel that is stale, damaged or cannot be saved is compiled anew.
    """

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        # An edit empties the index. In a bundle numba would go by the program's time, and there are two.
        stamp = zlib.crc32(Path(inspect.getfile(function)).read_bytes())
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def _index_key(self, signature: Any, codegen: Any) -> tuple:
        ingredients = repr(list(_ingredients(self._py_func, set())))
        return *super()._index_key(signature, codegen), hashlib.sha256(ingredients.encode()).hexdigest()

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba would first import its whole compiler, a tenth of a launch. Cached code needs only this.
        rtsys.initialize(context)
        return self._load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # the disk is full, or the folder is read-only
            super().save_overload(signature, compiled)


class _CheckedFiles(IndexDataCacheFile):
    """A kernel's index (.nbi) and its code (.nbc). Any that is not as it was saved counts as absent."""

    def save(self, key: tuple, code: Any) -> None:
        # zlib adds a checksum. The key shows if the index has come to point at another kernel's code.
        super().save(key, zlib.compress(self._dump((key, code)), 1))

    def load(self, key: tuple) -> Any:
        with suppress(Exception):  # a damaged pickle can raise anything
            saved_key, code = pickle.loads(zlib.decompress(super().load(key)))
            if saved_key == key:
                return code
        return None

    def _load_index(self) -> dict:
        with suppress(Exception):
            return super()._load_index()
        return {}


def cache_folder() -> Path | None:
    """Where numba keeps this package's kernels; None if no folder can be written."""
    try:
        return Path(FunctionCache(cache_folder).cache_path)
    except RuntimeError:
        return None


def _ingredients(value: Any, seen: set[FunctionType]) -> Iterator[Any]:
    """What numba compiles in for `value`: the code of functions, and the constants that they name."""
    if isinstance(value, Dispatcher):
        yield sorted(value.targetoptions.items())
        yield from _ingredients(value.py_func, seen)
    elif isinstance(value, FunctionType):
        yield value.__qualname__
        if value not in seen:
            seen.add(value)
            for part in (value.__code__, value.__defaults__, *_named_by(value)):
                yield from _ingredients(part, seen)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names
        yield from _ingredients(value.co_consts, seen)
    elif isinstance(value, tuple):
        yield getattr(value, "_fields", len(value))
        for item in value:
            yield from _ingredients(item, seen)
    elif inspect.isclass(value):
        yield value.__name__, getattr(value, "_fields", None), getattr(value, "_field_defaults", None)
    elif isinstance(value, np.ndarray):  # whose repr leaves much out
        yield repr(value.dtype), value.shape, value.tobytes()
    elif not callable(value):
        yield repr(value)


def _named_by(function: FunctionType) -> Iterator[Any]:
    """The values outside a function that its code names, also as attributes of modules."""
    names = sorted(_names(function.__code__))
    modules = [sys.modules[function.__module__]]
    for module in modules:  # the list grows as the code names more of them
        for value in (vars(module)[name] for name in names if name in vars(module)):
            if not isinstance(value, ModuleType):
                yield value
            elif value not in modules and not value.__name__.startswith(("numpy", "numba")):
                modules.append(value)
    yield from (cell.cell_contents for cell in function.__closure__ or ())


def _names(code: CodeType) -> set[str]:
    """The global names and attributes in this code, and in the functions and comprehensions within it."""
    nested = [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    return set(code.co_names).union(*map(_names, nested))
