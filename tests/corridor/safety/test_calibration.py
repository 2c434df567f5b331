"""Calibration, and the presets that stand for real crowds. Each is judged by a full sweep."""

import numpy as np
import pytest

from corridor.errors import Cancelled, InputError
from corridor.files.measured import Measured
from corridor.files.tables.column_units import TableChoices
from corridor.files.tables.reading import read_measured, table_readings
from corridor.measure.sweeps import sweep
from corridor.presets import load_preset
from corridor.safety.calibration import calibrate
from corridor.safety.design_curves import DESIGN_CURVES
from corridor.scenario import Scenario


def simulated(scenario, densities, power=2):
    """Densities and speeds in metres and seconds; `power` is 1 in single file."""
    cell = scenario.cell_size**power
    points = sweep(scenario, densities * cell, tolerance=0.005)
    density, speed = np.array([(point.density, point.speed) for point in points]).T
    return density / cell, speed * scenario.cell_size / scenario.step_duration


def rms(differences):
    return np.sqrt(np.mean(differences**2))


def weidmann(density):
    return 1.34 * (1 - np.exp(-1.913 * (1 / density - 1 / 5.4)))


def test_known_settings_are_found_again():
    truth = Scenario(width=4, length=50, v_max=2, p=0.7, cell_size=0.5, step_duration=0.6, seed=1)
    data = Measured("made", *simulated(truth, np.linspace(0.2, 3.8, 13)), "m2")
    result = calibrate(Scenario(width=4, length=50, seed=2), [data])
    found = result.scenario
    assert found.v_max == 2
    assert (found.p, found.cell_size, found.step_duration) == pytest.approx((0.7, 0.5, 0.6), rel=0.1)
    assert result.rms_m_s < 0.01


def test_the_reported_rms_is_the_simulations():
    density = np.linspace(0.5, 5, 10)
    speed = weidmann(density) + np.random.default_rng(1).normal(0, 0.05, 10)
    result = calibrate(Scenario(width=4, length=60, seed=1), [Measured("noisy", density, speed, "m2")])
    assert result.rms_m_s == pytest.approx(rms(simulated(result.scenario, density)[1] - speed), abs=0.004)


def test_every_change_beyond_the_fit_is_noted():
    seyfried = [DESIGN_CURVES["seyfried"].as_measured()]
    result = calibrate(Scenario(length=24, walls=[(3, 3, 1, 1)], title="Hall", seed=1), seyfried)
    assert (result.scenario.width, result.scenario.walls, result.scenario.title) == (1, (), "Hall")
    assert "single lane without walls" in result.notes[0]
    lane = Scenario(width=1, length=24, seed=1)
    assert "shuffled" in calibrate(lane.replace(update="even-odd"), seyfried).notes[0]
    assert "l_max" in calibrate(lane.replace(l_max=2), seyfried).notes[0]


def test_impossible_data_stop_at_the_bounds():
    sprint = Measured("sprint", np.linspace(8, 15, 8), np.full(8, 4.0), "m2")
    result = calibrate(Scenario(width=2, length=24, seed=1), [sprint])
    assert result.scenario.cell_size == 0.3
    for words in ("stops at the bound", "cover only densities", "beyond the model's greatest density"):
        assert any(words in note for note in result.notes)


WALKERS = Scenario(rule="walk", width=4, length=30, lane_change=1, step_duration=0.25, seed=1)


def test_known_walkers_are_found_again():
    truth = WALKERS.replace(free_speed=1.1, speed_spread=0.15, time_gap=1.3, cell_size=0.48, seed=2)
    result = calibrate(WALKERS, [Measured("made", *simulated(truth, np.linspace(0.3, 3.9, 7)), "m2")])
    found = result.scenario
    assert (found.free_speed, found.time_gap, found.cell_size) == pytest.approx((1.1, 1.3, 0.48), rel=0.06)
    assert (found.rule, found.step_duration, result.notes) == ("walk", 0.25, ())
    assert result.rms_m_s < 0.03
    assert f"time gap {found.time_gap} s" in result.text


def test_what_the_data_leave_open_stays_as_it_was():
    strolling = Measured("free", np.linspace(0.2, 0.6, 5), np.full(5, 1.1), "m2")
    result = calibrate(WALKERS.replace(speed_spread=0), [strolling])
    found = result.scenario
    assert (found.free_speed, found.time_gap, found.cell_size) == pytest.approx((1.1, 0.88, 0.4), abs=0.011)
    assert "say little about the time gap" in result.notes[0]


def test_a_drawn_room_keeps_its_size_and_doors():
    room = WALKERS.replace(ends="closed", doors=[{"x": 30, "lane": 2}], pre_movement=(5, 9))
    result = calibrate(room, [DESIGN_CURVES["weidmann"].as_measured()])
    assert result.scenario.replace(free_speed=1.55, speed_spread=0.22, time_gap=0.88) == room
    assert result.scenario.time_gap > 1 and "Kept the cell size" in result.notes[0]


def test_refusing_and_cancelling():
    with pytest.raises(InputError, match="4 or more different densities"):
        calibrate(Scenario(), [Measured("few", np.ones(9), np.ones(9), "m2")])
    with pytest.raises(Cancelled):
        calibrate(Scenario(), [DESIGN_CURVES["imo"].as_measured()], stop=lambda: True)


@pytest.mark.parametrize(
    ("name", "per", "target"),
    [
        ("weidmann.csv", "m2", 0.04),
        ("01_FD_germany_seyfried2005_all.txt", "m", 0.075),
        ("closed_corridor", "m2", 0.085),
    ],
)
def test_published_data(measured, name, per, target):
    datasets = [each.result() for each in table_readings([measured / name], TableChoices(per=per), "m2")]
    assert calibrate(Scenario(seed=1), datasets).rms_m_s <= target


def test_weidmann_preset():
    density, speed = simulated(load_preset("weidmann"), np.r_[np.linspace(0.5, 5, 10), 1.8, 1.9])
    assert rms((speed - weidmann(density))[:10]) <= 0.05
    assert 1.15 <= (density * speed).max() <= 1.35


def test_single_file_preset_is_inside_the_rimea_band(measured):
    band = read_measured(measured / "rimea16_percentile_reference.csv")
    density, speed = simulated(load_preset("single-file"), np.linspace(0.1, 2.02, 25), power=1)
    low, high = (np.interp(density, band.density, edge) for edge in band.band)
    assert np.all((low < speed) & (speed < high))
