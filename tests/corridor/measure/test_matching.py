from pathlib import Path

import numpy as np
import pytest

from corridor.errors import InputError
from corridor.files.trajectories.tracks import Tracks, TrajectoryFile
from corridor.measure.recordings.default_area import corresponding_area
from corridor.measure.recordings.matching import (
    matching_scenario,
    record_model,
)
from corridor.measure.recordings.placement import Area
from corridor.measure.recordings.recorded_run import recorded_run
from corridor.measure.recordings.recording import Recording, load_recording
from corridor.measure.recordings.straight import NotStraight
from corridor.presets import load_preset
from ui.export.tables import save_trajectories


def walkers(people, headway_steps, speed, width, way=lambda person: 1, squeeze=lambda x: 1):
    """They cross 12 m, in steps of 0.1 s, on five lines that keep 0.22 m from the walls."""
    steps = np.arange(1 + round(12 / speed / 0.1), dtype=np.int32)
    person, step = np.repeat(np.arange(people), len(steps)), np.tile(steps, people)
    x = (step * 0.1 * speed - 6) * way(person)
    y = (person % 5 - 2) / 4 * (width - 0.44) * squeeze(x)
    tracks = Tracks(person, (step + person * headway_steps).astype(np.int32), x, y, 0.1)
    return Recording(tracks, TrajectoryFile(Path("walk.txt")))


def persons_per_second(scenario):
    return scenario.inflow * scenario.width / scenario.step_duration


def test_width_length_directions_inflow_and_speed_come_from_the_recording():
    scenario = matching_scenario(walkers(120, 5, 1.2, 3.5, way=lambda person: np.where(person % 4, 1, -1)))
    assert (scenario.rule, scenario.ends, scenario.free_speed, scenario.doors) == ("walk", "open", 1.2, ())
    assert scenario.width * scenario.cell_size == pytest.approx(3.5, abs=0.01)
    assert scenario.length * scenario.cell_size == pytest.approx(12, abs=scenario.cell_size / 2)
    assert [(group.direction, group.share) for group in scenario.groups] == [("right", 0.75), ("left", 0.25)]
    assert persons_per_second(scenario) == pytest.approx(2, rel=0.01)


@pytest.mark.parametrize(("way", "narrow_at", "door_at"), [(1, 4.5, 10.5), (-1, -4.5, 1.5), (1, 99, 11.4)])
def test_a_queue_gets_a_door_that_passes_the_recorded_flow(way, narrow_at, door_at):
    recording = walkers(
        200, 5, 0.4, 2.15, lambda person: way, lambda x: np.minimum(1, 0.3 + np.abs(x - narrow_at))
    )
    scenario = matching_scenario(recording)
    (door,) = scenario.doors
    assert (door.x + 0.5) * scenario.cell_size == pytest.approx(door_at, abs=scenario.cell_size)
    assert door.width_m == pytest.approx(2 / 2, rel=0.1)  # doors pass about 2 persons/(m·s)


def test_too_few_people_give_no_inflow():
    with pytest.raises(NotStraight, match="too few people"):
        matching_scenario(walkers(2, 5, 1.2, 2))


def test_the_model_is_measured_in_the_corresponding_area():
    recording = walkers(300, 10, 1.2, 3.5)
    scenario = matching_scenario(recording)
    model, area = record_model(scenario, recording), Area(1, 0, 4, 1.75)
    middle = scenario.length * scenario.cell_size / 2
    # The upper half in the file is that of the first lanes.
    assert corresponding_area(recording, area, model) == pytest.approx(
        (middle + 1, 0, middle + 4, 1.75), abs=0.01
    )
    recorded, modelled = (
        recorded_run(recording).points(),
        recorded_run(recording).model_points(model),
    )
    assert modelled.speed.mean() == pytest.approx(1.2, rel=0.05)
    assert modelled.density.mean() == pytest.approx(
        recorded.density.mean(), rel=3 / 300**0.5
    )  # Poisson arrivals
    assert (
        recorded_run(recording)
        .difference_text(recorded, model, modelled)
        .startswith("Means in the first 299 s: recording 0.23 /m² at 1.20 m/s, model 0.")
    )
    with pytest.raises(InputError, match="No one walks in the model"):
        record_model(scenario.replace(inflow=0, pedestrians=0), recording)


def test_an_export_of_the_walk_rule_has_even_moves_and_a_new_id_for_each_lap(tmp_path):
    ring = load_preset("measured-crowd").replace(width=1, length=20, pedestrians=1, speed_spread=0)
    save_trajectories(tmp_path / "ring.txt", ring, 4, 100)
    tracks = load_recording(TrajectoryFile(tmp_path / "ring.txt")).tracks
    same_lap = np.diff(tracks.id) == 0
    assert np.allclose(np.diff(tracks.x)[same_lap], ring.free_speed * ring.step_duration, atol=1e-3)
    assert np.count_nonzero(~same_lap) in (4, 5)  # 39 m round a ring of 8.6 m


def test_an_export_of_a_room_opens_with_its_doors(tmp_path):
    hall = load_preset("two-exits")
    save_trajectories(tmp_path / "hall.txt", hall, 0, 10)
    assert len(load_recording(TrajectoryFile(tmp_path / "hall.txt")).plan.doors) == len(hall.doors) > 0


@pytest.mark.parametrize(
    ("name", "scale", "width", "directions", "doors"),
    [
        ("uo-050-180-180.txt", (16, "cm"), 1.8, ["right"], 0),
        ("uo-180-180-095.txt", (16, "cm"), 1.8, ["right"], 1),
        ("traj_UNI_CORR_500_01.txt", (None, "m"), 5, ["left"], 0),
        ("bi_corr_400_b_03.txt", (), 4, ["right", "left"], 0),
    ],
)
def test_experiments_are_matched_to_half_a_lane(measured, name, scale, width, directions, doors):
    scenario = matching_scenario(load_recording(TrajectoryFile(measured / "trajectories" / name, *scale)))
    assert scenario.width * scenario.cell_size == pytest.approx(width, abs=scenario.cell_size / 2)
    assert ([group.direction for group in scenario.groups], len(scenario.doors)) == (directions, doors)
