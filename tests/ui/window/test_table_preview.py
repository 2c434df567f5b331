"""The preview of a table."""

import numpy as np
import openpyxl
import pytest
from PySide6.QtWidgets import QComboBox, QWidget

from corridor.files.tables.column_units import TableChoices
from corridor.files.tables.reading import table_readings
from ui.views.style import Style
from ui.window.dialogs.table_preview import TablePreview


@pytest.fixture
def preview(qtbot, tmp_path):
    parent = QWidget()
    qtbot.addWidget(parent)

    def make(**texts):
        for name, text in texts.items():
            (tmp_path / f"{name}.csv").write_text(text)
        dialog = TablePreview(parent, Style(), table_readings([tmp_path], TableChoices(), "m2"))
        dialog.show()
        return settled(qtbot, dialog)

    yield make
    for dialog in parent.findChildren(TablePreview):
        dialog.reject()


def settled(qtbot, dialog):
    qtbot.waitUntil(lambda: not dialog.worker.busy, timeout=60_000)
    return dialog


def choose(qtbot, dialog, choice, key):
    choice.setCurrentIndex(choice.findData(key))
    settled(qtbot, dialog)


def plotted(dialog):
    return [(series.x.tolist(), series.y.round(6).tolist()) for series in dialog.chart.chart.panels[0].series]


def opened(qtbot, dialog):
    with qtbot.waitSignal(dialog.accepted):
        dialog.open_button.click()
    return [reading.data for reading in dialog.readings]


def test_roles_change_the_points_at_once(qtbot, preview):
    dialog = preview(a="0.5 0.65 9\n2 1.2 9\n")
    assert "no header" in dialog.notes.toPlainText()
    assert "--" not in dialog.notes.toPlainText()
    assert plotted(dialog) == [([0.5, 2], [0.65, 1.2])]
    choose(qtbot, dialog, dialog.columns.choices[1], "flow")
    assert plotted(dialog) == [([0.5, 2], [1.3, 0.6])]
    choose(qtbot, dialog, dialog.columns.choices[2], "speed")
    assert dialog.columns.choices[1].currentData() == ""
    assert "not those of people walking" in dialog.notes.toPlainText()
    assert not dialog.open_button.isEnabled()
    assert all(box.accessibleName() for box in dialog.findChildren(QComboBox))


def test_an_unknown_unit_waits_for_a_choice(qtbot, preview):
    dialog = preview(a="density [1/m2],speed [blorps]\n0.5,130\n2,60\n")
    assert "blorps" in dialog.notes.toPlainText()
    assert not dialog.open_button.isEnabled()
    qtbot.keyClicks(dialog.motion_unit, "cm/s")
    (data,) = opened(qtbot, settled(qtbot, dialog))
    np.testing.assert_allclose(data.speed, [1.3, 0.6])


def test_an_unclear_number_waits_for_a_format(qtbot, preview):
    dialog = preview(a="density [1/m2];flow [1/m/h]\n1;3,600\n2;4,320\n")
    assert "Choose the number format" in dialog.notes.toPlainText()
    choose(qtbot, dialog, dialog.decimal, "point")
    assert plotted(dialog) == [([1, 2], [1, 0.6])]


def test_a_choice_holds_for_files_that_look_alike(qtbot, preview):
    dialog = preview(a="0.5 0.65\n", b="2 1.2\n", c="density [1/m2],speed [m/s]\n1,1\n")
    choose(qtbot, dialog, dialog.columns.choices[1], "flow")
    assert [data.speed[0] for data in opened(qtbot, dialog)] == [1.3, 0.6, 1]


def test_another_sheet(qtbot, preview, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About"])
    for name, speed in (("A", 1), ("B", 0.5)):
        book.create_sheet(name).append(["density", "speed"])
        book[name].append([1, speed])
    book.save(tmp_path / "a.xlsx")
    dialog = preview()
    choose(qtbot, dialog, dialog.sheet, "Sheet")
    assert "No row holds two numbers" in dialog.notes.toPlainText()
    choose(qtbot, dialog, dialog.sheet, "B")
    assert plotted(dialog) == [([1], [0.5])]


def test_in_the_window_only_a_doubt_opens_it(qtbot, open_window, tmp_path):
    window = open_window()
    data, overlays = window.parts.data, window.workspace.overlays
    for folder, header in (("a", "density [1/m2],speed [m/s]"), ("b", "density,speed")):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "fd.csv").write_text(f"{header}\n0.5,1.3\n2,0.6\n")
    data.open([str(tmp_path / "a" / "fd.csv")])
    qtbot.waitUntil(lambda: len(overlays.datasets) == 1)
    assert data.preview is None
    data.open([str(tmp_path / "b" / "fd.csv")])
    qtbot.waitUntil(lambda: data.preview is not None)
    data.preview.open_button.click()
    assert [each.name for each in overlays.datasets] == ["a/fd.csv", "b/fd.csv"]

    notices = window.workspace.notices
    qtbot.waitUntil(lambda: "No density unit" in notices.text("data"), timeout=60_000)
    assert "--" not in notices.text("data")
    dict(notices.open["data"].buttons)["Columns…"]()
    data.preview.motion_unit.setEditText("km/h")
    settled(qtbot, data.preview).open_button.click()
    assert [round(each.speed[0], 3) for each in overlays.datasets] == [1.3, 0.361]
