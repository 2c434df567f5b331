"""Fills the cache of kernels from child processes: in this one the compiler would hold up the window.

One child compiles the step of the scenario that the window opens on. When it is done, another of low
priority compiles all the rest.
"""

import gc
import sys
import zlib
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path

import numba
from numba.core.registry import cpu_target

from corridor.child import Child
from corridor.errors import InputError, Progress
from corridor.model.jit import cache_folder
from corridor.scenario import Scenario

_ROOT = Path(__file__).parents[3]
_first_step: list[Future] = []  # the outcome of the first child, if there is one


def cache_stamp() -> Path | None:
    """The file that says that every kernel is in the cache; None if no cache can be written.

    Its name changes with whatever may make numba compile anew: any source, the versions and the processor.
    """
    folder = cache_folder()
    if folder is None:
        return None
    sources = [source for package in ("corridor", "ui") for source in (_ROOT / package).rglob("*.py")]
    changed = sorted(source.stat().st_mtime for source in sources)
    processor = cpu_target.target_context.codegen().magic_tuple()
    state = repr((changed, sys.version, numba.__version__, processor))
    return folder / f"compiled-{zlib.crc32(state.encode()):08x}"


def compile_ahead(scenario: Scenario | None = None) -> None:
    """Start compiling, unless the cache is full already or cannot be written."""
    stamp = cache_stamp()
    if stamp is None or stamp.exists():
        return

    def start_the_rest(_: Future) -> None:
        with suppress(InputError):
            Child(partial(_compile_all, stamp), low_priority=True)

    with suppress(InputError):  # without a child, each kernel is compiled when it is needed
        _first_step.append(Child(partial(_compile_step, scenario or Scenario())).outcome)
        _first_step[-1].add_done_callback(start_the_rest)
    _skip_blas_probe()


def is_compiling_first_step() -> bool:
    return not all(outcome.done() for outcome in _first_step)


def wait_for_first_step() -> None:
    """Wait for the first child, rather than compile the same kernel again and stall the window."""
    wait(_first_step)


def _skip_blas_probe() -> None:
    """Keep the compiler from importing scipy.linalg, which is slow, to look for BLAS. No kernel needs it."""
    blas = "scipy.linalg.cython_blas"
    if blas not in sys.modules:
        sys.modules[blas] = None  # type: ignore[assignment]
        with suppress(ImportError):
            import_module("numba.np.arraymath")
        del sys.modules[blas]


def _compile_step(scenario: Scenario, _: Progress) -> None:
    gc.disable()  # this child ends soon, and the collector would slow the compiler
    _skip_blas_probe()
    from corridor.model.simulation import make_engine

    make_engine(scenario).advance(1)


def _compile_all(stamp: Path, _: Progress) -> None:
    """Use every kernel, and then replace the older stamps with this one."""
    from ui.window.background.kernel_uses import use_every_kernel

    use_every_kernel()
    for older in stamp.parent.glob("compiled-*"):
        older.unlink()
    stamp.touch()
