import numpy as np
import pytest

from corridor import Scenario, theory
from corridor.theory.curves import lane_curve
from corridor.theory.distributions import gap_distribution, p0_curve


def test_reference_table(reference):
    for row in reference("mean_field_flow"):
        flow, p0 = row.pop("flow"), row.pop("p0")
        scenario = Scenario(**row)
        six_decimals = scenario.v_max > 1 and scenario.p < 1
        assert theory.flow(scenario) == pytest.approx(flow, abs=1e-5 if six_decimals else 1e-9), row
        if p0 is not None:
            assert p0_curve(scenario, [scenario.density]) == pytest.approx([p0], abs=1e-9), row


@pytest.mark.parametrize("v_max", [1, 2, 3, 20])
def test_papers_formula_at_p_1(v_max):
    rho = np.linspace(0.001, 0.999, 101)
    jam = np.maximum((v_max + 1) * rho - 1, 1e-30)
    expected = np.where(jam > 1e-30, (1 - rho) / jam * np.expm1(jam / (v_max * rho)), 1) * v_max * rho
    assert lane_curve(Scenario(v_max=v_max), "analytic", rho) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("p", [0.1, 0.5, 0.9, 0.999])
@pytest.mark.parametrize("count", [20, 50, 80])
def test_papers_equations_for_p0_and_pn(p, count):
    scenario = Scenario(width=1, pedestrians=count, p=p)
    rho, gaps = count / 100, gap_distribution(scenario, [count], 8)
    g, p0 = theory.flow(scenario) / rho, gaps[0]
    assert g == pytest.approx((1 - p0) / p0 * np.expm1(p * p0))
    assert p0 == pytest.approx((p * (2 * rho - 1) - (p * rho - 1 + rho) * g) / (p * rho * (1 - g)))
    ratio = (1 - p) * g / (p * (1 - g))
    assert gaps[1:] == pytest.approx((p - g) * (1 - p0) / ((1 - p) * g) * ratio ** np.arange(1, 8))


def general_step(gaps, p, v_max):
    """One step of the mean field for any v_max, written without packets: new gaps, and the speed."""
    size, n = v_max + 1, np.arange(gaps.size)
    move = np.array([p * np.bincount(np.minimum(n + e, v_max), gaps, size) for e in range(size)]).T
    move[0] += 1 - p
    # A linear system in τ for Q, its integral A, 1 − τ and 1.
    system = np.zeros((2 * size + 2, 2 * size + 2))
    system[:size, :size], system[:size, -2] = move, move[:, 0]
    system[size:-2, :size], system[-2, -1] = np.eye(size), -1
    solution = initial = np.r_[np.zeros(2 * size), 1, 1]
    for k in range(20, 0, -1):  # the Taylor series at τ = 1
        solution = initial + system @ solution / k
    moved, first = np.split(solution[:-2], 2)
    after = np.zeros(gaps.size + v_max)
    for e in range(size):
        np.add.at(after, n + e, (1 - p) * moved[e] * gaps)
        np.add.at(after, np.maximum(n + e - v_max, 0), p * first[e] * gaps)
        np.add.at(after, np.maximum(n - v_max, 0) + e, p * (moved[e] - first[e]) * gaps)
    return after[: gaps.size] / after[: gaps.size].sum(), moved @ np.arange(size)


@pytest.mark.parametrize(("p", "v_max", "count"), [(0.8, 4, 10), (0.3, 2, 50), (0.95, 5, 17), (0.6, 20, 8)])
def test_packets_solve_the_general_mean_field(p, v_max, count):
    scenario = Scenario(width=1, pedestrians=count, p=p, v_max=v_max)
    gaps = gap_distribution(scenario, [count], 1000)
    after, speed = general_step(gaps, p, v_max)
    assert after == pytest.approx(gaps, abs=1e-12)
    assert gaps @ np.arange(1000) == pytest.approx(100 / count - 1)
    assert theory.flow(scenario) == pytest.approx(speed * count / 100, abs=1e-12)


def test_plain_iteration_from_random_gaps_reaches_the_same_flow():
    gaps = 0.5 ** np.arange(1, 81)
    for _ in range(3000):
        gaps, speed = general_step(gaps, 0.8, 3)
    assert theory.flow(Scenario(width=1, density=0.5, p=0.8, v_max=3)) == pytest.approx(speed / 2, abs=1e-5)


def test_small_p_is_random_sequential():
    rho = np.linspace(0, 1, 21)
    assert lane_curve(Scenario(p=1e-9), "analytic", rho) * 1e9 == pytest.approx(rho * (1 - rho), abs=1e-9)
