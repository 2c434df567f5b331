"""The release with the walk rule. Never renew `walk_pins.json` and `walk_files`, recorded at 3e1178f.

Its walk runs with walls or doors were wrong, so of those only the files are pinned.
"""

import json
import shlex
import shutil
from pathlib import Path

import pytest

import corridor
from corridor import Scenario
from corridor.files.scenario_file import load_beside
from corridor.presets import load_preset
from tests.released.cases import fingerprints, key_paths, measured_flow
from tests.released.walk_cases import COMMANDS, OTHER_ROOM, ROOM, random_walkers

FILES = Path(__file__).with_name("walk_files")
PINS = json.loads(Path(__file__).with_name("walk_pins.json").read_text())


@pytest.mark.parametrize("name", PINS["presets"])
def test_presets_run_as_released(name):
    assert fingerprints(load_preset(name)) == PINS["presets"][name]


@pytest.mark.parametrize("number", range(len(PINS["runs"])))
def test_walkers_on_a_bare_floor_run_as_released(number):
    assert fingerprints(Scenario(**random_walkers(number))) == PINS["runs"][number]
    assert measured_flow(random_walkers(number)) == pytest.approx(PINS["flows"][number], rel=1e-12)


def test_a_bare_floor_empties_in_the_released_times():
    floor = Scenario(rule="walk", ends="open", width=5, length=20, seed=3, lane_change=1)
    assert corridor.evacuate(floor, 20).times_s.tolist() == pytest.approx(PINS["times_s"], rel=1e-12)


@pytest.mark.parametrize("name", PINS["keys"])
def test_commands_keep_their_json_keys(name, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for file in ("a.toml", "b.toml", "walk.txt"):
        shutil.copy(FILES / file, file)
    result = command(*shlex.split(COMMANDS[name]), "--json", status=0).json
    assert key_paths(result) >= set(PINS["keys"][name].split())


@pytest.mark.parametrize("name", ["a.toml", "study.svg", "study.csv.toml", "series.csv.toml"])
def test_saved_scenarios_open_whole(name):
    assert corridor.load_scenario(FILES / name) == Scenario(**ROOM)


@pytest.mark.parametrize("suffix", ["mp4", "webm", "gif", "png", "pdf"])
def test_exports_of_two_runs_open_whole(suffix):
    export = FILES / f"two.{suffix}"
    assert (corridor.load_scenario(export), load_beside(export)) == (Scenario(**ROOM), Scenario(**OTHER_ROOM))
