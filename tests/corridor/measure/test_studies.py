import numpy as np
import pytest

import corridor
from corridor import Scenario
from corridor.errors import Cancelled
from corridor.measure.clearing import clearing_times
from corridor.measure.studies import running
from corridor.measure.studies.plan import plan_study
from corridor.measure.studies.result import ClearingPoint, Study, target_findings
from corridor.measure.studies.running import study, study_points, study_warnings
from corridor.presets import load_preset

RING = Scenario(width=2, length=8, density=0.5, seed=3)
ROOM = Scenario(width=3, length=10, pedestrians=12, p=0.7, ends="open", seed=3)


def test_flows_agree_with_the_exact_chain_on_any_number_of_cores():
    vary = {"p": np.array([0.4, 0.9]), "update": ["shuffled", "parallel"]}
    points = study(RING, vary, jobs=1)
    assert points == study(RING, vary, jobs=3)
    assert [tuple(point.values.values()) for point in points[:2]] == [(0.4, "shuffled"), (0.4, "parallel")]
    for point in points:
        scenario = RING.replace(**point.values)
        assert abs(point.flow - corridor.theory.flow(scenario, "exact")) < 4 * point.flow_error <= 2e-3
        assert point.theory_flow == pytest.approx(corridor.theory.flow(scenario))


def test_an_evacuation_gives_the_mean_and_percentile_of_its_runs():
    few, many = study(ROOM, {"pedestrians": [3, 24]}, runs=40)
    times = clearing_times(ROOM.replace(pedestrians=24), 40)
    assert (many.mean_s, many.p95_s) == (times.mean(), np.percentile(times, 95))
    assert few.p95_s < many.p95_s and 0 < many.mean_error_s < many.p95_error_s


def test_what_enters_an_open_corridor_is_its_flow():
    lane = Scenario(width=1, length=20, ends="open", density=0.5, seed=1)
    plan = plan_study(lane, {"inflow": [0, 0.02]}, runs=32)
    none, few = study_points(plan)
    assert none.flow == 0 and few.theory_flow is None and "empties" in study_warnings(plan)[0]
    # An entry is refused only while the first cell is taken, which is rare.
    assert 0.02 * (1 - 0.04) - 4 * few.flow_error < few.flow < 0.02 + 4 * few.flow_error


def test_inflow_against_outflow_has_three_phases():
    corridor = Scenario(width=2, length=30, p=0.5, ends="open", seed=1)
    points = study(corridor, {"inflow": [0.1, 0.9], "outflow": [0.05, 0.95]}, runs=8)
    assert [point.phase for point in points] == ["jammed", "free", "jammed", "maximal"]


@pytest.mark.parametrize(
    ("scenario", "vary", "said"),
    [
        (RING, {}, "one or two"),
        (RING, {"p": [1], "v_max": [1], "seed": [1]}, "one or two"),
        (RING, {"p": []}, "values of p"),
        (RING, {"p": 0.5}, "values of p"),
        (RING, {"update": "parallel"}, "values of update"),
        (RING, {"p": [[1]]}, "values of p"),
        (RING, {"seed": range(100), "length": range(1, 100)}, "9,900 combinations"),
        (RING, {"l_max": [1], "v_max": [1, 2]}, "With l_max = 1, v_max = 2: l_max needs"),
        (ROOM, {"p": [1, 0]}, "With p = 0: An evacuation needs p"),
        (ROOM.replace(groups=[{"area": [0, 0, 5, 3]}]), {"pedestrians": [5, 16]}, "With pedestrians = 16"),
    ],
)
def test_every_combination_is_checked_before_any_runs(monkeypatch, scenario, vary, said):
    monkeypatch.setattr(running, "study_points", None)
    with pytest.raises(ValueError, match=said):
        study(scenario, vary)


def test_a_long_study_says_so_first():
    assert plan_study(RING, {"p": [0.5, 1]}).duration_warning() is None
    assert "hours" in plan_study(Scenario(), {"length": [10**5]}, runs=5000).duration_warning(jobs=1)
    with pytest.raises(UserWarning, match="will take roughly"):
        study(ROOM.replace(length=10_000), {"pedestrians": [20_000]}, runs=100_000)


def test_a_study_can_be_stopped_between_its_points():
    points = []
    with pytest.raises(Cancelled):
        points.extend(study_points(plan_study(RING, {"p": [0.5, 1]}, runs=2), stop=lambda: bool(points)))
    assert len(points) == 1


@pytest.mark.parametrize(
    ("times", "said"),
    [
        ([150, 110, 90], "from width W = 4 cells."),
        ([150, 119, 90], "from width W = 4 cells. At width W = 4 cells the margin is within the noise."),
        ([90, 110, 150], "up to width W = 4 cells."),
        ([90, 150, 90], "at width W = 3 cells, 5 cells."),
        ([150, 140, 130], "at no value of width W tried."),
        ([90, 80, 70], "at every value of width W tried."),
    ],
)
def test_the_target_is_read_off_whatever_the_order_of_the_values(times, said):
    plan = plan_study(ROOM, {"width": [5, 3, 4]})
    points = [ClearingPoint({"width": width}, 0, 0, times[width - 3], 1) for width in (5, 3, 4)]
    assert target_findings(Study(plan, points, target_s=120)) == [f"95 % of runs clear within 120 s {said}"]


def test_a_wider_door_clears_a_hall_sooner():
    hall = load_preset("hall").replace(pedestrians=40)
    narrow, wide = study(hall, {"doors.0.width_m": [0.8, 1.6]}, runs=4)
    assert narrow.mean_s - wide.mean_s > 4 * np.hypot(narrow.mean_error_s, wide.mean_error_s)
