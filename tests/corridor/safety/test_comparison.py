import numpy as np
import pytest

from corridor.errors import Cancelled, InputError
from corridor.files.measured import Measured
from corridor.safety.comparison import compare, difference
from corridor.scenario import Scenario

# One cell per step is 2 m/s, and a full corridor holds 4 persons/m².
SCENARIO = Scenario(cell_size=0.5, step_duration=0.25, seed=1)
LINE = np.array([[0.75, 0.25, 0.5], [0.25, 0.75, 0.5]])  # speed = 1 − ρ


def data(density, speed, per="m2", band=None):
    return Measured("data", np.array(density, float), np.array(speed, float), per, band)


def test_difference_worked_by_hand():
    # The model gives 1.8, 1.0 and, beyond its greatest density, 0 m/s.
    result = difference(SCENARIO, [data([0.4, 2], [1.5, 1.0]), data([5, 0], [0.4, 0])], *LINE)
    assert result.rms_m_s == pytest.approx(np.sqrt((0.3**2 + 0.4**2) / 3))
    assert (result.points, result.mean_density, result.mean_speed) == pytest.approx((4, 1.85, 0.725))
    assert result.share_inside_band is None
    assert "1 of 4 points lie beyond the model's greatest density, 4 persons/m²" in result.notes[0]
    assert "not in the RMS" in result.notes[1]


def test_share_counts_only_points_that_the_band_covers():
    band = data([0.5, 2.5], [1, 1], band=(np.array([0.9, 0.9]), np.array([1.1, 1.1])))
    assert difference(SCENARIO, [band], *LINE).share_inside_band == 0.5


def test_data_per_metre():
    result = difference(SCENARIO, [data([1], [1], "m")], *LINE)
    assert result.rms_m_s == pytest.approx(0)
    assert "width to 1" in result.notes[0]
    with pytest.raises(InputError, match="one kind at a time"):
        difference(SCENARIO, [data([1], [1], "m"), data([1], [1])], *LINE)


def test_simulation_meets_the_exact_speeds_of_the_random_sequential_update():
    lane = SCENARIO.replace(width=1, length=40, update="random-sequential", p=0.5)
    count = np.arange(4, 40, 5)
    exact = data(count / 20, 2 * 0.5 * (40 - count) / 39, "m")
    assert compare(lane, [exact]).rms_m_s < 0.005
    assert compare(lane, [exact]) == compare(lane, [exact])


def test_equal_walkers_meet_their_exact_speeds():
    lane = SCENARIO.replace(rule="walk", width=1, length=40, free_speed=1.2, speed_spread=0, time_gap=1)
    density = np.arange(4, 40, 5) / 20
    exact = data(density, np.minimum(1.2, 1 / density - 0.5), "m")
    assert compare(lane, [exact]).rms_m_s < 0.01


def test_a_walker_s_curve_starts_at_the_free_speed():
    walkers = SCENARIO.replace(rule="walk", free_speed=1.2)
    # Halfway between 1.2 m/s in an empty corridor and the first point, 1.5 m/s.
    assert difference(walkers, [data([0.5], [1.35])], *LINE).rms_m_s == pytest.approx(0)


def test_a_huge_corridor_is_stood_in_for_and_says_so():
    result = compare(SCENARIO.replace(width=50, length=10**6), [data([0.5, 1], [2, 2])])
    assert result.rms_m_s < 1e-3  # free flow
    assert "in place of 50 × 1,000,000 cells" in result.notes[0]


def test_cancelling():
    with pytest.raises(Cancelled):
        compare(SCENARIO, [data([1], [1])], stop=lambda: True)
