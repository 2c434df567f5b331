import numpy as np
import pytest

from corridor import Scenario
from corridor.measure.cost import SECOND, default_warmup, expected_crowd, run_cost, warmup_warnings
from corridor.measure.single import run_with_warnings
from corridor.measure.statistics import drifts, percentile_error
from corridor.model.simulation import make_engine

OPEN = {"ends": "open", "density": 0, "seed": 1}


def test_the_warm_up_grows_with_the_length_and_says_when_it_is_cut():
    assert default_warmup(Scenario(length=1000)) == 10 * default_warmup(Scenario(length=100))
    assert not warmup_warnings(Scenario()) and warmup_warnings(Scenario(length=10**6))


@pytest.mark.parametrize(
    ("settings", "steps"),
    [
        ({"length": 10**5}, 9087),
        ({"length": 10**5, "update": "forward"}, 1000),
        ({"length": 2000, "lane_change": 0.5}, 11_160),
        ({"length": 2000, "inflow": 0.5, **OPEN}, 40_000),
        ({"length": 20_000, "inflow": 0.001, **OPEN}, 400_000),
        ({"ends": "open"}, 0),
    ],
)
def test_warm_ups_that_end_in_seconds_are_those_of_release_1_0(settings, steps):
    assert default_warmup(Scenario(**settings)) == steps


@pytest.mark.parametrize(
    "settings",
    [
        {"length": 20_000, "inflow": 0.5, **OPEN},
        {"length": 20_000, "inflow": 0.01, "outflow": 0.001, **OPEN},
        {"width": 5000, "inflow": 1, "p": 0.1, **OPEN},
        {"width": 5000, "length": 10_000, "lane_change": 0.5},
    ],
)
def test_no_warm_up_takes_minutes(settings):
    scenario = Scenario(**settings)
    assert run_cost(scenario, default_warmup(scenario)) < 30 * SECOND and warmup_warnings(scenario)


@pytest.mark.parametrize(
    "settings", [{"inflow": 0.1}, {"inflow": 0.9, "p": 0.5}, {"inflow": 0.3, "outflow": 0.1}]
)
def test_the_expected_crowd_is_that_of_the_steady_state(settings):
    engine = make_engine(scenario := Scenario(**settings, **OPEN))
    engine.advance(default_warmup(scenario))
    assert 0.7 * engine.count < expected_crowd(scenario) < 3 * engine.count


@pytest.mark.parametrize(
    ("settings", "steps", "warmup", "sign"),
    [
        ({"length": 2000, "inflow": 0.5, **OPEN}, 10, 100, "filling"),
        ({"length": 200, "inflow": 0.3, "outflow": 0.2, **OPEN}, 800, 300, "filling"),
        ({"length": 2000, "start": "jam", "seed": 1}, 500, 0, "drifting"),
        ({"inflow": 0.3, **OPEN}, 1000, 500, None),
        ({"inflow": 0.3, "outflow": 0, **OPEN}, 100, 2000, None),
        ({"p": 0.7, "seed": 1}, 1000, 2000, None),
        ({"ends": "open", "seed": 1}, 500, 0, None),
    ],
)
def test_a_run_says_when_it_has_not_settled(settings, steps, warmup, sign):
    _, warnings = run_with_warnings(make_engine(Scenario(**settings)), steps, warmup)
    assert [sign in warning for warning in warnings] == ([True] if sign else [])


def test_noise_is_seldom_taken_for_drift():
    series = np.random.default_rng(1).normal(10, 1, (1000, 16))
    assert sum(drifts(each, 0.005) for each in series) <= 5
    assert all(drifts(each + 2 * np.arange(16), 0.005) for each in series[:50])


@pytest.mark.parametrize("runs", [20, 100, 1000])
@pytest.mark.parametrize(("shape", "true"), [("normal", 1.644854), ("gumbel", 2.970195)])
def test_two_errors_of_the_95th_percentile_cover_it(runs, shape, true):
    samples = getattr(np.random.default_rng(runs), shape)(size=(500, runs))
    found, errors = np.percentile(samples, 95, axis=1), np.array([percentile_error(s, 95) for s in samples])
    assert np.mean(abs(found - true) <= 2 * errors) > 0.95 - 3 * np.sqrt(0.95 * 0.05 / 500)
    assert errors.mean() < 2.2 * found.std()


def test_a_walk_warms_up_for_the_same_seconds_whatever_the_step_and_waits_for_late_starters():
    ring = Scenario(rule="walk", step_duration=0.2)
    assert default_warmup(ring.replace(step_duration=0.1)) == pytest.approx(2 * default_warmup(ring), abs=1)
    assert default_warmup(ring.replace(pre_movement=(0, 60))) == default_warmup(ring) + 300
