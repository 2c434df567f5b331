"""Each person's speed over ±0.5 s, computed by PedPy."""

import numpy as np
from numpy.typing import NDArray

from corridor.errors import Progress, Stop, check, never
from corridor.files.trajectories.tracks import Tracks

HALF_WINDOW_S = 0.5
_BATCH_ROWS = 50_000


def individual_speeds(
    tracks: Tracks, stop: Stop = never, progress: Progress | None = None
) -> NDArray[np.float32]:
    """v = |r(t + 0.5 s) − r(t − 0.5 s)| / 1 s in m/s for each row, one-sided near the ends of a track.

    NaN where a track is too short for either side.
    """
    import pandas as pd
    import pedpy

    reach = max(1, round(round(HALF_WINDOW_S / tracks.step_duration, 6)))
    # Someone who is out of sight for longer than that starts a new track: their way there is not known.
    track = np.cumsum(np.r_[True, (np.diff(tracks.id) != 0) | (np.diff(tracks.step) > reach)], dtype=np.int32)
    columns: dict[str, NDArray] = {"id": track, "frame": tracks.step, "x": tracks.x, "y": tracks.y}
    speeds = np.empty(len(tracks), np.float32)
    # PedPy makes an object of every point. In batches, that takes little memory and can be stopped.
    for first in range(0, len(tracks), _BATCH_ROWS):
        check(stop)
        lead = min(first, reach)
        rows = slice(first - lead, first + _BATCH_ROWS + reach)
        table = pd.DataFrame({name: column[rows] for name, column in columns.items()})
        found = pedpy.compute_individual_speed(
            traj_data=pedpy.TrajectoryData(table, 1 / tracks.step_duration),
            frame_step=reach,
            speed_calculation=pedpy.SpeedCalculation.BORDER_SINGLE_SIDED,
        )
        speeds[first : first + _BATCH_ROWS] = found["speed"].to_numpy()[lead : lead + _BATCH_ROWS]
        if progress:
            progress(min(first + _BATCH_ROWS, len(tracks)), len(tracks))
    return speeds
