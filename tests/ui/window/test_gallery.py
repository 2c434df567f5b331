import pytest
from PySide6.QtCore import Qt

from corridor.measure.single import telling_frames
from corridor.presets import load_preset, preset_names
from tests.ui.window.driving import LEFT


@pytest.fixture
def browsing(qtbot, open_window):
    window = open_window()
    qtbot.keyClick(window, Qt.Key.Key_G)
    qtbot.waitUntil(window.parts.presets.gallery.isActiveWindow)
    return window, window.parts.presets.gallery


def test_every_preset_gets_a_picture_of_people(qtbot, browsing):
    _, gallery = browsing
    assert sorted(gallery.cards) == preset_names()
    assert gallery.screen().availableSize().boundedTo(gallery.size()) == gallery.size()
    assert gallery.cards["hall"].isVisible() and not gallery.cards["pillar"].isVisible()
    gallery.hop_floors.heading.click()
    qtbot.waitUntil(lambda: not gallery.worker.busy)
    for card in gallery.cards.values():
        image = card.grab().toImage()
        dots = (image.pixelColor(x, y) for x in range(12, 216, 3) for y in range(12, 94, 3))
        assert sum(dot.saturation() > 120 for dot in dots) > 20, card.notes.name


def test_arrows_and_enter_open_a_preset(qtbot, browsing):
    window, gallery = browsing
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Up, Qt.Key.Key_Right, Qt.Key.Key_Return):
        qtbot.keyClick(gallery.focusWidget(), key)
    assert window.workspace.scenario.title == load_preset("two-exits").title
    assert not gallery.isVisible()


def test_a_preset_brings_its_study_and_the_next_scenario_ends_it(qtbot, browsing):
    window, gallery = browsing
    gallery.hop_floors.heading.click()
    qtbot.mouseClick(gallery.cards["phase-diagram"], LEFT)
    study = window.parts.studies.panel
    assert study.isVisible()
    assert list(study.live.vary) == ["inflow", "outflow"]
    window.menus.actions["new"].trigger()
    assert not study.isVisible()


def test_an_evacuation_is_pictured_while_it_is_under_way():
    (frame,) = telling_frames(hall := load_preset("hall"))
    assert hall.pedestrians / 2 < len(frame.people) < hall.pedestrians
