import numpy as np
import pytest

from corridor import Scenario, theory
from corridor.theory import cluster
from corridor.theory.cluster import interpolate
from corridor.theory.curves import lane_curve
from corridor.theory.distributions import cluster_distribution
from corridor.theory.zero_range import leaving

RHO = np.linspace(0, 1, 201)


def test_against_long_simulations(reference):
    for row in reference("simulated_flow"):
        flow, _ = row.pop("flow"), row.pop("standard_error")
        scenario = Scenario(width=1, **row)
        error = abs(theory.flow(scenario, "cluster") / flow - 1)
        assert error < (0.0015 if scenario.p == 1 else 0.0035), row
        assert error < abs(theory.flow(scenario) / flow - 1), row


@pytest.mark.parametrize("p", [0.2, 0.9, 0.999999, 1])
def test_one_mover_gives_j1(p):
    expected = (1 - np.sqrt(1 - 4 * p * RHO * (1 - RHO))) / 2
    for method in ("analytic", "cluster"):
        assert lane_curve(Scenario(p=p, l_max=1), method, RHO) == pytest.approx(expected, abs=1e-9)


def test_two_movers_give_j2():
    expected = np.where(RHO <= 0.5, RHO, 1 - (RHO + np.sqrt(RHO**2 - 2 * (1 - RHO) * (2 * RHO - 1))) / 2)
    for method in ("analytic", "cluster"):
        assert lane_curve(Scenario(l_max=2), method, RHO) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("p", "l_max", "count"), [(1, None, 60), (0.9, None, 55), (0.5, None, 30), (0.7, 1, 50), (0.8, 3, 60)]
)
def test_against_plain_iteration(p, l_max, count):
    size, rho = 70, count / 100
    m = np.arange(size)
    leave = np.array([[float(leaving(k, n, p, l_max)) for n in range(size)] for k in range(size)])
    stay = np.array([[leave[n - k, n] if k <= n else 0 for n in range(size)] for k in range(size)])
    masses = (1 - rho) * rho**m
    for _ in range(3000):
        masses = np.convolve(stay @ masses, leave @ masses)[:size]
        masses /= masses.sum()
    scenario = Scenario(width=1, pedestrians=count, p=p, l_max=l_max)
    assert theory.flow(scenario, "cluster") == pytest.approx((1 - rho) * m @ leave @ masses, abs=1e-9)
    sizes = cluster_distribution(scenario, [count], 30, "cluster")
    assert sizes == pytest.approx(masses[1:31] / masses[1:].sum(), abs=1e-9)


@pytest.mark.parametrize("p", [1e-9, 0.6, 0.999999, 1 - 1e-15, 1])
def test_the_solver_and_its_interpolation_agree_even_at_the_extremes(p):
    near = 10.0 ** -np.arange(1, 16)
    rho = np.concatenate([0.5 - near, [0.5], 0.5 + near, near[:9], 1 - near[:9]])
    assert cluster.p0(rho, p, 3) == pytest.approx(cluster.structure(rho, p, 3, 1)[0], abs=1e-9)


def test_interpolation_refines_around_a_sharp_bend():
    def bend(x):
        return np.hypot(x - 0.3, 1e-4)

    x = np.linspace(0, 1, 20_001)
    assert np.abs(interpolate(bend, np.array([0.0, 1.0]), 1e-10)(x) - bend(x)).max() < 1e-9
