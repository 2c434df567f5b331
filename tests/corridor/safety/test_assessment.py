from types import SimpleNamespace

import numpy as np
import pytest

from corridor.errors import Cancelled
from corridor.measure.single import Point
from corridor.measure.sweeps import sweep
from corridor.safety.assessment import capacity
from corridor.scenario import Scenario
from ui.export.report_findings import capacity_rows


@pytest.mark.parametrize(("width", "length"), [(1, 10**7), (50, 10**6)])
def test_capacity_of_long_lanes_is_the_closed_form(width, length):
    # Under the parallel update the flow peaks at half filling, at (1 − √(1 − p))/2.
    found = capacity(Scenario(width=width, length=length, update="parallel", p=0.75))
    assert (found.flow, found.density) == pytest.approx((0.25, 0.5), abs=1e-4)


def test_capacity_with_no_formula_agrees_with_a_sweep():
    scenario = Scenario(width=2, length=40, update="frozen", p=0.7, seed=1)
    points = sweep(scenario, np.linspace(0.4, 0.7, 7), tolerance=0.002)
    quick, swept = capacity(scenario), capacity(scenario, points)
    assert "simulation" in quick.source
    assert swept.flow == max(point.flow for point in points)
    assert quick.flow == pytest.approx(swept.flow, rel=0.03)
    with pytest.raises(Cancelled):
        capacity(scenario, stop=lambda: True)


def test_a_floor_scenario_says_whose_capacity_it_is():
    scenario = Scenario(width=4, length=10, walls=[(0, 0, 10, 2)], step_duration=1)
    assert "free corridor" in capacity(scenario).source
    swept = capacity(scenario, [Point(0.5, 0.5, 0, 1, 0)])
    # Two lanes are left, and each passes half a person per step.
    findings = SimpleNamespace(scenario=scenario, capacity=swept, moment=SimpleNamespace(averages=None))
    assert "; 1 persons/s in all" in capacity_rows(findings)["Capacity"]


def test_the_free_capacity_is_that_of_the_fastest_group():
    mixed = Scenario(p=0.2, groups=[{}, {"p": 1, "v_max": 4}, {"share": 0, "p": 1, "v_max": 9}])
    assert capacity(mixed).flow == capacity(Scenario(v_max=4)).flow
    assert "fastest group" in capacity(mixed).source
