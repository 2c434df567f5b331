import pickle

import pytest
from PySide6.QtWidgets import QWidget

from corridor import Scenario
from corridor.files.record import read_record
from ui.export.animation import export_clip
from ui.export.film.inputs import ClipInput
from ui.window.dialogs.chooser import Chooser
from ui.window.dialogs.clip import ExportDialog
from ui.window.state.memory import Memory

RING = Scenario(width=2, length=20, p=0.7, seed=1)
ROOM = Scenario(width=4, length=6, pedestrians=8, p=0.7, ends="open", seed=2)


@pytest.fixture
def on_screen():
    return [ROOM]


@pytest.fixture
def dialog(qtbot, on_screen):
    window = QWidget()
    made = ExportDialog(Chooser(window, Memory()), lambda: ClipInput(tuple(on_screen)))
    made.begin(0, 4)
    yield made
    made.preview.worker.close()
    window.deleteLater()


def layouts(dialog):
    return [dialog.form.layout.itemData(k) for k in range(dialog.form.layout.count())]


def test_the_choices_follow_what_is_on_screen(qtbot, dialog, on_screen):
    form = dialog.form
    assert form.clip().layout == "remaining" and "step" not in layouts(dialog)
    assert form.clip().fits_length and form.clip().fits_pace
    qtbot.waitUntil(lambda: "to the end of the run" in dialog.message.text())
    form.tour.click()
    on_screen[:] = RING, RING.replace(p=0.5)
    dialog.refresh()
    qtbot.waitUntil(lambda: "step" in layouts(dialog))
    assert "remaining" not in layouts(dialog) and not form.tour.isVisible() and not form.source().tour
    form.layout.setCurrentIndex(form.layout.findData("step"))
    assert form.clip().fits_pace
    form.layout.setCurrentIndex(form.layout.findData("lanes"))
    assert form.clip().steps_per_second == 4


def test_an_upright_tour_with_trails_is_previewed_and_exported(qtbot, dialog, tmp_path, monkeypatch):
    form = dialog.form
    form.trails.click()
    form.tour.click()
    form.tour_row.paths.chosen.emit("outflow")
    form.tour_row.count.setValue(2)
    form.fps.setValue(1)
    form.pixels.setCurrentText("180x320 (upright)")
    qtbot.waitUntil(lambda: dialog.message.text() == "12 frames, 6 s for each value.")
    assert dialog.preview.pixmap().height() > dialog.preview.pixmap().width()
    dialog.path.setText(str(tmp_path / "tour.mp4"))
    notes = []

    def export_in_this_process(_module, _function, *arguments, **keywords):
        notes.extend(export_clip(*pickle.loads(pickle.dumps(arguments)), **keywords))

    monkeypatch.setattr(dialog.progress, "start", export_in_this_process)
    dialog.export_button.click()
    how = read_record(tmp_path / "tour.mp4")["export"]
    assert (how["vary"], how["height"], how["view"]["trails"]) == ({"outflow": [0.1, 1]}, 320, True)
    assert "still inside" not in str(notes)
