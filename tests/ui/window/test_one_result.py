"""The same scenario gives the same figures and warnings by every way out of the program."""

import shlex
import unicodedata
from contextlib import contextmanager

import pytest
from pypdf import PdfReader
from PySide6.QtGui import QGuiApplication, QPainter

import corridor
from corridor import Scenario
from corridor.presets import load_preset
from corridor.safety.outcome import outcome_of
from tests.released.cases import CLIP

TOO_MUCH_FLOW = "times the 1.3 of the design curves"
RING = "--width 3 --length 20 --seed 1"
ROOM = load_preset("hall").replace(
    width=8, length=12, pedestrians=15, doors=[{"x": 12, "lane": 3, "width_m": 0.7, "name": "<Main> & co"}]
)


@pytest.fixture
def painted(monkeypatch):
    """Every text that is painted into a picture, a page or a frame."""
    texts, draw_text = [], QPainter.drawText
    monkeypatch.setattr(
        QPainter, "drawText", lambda *given: texts.append(str(given[-1])) or draw_text(*given)
    )
    return texts


def pdf_text(path):
    text = " ".join(page.extract_text() for page in PdfReader(path).pages)
    return " ".join(unicodedata.normalize("NFKC", text).split())  # without ligatures


@contextmanager
def exporting(qtbot, window):
    with qtbot.waitSignal(window.parts.exports.progress.finished, timeout=120_000):
        yield


@pytest.mark.parametrize(
    ("line", "record"),
    [
        ("run --units real --steps 20 --series a.csv", "a.csv.toml"),
        ("run --steps 20 --trajectories a.txt", "a.txt.toml"),
        ("theory --units real", None),
        ("sweep --units real --densities 0.3 --tolerance 0.1 --out a.csv --plot a.png", "a.csv.toml"),
        ("study --units real --vary v_max=1,2 --runs 2 --out a.csv --plot a.png", "a.csv.toml"),
        ("evacuate --ends open --runs 2", None),
        ("compare --curve weidmann", None),
        (f"animate --units real {CLIP} --size 640x360 --out a.png.gif", None),
        ("report --out a.png.pdf", None),
    ],
)
def test_every_command_carries_the_warning(command, painted, tmp_path, monkeypatch, line, record):
    monkeypatch.chdir(tmp_path)
    assert TOO_MUCH_FLOW in command(*shlex.split(f"{line} {RING}"), status=0).out
    assert record is None or TOO_MUCH_FLOW in (tmp_path / record).read_text(encoding="utf-8")
    assert "a.png" not in line or TOO_MUCH_FLOW in " ".join(painted)


def test_every_picture_and_table_of_the_window_carries_it(qtbot, open_window, answer, painted, tmp_path):
    window = open_window(width=3, length=20)
    workspace, actions = window.workspace, window.menus.actions
    workspace.view.choose(si_units=True, tab="flow")
    qtbot.waitUntil(lambda: TOO_MUCH_FLOW in window.parts.notices.safety.label.text())
    qtbot.waitUntil(lambda: workspace.analysis.is_current and bool(workspace.analysis.points))
    answer(tmp_path / "a.png")
    for action in (f"{verb} {which}" for verb in ("save", "copy") for which in ("floor", "main", "tab")):
        painted.clear()
        actions[action].trigger()
        assert TOO_MUCH_FLOW in " ".join(painted), action
        (tmp_path / "a.png").unlink(missing_ok=True)
    QGuiApplication.clipboard().clear()
    answer(tmp_path / "a.csv")
    actions["sweep"].trigger()
    assert TOO_MUCH_FLOW in (tmp_path / "a.csv.toml").read_text(encoding="utf-8")
    workspace.notices.complain("Something else went wrong.")
    assert window.parts.notices.safety.isVisible()


def test_window_report_and_commands_agree(qtbot, open_window, command, answer, tmp_path):
    slower = ROOM.replace(step_duration=0.05, pedestrians=25)
    corridor.save_scenario(slower, tmp_path / "a.toml")
    corridor.save_scenario(ROOM, tmp_path / "b.toml")
    both = (tmp_path / "a.toml", "--beside", tmp_path / "b.toml", "--runs", 30, "--json")
    expected = command("evacuate", *both).json
    assert "<Main> & co" in expected["warnings"][0]
    clip = command("animate", *both, *shlex.split(CLIP), "--out", tmp_path / "a.gif").json
    assert clip["warnings"][1:] == expected["warnings"]  # the first is that the clip ends early

    window = open_window()
    workspace = window.workspace
    workspace.document.begin(ROOM, beside=slower)
    window.parts.status.runs.setValue(30)
    window.parts.studies.begin("doors.0.width_m")
    workspace.clock.pause_at(20)
    qtbot.waitUntil(lambda: window.parts.comparison.text.text() == expected["difference"]["text"])
    qtbot.waitUntil(lambda: f"{expected['beside']['p95_s']:.1f} s" in window.parts.status.outcome.text())
    assert workspace.notices.text("safety") == " ".join(expected["warnings"])
    qtbot.waitUntil(lambda: window.parts.studies.panel.study is not None and workspace.runs.cover(20))
    path = answer(tmp_path / "report.pdf")
    with exporting(qtbot, window):
        window.menus.actions["report"].trigger()
    text = pdf_text(path)
    assert f"95th percentile {expected['p95_s']:.1f} s, over 30 runs" in text
    assert all(each in text for each in (expected["difference"]["text"], *expected["warnings"]))
    assert "After 5 s" in text and "Study" in text and "<Main> & co governs" in text


def test_an_outcome_fills_in_with_the_first_runs_and_is_not_worked_out_twice(monkeypatch):
    monkeypatch.setattr("corridor.safety.evacuation._SO_FAR_EVERY_S", 0)
    seen = []
    whole = outcome_of([ROOM], 12, so_far=seen.append)
    assert seen[0].warnings and not seen[0].is_complete and whole.is_complete
    times = [each.evacuations[0].times_s.tolist() for each in seen[1:]]
    assert len(times[0]) < 12 and all(part == times[-1][: len(part)] for part in times)
    assert times[-1] == corridor.evacuate(ROOM, 12).times_s.tolist()
    pair = outcome_of([ROOM, Scenario(length=10)], 12, known=[whole])
    assert pair.sides[0] is whole.sides[0] and "Only one" in pair.difference_text
    shut = outcome_of([ROOM, ROOM.replace(doors=[])], 12, known=[whole])
    assert "B has no clearing time" in shut.difference_text
    assert any(str(warning).startswith("B: There is no way out") for warning in shut.warnings)
