import pickle
from pathlib import Path

import numpy as np
import pytest

from corridor import Scenario
from corridor.errors import Cancelled
from corridor.files.trajectories.tracks import Tracks, TrajectoryFile
from corridor.measure.moment import Detail
from corridor.measure.recordings.default_area import corresponding_area, default_area
from corridor.measure.recordings.matching import record_model
from corridor.measure.recordings.placement import Area
from corridor.measure.recordings.recorded_run import RecordedRun
from corridor.measure.recordings.recording import Recording, Replay, load_recording
from corridor.measure.recordings.straight import NotStraight, straight_corridor
from corridor.measure.single import run_frames
from ui.export.tables import save_trajectories


def recording_of(paths, step_duration=0.1, every=7, outline=(), **watch):
    """Person k sets out at step k · `every` along the k-th path of (x, y)."""
    ids = np.concatenate([np.full(len(path), k) for k, path in enumerate(paths)])
    steps = np.concatenate([k * every + np.arange(len(path), dtype=np.int32) for k, path in enumerate(paths)])
    tracks = Tracks(ids, steps, *np.concatenate(paths).T, step_duration, outline)
    return Recording(tracks, TrajectoryFile(Path("walk.txt")), **watch)


def line(start, end, speed=1.25):
    return np.linspace(start, end, 1 + round(np.hypot(*np.subtract(end, start)) / speed / 0.1))


def turn(a, b, c):
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


@pytest.mark.parametrize(
    ("end", "direction"), [((9, 0), "right"), ((-9, 0), "left"), ((0, 9), "right"), ((0, -9), "right")]
)
def test_the_long_side_lies_along_the_picture_and_nothing_is_mirrored(end, direction):
    recording = recording_of([line((k / 2, k / 2), np.add(end, k / 2)) for k in range(3)])
    plan, placement = recording.plan, recording.placement
    assert plan.length > 3 * plan.width and plan.directions == (direction,)
    # Lanes are counted downwards, so a left turn in the file is a negative one in cells.
    assert turn(*(placement.to_cells(*point) for point in ((0, 0), (1, 0), (0, 1)))) < 0
    people = recording.frame(20).people
    assert np.allclose(
        placement.to_metres(people.x[0] + 0.5, people.lane[0] + 0.5), np.multiply(end, 2.5 / 9), atol=1e-5
    )
    area = Area(-0.5, -1.25, 2.0, 3.0)
    assert placement.area_from_cells(*placement.area_to_cells(area)) == area


def test_frames_hold_who_is_there_with_their_way_speed_and_direction():
    recording = recording_of([line((0, 0), (5, 0)), line((5, 1), (0, 1), speed=1), line((0, 2), (5, 2))])
    frame = pickle.loads(pickle.dumps(recording)).frame(14)
    assert frame.people.id.tolist() == [0, 1, 2] and frame.people.group.tolist() == [0, 1, 0]
    assert np.allclose(frame.people.dx * 0.4 / 0.1, [1.25, -1, 0]) and frame.people.x.dtype == np.float32
    assert np.allclose(frame.people.speed * 0.4 / 0.1, [1.25, 1, 1.25])
    for step in range(recording.last_step + 3):
        frame = recording.frame(step)
        assert len(frame.people) == 1 + frame.entered - frame.left
    assert frame.left == 3


def test_a_replay_goes_to_any_step_with_its_trail_and_stops_at_the_end():
    replay = Replay(recording_of([line((0, 0), (5, 0))]))
    for step, trail, ended in ((30, [28, 29, 30], None), (1, [0, 1], None), (99, [38, 39, 40], 40)):
        moment = replay.at(step, Detail(trail_steps=3))
        assert [frame.step for frame in moment.trail] == trail and moment.frame is moment.trail[-1]
        assert (moment.furthest, moment.ended) == (40, ended)


@pytest.mark.filterwarnings("ignore")  # PedPy's own
def test_density_and_speed_are_pedpys():
    import pandas as pd
    import pedpy

    rng = np.random.default_rng(1)
    recording = recording_of(
        [np.cumsum(rng.normal((0.1, 0), 0.05, (60, 2)), axis=0) for _ in range(20)], every=19
    )
    tracks = recording.tracks
    data = pedpy.TrajectoryData(
        pd.DataFrame({"id": tracks.id, "frame": tracks.step, "x": tracks.x, "y": tracks.y}), 10
    )
    where = {
        "traj_data": data,
        "measurement_area": pedpy.MeasurementArea([(0, -1), (3, -1), (3, 0.1), (0, 0.1)]),
    }
    each = pedpy.compute_individual_speed(
        traj_data=data, frame_step=5, speed_calculation=pedpy.SpeedCalculation.BORDER_SINGLE_SIDED
    )
    density = pedpy.compute_classic_density(**where).query("density > 0")
    speed = pedpy.compute_mean_speed_per_frame(individual_speed=each, **where).loc[density.index]
    points = RecordedRun(recording, Area(0, -1, 3, 0.1)).points()
    assert points.steps.tolist() == density.frame.tolist() and len(density) < recording.last_step
    assert np.allclose(points.density, density.density) and np.allclose(points.speed, speed.speed)
    assert np.allclose(recording.speeds, each.speed)
    assert len(points.until(100).speed) == (density.frame <= 100).sum()
    assert np.allclose(RecordedRun(recording, points.area).points("m").density, points.density * 1.1)


