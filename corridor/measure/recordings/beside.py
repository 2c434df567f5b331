"""A simulated run beside a recording, recorded so that it is measured in the same way."""

from pathlib import Path

from corridor.errors import InputError, Stop, never
from corridor.files.trajectories.tracks import TrajectoryFile
from corridor.files.trajectories.writing import tracks_of
from corridor.measure.frames import run_frames
from corridor.measure.recordings.recording import Recording
from corridor.scenario import Scenario


def record_model(scenario: Scenario, recording: Recording, stop: Stop = never) -> Recording:
    """Record the scenario's run from step 0, for as long as the recording lasts."""
    seconds = recording.last_step * recording.plan.step_duration
    frames = run_frames(scenario, 0, max(1, round(seconds / scenario.step_duration)), stop)
    tracks = tracks_of(scenario, frames)
    if not len(tracks):
        raise InputError("No one walks in the model, so there is nothing to measure beside the recording.")
    return Recording(tracks, TrajectoryFile(Path("Model")), stop)
