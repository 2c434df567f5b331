import json
import os
import re
import subprocess
import sys
from concurrent.futures import Future
from pathlib import Path
from types import SimpleNamespace

import pytest

from ui.window.background import compile_ahead as ahead

ROOT = Path(__file__).parents[3]
# In a fresh process, where only `use_every_kernel` has used a kernel.
COUNT_VERSIONS = """
import importlib, json, sys
from corridor.measure.single import telling_frames
from corridor.presets import load_preset, preset_names
from ui.window.background.kernel_uses import use_every_kernel

def versions():
    names = [kernel.split(":") for kernel in sys.argv[1:]]
    return [len(getattr(importlib.import_module(module), name).signatures) for module, name in names]

use_every_kernel()
compiled = versions()
for name in preset_names():
    telling_frames(load_preset(name))
print(json.dumps([compiled, versions()]))
"""


def kernels():
    return [
        f"{'.'.join(source.relative_to(ROOT).with_suffix('').parts)}:{name}"
        for package in ("corridor", "ui")
        for source in (ROOT / package).rglob("*.py")
        for name in re.findall(r"^@kernel\ndef (\w+)", source.read_text(encoding="utf-8"), re.MULTILINE)
    ]


def test_every_kernel_is_compiled_ahead_with_the_types_that_runs_use():
    names = kernels()
    assert "corridor.model.walk.step:advance" in names
    line = [sys.executable, "-c", COUNT_VERSIONS, *names]
    compiled, used = json.loads(subprocess.run(line, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout)
    assert [name for name, count in zip(names, compiled, strict=True) if not count] == []
    assert used == compiled


@pytest.fixture
def children(monkeypatch):
    """The outcome and priority of each child that would have been started."""
    started = []

    def start(work, low_priority=False):
        started.append(SimpleNamespace(work=work, low_priority=low_priority, outcome=Future()))
        return started[-1]

    monkeypatch.setattr(ahead, "Child", start)
    monkeypatch.setattr(ahead, "_first_step", [])
    monkeypatch.setattr(ahead, "_skip_blas_probe", lambda: None)
    return started


def test_the_rest_follows_the_first_step_even_if_that_fails_and_is_compiled_once(
    tmp_path, monkeypatch, children
):
    monkeypatch.setattr(ahead, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr("ui.window.background.kernel_uses.use_every_kernel", lambda: None)
    (tmp_path / "compiled-older").touch()
    ahead.compile_ahead()
    assert len(children) == 1 and ahead.is_compiling_first_step()
    children[0].outcome.set_exception(MemoryError())
    assert children[1].low_priority and not ahead.is_compiling_first_step()
    children[1].work(None)
    assert list(tmp_path.iterdir()) == [ahead.cache_stamp()]
    ahead.compile_ahead()
    assert len(children) == 2


def test_a_cache_that_cannot_be_written_starts_no_process(monkeypatch, children):
    def refuse(_):
        raise OSError("read-only")

    monkeypatch.setattr("numba.core.caching._CacheLocator.ensure_cache_path", refuse)
    ahead.compile_ahead()
    assert not children


def test_the_stamp_is_another_for_another_compiler(monkeypatch):
    first = ahead.cache_stamp()
    assert ahead.cache_stamp() == first
    monkeypatch.setattr("numba.__version__", "99")
    assert ahead.cache_stamp() != first


@pytest.mark.parametrize("source", ["ui/views/floor/raster.py", "corridor/scenario/parts.py"])
def test_the_stamp_is_another_after_any_edit(tmp_path, monkeypatch, source):
    monkeypatch.setattr(ahead, "_ROOT", tmp_path)
    (tmp_path / source).parent.mkdir(parents=True)
    (tmp_path / source).touch()
    first = ahead.cache_stamp()
    os.utime(tmp_path / source, (1, 1))
    assert ahead.cache_stamp() != first