def test_the_default_area_spans_a_corridor_from_wall_to_wall():
    paths = [line((0, y), (20, y)) for y in (0.5, 1.0, 1.5)]
    assert default_area(recording_of(paths)) == (8, 0.28, 12, 1.72)
    walls = (((0, 0), (20, 0), (20, 2), (0, 2)),)
    assert default_area(recording_of(paths, outline=walls)) == (8, 0, 12, 2)
    with pytest.raises(NotStraight, match="obstacle"):
        straight_corridor(recording_of(paths, outline=(*walls, ((9, 1.1), (11, 1.1), (11, 1.4), (9, 1.4)))))


def test_a_corner_is_no_straight_corridor_and_is_measured_where_people_walk():
    recording = recording_of(
        [np.r_[line((0, k), (6 - k, k)), line((6 - k, k + 0.1), (6 - k, 6))] for k in (0, 0.5, 1)]
    )
    with pytest.raises(NotStraight, match="people turn"):
        straight_corridor(recording)
    assert RecordedRun(recording, default_area(recording)).points().density.max() > 0.4


@pytest.mark.parametrize(
    ("paths", "note"),
    [
        ([line((0, 0), (40, 0), speed=2.3)], "median speed is 2.3 m/s"),
        ([line((0, 0), (0.4, 0), speed=0.012)], "hardly move"),
        ([np.r_[line((0, 0), (5, 0)), line((15, 0), (20, 0))]], "which no one walks: person 0"),
    ],
)
def test_speeds_that_no_one_walks_are_pointed_out(paths, note):
    (message,) = recording_of([*paths, paths[0] + (0, 1)]).doubts
    assert note in message.cause


def test_working_out_speeds_can_be_cancelled():
    with pytest.raises(Cancelled):
        recording_of([line((0, 0), (5, 0))], stop=lambda: True)


def test_our_own_export_opens_as_the_picture_it_came_from(tmp_path):
    scenario = Scenario(width=4, length=12, density=0.2, lane_change=1, walls=[(5, 0, 2, 1)], seed=2)
    save_trajectories(tmp_path / "run.txt", scenario, 10, 30)
    recording = load_recording(TrajectoryFile(tmp_path / "run.txt"))
    assert recording.plan.walls == scenario.walls and not recording.plan.hops
    for step, frame in enumerate(run_frames(scenario, 10, 30)):
        people = recording.frame(step).people
        order = np.argsort(people.id % scenario.pedestrians)
        assert np.allclose(
            [people.x[order], people.lane[order]], [frame.people.x, frame.people.lane], atol=1e-4
        )
    (tmp_path / "run.txt.toml").unlink()
    assert not load_recording(recording.file).plan.walls


@pytest.mark.parametrize(
    ("name", "scale", "area", "density", "speed"),
    [
        ("uo-050-180-180.txt", (16, "cm"), (0, -2, 1.8, 2), 0.459, 1.425),
        ("uo-180-180-095.txt", (16, "cm"), (0, -2, 1.8, 2), 2.130, 0.529),
        ("bi_corr_400_b_03.txt", (), (-2, 0, 2, 4), 0.943, 1.041),
    ],
)
def test_experiments_give_pedpys_means(measured, name, scale, area, density, speed):
    points = RecordedRun(
        load_recording(TrajectoryFile(measured / "trajectories" / name, *scale)), Area(*area)
    ).points()
    assert (points.density.mean(), points.speed.mean()) == pytest.approx((density, speed), abs=0.0005)


def test_the_models_area_never_reaches_beyond_its_floor():
    recording = recording_of([line((0, y), (20, y)) for y in (0.5, 1.5, 2.5)])
    model = record_model(Scenario(width=1, length=40, density=0.5), recording)
    area = corresponding_area(recording, default_area(recording), model)
    assert (area.y0, area.y1) == pytest.approx((0, 0.4)) and area.x1 - area.x0 == pytest.approx(4)
