"""A run's trajectories, with its record beside them."""

from corridor.errors import Progress, Stop, never
from corridor.files.atomic import PathLike
from corridor.files.side_file import file_with_record
from corridor.files.trajectories.writing import write_trajectories
from corridor.measure.single import run_frames
from corridor.scenario import Scenario
from ui.export.tables import warnings_entry


def save_trajectories(
    path: PathLike,
    scenario: Scenario,
    first_step: int,
    steps: int,
    stop: Stop = never,
    progress: Progress | None = None,
) -> None:
    """Write trajectories in metres. Frame 0 is `first_step`, and one frame follows for each step."""
    how = {"what": "trajectories", "warmup": first_step, "steps": steps, **warnings_entry(scenario, True)}
    with file_with_record(path, scenario, how) as draft:
        frames = run_frames(scenario, first_step, steps, stop, progress)
        write_trajectories(draft, scenario, first_step, frames, stop)
