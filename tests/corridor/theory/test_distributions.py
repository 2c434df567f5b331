import numpy as np
import pytest

from corridor import Scenario, Simulation
from corridor.theory.distributions import cluster_distribution, gap_distribution, p0_curve


def simulated(scenario, steps):
    """Shares of gaps 0 … 9 and of clusters of 1 … 10 in a single lane."""
    simulation = Simulation(scenario)
    simulation.step(steps)
    gaps, clusters = np.zeros(11), np.zeros(12)
    for _ in range(10):
        simulation.step(20)
        x = np.sort(simulation.positions[:, 0])
        gap = np.diff(x, append=x[0] + scenario.length) - 1
        heads = np.flatnonzero(gap)
        gaps += np.bincount(np.minimum(gap, 10), minlength=11)
        clusters += np.bincount(np.minimum(np.diff(heads, append=heads[0] + gap.size), 11), minlength=12)
    return gaps[:10] / gaps.sum(), clusters[1:11] / clusters.sum()


@pytest.mark.parametrize(
    "settings",
    [
        {"density": 0.3},
        {"density": 0.3, "start": "even"},
        {"density": 0.15, "v_max": 3},
        {"density": 0.7},
        {"density": 0.5, "p": 0.5},
        {"density": 0.5, "p": 0.7, "v_max": 3},
        {"density": 0.7, "l_max": 1},
        {"density": 0.7, "l_max": 2},
        {"density": 0.7, "l_max": 3, "p": 0.7},
        {"density": 0.7, "update": "parallel"},
        {"density": 0.7, "update": "parallel", "start": "even"},
        {"density": 0.5, "update": "parallel", "p": 0.7},
        {"density": 0.5, "update": "forward", "p": 0.7},
        {"density": 0.5, "update": "backward", "p": 0.7},
        {"density": 0.3, "update": "random-sequential"},
    ],
    ids=str,
)
def test_against_simulation(settings):
    # Even a frozen lane then holds 15,000 samples, so 0.015 is over three standard errors.
    scenario = Scenario(width=1, length=100_000, seed=3, **settings)
    gaps, clusters = simulated(scenario, 600)
    method = "cluster" if scenario.update == "shuffled" else "analytic"
    assert gap_distribution(scenario, [scenario.pedestrians], 10) == pytest.approx(gaps, abs=0.015)
    expected = cluster_distribution(scenario, [scenario.pedestrians], 10, method)
    assert expected == pytest.approx(clusters, abs=0.015)


@pytest.mark.parametrize("settings", [{"pedestrians": 10, "v_max": 2}, {"pedestrians": 34, "l_max": 1}])
def test_a_dissolved_jam(settings):
    scenario = Scenario(width=1, length=40, start="jam", seed=1, **settings)
    gaps, clusters = simulated(scenario, 200)
    assert gap_distribution(scenario, [scenario.pedestrians], 10) == pytest.approx(gaps)
    assert cluster_distribution(scenario, [scenario.pedestrians], 10) == pytest.approx(clusters)


@pytest.mark.parametrize("p", [1e-9, 0.5, 0.999999, 1])
@pytest.mark.parametrize("v_max", [1, 3])
def test_mixed_lanes_account_for_every_hole_and_person(p, v_max):
    scenario, lanes = Scenario(p=p, v_max=v_max), np.array([0, 5, 25, 50, 50, 80, 100])
    gaps = gap_distribution(scenario, lanes, 2000)
    assert gaps.sum() == pytest.approx(1)
    assert gaps @ np.arange(2000) == pytest.approx((600 - lanes.sum()) / lanes.sum())
    assert gaps[0] == pytest.approx(lanes @ p0_curve(scenario, lanes / 100) / lanes.sum())
    assert cluster_distribution(scenario, lanes, 2000, "cluster").sum() == pytest.approx(1)
    mean_cluster = cluster_distribution(scenario, lanes, 2000) @ np.arange(1, 2001)
    assert mean_cluster == pytest.approx(1 / (1 - gap_distribution(scenario, lanes[:-1], 1)[0]))


@pytest.mark.parametrize(
    "settings",
    [
        {"update": "even-odd"},
        {"update": "frozen"},
        {"update": "backward"},
        {"update": "parallel", "v_max": 2},
        {"lane_change": 0.5},
        {"p": 0},
    ],
)
def test_no_curve_without_a_theory(settings):
    scenario = Scenario(**settings)
    assert p0_curve(scenario, [0.5]) is None
    assert gap_distribution(scenario, [50], 5) is None
    assert cluster_distribution(scenario, [50], 5, "analytic") is None
    assert cluster_distribution(scenario, [50], 5, "cluster") is None


def test_empty_and_full_lanes():
    assert gap_distribution(Scenario(), [0, 0], 3) is None
    assert gap_distribution(Scenario(), [100], 3).tolist() == [1, 0, 0]
    assert cluster_distribution(Scenario(), [0, 100], 3, "cluster") is None
    assert p0_curve(Scenario(p=0.5, l_max=3), [0, 1]).tolist() == [0, 1]
