import base64
import threading

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage
from shapely import box

from corridor.errors import check
from tests.corridor.plans.buildings import drawing
from tests.ui.window.driving import LEFT, drag, drop, enter
from ui.window.dialogs import plan


def settled(qtbot, dialog):
    qtbot.waitUntil(lambda: dialog.view.preview is not None and not dialog.worker.busy, timeout=60_000)
    return dialog


def dropped(qtbot, window, path):
    drop(window, str(path))
    return settled(qtbot, window.parts.opening.plan_dialog)


def at(dialog, x, y):
    return dialog.view.to_screen().map(QPointF(x, y)).toPoint()


def test_from_a_sheet_with_a_lying_header_to_unsaved_work(qtbot, open_window, tmp_path, questions):
    storeys = [box(0, 0, 1200, 600), box(2000, 0, 2900, 600)]
    window = open_window()
    dialog = dropped(
        qtbot, window, drawing(tmp_path, header=0, Shell=storeys, Title=[box(0, -300, 900, -99)])
    )
    assert "Which layers" in dialog.report.toPlainText()
    dialog.layers.item(0).setCheckState(Qt.CheckState.Checked)
    assert "does not state its unit" in settled(qtbot, dialog).report.toPlainText()
    dialog.unit.setCurrentIndex(dialog.unit.findData("cm"))
    assert settled(qtbot, dialog).size_label.text() == "29 × 6 m"
    dialog.frames.click()
    drag(qtbot, dialog.view, at(dialog, 1700, -100), at(dialog, 2950, 700))
    assert settled(qtbot, dialog).size_label.text() == "9 × 6 m"
    assert "no exit" in dialog.report.toPlainText() and not dialog.open_button.isEnabled()

    dialog.marks_exits.click()
    for x in (2000, 2900, 2000):  # the last click removes the first exit
        qtbot.mouseClick(dialog.view, LEFT, pos=at(dialog, x, 300))
    enter(qtbot, dialog.people, "17")
    settled(qtbot, dialog).grab()
    dialog.open_button.click()
    s = window.workspace.scenario
    assert (s.length, s.width, s.pedestrians, [door.x for door in s.doors]) == (21, 14, 17, [21])
    assert window.parts.opening.plan_dialog is None
    window.parts.presets.open("hall")
    assert len(questions) == 1 and window.workspace.scenario == s


def test_a_picture_gets_its_scale_from_a_known_length_and_lies_under_the_floor(qtbot, open_window, tmp_path):
    picture = QImage(400, 200, QImage.Format.Format_RGB32)
    picture.fill(Qt.GlobalColor.white)
    picture.setPixelColor(390, 10, Qt.GlobalColor.black)
    picture.save(str(tmp_path / "floor.png"))
    window = open_window()
    dialog = dropped(qtbot, window, tmp_path / "floor.png")
    assert not dialog.open_button.isEnabled()
    drag(qtbot, dialog.view, at(dialog, 0, -100), at(dialog, 200, -100))
    enter(qtbot, dialog.length, "8.6")
    enter(qtbot, dialog.turn, "90")
    settled(qtbot, dialog).grab()
    dialog.open_button.click()
    s = window.workspace.scenario
    assert (s.length, s.width, s.walls) == (20, 40, ()) and window.parts.tools.tool == "wall"
    assert np.allclose(s.drawing.box, (0, 0, 20, 40), atol=0.2)
    # Turned anticlockwise, the top right corner is at the top left.
    assert QImage.fromData(base64.b64decode(s.drawing.picture)).pixelColor(10, 9).lightness() < 99


@pytest.mark.parametrize("name", ["cut.wkt", "cut.png"])
def test_a_damaged_plan_leaves_the_window_as_it_was(qtbot, open_window, tmp_path, name):
    (tmp_path / name).write_text("POLYGON ((0 0, 9")
    window = open_window()
    before = window.workspace.scenario
    drop(window, str(tmp_path / name))
    qtbot.waitUntil(lambda: window.parts.opening.plan_dialog is None)
    assert f"{name} is damaged" in window.workspace.notices.text("error")
    assert window.workspace.scenario == before


def test_cancel_stops_the_reading(qtbot, open_window, tmp_path, monkeypatch):
    began, ended = threading.Event(), threading.Event()

    def endless(path, stop):
        began.set()
        try:
            while not ended.wait(0.01):
                check(stop)
        finally:
            ended.set()

    monkeypatch.setattr(plan, "load_source", endless)
    window = open_window()
    drop(window, str(drawing(tmp_path, Walls=[box(0, 0, 9, 6)])))
    qtbot.waitUntil(began.is_set)
    qtbot.waitUntil(window.parts.opening.plan_dialog.isActiveWindow)
    qtbot.keyClick(window.parts.opening.plan_dialog, Qt.Key.Key_Escape)
    qtbot.waitUntil(ended.is_set)
    assert window.parts.opening.plan_dialog is None and not window.workspace.notices.text("error")
