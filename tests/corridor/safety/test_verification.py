import math

import numpy as np
import pytest

from corridor.errors import Cancelled, InputError
from corridor.files.measured import Measured
from corridor.files.tables.reading import read_measured
from corridor.model.floor.engine import FloorEngine
from corridor.presets import load_preset
from corridor.safety.verification import experiments, verify
from corridor.safety.verification.rig import Rig
from corridor.scenario import Scenario


def by_name(*arguments, **keywords):
    return {check.name: check for check in verify(*arguments, **keywords)}


def band(low, high, per="m"):
    density = np.array([0.5, 1.0, 1.5])
    return Measured("band", density, density * 0, per, (np.full(3, low), np.full(3, high)))


@pytest.fixture(scope="module")
def checks():
    return by_name()


def test_the_verdicts_are_those_of_the_docs(checks):
    assert {name: check.passed for name, check in checks.items()} == {
        "RiMEA 1": True,
        "IMO 1": True,
        "RiMEA 4": None,
        "ISO 20414 test 13": True,
        "RiMEA 16": None,
        "IMO 4": False,
        "IMO 4, exit limited": True,
        "RiMEA 12d": False,
        "IMO 8": True,
        **{f"{name}, walk rule": None for name in ("RiMEA 4", "RiMEA 16")},
        **{f"{name}, walk rule": True for name in ("RiMEA 1", "IMO 1", "ISO 20414 test 13")},
        **{f"{name}, walk rule": True for name in ("IMO 4", "RiMEA 12d", "IMO 8")},
        **{f"RiMEA {number}": True for number in (5, 6, 7, 9, 10, "12b")},
        "RiMEA 11": False,
        "RiMEA 15": False,
    }


def test_the_walk_takes_as_long_as_its_hops(checks):
    # 93 cells are 24 hops, the last a quarter stride; each takes a geometric number of steps.
    step = 0.8 * 4 * 0.43
    error = math.sqrt(24 * 0.2 / 0.8**2 / 400)
    assert checks["IMO 1"].measured == pytest.approx((24 / 0.8 - 0.75) * step, abs=4 * error * step)


def test_the_measured_crowd_matches_the_experiments():
    cases = experiments()

    def errors(words, relative=False):
        return np.array([c.error / (c.measured if relative else 1) for c in cases if words in c.name])

    assert abs(errors("Door", relative=True)).mean() <= 0.1
    assert max(*abs(errors("Capacity", relative=True)), *abs(errors("fed that", relative=True))) <= 0.1
    for series in ("One way, 3 m", "Two ways, 3.6 m"):
        assert np.sqrt(np.mean(errors(series) ** 2)) <= 0.1
    assert [case.fitted for case in cases].count(False) == 3


@pytest.mark.parametrize("name", ["RiMEA 4", "RiMEA 4, walk rule"])
def test_the_diagram_is_weidmann_s(checks, name):
    points = checks[name].measured[:6]
    density, speed = (np.array([point[key] for point in points]) for key in ("density_per_m2", "speed_m_s"))
    assert density == pytest.approx([0.5, 1, 2, 3, 4, 5], abs=0.01)
    assert np.sqrt(np.mean((speed - 1.34 * (1 - np.exp(-1.913 * (1 / density - 1 / 5.4)))) ** 2)) < 0.05
    assert "6 /m² is beyond" in checks["RiMEA 4"].text


def test_simulated_widths_stand_beside_those_asked_for(checks):
    assert "1 m (simulated 0.86 m)" in checks["IMO 4"].settings
    assert "1.2 m (simulated 1.29 m)" in checks["RiMEA 12d"].settings


def test_another_crowd_gets_other_results():
    crowd = Scenario(cell_size=0.5, seed=1)
    checks = by_name(band(0.1, 2), crowd=crowd, seed=9)
    assert checks["IMO 1"].measured == pytest.approx(40)
    assert checks["IMO 4"].measured > 3
    assert checks["RiMEA 16"].passed is True
    assert checks["IMO 8"].settings.endswith("seed 9")


def test_a_test_that_cannot_be_run_fails_and_says_why():
    checks = by_name(band(0, 0.01), crowd=Scenario(cell_size=0.8, seed=1))
    assert checks["RiMEA 16"].passed is False
    assert checks["IMO 4"].passed is False and "Cannot be run" in checks["IMO 4"].text


def test_rimea_s_band_is_missed_only_at_a_standstill(measured):
    check = by_name(
        read_measured(measured / "rimea16_percentile_reference.csv"), crowd=load_preset("weidmann")
    )["RiMEA 16"]
    assert check.passed is False and "outside at 2.3 /m;" in check.text


def test_the_last_arrival_is_found_to_the_step():
    scenario = load_preset("evacuation")
    engine = FloorEngine(scenario, scenario.seed)
    while (engine.frame().people.x < 42).any():
        engine.advance(1)
    assert Rig(scenario, None, bool).last_arrivals(scenario, 42, 1) == [engine.time * scenario.step_duration]


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ({"band": band(0, 1, per="m2")}, "per metre"),
        ({"crowd": Scenario(update="parallel")}, "update"),
        ({"crowd": Scenario(p=0)}, "p of"),
        ({"crowd": Scenario(cell_size=5)}, "cell_size"),
    ],
)
def test_refusals(arguments, named):
    with pytest.raises(InputError, match=named):
        verify(**arguments)


def test_progress_and_cancelling():
    seen = []
    with pytest.raises(Cancelled):
        verify(stop=lambda: bool(seen), progress=lambda *told: seen.append(told))
    assert seen == [(1, 25)]
