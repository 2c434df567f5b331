import math

import numpy as np
import pytest

from corridor.errors import Cancelled, InputError
from corridor.measure import clearing
from corridor.model.simulation import make_engine
from corridor.presets import load_preset
from corridor.safety.evacuation import evacuate, run_evacuation
from corridor.scenario import Scenario

OPEN = Scenario(ends="open", pedestrians=100, seed=3)
DOOR = {"x": 12, "lane": 3, "width_m": 1.0}
HALL = load_preset("hall").replace(
    width=8, length=12, pedestrians=40, doors=[DOOR, DOOR | {"x": 2, "lane": -1}]
)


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


def test_the_result_does_not_depend_on_the_jobs():
    seen = []
    many = run_evacuation(OPEN, 30, jobs=3, progress=lambda *told: seen.append(told))
    assert seen == [(done, 30) for done in range(1, 31)]
    one = evacuate(OPEN, 30, jobs=1)
    assert one.times_s.tolist() == many.times_s.tolist() and len(set(one.times_s)) > 1
    assert np.array_equal(one.crowding.map_s, many.crowding.map_s)


@pytest.mark.parametrize("scenario", [load_preset("evacuation"), HALL])
def test_people_remaining_and_exits_are_those_of_the_runs(scenario):
    result = evacuate(scenario, 5)
    counts, use = [], []
    for run in range(5):
        engine = make_engine(scenario, clearing.seed_of(scenario, run))
        counts.append([])
        for seconds in result.remaining.time_s:
            engine.advance(round(seconds / scenario.step_duration) - engine.time)
            counts[-1].append(len(engine.people()))
        use.append(engine.exit_use)
    many = result.remaining
    assert many.median.tolist() == np.sort(counts, axis=0)[2].tolist()
    assert np.all((many.low <= many.median) & (many.median <= many.high))
    assert (many.low[0], many.high[-1]) == (scenario.pedestrians, 0)
    assert [each.people for each in result.exits] == pytest.approx(np.mean(use, axis=0))
    assert sum(each.people for each in result.exits) == pytest.approx(scenario.pedestrians)
    assert result.times_s.tolist() == clearing.clearing_times(scenario, 5).tolist()


def test_it_is_crowded_in_front_of_the_door():
    result = evacuate(load_preset("evacuation"), 5)
    worst = result.crowding
    assert worst.level_of_service == "F" and 4 < worst.density_per_m2 <= 0.43**-2 + 1e-9
    assert 0.7 * result.mean_s < worst.duration_s < result.mean_s
    assert math.dist((worst.x_m, worst.y_m), (44 * 0.43, 6.5 * 0.43)) < 1.7
    assert worst.map_s[:, 40:44].mean() > 30 > 3 > worst.map_s[:, :10].mean()


def test_those_who_have_not_started_are_not_crowded():
    waiting = HALL.replace(density=1, width=4, length=4, doors=[DOOR | {"x": 4, "lane": 2}])
    at_once, late = (evacuate(waiting.replace(pre_movement=(t, t)), 4).crowding for t in (0, 100))
    assert late.level_of_service == at_once.level_of_service == "F"
    assert late.duration_s == pytest.approx(at_once.duration_s, abs=2.5)


def test_a_lone_walker_is_never_crowded():
    worst = evacuate(OPEN.replace(width=1, pedestrians=1), 3).crowding
    assert (worst.level_of_service, worst.density_per_m2, worst.map_s.max()) == ("A", 0, 0)


def test_a_long_pre_movement_is_no_stall():
    late = HALL.replace(width=3, length=3, pedestrians=1, doors=[DOOR | {"x": 3, "lane": 1}])
    assert 3000 < evacuate(late.replace(pre_movement=(3000, 3000)), 1).mean_s < 3003


def test_the_result_carries_the_safety_warnings():
    assert "measured-crowd" in evacuate(OPEN, 1).warnings[0]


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


def test_a_room_without_an_exit_is_refused():
    with pytest.raises(InputError, match="no way out"):
        evacuate(HALL.replace(doors=[]), 5)


def test_a_run_that_stalls_is_given_up(monkeypatch):
    monkeypatch.setattr("corridor.measure.clearing._stall_limit", lambda _: 1000)
    with pytest.raises(InputError, match="no one has left"):
        evacuate(OPEN.replace(outflow=1e-6), 2)


@pytest.mark.parametrize("runs", [0, -1, 2.5, 10**9])
def test_bad_numbers_of_runs(runs):
    with pytest.raises(InputError, match="runs"):
        evacuate(OPEN, runs)


def test_it_can_be_cancelled_within_a_run():
    polls = iter([False] * 5)
    with pytest.raises(Cancelled):
        run_evacuation(OPEN.replace(outflow=1e-6), 1, stop=lambda: next(polls, True))
