import pickle
import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMessageBox

from corridor.errors import check
from corridor.measure.recordings.placement import Area

LEFT = Qt.MouseButton.LeftButton
HEADER = "# framerate: 25\n# id frame x/cm y/cm\n"


def walkers(slope=0):
    """One person each second on three lines: at 1.25 m/s for 10 m, and then at half that for 4 m."""
    way = [5 * k if k < 200 else 1000 + 2.5 * (k - 200) for k in range(360)]
    return "".join(
        f"{i} {25 * i + k} {x} {50 * (i % 3) + slope * x}\n" for i in range(12) for k, x in enumerate(way)
    )


@pytest.fixture
def opened(open_window, qtbot, tmp_path):
    window = open_window()

    def open_text(text, wait=True):
        (tmp_path / "walk.txt").write_text(text)
        window.parts.opening.open([str(tmp_path / "walk.txt")])
        if wait:
            qtbot.waitUntil(lambda: "persons/m²" in window.parts.recordings.bar.text.text(), timeout=60_000)
        return window

    return open_text


def go_to(qtbot, window, step):
    window.workspace.clock.pause_at(step)
    qtbot.waitUntil(lambda: window.workspace.runs.cover(step), timeout=60_000)


def test_a_missing_scale_is_asked_for_and_the_points_appear_as_it_plays(opened, qtbot):
    window = opened(walkers(), wait=False)
    recordings, workspace = window.parts.recordings, window.workspace
    qtbot.waitUntil(lambda: recordings.preview is not None, timeout=60_000)
    preview = recordings.preview
    assert not preview.open_button.isEnabled() and preview.chart.chart.panels[0].series
    preview.frame_rate.setEditText("20")
    preview.unit.setEditText("0,01")
    qtbot.waitUntil(preview.open_button.isEnabled, timeout=60_000)
    assert preview.summary.text().endswith("Extent: 14.0 × 1.0 m. Median speed: 1.00 m/s.")
    preview.open_button.click()
    qtbot.waitUntil(lambda: "at 1.00 m/s" in recordings.bar.text.text(), timeout=60_000)
    assert workspace.clock.playing and workspace.clock.rate == pytest.approx(20)
    for step in (200, 150):
        go_to(qtbot, window, step)
        (drawn,) = workspace.diagram().datasets
        assert drawn.steps[-1] == step
    assert workspace.overlays.measured[0].steps[-1] > 400
    chart = window.parts.main_plot.plot.chart
    qtbot.waitUntil(lambda: any(s.marking.label == "walk.txt" for p in chart.chart.panels for s in p.series))

    recordings.bar.dismiss.click()
    assert recordings.bar.isHidden() and not recordings.shown and not workspace.overlays.measured


def test_dragging_the_area_measures_another_place(opened, qtbot):
    window = opened(HEADER + walkers())
    recordings, floor = window.parts.recordings, window.parts.floor
    go_to(qtbot, window, 100)
    before, view = recordings.shown.area, floor.picture_at().view
    start, end = (
        view.point(*recordings.shown.recording.placement.to_cells(x, 0.4)).toPoint() for x in (7, 12.1)
    )
    qtbot.mousePress(floor, LEFT, pos=start)
    qtbot.mouseMove(floor, end)
    qtbot.mouseRelease(floor, LEFT, pos=end)
    assert recordings.shown.area.x0 == pytest.approx(before.x0 + 5.1, abs=0.05)
    qtbot.waitUntil(lambda: "at 0.63 m/s" in recordings.bar.text.text())


def test_the_times_limit_what_is_measured_and_reach_an_export(opened, qtbot):
    recordings = opened(HEADER + walkers()).parts.recordings
    for box, seconds in zip(recordings.bar.span.boxes, (6, 8), strict=True):
        box.setValue(seconds)
    qtbot.waitUntil(lambda: len(recordings.workspace.overlays.measured[0].steps) == 51)
    assert pickle.loads(pickle.dumps(recordings.shown)).points().steps.tolist() == list(range(150, 201))


def test_columns_that_are_not_certain_are_chosen_in_the_preview(opened, qtbot):
    rows = "".join(f"{k} {i} {i + k * 0.05:.2f} 0 {i}\n" for k in range(100) for i in range(3))
    recordings = opened("# 25 fps, positions in m\n" + rows, wait=False).parts.recordings
    qtbot.waitUntil(lambda: recordings.preview is not None, timeout=60_000)
    preview = recordings.preview
    qtbot.waitUntil(lambda: "on one line" in preview.notes.toPlainText(), timeout=60_000)
    assert "not certain" in preview.notes.toPlainText()
    preview.columns.choices[4].setCurrentText("y")
    qtbot.waitUntil(lambda: "7.0 × 2.0 m. Median speed: 1.25" in preview.summary.text(), timeout=60_000)
    preview.open_button.click()
    assert recordings.shown.recording.file.columns == "frame,id,x,-,y"


