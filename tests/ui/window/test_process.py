import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

# The real command, which presses Ctrl+Q or reports that it is up when `when` happens.
DRIVER = """
import os, pathlib
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from ui.cli import main
from ui.window import application
from ui.window.state import memory

# The file of `own_settings`, also where the system ignores that variable.
memory.memory_file = lambda: pathlib.Path(os.environ["XDG_CONFIG_HOME"], "corridor", "window.json")

def open_window(*arguments, real=application.open_window):
    window = real(*arguments)
    def act():
        {act}
    window.{when}.connect(act)
    return window

application.open_window = open_window
main()
"""
QUIT = "QTest.keyClick(window, Qt.Key.Key_Q, Qt.KeyboardModifier.ControlModifier)"
ROOT = Path(__file__).parents[3]


def start(when, act, *arguments, **environment):
    line = [sys.executable, "-c", DRIVER.format(when=when, act=act), *arguments]
    return subprocess.Popen(line, cwd=ROOT, env=os.environ | environment, stdout=subprocess.PIPE, text=True)


def test_ctrl_q_ends_it_during_a_large_sweep(own_settings):
    with start("workspace.analysis.points_changed", QUIT, "--length", "5000", "--seed", "5") as started:
        assert started.wait(120) == 0
    assert "seed = 5" in own_settings.read_text()


def test_ctrl_q_ends_it_while_it_announces_the_first_compile(tmp_path):
    act = f"'Compiling' in window.parts.floor.message and {QUIT}"
    with start("workspace.clock.waiting", act, NUMBA_CACHE_DIR=str(tmp_path)) as started:
        assert started.wait(120) == 0


@pytest.mark.skipif(os.name != "posix", reason="signals")
def test_ctrl_c_in_the_terminal_closes_the_window():
    with start("workspace.runs.arrived", "print('up', flush=True)") as started:
        started.stdout.readline()
        started.send_signal(signal.SIGINT)
        assert started.wait(60) == 130


def test_a_short_random_walk():
    walk = subprocess.run(
        [sys.executable, Path(__file__).with_name("random_walk.py"), "1", "300"],
        capture_output=True,
        text=True,
    )
    assert walk.returncode == 0, walk.stdout + walk.stderr
