"""What is released stays as it is. `pins.json` and `files` were recorded at a729628: never renew them."""

import json
import shlex
from pathlib import Path

import pytest

import corridor
from corridor import Scenario
from corridor.presets import load_preset
from tests.released.cases import CLIP, COMMANDS, fingerprints, key_paths, measured_flow, settings_by_name

FILES = Path(__file__).with_name("files")
PINS = json.loads(Path(__file__).with_name("pins.json").read_text())
SETTINGS = settings_by_name()


@pytest.mark.parametrize("name", PINS["presets"])
def test_presets_run_as_released(name):
    assert fingerprints(load_preset(name)) == PINS["presets"][name]


@pytest.mark.parametrize("name", PINS["runs"])
def test_schemes_and_floor_features_run_as_released(name):
    assert fingerprints(Scenario(**SETTINGS[name])) == PINS["runs"][name]
    assert measured_flow(SETTINGS[name]) == PINS["flows"][name]


def test_an_evacuation_takes_the_released_times(command):
    result = command("evacuate", "--preset", "evacuation", "--runs", 20, "--json").json
    assert result["times_s"] == PINS["evacuation"]["times_s"]


@pytest.mark.parametrize("name", PINS["keys"])
def test_commands_keep_their_json_keys(name, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("ui.export.figures._DENSITIES", [0.2])  # fewer points, to be quick
    assert key_paths(command(*shlex.split(COMMANDS[name]), "--json").json) >= set(PINS["keys"][name].split())


@pytest.mark.parametrize(
    "name",
    [
        "scenario.toml",
        "trajectories.txt.toml",
        "clip.mp4",
        "clip.webm",
        "clip.gif",
        "frame_000000.png",
        "report.pdf",
    ],
)
def test_saved_scenarios_open_whole(name):
    assert corridor.load_scenario(FILES / name) == Scenario(**PINS["saved"])


@pytest.mark.parametrize("name", ["sweep.svg", "sweep.csv.toml"])
def test_a_sweeps_records_open(name):
    assert corridor.load_scenario(FILES / name) == load_preset("weidmann")


def test_a_saved_sweep_opens_as_measured_data(command):
    rows = [line.split(",") for line in (FILES / "sweep.csv").read_text().splitlines()[1:]]
    result = command("compare", FILES / "sweep.csv", "--preset", "weidmann", "--json").json
    assert result["points"] == 4
    assert result["mean_density"] == pytest.approx(sum(float(row[0]) for row in rows) / 4)
    assert result["mean_speed"] == pytest.approx(sum(float(row[1]) for row in rows) / 4)


def test_a_file_may_be_rewritten_from_its_own_scenario(command, tmp_path):
    clip, scenario = tmp_path / "a.gif", tmp_path / "a.toml"
    clip.write_bytes((FILES / "clip.gif").read_bytes())
    command("animate", clip, "--p", 0.5, *shlex.split(CLIP), "--out", clip, status=0)
    corridor.save_scenario(Scenario(width=1, length=30, seed=1), scenario)
    command("calibrate", "--curve", "seyfried", "--scenario", scenario, "--out", scenario, status=0)
    assert corridor.load_scenario(clip).p == 0.5 and corridor.load_scenario(scenario).v_max > 1
