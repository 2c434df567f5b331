"""One try at reading a recording, with all that a preview shows of it."""

from dataclasses import dataclass

from corridor.errors import InputError, Progress, Stop, never
from corridor.files.trajectories.columns import Places, likely_columns, parse_columns
from corridor.files.trajectories.reading import first_rows
from corridor.files.trajectories.text_sample import TextSample
from corridor.files.trajectories.tracks import TrajectoryFile
from corridor.measure.recordings.recorded_run import RecordedRun, recorded_run
from corridor.measure.recordings.recording import load_recording


@dataclass(frozen=True)
class Attempt:
    """The recording, or the reason why it cannot be read yet."""

    file: TrajectoryFile
    sample: TextSample | None
    """The first rows, if it is a text."""
    outcome: RecordedRun | InputError

    @property
    def places(self) -> Places:
        if not self.sample:
            return {}
        given = self.file.columns
        return parse_columns(given, self.sample.width) if given else likely_columns(self.sample)

    @property
    def doubts(self) -> list[str]:
        """Why it is refused, or else all that was assumed, left out or found odd."""
        outcome = self.outcome
        notes = outcome.recording.messages if isinstance(outcome, RecordedRun) else (outcome.message,)
        return [note.for_window.removeprefix(f"{self.file.path.name}: ") for note in notes]


def try_reading(file: TrajectoryFile, stop: Stop = never, progress: Progress | None = None) -> Attempt:
    sample = first_rows(file)
    try:
        return Attempt(file, sample, recorded_run(load_recording(file, stop, progress)))
    except InputError as error:
        return Attempt(file, sample, error)
