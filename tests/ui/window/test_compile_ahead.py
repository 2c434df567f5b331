import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from corridor.model import jit
from ui.window.background import compile_ahead as ahead

ROOT = Path(__file__).parents[3]
# In a fresh process, where only the rehearsal has used a kernel.
COUNT_VERSIONS = """
import importlib, json, sys
from corridor.measure.snapshot import telling_frames
from corridor.presets import load_preset, preset_names
from ui.window.background.rehearsal import REHEARSALS

def versions():
    names = [kernel.split(":") for kernel in sys.argv[1:]]
    return [len(getattr(importlib.import_module(module), name).signatures) for module, name in names]

for rehearse in REHEARSALS.values():
    rehearse()
rehearsed = versions()
for name in preset_names():
    telling_frames(load_preset(name))
print(json.dumps([rehearsed, versions()]))
"""


def kernels():
    return [
        f"{'.'.join(source.relative_to(ROOT).with_suffix('').parts)}:{name}"
        for package in ("corridor", "ui")
        for source in (ROOT / package).rglob("*.py")
        for name in re.findall(r"^@kernel\ndef (\w+)", source.read_text(encoding="utf-8"), re.MULTILINE)
    ]


def test_every_kernel_is_rehearsed_with_the_types_that_runs_use():
    names = kernels()
    assert "corridor.model.walk.step:advance" in names
    line = [sys.executable, "-c", COUNT_VERSIONS, *names]
    rehearsed, used = json.loads(subprocess.run(line, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout)
    assert [name for name, count in zip(names, rehearsed, strict=True) if not count] == []
    assert used == rehearsed


@pytest.fixture
def stamp(tmp_path, monkeypatch):
    monkeypatch.setattr(ahead, "cache_stamp", lambda: tmp_path / "stamp")
    return tmp_path / "stamp"


def test_a_full_cache_starts_no_process(stamp):
    stamp.touch()
    assert ahead.compile_ahead() is None


def test_the_process_ends_when_nobody_listens(stamp):
    with ahead.compile_ahead() as compiler:
        compiler.stdout.close()
        assert compiler.wait(120) != 0


def test_a_cache_that_cannot_be_written_starts_no_process(monkeypatch):
    def refuse(_):
        raise OSError("read-only")

    monkeypatch.setattr("numba.core.caching._CacheLocator.ensure_cache_path", refuse)
    assert jit.cache_stamp() is None
    assert ahead.compile_ahead() is None


def test_the_stamp_is_another_for_another_compiler(monkeypatch):
    first = jit.cache_stamp()
    assert jit.cache_stamp() == first
    monkeypatch.setattr("numba.__version__", "99")
    assert jit.cache_stamp() != first
