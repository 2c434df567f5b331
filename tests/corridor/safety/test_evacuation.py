import math

import numpy as np
import pytest

from corridor.errors import Cancelled, InputError
from corridor.measure import clearing
from corridor.model.simulation import make_engine
from corridor.presets import load_preset
from corridor.safety.evacuation import evacuate
from corridor.scenario import Scenario

OPEN = Scenario(ends="open", pedestrians=100, seed=3)


def test_a_lone_walker_s_time_is_negative_binomial():
    scenario = OPEN.replace(length=20, pedestrians=1, p=0.5, v_max=2, groups=[{"area": [0, 0, 1, 1]}])
    result = evacuate(scenario, 1000)
    # Ten hops at p = 1/2 take 20 steps on average, with a variance of 20.
    assert result.mean_s == pytest.approx(20 * 0.3, abs=4 * 0.3 * math.sqrt(20 / 1000))
    assert np.mean(result.times_s < result.p95_s) <= 0.95 <= np.mean(result.times_s <= result.p95_s)
    assert (result.runs, result.evacuated, len(result.times_s)) == (1000, 1, 1000)


def test_the_first_run_is_the_scenario_s_own():
    scenario = load_preset("evacuation")
    engine = make_engine(scenario)
    while engine.count:
        engine.advance(1)
    assert evacuate(scenario, 2).times_s[0] == engine.time * scenario.step_duration


def test_the_result_does_not_depend_on_the_cores(monkeypatch):
    seen = []
    times = evacuate(OPEN, 30, progress=lambda *told: seen.append(told)).times_s
    assert seen == [(done, 30) for done in range(1, 31)]
    monkeypatch.setattr(clearing, "core_count", lambda: 1)
    assert evacuate(OPEN, 30).times_s.tolist() == times.tolist()
    assert len(set(times)) > 1


@pytest.mark.parametrize(
    ("walls", "people", "effective"),
    [
        ([], 100, 4 - 2 * 0.2),
        ([[99, 0, 1, 7]], 100, 1.2 - 2 * 0.15),
        ([[49, 0, 1, 7]], 50, 1.2 - 2 * 0.15),
        ([[99, 0, 1, 3], [99, 5, 1, 3]], 100, 1.6 - 4 * 0.15),
    ],
)
def test_the_hand_calculation(walls, people, effective):
    result = evacuate(OPEN.replace(walls=walls), 1)
    assert result.sfpe_s == pytest.approx(people / (1.3 * effective))
    assert f"{effective:.2f} m" in result.sfpe_text and f"{result.sfpe_s:.1f} s" in result.sfpe_text
    assert any("counts only" in note for note in result.notes) == (people < 100)


def test_a_single_lane_has_no_effective_width():
    result = evacuate(OPEN.replace(width=1), 1)
    assert result.sfpe_s is None and "no effective width" in result.sfpe_text


def test_an_empty_corridor_is_clear_at_once():
    result = evacuate(OPEN.replace(pedestrians=0), 3)
    assert (result.evacuated, result.mean_s, result.p95_s, result.sfpe_s) == (0, 0, 0, None)


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"ends": "periodic"}, "ends = open"),
        ({"inflow": 0.1}, "inflow"),
        ({"outflow": 0}, "outflow"),
        ({"outflow": 1e-12}, "outflow"),
        ({"p": 0}, "p above 0"),
        ({"p": 1e-300, "groups": [{}, {"direction": "left"}]}, "Raise p"),
        ({"groups": [{}, {"p": 0}]}, "p above 0"),
        ({"walls": [[50, 0, 1, 10]]}, "trap"),
        ({"groups": [{"area": [0, 0, 2, 2]}]}, "area"),
    ],
)
def test_what_cannot_end_is_refused(changes, named):
    with pytest.raises(InputError, match=named):
        evacuate(OPEN.replace(**changes), 5)


def test_a_run_that_stalls_is_given_up(monkeypatch):
    monkeypatch.setattr(clearing, "stall_limit", lambda _: 1000)
    with pytest.raises(InputError, match="no one has left"):
        evacuate(OPEN.replace(outflow=1e-6), 2)


@pytest.mark.parametrize("runs", [0, -1, 2.5, 10**9])
def test_bad_numbers_of_runs(runs):
    with pytest.raises(InputError, match="runs"):
        evacuate(OPEN, runs)


def test_it_can_be_cancelled_within_a_run():
    polls = iter([False] * 5)
    with pytest.raises(Cancelled):
        evacuate(OPEN.replace(outflow=1e-6), 1, stop=lambda: next(polls, True))
