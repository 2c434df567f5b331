import math

import numpy as np
import pytest

import corridor
from corridor import Scenario, theory
from corridor.theory import cluster, ring
from corridor.theory.curves import corridor_curve


def literal_flow(length, people, p, l_max):
    """Condition the sizes of all clusters on their sum, by one convolution for each hole."""
    density = people / length
    p0, shares = cluster.structure(np.array([density]), p, l_max, people)
    occupied = (1 - p0[0]) * density / (1 - density)
    f = np.r_[1 - occupied, occupied * shares[0]]
    others = np.eye(1, people + 1)[0]
    for _ in range(length - people - 1):
        others = np.convolve(others, f)[: people + 1]
    rates = [p**k / math.factorial(k) if k <= (l_max or 20) else 0 for k in range(1, people + 1)]
    return (1 - density) * np.average(np.cumsum([0, *rates]), weights=f * others[::-1])


def test_the_reference_flows(reference):
    for row in reference("ring_flow"):
        flow = row.pop("flow")
        assert theory.flow(Scenario(**row), "ring") == pytest.approx(flow, abs=1e-6), row


@pytest.mark.parametrize(("p", "l_max"), [(1, None), (0.999, None), (0.3, None), (0.8, 1), (0.9, 3)])
def test_the_fourier_sums_equal_the_convolutions(p, l_max):
    counts = np.array([1, 40, 151, 160, 250, 284, 285, 297, 298, 299])[2 * (p == 1) :]
    expected = [literal_flow(300, people, p, l_max) for people in counts]
    assert ring.flow(300, counts, p, 1, l_max) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("p", "v_max"), [(1, 1), (0.9, 1), (0.5, 2), (1, 3), (0.8, 20)])
def test_a_short_lane_has_nearly_the_exact_flow(p, v_max):
    lane, counts = Scenario(width=1, length=12, p=p, v_max=v_max), range(13)
    exact = corridor_curve(lane, "exact", counts)
    assert corridor_curve(lane, "ring", counts) == pytest.approx(exact, rel=0.0025)


def test_it_runs_through_a_sweep_of_the_default_corridor():
    for point in corridor.sweep(Scenario(seed=1), densities=[0.7, 0.8], tolerance=3e-4):
        flow = theory.flow(Scenario(density=point.density), "ring")
        assert flow == pytest.approx(point.flow, abs=4 * point.flow_error)


@pytest.mark.parametrize("p", [0.9, 1])
def test_a_whole_curve_agrees_with_its_single_points(p):
    counts = np.arange(1001)
    curve = ring.flow(1000, counts, p, 3, None)
    assert curve[::7] == pytest.approx(ring.flow(1000, counts[::7], p, 3, None), abs=1e-4)


def test_a_long_lane_has_the_flow_of_an_endless_one():
    corridor, counts = Scenario(length=10**6, p=0.9, v_max=2), np.arange(0, 10**7 + 1, 10**5)
    endless = corridor_curve(corridor, "cluster", counts)
    assert corridor_curve(corridor, "ring", counts) == pytest.approx(endless, abs=1e-5)
