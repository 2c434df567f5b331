from functools import partial

import numpy as np
import pytest

from corridor.errors import Message
from corridor.presets import load_preset
from corridor.safety.difference import flow_difference, paired
from corridor.safety.labels import labels
from corridor.safety.outcome import by_side
from corridor.scenario import Scenario
from corridor.scenario.settings import SETTINGS
from corridor.scenario.variation import with_values

RING, HALL, HOPS = Scenario(seed=1), load_preset("hall"), load_preset("evacuation")
TWO_GROUPS = RING.replace(groups=[{}, {"p": 0.5}])

time_difference = partial(paired, "clearing time", "s")


@pytest.mark.parametrize(
    ("a", "changes", "expected"),
    [
        (RING, {"update": "parallel"}, ("shuffled", "parallel")),
        (RING, {"p": 0.5, "seed": 2}, ("p = 1", "p = 0.5")),
        (RING, {"seed": 2}, ("seed 1", "seed 2")),
        (RING, {"title": "Other"}, ("the same settings", "the same settings")),
        (RING, {"width": 5}, ("4 m wide", "2 m wide")),
        (RING, {"density": 0.16}, ("3.438 persons/m²", "1 persons/m²")),
        (HALL, {"doors.0.width_m": 2.0}, ("door 1: 1.2 m", "door 1: 2.0 m")),
        (HALL, {"doors.0.lane": 3}, ("door 1 at (12.3, 4.5) m", "door 1 at (12.3, 1.5) m")),
        (HALL, {"doors.0.closes_at": 20}, ("door 1: open", "door 1: closes at 20 s")),
        (HALL, {"doors.0.max_flow": 0.5}, ("door 1: no flow limit", "door 1: at most 0.5 persons/s")),
        (HALL, {"pedestrians": 1}, ("150 people", "1 person")),
        (HALL, {"pre_movement.1": 30}, ("start after 0 to 0 s", "start after 0 to 30 s")),
        (HOPS, {"walls.0.3": 3}, ("1.29 m opening", "2.15 m opening")),
        (TWO_GROUPS, {"groups.1.share": 3}, ("group 2: 50 %", "group 2: 75 %")),
        (TWO_GROUPS, {"groups.0.p": 0.2}, ("group 1: p = 1", "group 1: p = 0.2")),
    ],
)
def test_labels_say_what_differs(a, changes, expected):
    b = a.replace(**changes) if "title" in changes else with_values(a, changes)
    assert labels(a, b) == expected
    assert labels(b, a) == expected[::-1]


def test_labels_of_scenarios_that_differ_in_much():
    assert labels(HALL, load_preset("two-exits")) == ("1 exit", "2 exits")
    assert labels(HALL, HOPS) == (HALL.title, HOPS.title)
    assert labels(HALL.replace(title=""), HOPS)[1].startswith("hop rule, 5.59 m wide, 19.35 m long and ")
    assert labels(RING, RING.replace(width=5), si_units=False) == ("W = 10", "W = 5")


def test_every_setting_can_be_told_apart():
    hop = {"length": 9, "start": "jam", "cell_size": 1, "step_duration": 1, "v_max": 2, "l_max": 2, "p": 0}
    hop |= {"lane_change": 1, "ends": "open", "walls": [[0, 0, 1, 1]], "groups": [{}, {}], "width": 1}
    walk = {"free_speed": 1, "speed_spread": 0, "time_gap": 1, "pre_movement": (1, 2), "doors": []}
    walk |= {"exit_choice": "nearest"}
    group = {"direction": "left", "area": [0, 0, 100, 9], "share": 2, "areas": [[0, 0, 90, 9]]}
    others = {"inflow": 0.5, "outflow": 0.5}
    pairs = [(RING, {name: value}) for name, value in hop.items()]
    pairs += [(HALL, {name: value}) for name, value in walk.items()]
    pairs += [(TWO_GROUPS, {"groups": [{name: value}, {"p": 0.5}]}) for name, value in group.items()]
    pairs += [(HOPS, {name: value}) for name, value in others.items()]
    assert all(len(set(labels(a, a.replace(**change)))) == 2 for a, change in pairs)
    tested_above = {"seed", "title", "density", "pedestrians", "rule", "update", "exits", "drawing"}
    assert {*hop, *walk, *group, *others, *tested_above} == set(SETTINGS)


def test_equal_crowds_differ_beyond_the_noise_one_time_in_twenty():
    random = np.random.default_rng(1)
    alarms = [not time_difference(*random.normal(60, 3, (2, 10))).within_noise for _ in range(2000)]
    assert np.mean(alarms) == pytest.approx(0.05, abs=3 * np.sqrt(0.05 * 0.95 / 2000))


def test_the_line():
    a = np.array([59.0, 61.0] * 50)
    assert time_difference(a, a[::-1] - 15).text == (
        "The clearing time of B is 15.0 ± 0.2 s shorter than that of A: 45.0 against 60.0 s (−25.0 %)."
    )
    assert "within the noise" in time_difference(a, a[::-1] + 0.3).text
    assert "within the noise" in time_difference(a, a).text
    assert "One run each" in time_difference(a[:1], a[1:2]).text


def test_flows_differ_by_what_theory_says():
    # In a single lane at p = 1, everyone moves below half filling under the parallel update.
    a = Scenario(width=1, length=50, pedestrians=10, update="parallel", seed=1)
    found = flow_difference(a, a.replace(pedestrians=20, step_duration=0.5), si_units=False)
    assert (found.a, found.b, found.error) == pytest.approx((0.2 / 0.3, 0.4 / 0.5, 0))
    assert found.unit == "persons/s" and "higher" in found.text


def test_warnings_name_their_side():
    both, only_b = Message("Both.", "Do this."), Message("Only.", "Do that.")
    assert list(map(str, by_side([both], [only_b, both]))) == ["Both. Do this.", "B: Only. Do that."]
    assert by_side([both]) == [both]
