"""A seeded random walk through the real window: python random_walk.py SEED MOVES.

Exits with status 0 only if nothing raised, no work was lost, nothing is left behind, and memory is steady.
"""

import gc
import os
import random
import sys
import tempfile
import threading
import time
import traceback
import warnings
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).parents[3]))
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtCore import QEvent, QPoint, Qt, qInstallMessageHandler
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QSlider,
    QTabBar,
    QWidget,
)

import corridor
from corridor import Scenario
from corridor.presets import load_preset
from tests.ui.window.bookkeeper import Bookkeeper
from ui.export.tables import save_trajectories
from ui.window.application import open_window
from ui.window.state import memory

TEXTS = [
    "0",
    "1",
    "2",
    "3",
    "0.5",
    "0,25",
    "12",
    "40",
    "150",
    "-1",
    "nan",
    "",
    "<b>x",
    "=1",
    "1, 1, 4, 2",
    "99x61",
]
KEYS = [
    Qt.Key.Key_Left,
    Qt.Key.Key_Down,
    Qt.Key.Key_Return,
    Qt.Key.Key_Escape,
    Qt.Key.Key_Tab,
    Qt.Key.Key_Space,
]
LEFT = Qt.MouseButton.LeftButton


class Walk:
    def __init__(self, seed, folder):
        self.random, self.folder, self.errors, self.statuses = random.Random(seed), folder, [], []
        (folder / "table.csv").write_text("density,speed\n0.5,1.3\n1,1.1\n2,0.6\n3,0.3\n4,0.1\n")
        (folder / "bare.txt").write_text("0.5 1.2\n1 1\n")
        (folder / "plan.wkt").write_text(
            "POLYGON ((0 0, 9 0, 9 3, 4 3, 4 7, 0 7, 0 0), (1 1, 2 1, 2 2, 1 1))"
        )
        self.tidying = False
        corridor.save_scenario(load_preset("two-exits"), folder / "room.toml")
        save_trajectories(folder / "walk.txt", load_preset("two-streams"), 0, 60)
        memory.memory_file = lambda: folder / "window.json"
        QFileDialog.getSaveFileName = lambda _, __, name, *a, **k: (str(folder / Path(name).name), "")
        QFileDialog.getOpenFileNames = lambda *_: ([str(self.random.choice(sorted(folder.iterdir())))], "")
        QMessageBox.exec = self.reply
        self.window = open_window(Scenario(seed=seed), self.statuses.append)
        self.window.memory.folder = str(folder)
        self.books = Bookkeeper(self.window, folder)
        sys.excepthook = lambda *error: self.errors.append("".join(traceback.format_exception(*error)))
        warnings.simplefilter("error", RuntimeWarning)
        qInstallMessageHandler(lambda _, __, text: "This plugin" in text or self.errors.append(text))

    def reply(self, box=None):
        buttons = QMessageBox.StandardButton
        choices = [buttons.Yes, buttons.Save, buttons.Save, buttons.Discard, buttons.Discard]
        self.books.answers.append(buttons.Discard if self.tidying else self.random.choice(choices))
        return self.books.answers[-1]

    def draw(self):
        scenario = self.window.workspace.scenario
        wall = (self.random.randrange(scenario.length), self.random.randrange(scenario.width), 1, 1)
        self.window.workspace.document.change(walls=self.random.choice([(*scenario.walls, wall)] * 3 + [()]))

    def file_or_compare(self):
        names = ["pin", "pin", "swap", "unpin", "save", "save", "save as", "open", "undo", "redo", "tour"]
        self.window.menus.actions[self.random.choice(names)].trigger()

    def pretend_to_quit(self):
        if self.window.parts.files.may_discard():
            self.books.check(quitting=True)

    def some(self, kind):
        found = [w for w in self.window.findChildren(kind) if w.isVisible() and w.isEnabled()]
        return self.random.choice(found) if found else None

    def point(self, widget):
        return QPoint(
            self.random.randrange(1, widget.width() + 2), self.random.randrange(1, widget.height() + 2)
        )

    def drag(self, widget, start=None):
        points = [self.point(widget) for _ in range(self.random.choice([1, 4]))]
        points[0] = start or points[0]
        QTest.mousePress(widget, LEFT, pos=points[0])
        for point in points[1:]:
            QTest.mouseMove(widget, point)
            QApplication.processEvents()
        QTest.mouseRelease(widget, LEFT, pos=points[-1])

    def action(self):
        actions = [a for name, a in self.window.menus.actions.items() if name != "quit"]
        self.random.choice([*actions, *self.window.parts.main_plot.toggles.values()]).trigger()

    def click(self):
        if (button := self.some(QAbstractButton)) and not (hasattr(button, "menu") and button.menu()):
            button.click()

    def slide(self):
        if slider := self.some(QSlider):
            self.drag(slider)

    def edit(self):
        if edit := self.some(self.random.choice([QAbstractSpinBox, QAbstractSpinBox, QLineEdit])):
            edit.selectAll()
            QTest.keyClicks(edit, self.random.choice(TEXTS))
            QTest.keyClick(edit, Qt.Key.Key_Return)

    def choose(self):
        if choice := self.some(self.random.choice([QComboBox, QTabBar])):
            choice.setCurrentIndex(self.random.randrange(choice.count()))

    def touch_a_view(self):
        self.drag(
            self.random.choice([self.window.parts.floor] * 3 + [self.window.parts.main_plot.plot.chart])
        )

    def touch_a_wall(self):
        """Walls and doors are too thin to be hit by chance."""
        if picture := self.window.parts.floor.picture_at():
            floor, share = picture.view.floor, self.random.choice([0.5, self.random.random()])
            sides = [
                (floor.left() + share * floor.width(), floor.top() - 2),
                (floor.right() + 2, floor.top() + share * floor.height()),
            ]
            start = QPoint(*map(round, self.random.choice(sides)))
            self.drag(self.window.parts.floor, start)

    def key(self):
        QTest.keyClick(self.window.parts.floor, self.random.choice(KEYS))

    def tidy(self):
        """Resize, close a dialog, and now and then export or cancel."""
        self.window.resize(self.random.randrange(700, 1500), self.random.randrange(450, 900))
        if dialog := self.some(QDialog):
            dialog.close()
        if (export := self.window.parts.exports.dialog) and self.random.random() < 0.3:
            export.form.seconds.setValue(0.3)
            export.progress.cancel() if export.progress.running else export.export_button.click()

    def wait(self, seconds):
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            time.sleep(0.001)

    def memory_at_rest(self):
        self.tidying = True
        self.window.parts.presets.reset()
        self.books.check()
        self.window.workspace.unpin()
        self.tidying = False
        self.window.parts.data.clear()
        for dialog in self.window.findChildren(QDialog):
            dialog.close()
        self.wait(0.5)
        gc.collect()
        return psutil.Process().memory_info().rss / 2**20, len(self.window.findChildren(QWidget))

    def run(self, moves):
        kinds = [
            self.action,
            self.action,
            self.click,
            self.slide,
            self.edit,
            self.choose,
            self.touch_a_view,
            self.touch_a_wall,
            self.key,
            self.draw,
            self.file_or_compare,
            self.file_or_compare,
        ]
        marks, told = [], set()
        while not self.window.workspace.runs.current and not self.errors:
            self.wait(0.05)
        for move in range(1, moves + 1):
            (self.tidy if move % 12 == 0 else self.random.choice(kinds))()
            self.wait(self.random.choice([0.001, 0.01, 0.01, 0.06]))
            self.books.check()
            for fault in sorted({*self.errors, *self.books.faults} - told):
                print(f"Move {move}: {fault}", flush=True)
                told.add(fault)
            if move % 25 == 0:
                self.pretend_to_quit()
            if move % (moves // 4) == 0:
                marks.append(self.memory_at_rest())
                self.books.check()
        self.tidying = True
        self.window.close()
        self.books.check(quitting=True)
        self.errors += self.books.faults
        for _ in range(600):
            if threading.active_count() > 1:
                self.wait(0.1)
        print(f"{moves} moves; MiB and widgets at each quarter: {[(round(m), w) for m, w in marks]}")
        leftovers = [*threading.enumerate()[1:], *self.folder.rglob(".corridor-*")]
        # Libraries, kernels and dialogs load on first use, so only the second half of a long walk counts.
        growing = moves > 2000 and (marks[-1][0] > 1.25 * marks[1][0] or marks[-1][1] > marks[1][1] + 30)
        print(*dict.fromkeys(self.errors), *leftovers, "Memory grows." * growing, sep="\n")
        return int(bool(self.errors or leftovers or growing or self.statuses != [0]))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        status = Walk(int(sys.argv[1]), Path(scratch)).run(int(sys.argv[2]))
    sys.stdout.flush()
    os._exit(status)
