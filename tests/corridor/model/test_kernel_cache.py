"""The cache of kernels never gives a stale or damaged one, and never stops the program."""

import importlib
import sys

import pytest

KERNEL = """
import cached_other
from cached_other import CUT, scaled
from corridor.model.jit import kernel

@kernel
def total(x):
    return scaled(x) + CUT + cached_other.TABLE[1500]
"""
OTHER = """
import numpy as np
from corridor.model.jit import inner

CUT = 2
FACTOR = 10
TABLE = np.zeros(3000, np.int64)
TABLE[1500] = 100

@inner
def scaled(x):
    return FACTOR * x
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Imports the kernel anew, as a new process would. Returns its result, and whether it was cached."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "cached_kernel.py").write_text(KERNEL)

    def run(other=OTHER):
        (tmp_path / "cached_other.py").write_text(other)
        importlib.invalidate_caches()
        try:
            total = importlib.import_module("cached_kernel").total
            return total(1), bool(total.stats.cache_hits)
        finally:
            del sys.modules["cached_kernel"], sys.modules["cached_other"]

    return run


def test_a_change_in_another_file_compiles_anew(start):
    assert [start(), start()] == [(112, False), (112, True)]
    assert start(OTHER.replace("CUT = 2", "CUT = 3")) == (113, False)
    assert start(OTHER.replace("FACTOR = 10", "FACTOR = 20")) == (122, False)
    assert start(OTHER.replace("= 100", "= 200")) == (212, False)
    assert start(OTHER.replace("FACTOR * x", "FACTOR - x")) == (111, False)
    assert start(OTHER + "UNUSED = 1") == (112, True)


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_file_is_replaced(start, tmp_path, suffix):
    start()
    (file,) = tmp_path.rglob(f"*.{suffix}")
    whole = file.read_bytes()
    half = len(whole) // 2
    for damaged in (b"", whole[:half], whole[:half] + bytes(200) + whole[half + 200 :]):
        file.write_bytes(damaged)
        assert [start(), start()] == [(112, False), (112, True)]


def test_an_index_that_points_at_other_code_is_not_believed(start, tmp_path):
    changed = OTHER.replace("CUT = 2", "CUT = 3")
    start()
    start(changed)
    first, second = sorted(tmp_path.rglob("*.nbc"))
    second.write_bytes(first.read_bytes())
    assert start(changed) == (113, False)


def test_a_full_disk_only_costs_time(start, monkeypatch):
    def refuse(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("numba.core.caching.IndexDataCacheFile._open_for_write", refuse)
    assert [start(), start()] == [(112, False), (112, False)]
