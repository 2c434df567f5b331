import pickle
import re

import pytest

import corridor
from corridor.files.record import read_record
from corridor.files.scenario_file import load_beside
from corridor.files.trajectories.tracks import TrajectoryFile
from corridor.measure.recordings.default_area import default_area
from corridor.measure.recordings.recorded_run import RecordedRun
from corridor.measure.recordings.recording import load_recording
from corridor.presets import load_preset

RING = ("--width", 2, "--length", 20, "--p", 0.7, "--seed", 1)
pytestmark = pytest.mark.usefixtures("qapp")


@pytest.fixture
def animate(command, tmp_path):
    def run(*arguments, out="a.mp4", status=0):
        small = ("--seconds", 1, "--fps", 3, "--size", "320x200", "--runs", 20, "--json")
        return command("animate", "--out", tmp_path / out, *small, *arguments, status=status)

    return run


@pytest.fixture
def recording(tmp_path):
    """Twenty people who walk 8 m along a corridor 2 m wide, in centimetres and without a header."""
    rows = [
        f"{person} {10 * person + frame} {12 * frame} {30 + 45 * (person % 4)} 170"
        for person in range(1, 21)
        for frame in range(67)
    ]
    (path := tmp_path / "walk.txt").write_text("\n".join(rows))
    return path, "--frame-rate", 10, "--length-unit", "cm"


def test_a_real_evacuation_gets_its_own_layout_in_real_units_and_real_time(animate, tmp_path):
    result = animate("--preset", "hall", "--pedestrians", 10, "--trails").json
    how = read_record(tmp_path / "a.mp4")["export"]
    assert (result["layout"], result["frames"]) == ("remaining", 3)
    assert how["steps_per_second"] == 1 / load_preset("hall").step_duration
    assert how["view"]["si_units"] and how["view"]["trails"]
    needed = re.search(r"still inside. At this pace it needs (\d+) seconds", result["warnings"][0])[1]
    assert animate("--preset", "hall", "--pedestrians", 10, "--seconds", needed).json["warnings"] == []


def test_an_evacuation_is_shown_whole_unless_a_length_or_pace_is_given(command, tmp_path):
    room = ("--preset", "hall", "--pedestrians", 40, "--runs", 20, "--fps", 1, "--size", "64x64")
    whole, paced = (
        command("animate", *room, *pace, "--out", tmp_path / "a.mp4", "--json", status=0).json
        for pace in ((), ("--steps-per-second", 4))
    )
    (seconds,) = corridor.evacuate(load_preset("hall").replace(pedestrians=40), runs=1).times_s
    assert seconds + 2 < whole["frames"] < seconds + 5 and not whole["warnings"]
    assert paced["frames"] == 10 and "still inside" in paced["warnings"][0]


@pytest.mark.parametrize("layout", ["corridor", "diagram", "space-time"])
def test_the_first_layouts_work_for_every_scenario(animate, layout):
    assert animate("--preset", "hall", "--runs", 2, "--layout", layout).json["layout"] == layout


def test_a_floor_that_never_empties_can_be_watched_and_the_note_says_why(animate):
    blocked = (*RING, "--ends", "open", "--outflow", 0)
    assert "no one gets out" in animate(*blocked).json["warnings"][0]
    assert "no one gets out" in animate(*blocked, "--layout", "clearing", status=2).err


def test_an_export_of_two_opens_both_again(animate, tmp_path):
    other = corridor.Scenario(width=2, length=20, ends="open", seed=4)
    corridor.save_scenario(other, tmp_path / "b.toml")
    first = animate(*RING, "--beside", tmp_path / "b.toml", "--layout", "corridor").json
    again = animate(tmp_path / "a.mp4", "--layout", "corridor", out="b.gif").json
    assert (again["scenario"], again["beside"]) == (first["scenario"], first["beside"])
    assert load_beside(tmp_path / "b.gif") == other


def test_a_tour_is_as_long_as_its_values_need(command, tmp_path):
    options = ("--vary", "p=0.5,1", "--layout", "corridor", "--fps", 1, "--size", "64x64", "--json")
    assert command("animate", *RING, *options, "--out", tmp_path / "a.mp4", status=0).json["frames"] == 6
    assert read_record(tmp_path / "a.mp4")["export"]["vary"] == {"p": [0.5, 1]}


def test_a_recording_alone_holds_no_scenario_yet_its_frames_can_be_replaced(animate, recording, tmp_path):
    for _ in range(2):
        assert animate(*recording, "--trails", out="a.png").json["scenario"] is None
    with pytest.raises(ValueError, match="shows a recording"):
        corridor.load_scenario(tmp_path / "a_000000.png")


def test_a_recording_reaches_another_process_as_the_name_of_its_file(recording):
    loaded = load_recording(TrajectoryFile(recording[0], 10, "cm"))
    run = RecordedRun(loaded, default_area(loaded))
    sent = pickle.dumps(run)
    again = pickle.loads(sent)
    assert len(sent) < 1000 and again.area == run.area
    assert again.recording.tracks.x.tolist() == loaded.tracks.x.tolist()


def test_a_recording_is_shown_beside_the_scenario_given_or_else_the_one_that_matches(animate, recording):
    assert animate("--beside", *recording).json["scenario"]["free_speed"] == pytest.approx(1.2, abs=0.05)
    assert animate(*RING, "--beside", *recording).json["scenario"]["rule"] == "hop"


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (("--layout", "map"), "does not apply to this scenario. Choose from corridor, diagram, space-time"),
        (("--vary", "density=0.5,2"), "With density = 2"),
        (("--vary", "p", "--beside", "hall"), "either two runs or a tour"),
        (("--frame-rate", 25), "for trajectories"),
        (("--steps-per-second", 0), "must be above 0"),
    ],
)
def test_refusals(animate, tmp_path, arguments, reason):
    assert reason in animate(*RING, *arguments, status=2).err
    assert not list(tmp_path.iterdir())


def test_a_recording_refuses_what_only_a_scenario_has(animate, recording):
    assert "Choose from corridor, diagram." in animate(*recording, "--layout", "gaps", status=2).err
    assert "--p is for a scenario" in animate(*recording, "--p", 1, status=2).err
    assert "no settings to vary" in animate(*recording, "--vary", "p", status=2).err
