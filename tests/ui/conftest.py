import functools
import gc
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def own_settings(tmp_path_factory, monkeypatch):
    """No test reads or writes the user's stored window."""
    folder = tmp_path_factory.mktemp("settings")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(folder))
    monkeypatch.setattr("ui.window.state.memory.memory_file", lambda: folder / "corridor" / "window.json")
    return folder / "corridor" / "window.json"


@pytest.fixture
def process():
    """Starts `python main.py` with no display, as a user would."""
    started = []

    def start(*arguments, environment=(), **options):
        hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
        env = {name: value for name, value in os.environ.items() if name not in hidden} | dict(environment)
        line = [sys.executable, ROOT / "main.py", *map(str, arguments)]
        started.append(
            subprocess.Popen(
                line, env=env, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
            )
        )
        return started[-1]

    yield start
    for each in started:
        with each:
            each.kill()


@pytest.fixture
def open_window(qtbot, monkeypatch):
    """Opens the real window, paused at step 0; and fails the test if closing it leaks a thread."""
    from corridor import Scenario
    from corridor.presets import load_preset
    from ui.window.main_window import MainWindow

    windows = []
    monkeypatch.setattr("ui.window.state.results.DEFAULT_RUNS", 20)  # to be quick

    def make(stored=False, preset=None, **settings):
        base = load_preset(preset) if preset else Scenario(seed=7, length=40)
        window = MainWindow(None if stored else base.replace(**settings))
        windows.append(window)
        window.resize(1280, 720)
        window.workspace.clock.playing = False
        window.show()
        window.activateWindow()
        qtbot.waitUntil(
            lambda: window.workspace.runs.current is not None and window.isActiveWindow(), timeout=120_000
        )
        return window

    gc.disable()  # as the program does
    yield make
    for window in windows:
        window.interrupt()
        window.deleteLater()
    qtbot.waitUntil(
        lambda: not any(t.name.startswith("corridor") for t in threading.enumerate()), timeout=60_000
    )
    gc.enable()


@pytest.fixture
def qtbot(qtbot):
    """A wait may include compiling a kernel, which takes more than the usual five seconds."""
    qtbot.waitUntil = functools.partial(qtbot.waitUntil, timeout=120_000)
    return qtbot
