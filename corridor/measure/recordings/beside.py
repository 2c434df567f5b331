"""A simulated run beside a recording, measured in the same way and in the same place."""

from pathlib import Path

import numpy as np

from corridor.errors import InputError, Stop, never
from corridor.files.trajectories.tracks import TrajectoryFile
from corridor.files.trajectories.writing import tracks_of
from corridor.measure.frames import run_frames
from corridor.measure.recordings.placement import Area
from corridor.measure.recordings.recording import Recording
from corridor.measure.recordings.straight import NotStraight, straight_corridor
from corridor.scenario import Scenario


def record_model(scenario: Scenario, recording: Recording, stop: Stop = never) -> Recording:
    """Record the scenario's run from step 0, for as long as the recording lasts."""
    seconds = recording.last_step * recording.plan.step_duration
    frames = run_frames(scenario, 0, max(1, round(seconds / scenario.step_duration)), stop)
    tracks = tracks_of(scenario, frames)
    if not len(tracks):
        raise InputError("No one walks in the model, so there is nothing to measure beside the recording.")
    return Recording(tracks, TrajectoryFile(Path("Model")), stop)


def corresponding_area(recording: Recording, area: Area, model: Recording) -> Area:
    """An area of the same size, which lies as far from the middle of the model's floor.

    It is cut down where that floor is smaller. `model.placement.area_to_cells` gives it in cells.
    """
    from_middle = (
        np.reshape(recording.placement.area_to_cells(area), (2, 2)) - _middle(recording)
    ) * recording.plan.cell_size
    floor = np.array([model.plan.length, model.plan.width]) * model.plan.cell_size
    size = np.minimum(from_middle[1] - from_middle[0], floor)
    corner = np.clip(floor / 2 + from_middle[0], 0, floor - size)
    return Area.around(*np.transpose([corner, corner + size]))


def _middle(recording: Recording) -> tuple[float, float]:
    try:
        corridor = straight_corridor(recording)
    except NotStraight:
        return recording.plan.length / 2, recording.plan.width / 2
    return (corridor.start + corridor.end) / 2, (corridor.top + corridor.bottom) / 2
