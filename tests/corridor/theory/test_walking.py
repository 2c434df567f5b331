"""The walk rule's analytic curve."""

import numpy as np
import pytest
from scipy import stats

import corridor
from corridor import Scenario, theory
from corridor.errors import InputError
from corridor.presets import load_preset
from corridor.theory import distributions
from corridor.theory.curves import corridor_curve, lane_curve

EQUAL = Scenario(rule="walk", free_speed=1.3, speed_spread=0, time_gap=0.9, cell_size=0.45, seed=1)


def lane_flow(density):
    return np.minimum(density * 1.3 / 0.45, (1 - density) / 0.9) * EQUAL.step_duration


@pytest.mark.parametrize("people", [10, 27, 29, 60, 95])
def test_equal_walkers_in_a_lane_have_that_flow(people):
    lane = EQUAL.replace(width=1, pedestrians=people)
    assert corridor.run(lane, 4000, 2000).flow == pytest.approx(theory.flow(lane), rel=2e-3)


@pytest.mark.parametrize(("width", "length"), [(3, 10), (10, 100), (4, 100_000)])
def test_the_curve_is_the_hypergeometric_average(width, length):
    counts, totals = np.arange(length + 1), np.rint(np.array([0.1, 0.2778, 0.8]) * width * length)
    weights = [stats.hypergeom.pmf(counts, width * length, total, length) for total in totals]
    curve = corridor_curve(EQUAL.replace(width=width, length=length), "analytic", totals)
    assert curve == pytest.approx(weights @ lane_flow(counts / length), rel=1e-8)
    assert lane_curve(EQUAL, "analytic", counts / length) == pytest.approx(lane_flow(counts / length))


def test_lane_changes_and_a_spread_of_speeds_leave_the_curve_as_it_is():
    crowd = load_preset("measured-crowd")
    assert theory.flow(crowd) == theory.flow(crowd.replace(lane_change=0, speed_spread=0)) > 0


def test_there_is_no_theory_of_gaps_or_clusters():
    assert distributions.p0_curve(EQUAL, [0.5]) is None
    assert distributions.gap_distribution(EQUAL, [50], 5) is None
    for method in ("analytic", "cluster"):
        assert distributions.cluster_distribution(EQUAL, [50], 5, method) is None
    with pytest.raises(InputError, match="hop rule"):
        theory.zero_range_summary(EQUAL)
