from dataclasses import replace

import pytest
from shapely import box

from corridor import evacuate, load_scenario
from corridor.presets import load_preset
from corridor.scenario.variants import gait_of
from tests.corridor.plans.buildings import draw, drawing, office, office_by_hand


def test_the_office_turned_by_30_degrees_clears_like_the_scenario(command, tmp_path):
    building = replace(office(), turn=30)
    path, out = draw(building, "outlines", tmp_path, 100, header=4), tmp_path / "floor.toml"
    points = [building.placed(exit.centroid) for exit in building.exits]
    exits = [f"--exit={100 * point.x},{100 * point.y}" for point in points]
    flags = ["--people", 120, "--layers", "a-wall", "--length-unit", "cm", "--out", out, "--json"]
    result = command("plan", path, *exits, *flags, status=0).json
    assert result["size_m"] == pytest.approx([61 * 0.43, 30 * 0.43], abs=0.01)
    assert [len(result["doors"]), len(result["exits"]), result["people"]] == [12, 2, 120]
    assert gait_of(load_scenario(out)) == gait_of(load_preset("measured-crowd"))
    planned, by_hand = (evacuate(s, 10, jobs=1).mean_s for s in (load_scenario(out), office_by_hand()))
    assert planned == pytest.approx(by_hand, rel=0.1)


def test_a_preset_and_flags_set_the_crowd_and_the_notes_stay_with_results(command, tmp_path):
    path, out = drawing(tmp_path, Walls=[box(0, 0, 9, 6)]), tmp_path / "floor.toml"
    flags = ["--preset", "design-crowd", "--pre-movement", "0,5", "--out", out]
    printed = command("plan", path, "--exit", "0,3", *flags, status=0).out
    s = load_scenario(out)
    assert gait_of(s) == gait_of(load_preset("design-crowd")) and s.pre_movement == (0, 5)
    assert "9 × 6 m" in printed and "taken to be 1 m wide" in printed
    assert "taken to be 1 m wide" in command("evacuate", out, "--runs", 2, status=0).out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([], "no exit. Give each as --exit X,Y"),
        (
            ["--exit", "90,3"],
            "not on the floor. In the drawing's coordinates, the floor reaches from 0.00,0.00",
        ),
        (["--exit", "3"], "--exit takes 2 numbers"),
        (["--exit", "0,3", "--people", 9999], "has room for"),
        (["--exit", "0,3", "--preset", "figure-2"], "need the walk rule"),
        (["--length-unit", "yards"], "yards"),
        (["--frame", "20,20,30,30"], "frame holds no walls"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(command, tmp_path, flags, cause):
    path = drawing(tmp_path, Walls=[box(0, 0, 9, 6)])
    assert cause in command("plan", path, *flags, "--out", tmp_path / "floor.toml", status=2).err
    assert list(tmp_path.iterdir()) == [path]
