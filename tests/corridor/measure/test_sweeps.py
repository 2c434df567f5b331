import threading

import numpy as np
import pytest
from scipy import stats

import corridor
from corridor import Scenario
from corridor.errors import Cancelled
from corridor.measure import sweeps
from corridor.measure.diagram import compute_diagram, diagram_densities, diagram_settings
from corridor.measure.replicas import LaneReplicas, Replicas, mean_points, measure_replicas
from corridor.measure.statistics import standard_error
from corridor.measure.sweeps import sweep_progressively
from corridor.model.draws import replica_seed
from corridor.presets import load_preset


def assert_covers_95_percent(points, exact):
    covered = sum(abs(point.flow - exact) <= 2 * point.flow_error for point in points)
    assert stats.binomtest(covered, len(points), 0.9545).pvalue > 0.005, covered / len(points)


@pytest.mark.parametrize("tolerance", [8e-3, 1.5e-3], ids=["whole placements", "by lane counts"])
def test_two_sigma_intervals_of_a_sweep_cover_the_exact_flow(tolerance):
    scenario = Scenario(width=3, length=7, pedestrians=10, p=0.8)
    points = [
        corridor.sweep(scenario.replace(seed=seed), [10 / 21], tolerance=tolerance, jobs=1)[0]
        for seed in range(60)
    ]
    assert_covers_95_percent(points, corridor.theory.flow(scenario, "exact"))
    assert all(point.flow_error <= tolerance for point in points)


def test_lane_counts_give_the_same_flow_and_gaps_as_whole_placements():
    scenario = Scenario(width=3, length=8, pedestrians=9, p=0.75, v_max=2, seed=2)
    whole, by_lanes = Replicas.steady(scenario), LaneReplicas.steady(scenario)
    measure_replicas({whole: 400, by_lanes: 16})
    point = by_lanes.mean()
    assert abs(point.flow - corridor.theory.flow(scenario, "exact")) < 4 * point.flow_error
    assert point.flow_error < whole.mean().flow_error and point.density == 9 / 24
    p0_errors = [standard_error([sample.p0 for sample in series.samples]) for series in (whole, by_lanes)]
    assert abs(point.p0 - whole.mean().p0) < 4 * np.hypot(*p0_errors)


def test_a_floor_stops_at_its_budget_and_says_so_unless_a_tolerance_is_given(monkeypatch):
    monkeypatch.setattr(sweeps, "FLOOR_BUDGET", 0)
    scenario = Scenario(width=2, length=6, lane_change=0.01, p=0.8, seed=1)
    monkeypatch.setattr(Replicas, "first_round", lambda _: 8)
    (rough,), (fine,) = (corridor.sweep(scenario, [0.5], tolerance=given) for given in (None, 5e-4))
    assert fine.flow_error <= 5e-4 < rough.flow_error and not sweeps.error_warnings([fine], 5e-4)
    assert f"error reached is {rough.flow_error:.2g}" in sweeps.error_warnings([rough], None)[0]


def test_replicas_are_fresh_placements_averaged():
    scenario = Scenario(width=2, length=20, p=0.6, seed=3)
    seeds = [replica_seed(3, scenario.pedestrians, number) for number in range(5)]
    flows = [corridor.run(scenario.replace(seed=seed), 200, 50).flow for seed in seeds]
    (point,) = mean_points([scenario], replicas=5, warmup=50, steps=200)
    assert (point.flow, point.flow_error) == pytest.approx((np.mean(flows), standard_error(flows)))


def test_two_sigma_intervals_of_a_run_cover_the_exact_flow():
    scenario = Scenario(width=1, length=8, pedestrians=4, p=0.5)
    assert_covers_95_percent(
        [corridor.run(scenario.replace(seed=s), 1600) for s in range(120)], 0.173703915988
    )


@pytest.mark.parametrize("n", [4, 8, 32])
def test_errors_are_widened_by_students_factor(n):
    samples = np.random.default_rng(1).normal(size=n)
    factor = stats.t(n - 1).ppf(stats.norm.cdf(2)) / 2
    assert standard_error(samples) == pytest.approx(stats.sem(samples) * factor, rel=0.01)


def test_one_run_settles_on_its_own_lanes_and_a_sweep_on_the_corridor():
    scenario = Scenario(width=2, length=10, pedestrians=10, seed=4)
    counts = np.bincount(corridor.Simulation(scenario).positions[:, 1])
    lanes = [corridor.theory.flow(scenario.replace(width=1, pedestrians=int(n)), "exact") for n in counts]
    corridor_flow, point = corridor.theory.flow(scenario, "exact"), corridor.run(scenario, 100_000)
    assert abs(point.flow - np.mean(lanes)) <= 4 * point.flow_error + 1e-12 < abs(point.flow - corridor_flow)
    (swept,) = corridor.sweep(scenario, [0.5], tolerance=2e-3)
    assert abs(swept.flow - corridor_flow) < 4 * swept.flow_error <= 8e-3


def test_the_result_depends_on_neither_jobs_nor_the_other_densities():
    scenario = Scenario(length=40, p=0.7, seed=9)
    one, many = (corridor.sweep(scenario, [0, 0.3, 0.6, 1], jobs=jobs) for jobs in (1, 3))
    assert one == many and corridor.sweep(scenario, np.array([0.6])) == [one[2]]
    assert [point.density for point in one] == [0, 0.3, 0.6, 1]
    assert all(point.speed * point.density == pytest.approx(point.flow) for point in one)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ({"densities": []}, "densities"),
        ({"densities": [1.2]}, "densities"),
        ({"densities": [float("nan")]}, "densities"),
        ({"tolerance": 0}, "tolerance"),
        ({"tolerance": float("nan")}, "tolerance"),
        ({"tolerance": 1e-12, "densities": [0.6]}, "tolerance"),
        ({"jobs": 0}, "jobs"),
    ],
)
def test_bad_arguments_are_named(arguments, named):
    with pytest.raises(ValueError, match=named):
        corridor.sweep(Scenario(), **arguments)


def test_a_picture_of_a_huge_corridor_does_not_wait_for_a_sweep():
    assert len(compute_diagram(Scenario(length=20)).points) == 39
    huge = compute_diagram(Scenario(width=2000, length=10_000))
    assert not huge.points and "analytic" in huge.theories.curves


def test_a_cancelled_sweep_leaves_no_thread():
    before, done = threading.active_count(), []
    with pytest.raises(Cancelled):
        sweep_progressively(Scenario(), [0.4, 0.6, 0.8], 1e-6, 1e12, done.append, lambda: len(done) > 5)
    assert threading.active_count() == before and len(done) < 100


def test_equal_walkers_in_single_file_sweep_to_their_closed_form():
    lane = Scenario(rule="walk", width=1, length=40, speed_spread=0, free_speed=1.2, time_gap=1, seed=1)
    for point in corridor.sweep(lane, [0.1, 0.7]):
        per_second = min(point.density * 1.2 / lane.cell_size, 1 - point.density)
        # The measured steps may end a move early or late, and there are some 35 in them at the least.
        assert point.flow / lane.step_duration == pytest.approx(per_second, rel=1 / 35)


def test_the_walk_rules_diagram_depends_on_its_scale_and_a_room_has_none():
    for rule, same in (("hop", True), ("walk", False)):
        ring = Scenario(rule=rule, seed=1)
        assert (diagram_settings(ring) == diagram_settings(ring.replace(cell_size=0.5))) == same
    assert not diagram_densities(load_preset("hall"))
    with pytest.raises(ValueError, match="needs ends = periodic"):
        corridor.sweep(load_preset("hall"))
