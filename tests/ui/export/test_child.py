"""Exports in a process of their own, as the window starts them."""

import time

import pytest

from corridor import Scenario, load_scenario
from corridor.files.atomic import atomic_file
from ui.window.background.export_process import ExportProgress

LONG = {"timeout": 120_000}


def endless_export(path, progress):
    with atomic_file(path) as draft, draft.open("w"):
        for done in range(10_000):
            progress(done, 10_000)
            time.sleep(0.02)


@pytest.fixture
def export(qtbot):
    widget = ExportProgress()
    qtbot.addWidget(widget)
    yield widget
    widget.abort()


def test_an_export_loads_its_libraries_while_it_waits_for_a_cancel(qtbot, export, tmp_path):
    scenario = Scenario(seed=1)
    with qtbot.waitSignal(export.finished, **LONG) as finished:
        export.start("ui.export.tables", "save_series", str(tmp_path / "a.csv"), scenario, 0, 3, False)
    assert finished.args == [f"Exported {tmp_path / 'a.csv'}.", False]
    assert load_scenario(tmp_path / "a.csv.toml") == scenario


@pytest.mark.parametrize("how", ["cancel", "abort"])
def test_a_stopped_export_leaves_no_draft(qtbot, export, tmp_path, how):
    export.start("tests.ui.export.test_child", "endless_export", str(tmp_path / "a.mp4"))
    qtbot.waitUntil(lambda: export.bar.maximum() > 0 or not export.running)
    assert list(tmp_path.iterdir())
    with qtbot.waitSignal(export.finished, **LONG) as finished:
        getattr(export, how)()
    assert "cancelled" in finished.args[0] and not list(tmp_path.iterdir())
