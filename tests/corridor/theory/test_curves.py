import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import corridor
from corridor import Scenario, theory
from corridor.errors import Cancelled, InputError
from corridor.theory.coverage import METHODS, unavailable
from corridor.theory.curves import corridor_curve, describe, lane_curve, lanes_flow

RHO = np.linspace(0, 1, 41)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ({"update": "parallel", "p": 0.6}, (1 - np.sqrt(1 - 2.4 * RHO * (1 - RHO))) / 2),
        ({"update": "forward", "p": 0.6}, (1 - np.sqrt(1 - 2.4 * RHO * (1 - RHO))) / 2),
        ({"update": "parallel", "v_max": 3}, np.minimum(3 * RHO, 1 - RHO)),
        ({"update": "random-sequential", "p": 0.6}, 0.6 * RHO * (1 - RHO)),
        ({"update": "backward", "p": 0.6}, 0.6 * RHO * (1 - RHO) / (1 - 0.6 * RHO)),
        ({"update": "backward"}, RHO * (RHO < 1)),
        ({"update": "frozen"}, np.minimum(RHO, 2 * (1 - RHO))),
    ],
)
def test_closed_forms(rule, expected):
    assert lane_curve(Scenario(**rule), "analytic", RHO) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("update", ["parallel", "random-sequential", "forward", "backward"])
def test_closed_forms_hold_at_higher_speeds(update):
    scenario = Scenario(width=1, length=10_000, density=0.4, p=0.7, v_max=3, update=update, seed=1)
    point = corridor.run(scenario, steps=3000, warmup=3000)
    assert theory.flow(scenario) == pytest.approx(point.flow, rel=0.005)


@pytest.mark.parametrize("p", [0, 1e-9, 0.5, 0.999999, 1])
@pytest.mark.parametrize(("width", "length"), [(1, 1), (3, 2), (1, 50_000_000), (1_000_000, 50), (10, 100)])
def test_extreme_settings_give_sane_curves(p, width, length):
    updates = ("shuffled", "parallel", "random-sequential", "forward", "backward", "even-odd", "frozen")
    rules = [{"update": update, "v_max": v_max} for update in updates for v_max in (1, 20)]
    totals = np.rint(RHO * width * length)
    for rule in [*rules, {"l_max": 1}, {"l_max": 2}]:
        scenario = Scenario(width=width, length=length, p=p, **rule)
        for method in (method for method in METHODS if not unavailable(scenario, method)):
            flows = corridor_curve(scenario, method, totals)
            assert np.all(flows >= 0), (rule, method)
            assert np.all(flows <= p * scenario.v_max * totals / (width * length) * (1 + 1e-9)), (
                rule,
                method,
            )
            assert flows[0] == flows[-1] == 0


def test_one_run_converges_to_the_mean_over_its_own_lanes():
    assert lanes_flow(Scenario(), "analytic", [30, 30, 75, 0]) == pytest.approx((0.6 + 0.3554002653955) / 4)


@pytest.mark.parametrize(
    ("settings", "method", "named"),
    [
        ({}, "clustre", "Did you mean cluster"),
        ({}, None, "method"),
        ({"lane_change": 0.1}, "analytic", "lane_change"),
        ({"ends": "open"}, "cluster", "open ends"),
        ({"update": "even-odd"}, "analytic", "even-odd"),
        ({"update": "frozen", "p": 0.5}, "analytic", "p = 1"),
        ({"update": "frozen", "v_max": 2}, "analytic", "v_max = 1"),
        ({"update": "parallel"}, "cluster", "update"),
        ({"update": "forward"}, "ring", "update"),
        ({"rule": "walk"}, "ring", "hop rule.*Use method analytic"),
        ({"rule": "walk", "length": 8}, "exact", "hop rule"),
        ({"rule": "walk", "ends": "open"}, "analytic", "plain ring"),
        ({"rule": "walk", "groups": [{}, {"direction": "left"}]}, "analytic", "groups"),
        ({"p": 0.5}, "finite", "p = 1"),
        ({"l_max": 2}, "finite", "l_max"),
        ({"length": 15}, "exact", "length of at most 14"),
        ({"length": 8, "update": "frozen"}, "exact", "frozen"),
    ],
)
def test_refusals_name_the_setting(settings, method, named):
    for density in (0, 0.5):
        scenario = Scenario(density=density, **settings)
        with pytest.raises(InputError, match=named) as caught:
            theory.flow(scenario, method)
        assert caught.value.message == unavailable(scenario, method)


def test_the_window_s_wording_names_a_method_by_its_title():
    assert unavailable(Scenario(p=0.5), "finite").for_window.endswith(f"Choose “{METHODS['ring']}”.")


@pytest.mark.parametrize("method", METHODS)
def test_nothing_in_gives_nothing_out(method):
    assert corridor_curve(Scenario(length=8), method, []).size == 0
    assert lane_curve(Scenario(length=8), method, []).size == 0


def test_exact_work_can_be_cancelled_between_counts():
    answers = iter([False, False, True])
    with pytest.raises(Cancelled):
        corridor_curve(Scenario(length=12), "exact", range(121), lambda: next(answers))


def test_the_analytic_curve_is_named():
    assert describe(Scenario(p=0.5, v_max=3)) == "mean field"
    assert describe(Scenario(l_max=2)) == "exact for long lanes"
    assert describe(Scenario(l_max=2, p=0.5)) == "cluster theory"
    assert describe(Scenario(update="even-odd")) == describe(Scenario(lane_change=1)) == "no formula"


def test_theory_loads_neither_scipy_nor_numba():
    code = (
        "import sys, corridor; corridor.theory.flow(corridor.Scenario());"
        "sys.exit('scipy' in sys.modules or 'numba' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], cwd=Path(corridor.__file__).parents[1], check=True)
