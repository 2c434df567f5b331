"""No command replaces a file that the user did not give it to replace."""

import os
import shutil
from pathlib import Path

import pytest

import corridor
from corridor import Scenario

RELEASED = Path(__file__).parents[2] / "released" / "files"
ENDLESS = "--steps 1000000000000"  # so that a refusal must come before the work
QUICK = "--steps 2 --warmup 0"


@pytest.fixture
def run(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    corridor.save_scenario(Scenario(width=2, length=10, seed=1), "hall.toml")

    def contents():
        return {file: file.read_bytes() for file in tmp_path.rglob("*") if file.is_file()}

    def run(line, refused=""):
        before = contents()
        result = command(*line.split(), status=2 if refused else 0)
        assert not refused or (refused in result.err and contents() == before)

    return run


@pytest.mark.parametrize(
    ("line", "refused"),
    [
        (f"run hall.toml --p 0.2 --trajectories hall {ENDLESS}", "reads hall.toml"),
        (f"run --series hall {ENDLESS}", "hall.toml"),
        ("sweep --out hall --tolerance 1e-9", "hall.toml"),
        (f"run hall.toml --series data/../hall.toml {ENDLESS}", "reads hall.toml"),
        ("calibrate data --out data/speeds.txt", "reads speeds.txt"),
        (f"run --series a.txt --trajectories ./A.TXT {ENDLESS}", "named twice"),
        (f"run --series a --trajectories a.toml {ENDLESS}", "named twice"),
        ("sweep --out a.pdf --plot a.pdf", "named twice"),
        ("animate --seconds 3000 --layout corridor --out data", "frame_000007.png"),
        ("figures --out data", "figure-4.csv"),
    ],
)
def test_a_clash_is_refused_before_the_work(run, line, refused):
    Path("data").mkdir()
    for name in ("speeds.txt", "frame_000007.png", "figure-4.csv"):
        Path("data", name).write_text("density,speed\n1,1\n")
    run(line, refused)


def test_an_export_replaces_its_own_record(run):
    run(f"run hall.toml --series a.csv {QUICK}")
    run(f"run hall.toml --series a.csv --p 0.2 {QUICK}")
    Path("a.csv").unlink()
    run(f"run hall.toml --series a.csv --p 0.3 {QUICK}")
    assert corridor.load_scenario("a.csv.toml").p == 0.3


def test_a_record_that_serves_as_a_scenario_stays(run):
    run(f"run hall.toml --series a.csv {QUICK}")
    record = Path("a.csv.toml")
    run(f"run a.csv.toml --p 0.2 --series a.csv {QUICK}", "reads a.csv.toml")
    shutil.copy(record, "copy.toml")
    run(f"run --series copy {QUICK}", "copy.toml")
    record.write_text(record.read_text().replace("width = 2", "width = 3"))
    run(f"run --series a.csv {QUICK}", "a.csv.toml")


def test_a_record_of_the_first_release_is_replaced_only_with_its_export(run):
    shutil.copyfile(RELEASED / "sweep.csv.toml", "sweep.csv.toml")
    run(f"run hall.toml --series sweep.csv {QUICK}", "sweep.csv.toml")
    shutil.copyfile(RELEASED / "sweep.csv", "sweep.csv")
    run(f"run hall.toml --series sweep.csv {QUICK}")
    assert corridor.load_scenario("sweep.csv.toml").width == 2


def test_an_input_is_known_by_any_of_its_names(run):
    os.link("hall.toml", "alias.csv")
    run(f"run hall.toml --series alias.csv {ENDLESS}", "reads alias.csv")


def test_a_preset_or_a_title_is_no_input(run):
    Path("queue").write_text("old")
    run(f"run --preset queue --title queue --series queue {QUICK}")
    assert Path("queue").read_text().startswith("step,")
