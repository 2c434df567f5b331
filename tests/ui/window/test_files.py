import sys

import av
import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLabel

import corridor
from corridor import Scenario
from corridor.safety.design_curves import DESIGN_CURVES
from tests.ui.window.driving import drop

LONG = {"timeout": 120_000}


def test_save_drop_and_recent(open_window, answer, tmp_path):
    window = open_window(title="<b>A&B</b>\n[*]", p=0.4)
    saved = window.workspace.scenario
    name = "&amp;mine" if sys.platform == "win32" else "<i>mine"  # Windows allows no < in a name
    answer(tmp_path / name)
    window.menus.actions["save"].trigger()
    assert all(label.textFormat() == Qt.TextFormat.PlainText for label in window.findChildren(QLabel))
    window.menus.actions["new"].trigger()
    drop(window, tmp_path / f"{name}.toml")
    assert window.workspace.scenario == saved and window.memory.recent == [str(tmp_path / f"{name}.toml")]
    (tmp_path / "bad.toml").write_text("widht = 3")
    drop(window, tmp_path / "bad.toml")
    assert (
        "Did you mean width" in window.workspace.notices.text("error") and window.workspace.scenario == saved
    )


def test_the_last_scenario_and_layout_come_back(open_window):
    first = open_window(p=0.25)
    first.workspace.view.choose(dark=True, tab="gaps")
    first.stage.plots.setSizes([700, 300])
    first.close()
    second = open_window(stored=True)
    assert second.workspace.scenario == first.workspace.scenario and second.workspace.view.settings.dark
    assert (
        second.workspace.tab == "gaps" and second.stage.plots.sizes()[0] > 1.5 * second.stage.plots.sizes()[1]
    )


@pytest.mark.parametrize(
    "content",
    [
        b"\xff\0",
        b"[1]",
        b'{"scenario": "p = 9", "tab": "x", "geometry": "AAAA", "methods": ["x"], "recent": 3, "dark": []}',
    ],
)
def test_damaged_settings_do_not_stop_it(open_window, own_settings, content):
    own_settings.parent.mkdir()
    own_settings.write_bytes(content)
    assert open_window(stored=True).workspace.scenario.width == 10


def test_a_table_is_dropped_and_calibrated_to(qtbot, open_window, tmp_path):
    window, curve = open_window(length=100), DESIGN_CURVES["weidmann"].as_measured()
    table = pd.DataFrame({"density (1/m2)": curve.density, "speed (m/s)": curve.speed})
    table.to_csv(tmp_path / "a.csv", index=False)
    drop(window, tmp_path / "a.csv")
    qtbot.waitUntil(lambda: "60 points, RMS" in window.workspace.notices.text("data"))
    qtbot.mouseClick(window.parts.main_plot.calibrate, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: "Calibrated" in window.workspace.notices.text("data"))
    assert window.workspace.scenario.v_max > 1 and "Calibrated" in window.workspace.notices.text(
        "calibration"
    )


def test_the_dialog_exports_the_run_on_screen_as_the_command_does(qtbot, open_window, command, tmp_path):
    window = open_window(p=0.8)
    window.workspace.clock.pause_at(33)
    qtbot.waitUntil(lambda: window.workspace.runs.current.frame.step == 33)
    window.menus.actions["animation"].trigger()
    dialog = window.parts.exports.dialog
    dialog.form.layout.show_value("space-time")
    dialog.form.pixels.setCurrentText("321x240")
    dialog.form.seconds.setValue(0.5)
    dialog.path.setText(str(tmp_path / "window.gif"))
    qtbot.waitUntil(lambda: not dialog.preview.pixmap().isNull() and "320x240" in dialog.message.text())
    with qtbot.waitSignal(dialog.progress.finished, **LONG):
        dialog.export_button.click()
    assert window.workspace.runs.current.frame.step == 33 and "Exported" in dialog.message.text()
    flags = ("--first-step", 33, "--seconds", 0.5, "--size", "320x240", "--layout", "space-time")
    command("animate", tmp_path / "window.gif", *flags, "--out", tmp_path / "command.gif")
    with av.open(str(tmp_path / "window.gif")) as ours, av.open(str(tmp_path / "command.gif")) as theirs:
        pairs = list(zip(ours.decode(video=0), theirs.decode(video=0), strict=True))
    assert len(pairs) == 15 and all((a.to_ndarray() == b.to_ndarray()).all() for a, b in pairs)


@pytest.mark.parametrize("how", ["cancel", "close"])
def test_an_export_that_is_stopped_leaves_nothing(qtbot, open_window, tmp_path, how):
    window = open_window()
    window.parts.exports.animation()
    dialog = window.parts.exports.dialog
    dialog.form.layout.show_value("corridor")
    dialog.form.seconds.setValue(3000)
    dialog.path.setText(str(tmp_path / "a.mp4"))
    dialog.export_button.click()
    qtbot.waitUntil(lambda: "left" in dialog.progress.text.text())
    with qtbot.waitSignal(dialog.progress.finished, **LONG):
        dialog.progress.cancel_button.click() if how == "cancel" else window.close()
    assert not list(tmp_path.iterdir())


def test_pictures_tables_and_the_report(qtbot, open_window, answer, tmp_path):
    window = open_window()
    qtbot.waitUntil(lambda: window.workspace.analysis.is_current)
    for which, suffix in (("floor", "svg"), ("main", "pdf"), ("tab", "png")):
        path = answer(tmp_path / f"{which}.{suffix}")
        window.menus.actions[f"save {which}"].trigger()
        assert corridor.load_scenario(path) == window.workspace.scenario
    window.menus.actions["copy main"].trigger()
    assert QGuiApplication.clipboard().image().width() == 1600
    QGuiApplication.clipboard().clear()

    qtbot.waitUntil(lambda: len(window.workspace.analysis.points) == 39)
    answer(tmp_path / "sweep.csv")
    window.menus.actions["sweep"].trigger()
    assert len(pd.read_csv(tmp_path / "sweep.csv")) == 39
    for action, name in (("series", "series.csv"), ("trajectories", "run.txt"), ("report", "report.pdf")):
        answer(tmp_path / name)
        with qtbot.waitSignal(window.parts.exports.progress.finished, **LONG):
            window.menus.actions[action].trigger()
            if action != "report":
                window.parts.exports.span.chosen.emit(0, 20)
        assert f"Exported {tmp_path / name}" in window.workspace.notices.text("done")
    assert len(pd.read_csv(tmp_path / "series.csv")) == 20
    assert corridor.load_scenario(tmp_path / "report.pdf") == Scenario(seed=7, length=40)
