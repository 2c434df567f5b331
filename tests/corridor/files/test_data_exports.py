import numpy as np
import pandas as pd
import pytest

import corridor
from corridor import Scenario
from corridor.errors import Cancelled
from corridor.files.tables.reading import read_measured
from ui.export.tables import save_series, save_sweep, save_trajectories

SCENARIO = Scenario(
    width=4, length=200, density=0.3, p=0.8, v_max=3, seed=5, title="=x/cm in cm\nframerate 9"
)


@pytest.mark.filterwarnings("ignore")  # PedPy's own
def test_pedpy_loads_trajectories_and_finds_our_speed(tmp_path):
    import pedpy

    path = tmp_path / "run.txt"
    save_trajectories(path, SCENARIO, 100, 300)
    loaded = pedpy.load_trajectory(trajectory_file=path)
    speeds = pedpy.compute_individual_speed(
        traj_data=loaded, frame_step=1, speed_calculation=pedpy.SpeedCalculation.BORDER_SINGLE_SIDED
    )
    assert loaded.frame_rate == pytest.approx(1 / 0.3) and len(loaded.data) == 301 * 240
    assert speeds.speed.max() == pytest.approx(3 * 0.4 / 0.3)  # no jump at the ends
    # PedPy cannot see the one move per lap that goes round the end: at most v_max of 200 cells.
    assert speeds.speed.mean() == pytest.approx(
        corridor.run(SCENARIO, 300, 100).speed * 0.4 / 0.3, rel=3 / 200
    )
    assert corridor.load_scenario(f"{path}.toml") == SCENARIO


def test_a_time_series_adds_up_to_the_run(tmp_path):
    save_series(tmp_path / "a.csv", SCENARIO, 50, 200, si_units=True)
    table = pd.read_csv(tmp_path / "a.csv")
    assert table.step.tolist() == list(range(51, 251)) and table.time_s.iloc[-1] == pytest.approx(75)
    assert table.flow_per_m_s.mean() == pytest.approx(corridor.run(SCENARIO, 200, 50).flow / (0.4 * 0.3))


def test_a_sweep_opens_in_pandas_and_as_measured_data(tmp_path):
    points = corridor.sweep(SCENARIO, [0.2, 0.5], tolerance=1)
    save_sweep(tmp_path / "cells.csv", SCENARIO, points, [0.4, None], False, {})
    save_sweep(tmp_path / "real.csv", SCENARIO, points, [0.4, None], True, {})
    table = pd.read_csv(tmp_path / "cells.csv")
    assert np.allclose(
        table.flow, [point.flow for point in points]
    ) and table.theory_flow.isna().tolist() == [False, True]
    assert np.allclose(read_measured(tmp_path / "real.csv").density, [1.25, 3.125])


def test_a_cancelled_stream_leaves_neither_file_nor_record(tmp_path):
    frames = []
    with pytest.raises(Cancelled):
        save_trajectories(
            tmp_path / "a.txt", SCENARIO, 0, 100, lambda: len(frames) > 3, lambda *_: frames.append(1)
        )
    assert not list(tmp_path.iterdir())
