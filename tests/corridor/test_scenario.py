import math
import pickle

import numpy as np
import pytest

import corridor
from corridor import Scenario
from corridor.presets import describe_preset, load_preset, preset_names


def test_the_public_names_are_exactly_these():
    assert sorted(corridor.__all__) == [
        "Scenario",
        "Simulation",
        "evacuate",
        "load_scenario",
        "run",
        "save_scenario",
        "study",
        "sweep",
        "theory",
    ]
    assert all(getattr(corridor, name) for name in corridor.__all__)
    assert corridor.theory.__all__ == ["flow", "zero_range_summary"]


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({"p": 1.1}, "p must be from 0 to 1"),
        ({"p": math.nan}, "p should be a finite"),
        ({"density": -0.1}, "density"),
        ({"width": 0}, "width"),
        ({"width": 2.5}, "width"),
        ({"width": True}, "width"),
        ({"length": 10**30}, "length"),
        ({"width": 10**4, "length": 10**4}, "width × length"),
        ({"v_max": 21}, "v_max must be from 1 to 20"),
        ({"pedestrians": 1001}, "pedestrians"),
        ({"pedestrians": 5, "density": 0.5}, "only one"),
        ({"update": "shufled"}, "update"),
        ({"l_max": 2, "v_max": 2}, "l_max"),
        ({"l_max": 2, "update": "parallel"}, "l_max"),
        ({"seed": -1}, "seed"),
        ({"cell_size": math.inf}, "cell_size"),
        ({"inflow": 0.5}, "inflow needs ends"),
        ({"update": "parallel", "lane_change": 0.1}, "parallel cannot be combined with lane_change"),
        ({"walls": [[99, 0, 2, 1]]}, "walls"),
        ({"walls": [[0, 0, 100, 10]]}, "every cell"),
        ({"groups": [{"share": 0}]}, "share"),
        ({"vmax": 3}, "Did you mean v_max"),
    ],
)
def test_bad_settings_are_named(settings, named):
    with pytest.raises(ValueError, match=named) as caught:
        Scenario(**settings)
    assert "\n" not in str(caught.value)


def test_the_crowd_stays_fixed_the_way_it_was_given():
    assert Scenario(density=0.3).replace(width=20).pedestrians == 600
    assert Scenario(pedestrians=300).replace(width=20).density == 0.15
    assert Scenario(pedestrians=300).replace(density=0.5).pedestrians == 500
    assert Scenario(density=0.5, walls=[[0, 0, 10, 10]]).pedestrians == 450


def test_a_scenario_is_an_immutable_value():
    scenario = Scenario(width=np.int64(3), walls=[[1, 1, 1, 1]], groups=[{"direction": -1}])
    with pytest.raises(ValueError, match="frozen"):
        scenario.width = 4
    assert {scenario: 1}[pickle.loads(pickle.dumps(scenario))] == 1
    assert scenario.replace().seed == scenario.seed


def test_the_stated_sizes_are_allowed():
    assert Scenario(width=20, length=10**6, v_max=20).pedestrians == 11_000_000


@pytest.mark.parametrize("name", preset_names())
def test_presets_run_and_say_what_to_watch(name):
    scenario = load_preset(name)
    assert scenario == load_preset(name) and scenario.title
    assert describe_preset(name).watch.endswith(".")
    assert corridor.run(scenario, 20, 0).flow > 0
