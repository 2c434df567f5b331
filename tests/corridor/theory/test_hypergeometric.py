from math import comb

import pytest

from corridor import Scenario
from corridor.theory.curves import corridor_curve, lane_curve
from corridor.theory.hypergeometric import lane_count_distribution


@pytest.mark.parametrize(
    ("width", "length", "total"),
    [(1, 9, 4), (2, 1, 1), (10, 100, 0), (10, 100, 1), (10, 100, 550), (10, 100, 1000), (3, 900, 2000)],
)
def test_against_whole_number_arithmetic(width, length, total):
    counts, chances = lane_count_distribution(Scenario(width=width, length=length, pedestrians=total))
    ways = [comb(length, i) * comb(length * (width - 1), total - i) for i in counts.tolist()]
    assert chances == pytest.approx([w / comb(width * length, total) for w in ways], rel=1e-11)
    assert sum(ways) / comb(width * length, total) == pytest.approx(1, abs=1e-14)


@pytest.mark.parametrize(("width", "length"), [(10, 10**6), (2, 25 * 10**6), (10**6, 50)])
@pytest.mark.parametrize("density", [1e-6, 0.3, 0.999])
def test_huge_corridors_keep_their_digits(width, length, density):
    scenario = Scenario(width=width, length=length, density=density)
    total, cells = scenario.pedestrians, width * length
    i, chances = lane_count_distribution(scenario)
    ratio = (length - i) / (i + 1) * (total - i) / (cells - length - total + i + 1)
    assert chances[1:] / chances[:-1] == pytest.approx(ratio[:-1], rel=1e-10)
    assert chances @ i == pytest.approx(total / width, rel=1e-12)


@pytest.mark.parametrize("length", [150, 1000, 10**6])
@pytest.mark.parametrize(
    "rule",
    [{}, {"p": 0.999999}, {"p": 0.5}, {"v_max": 3}, {"update": "frozen"}, {"update": "backward", "p": 0.999}],
)
def test_skipping_counts_changes_nothing(length, rule):
    for density in (0.01, 0.25, 0.4, 0.496, 0.5, 0.6, 2 / 3, 0.95, 0.99995):
        scenario = Scenario(width=10, length=length, density=density, **rule)
        counts, chances = lane_count_distribution(scenario)
        expected = chances @ lane_curve(scenario, "analytic", counts / length)
        flows = corridor_curve(scenario, "analytic", [0, scenario.pedestrians])
        assert flows == pytest.approx([0, expected], abs=1e-12)
