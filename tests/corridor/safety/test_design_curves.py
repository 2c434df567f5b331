import numpy as np
import pytest

from corridor.files.tables.reading import read_measured
from corridor.safety.design_curves import DESIGN_CURVES
from corridor.safety.service import BOUNDS, level_of_service


@pytest.mark.parametrize(
    ("name", "peak", "at"), [("weidmann", 1.225, 1.75), ("sfpe", 1.316, 1.88), ("imo", 1.3, 1.9)]
)
def test_published_peaks(name, peak, at):
    curve = DESIGN_CURVES[name]
    density = np.linspace(curve.low, curve.high, 5001)
    assert curve.capacity == pytest.approx(peak, abs=5e-4)
    assert density[curve.flow(density).argmax()] == pytest.approx(at, abs=0.005)


@pytest.mark.parametrize(
    ("name", "density", "speed"),
    [
        ("weidmann", 0, 1.34),
        ("weidmann", 5.4, 0),
        ("sfpe", 0.3, 1.19),
        ("sfpe", 2, 0.6552),
        ("sfpe", 3.8, 0),
        ("predtechenskii-milinskii", 0, 57 / 60),
        ("predtechenskii-milinskii", 0.5 / 0.113, 16.5 / 60),
        ("imo", 3.2, 0.2),
        ("imo", 5, 0.1),
        ("seyfried", 1 / 1.42, 1),
    ],
)
def test_speeds_worked_by_hand(name, density, speed):
    assert DESIGN_CURVES[name].speed(density) == pytest.approx(speed)


def test_imo_keeps_its_own_flow_row():
    assert DESIGN_CURVES["imo"].flow([0.5, 3.5]) == pytest.approx([0.65, 0.32])


def test_weidmann_passes_through_the_points_of_his_figure(measured):
    data = read_measured(measured / "weidmann.csv")
    assert np.sqrt(np.mean((DESIGN_CURVES["weidmann"].speed(data.density) - data.speed) ** 2)) < 0.05


def test_levels_of_service():
    assert 1 / np.array(BOUNDS) == pytest.approx([3.252, 2.323, 1.394, 0.929, 0.465], abs=5e-4)
    assert "".join(map(level_of_service, [0, 0.3, 0.35, 0.5, 1, 2, 2.2, 9])) == "AABCDEFF"