def test_a_table_that_is_a_recording_can_be_read_as_one(opened, qtbot):
    rows = "".join(f"{k * 0.05:.2f},{i}.5,{i},{k}\n" for k in range(100) for i in range(3))
    parts = opened("east,north,who,when\n" + rows, wait=False).parts
    qtbot.waitUntil(lambda: parts.data.preview is not None, timeout=60_000)
    parts.data.preview.switch.click()
    qtbot.waitUntil(lambda: parts.recordings.preview is not None, timeout=60_000)
    assert len(parts.recordings.preview.columns.choices) == 4


def test_one_click_plays_the_matching_scenario_beside_the_recording(opened, qtbot, tmp_path):
    window = opened(HEADER + walkers())
    bar, workspace = window.parts.recordings.bar, window.workspace
    workspace.document.save(workspace.document.version.present, tmp_path / "mine.toml")
    bar.beside.click()
    qtbot.waitUntil(lambda: "m/s, model" in bar.text.text(), timeout=120_000)
    assert workspace.scenario.rule == "walk" and workspace.scenario.width == 3 and bar.beside.isChecked()
    go_to(qtbot, window, 40)
    assert [moment.frame.step for moment in workspace.runs.moments] == [250, 40]
    assert [data.name for data in workspace.diagram().datasets] == ["walk.txt", "Model"]
    bar.beside.click()
    qtbot.waitUntil(lambda: bar.text.text().startswith("walk.txt"))
    assert workspace.document.path is None  # or Save would write over mine.toml
    workspace.document.change(width=2)
    bar.beside.click()
    assert workspace.scenario.width == 2 and not workspace.runs.recording_alone


def test_matching_asks_about_unsaved_work(opened, qtbot, monkeypatch):
    window, asked = opened(HEADER + walkers()), []
    monkeypatch.setattr(QMessageBox, "exec", lambda box: asked.append(box.text()) or QMessageBox.Cancel)
    window.workspace.document.change(title="Mine")
    window.parts.recordings.bar.beside.click()
    qtbot.waitUntil(lambda: bool(asked), timeout=60_000)
    assert window.workspace.scenario.title == "Mine" and not window.parts.recordings.bar.beside.isChecked()


def test_a_picture_of_the_floor_shows_the_measuring_area(opened, qtbot):
    window = opened(HEADER + walkers())
    go_to(qtbot, window, 100)
    qtbot.waitUntil(lambda: window.workspace.analysis.is_current, timeout=60_000)

    def picture_with(area):
        window.parts.recordings.measuring.move_area(area)
        window.parts.pictures.copy("floor")
        return QGuiApplication.clipboard().image()

    assert picture_with(Area(1, 0, 3, 1)) == picture_with(Area(1, 0, 3, 1)) != picture_with(Area(6, 0, 8, 1))


def test_what_cannot_be_read_or_matched_is_explained_and_changes_nothing(opened, qtbot):
    window = opened(HEADER + walkers(slope=0.8))
    recordings, notices = window.parts.recordings, window.workspace.notices
    shown = recordings.shown
    window.workspace.document.change(width=1)
    recordings.bar.beside.click()
    qtbot.waitUntil(lambda: "not show a straight corridor" in notices.text("error"))
    assert "m wide" in notices.text("error") and not recordings.bar.beside.isChecked()
    window.workspace.document.change(width=10)
    recordings.bar.beside.click()
    qtbot.waitUntil(lambda: "the present scenario" in notices.text("recording"))
    assert recordings.bar.beside.isChecked()
    opened(HEADER + walkers() + "11 635", wait=False)
    qtbot.waitUntil(lambda: recordings.preview is not None)
    assert "is cut off" in recordings.preview.notes.toPlainText()
    recordings.preview.reject()
    assert recordings.shown is shown and window.workspace.scenario.rule == "hop"


def test_loading_shows_progress_and_can_be_cancelled(opened, qtbot, monkeypatch):
    stopped = threading.Event()

    def endless(_file, stop, progress):
        progress(40, 100)
        while not stop():
            stopped.wait(0.005)
        stopped.set()
        check(stop)

    monkeypatch.setattr("ui.window.tasks.recordings.load_recording", endless)
    bar = opened(HEADER + walkers(), wait=False).parts.recordings.bar
    qtbot.waitUntil(lambda: bar.progress.value() == 40)
    bar.cancel.click()
    assert bar.isHidden() and stopped.wait(10)
