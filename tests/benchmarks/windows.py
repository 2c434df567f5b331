"""One measurement of a window, in a process of its own: python windows.py WHAT. Prints JSON.

A frame's cost is all the wall time that the window's thread spends on events, per frame painted.
A stall is the longest gap between the beats of a 1 ms timer.
"""

import json
import math
import os
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication

now = time.perf_counter


def finish(**figures):
    print(json.dumps(figures), flush=True)
    os._exit(0)


def run_until(condition):
    loop, timer = QEventLoop(), QTimer(interval=10)
    timer.timeout.connect(lambda: condition() and loop.quit())
    timer.start()
    loop.exec()
    timer.stop()


def run_for(seconds):
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


class Paints(QObject):
    def __init__(self, widget):
        super().__init__()
        self.count = 0
        widget.installEventFilter(self)

    def eventFilter(self, _, event):
        self.count += event.type() == QEvent.Type.Paint
        return False


def frame_cost(widget, seconds=4):
    used = time.thread_time()
    busy, paints, end = 0.0, Paints(widget), now() + seconds
    while (start := now()) < end:
        QApplication.processEvents()
        if (spent := now() - start) > 5e-5:  # anything shorter found no event
            busy += spent
        time.sleep(0.0005)
    cpu = (time.thread_time() - used) / paints.count
    return {"seconds": busy / paints.count, "cpu_seconds": cpu, "fps": paints.count / seconds}


def longest_stall(wait):
    beats, timer = [], QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: beats.append(now()))
    timer.start()
    wait()
    timer.stop()
    return max(b - a for a, b in pairwise(beats))


def bare(launch):
    import numpy as np
    import pyqtgraph as pg

    _application = QApplication([])
    window, image, random = (
        pg.GraphicsLayoutWidget(size=(1280, 720)),
        pg.ImageItem(),
        np.random.default_rng(1),
    )
    window.addPlot(0, 0).addItem(image)
    curve, x = window.addPlot(1, 0).plot(), np.linspace(0, 1, 200)

    def draw():
        image.setImage(random.integers(0, 255, (100, 10), np.uint8), levels=(0, 255))
        curve.setData(x, x * (1 - x) + 0.01 * np.sin(9 * x + now()) * x * (1 - x))

    timer = QTimer(interval=16, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(draw)
    timer.start()
    draw()
    paints = Paints(window.viewport())
    window.show()
    run_until(lambda: paints.count > 1)
    if launch:
        finish(cpu_seconds=time.process_time())
    run_for(1)
    finish(**frame_cost(window.viewport()))


def ours(launch=False, with_people=None, **settings):
    from corridor import Scenario
    from ui.cli.launch import start_window

    window = start_window(Scenario(seed=1, **settings))
    window.resize(1280, 720)
    if with_people:
        run_until(lambda: window.workspace.runs.moments)
        with_people(window)
    run_until(
        lambda: window.workspace.clock.position > 0 and window.workspace.runs.moments[-1].frame.step > 0
    )
    if launch:
        window.parts.floor.repaint()
        finish(cpu_seconds=time.process_time())
    return window


def frame(rate, **settings):
    from ui.window.state import analysis

    analysis.TOLERANCE, analysis.SECOND = 1e-9, 1e12  # so that the sweep outlasts the measurement
    window = ours(**settings)
    window.workspace.clock.set_rate(rate)
    run_for(0.7)
    cost = frame_cost(window.parts.floor)
    finish(**cost, sweeping=window.workspace.analysis.sweeping)


def drag():
    window = ours()
    run_for(1.5)
    slider, timer = window.parts.settings.form.controls["p"].slider, QTimer(interval=16)
    timer.timeout.connect(lambda: slider.setValue(round(55 + 45 * math.cos(2 * now()))))
    timer.start()
    finish(seconds=longest_stall(lambda: run_for(4)))


def export():
    window = ours()
    run_for(1.5)
    window.parts.exports.animation()
    dialog = window.parts.exports.dialog
    run_for(1)
    with tempfile.TemporaryDirectory() as folder:
        dialog.path.setText(str(Path(folder) / "clip.mp4"))
        QTimer.singleShot(20, dialog.export)
        stall = longest_stall(lambda: run_until(lambda: dialog.message.text().startswith("Exported")))
    finish(seconds=stall)


def settle():
    window = ours()
    run_for(1.5)
    start = now()
    window.workspace.document.change(p=0.9)
    run_until(lambda: len(window.workspace.analysis.points) == 39)
    complete = now() - start
    window.menus.actions["play"].trigger()
    run_until(lambda: not window.workspace.analysis.sweeping)
    run_for(1)
    used = time.process_time()
    run_for(3)
    finish(seconds=complete, idle_share=(time.process_time() - used) / 3)


def fill_cache():
    ours()
    from ui.window.background.compile_ahead import cache_stamp

    run_until(cache_stamp().exists)
    finish()


def first_start():
    """For an empty NUMBA_CACHE_DIR: the seconds from the start of this process to people, and to movement."""
    waits = {}

    def note(name, window):
        window.parts.floor.repaint()
        waits[name] = time.time() - float(os.environ["STARTED"])

    note("moving", ours(with_people=lambda window: note("shown", window)))
    finish(**waits)


def compiling():
    """For an empty NUMBA_CACHE_DIR: the wait until all is compiled, and then for each other kind of run."""
    start, waits = now(), {}
    window = ours()
    from corridor.presets import load_preset
    from ui.window.background.compile_ahead import cache_stamp

    workspace, stamp = window.workspace, cache_stamp()
    run_for(1)
    waits["stall"] = longest_stall(lambda: run_until(stamp.exists))
    waits["all_compiled"] = now() - start
    for name, change in {
        "tab": lambda: workspace.view.choose(tab="step"),
        "wall": lambda: workspace.document.change(walls=[(40, 2, 2, 3)]),
        "walking": lambda: workspace.document.begin(load_preset("hall")),
    }.items():
        start = now()
        change()
        workspace.clock.restart()
        run_until(lambda: not workspace.runs.worker.busy)
        run_until(lambda: workspace.runs.current and workspace.runs.current.frame.step > 0)
        waits[name] = now() - start
    finish(**waits)


if __name__ == "__main__":
    {
        "bare-launch": lambda: bare(True),
        "bare-frame": lambda: bare(False),
        "launch": lambda: ours(True),
        "frame": lambda: frame(5),
        "frame-million": lambda: frame(60, width=200, length=10_000, density=0.5),
        "drag": drag,
        "export": export,
        "settle": settle,
        "fill-cache": fill_cache,
        "first-start": first_start,
        "compiling": compiling,
    }[sys.argv[1]]()
