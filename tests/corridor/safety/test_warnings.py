import pytest

from corridor.measure.studies.plan import plan_study
from corridor.measure.studies.result import Study
from corridor.measure.studies.running import study_points
from corridor.presets import gallery, load_preset
from corridor.safety.warnings import model_limits, safety_warnings, study_safety_warnings
from corridor.scenario import Scenario
from corridor.scenario.variants import with_rule

HOPS = load_preset("evacuation")
SQUARE = HOPS.replace(width=20, length=21, walls=[], pedestrians=100, groups=[{"area": [0, 0, 20, 20]}])
SIDE_DOOR = SQUARE.replace(width=26, walls=[[20, 0, 1, 21], [0, 20, 9, 1], [11, 20, 9, 1]])
CORNERS = HOPS.replace(width=20, length=100, walls=[[0, 7, 47, 13], [54, 0, 46, 13]], groups=[])


def said(scenario):
    return " ".join(map(str, safety_warnings(scenario)))


def test_the_papers_settings_are_three_times_a_real_crowd():
    (warning,) = safety_warnings(Scenario())
    assert "3.1 times" in warning.cause and "measured-crowd or design-crowd" in warning.cause
    assert "preset single-file" in said(Scenario(width=1))


def test_groups_count_and_settings_that_no_group_has_do_not():
    assert "5.5 times" in said(Scenario(p=0.2, groups=[{"p": 1, "v_max": 4}]))
    assert "fastest group" in said(Scenario(p=0.2, groups=[{}, {"p": 1}]))
    assert not said(Scenario(p=1, groups=[{"p": 0.2}]))


def test_walkers_who_are_unlike_real_people():
    crowd = load_preset("measured-crowd")
    assert "capacity" in said(crowd.replace(time_gap=0.3))
    assert "running" in said(crowd.replace(time_gap=1.5, groups=[{}, {"free_speed": 2.5}]))
    assert "running" in said(Scenario(p=0.2, v_max=10))


@pytest.mark.parametrize("name", [preset.name for preset in gallery() if "figure" not in preset.name])
def test_presets_of_real_crowds_get_no_warning(name):
    assert not said(load_preset(name))


@pytest.mark.parametrize(
    "scenario",
    [
        Scenario(p=0),
        Scenario(width=1, length=1),
        SQUARE.replace(walls=[[20, 0, 1, 9], [20, 11, 1, 9]]),
        SQUARE.replace(walls=[[20, 0, 1, 4], [20, 6, 1, 8], [20, 16, 1, 4]]),
        SQUARE.replace(walls=[[20, 0, 1, 20]], pedestrians=0),
        with_rule(SIDE_DOOR, "walk")[0],
    ],
)
def test_no_needless_warning(scenario):
    assert not said(scenario)


@pytest.mark.parametrize(
    "scenario",
    [
        SIDE_DOOR,
        SIDE_DOOR.replace(pedestrians=1),
        SQUARE.replace(walls=[[20, 2, 1, 18]]),
        HOPS.replace(walls=[[44, 3, 1, 10]]),
        CORNERS,
        CORNERS.replace(groups=[{"direction": "left"}]),
        CORNERS.replace(pedestrians=0, inflow=0.2),
        CORNERS.replace(ends="periodic", walls=[[20, 0, 1, 16], [24, 4, 1, 16]]),
    ],
)
def test_routes_across_the_lanes(scenario):
    warning = safety_warnings(scenario)[0]
    assert "across the lanes" in warning.cause and "walk rule" in str(warning)
    assert "walk rule" in warning.for_window


def test_a_second_door_that_few_use():
    assert "less use" in said(SQUARE.replace(walls=[[20, 0, 1, 10], [20, 12, 1, 3], [20, 17, 1, 3]]))


def test_the_limits_are_those_of_the_rule():
    hop, walk = (" ".join(model_limits(load_preset(name))) for name in ("evacuation", "hall"))
    assert "starts at once" in hop and "true width" not in hop
    assert "true width" in walk and "starts at once" not in walk


HALL = load_preset("hall")


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"cell_size": 0.3, "time_gap": 1.5}, "A cell is a body"),
        ({"doors": [{"x": 28, "lane": 10, "width_m": 0.3, "name": "Slit"}]}, "Slit is not verified"),
        ({"groups": [{"share": 3}, {"direction": "left"}]}, "exits = ["),
        ({"walls": [[20, 10, 8, 1]], "doors": [{"x": 28, "lane": 11}]}, "in the way of door 1"),
        ({"drawing": {"notes": [{"text": "A passage is narrower."}]}}, "A passage is narrower."),
    ],
)
def test_what_makes_a_sound_hall_doubtful(changes, said):
    assert not safety_warnings(HALL)
    (warning,) = safety_warnings(HALL.replace(**changes))
    assert said in str(warning)


def test_a_study_says_which_warnings_hold_throughout():
    hall = HALL.replace(pedestrians=5, drawing={"notes": [{"text": "1 m"}, {"text": "2 m"}]})
    plan = plan_study(hall, {"doors.0.width_m": [0.5, 0.6, 1.2]}, runs=1)
    first, second, narrow = map(str, study_safety_warnings(Study(plan, list(study_points(plan, 1)))))
    assert (first, second) == ("1 m", "2 m") and narrow.startswith("With doors.0.width_m = 0.5: The flow")
