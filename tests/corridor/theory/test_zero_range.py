import json
import math
from itertools import permutations

import numpy as np
import pytest

from corridor import Scenario
from corridor.errors import InputError
from corridor.theory.zero_range import factorizes, leaving, summary, xi


@pytest.mark.parametrize("l_max", [None, 1, 2, 3, 9])
@pytest.mark.parametrize("size", range(6))
def test_leaving_against_every_order(size, l_max):
    p, chances = 0.7, np.zeros(size + 1)
    for turn in permutations(range(size)):
        able = 0
        while able < min(size, l_max or size) and (able == 0 or turn[able] > turn[able - 1]):
            able += 1
        chances[:able] += p ** np.arange(able) * (1 - p)
        chances[able] += p**able
    found = [float(leaving(k, size, p, l_max)) for k in range(size + 1)]
    assert found == pytest.approx(chances / math.factorial(size))
    assert sum(found) == pytest.approx(1)


@pytest.mark.parametrize("p", [1e-9, 0.5, 0.999999, 1])
def test_the_papers_conclusions_on_clusters(p):
    assert factorizes(p, 1)
    assert factorizes(p, 2) == (p == 1)
    assert not any(factorizes(p, l_max) for l_max in (3, 4, 5, 50, None))


@pytest.mark.parametrize("p", [0.1, 0.5, 1])
def test_the_papers_conclusions_on_gaps(p):
    shares = np.linspace(0, 1, 101)
    values = np.array([xi(p, share) for share in shares])
    printed = np.expm1(p) * (p / np.expm1(p * shares[1:]) - (1 - shares[1:]) / shares[1:]) - p
    assert values[1:] == pytest.approx(printed, abs=1e-12)
    assert values[-1] == pytest.approx(0, abs=1e-14)
    assert values == pytest.approx(values[0] * (1 - shares), abs=0.01 * abs(values[0]))  # almost linear
    assert np.all(values[:-1] < 0)
    assert xi(0, 0.3) == 0


@pytest.mark.parametrize("p", [0.1, 0.5, 1])
def test_the_limit_of_xi_has_no_factor_1_over_p(p):
    limit = ((2 - p) * math.exp(p) - 2 - p) / 2
    assert xi(p, 0) == pytest.approx(limit)
    assert xi(p, 1e-9) == pytest.approx(limit)


def test_summary():
    data = json.loads(json.dumps(summary(Scenario(density=0.75))))
    assert data["u"][3] == pytest.approx([0, 1 / 2, 1 / 3, 1 / 6])
    assert (data["factorizes"], data["p0"]) == (False, pytest.approx(2 / 3))
    assert data["xi"] == pytest.approx(xi(1, 2 / 3))
    assert summary(Scenario(l_max=2))["factorizes"]
    assert summary(Scenario(p=0))["xi"] == 0


@pytest.mark.parametrize("settings", [{"v_max": 2}, {"update": "backward"}, {"lane_change": 1}])
def test_summary_refuses_other_models(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        summary(Scenario(**settings))
