"""A recording with where and when it is measured: what the window, the clips and the commands share."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from corridor.errors import InputError, Message, Progress, Stop, never
from corridor.files.trajectories.columns import Places, likely_columns, parse_columns
from corridor.files.trajectories.reading import first_rows
from corridor.files.trajectories.text_sample import TextSample
from corridor.files.trajectories.tracks import TrajectoryFile
from corridor.measure.recordings.default_area import corresponding_area, default_area, paths_bend
from corridor.measure.recordings.measuring import AreaPoints, measure_area
from corridor.measure.recordings.placement import Area
from corridor.measure.recordings.recording import Recording, load_recording

Times = tuple[float, float]
"""From when to when, in seconds after a recording's first frame. Both ends count."""


@dataclass(frozen=True)
class RecordedRun:
    """A recording, its measuring area, and the times between which it is measured, if not throughout."""

    recording: Recording
    area: Area
    between: Times | None = None
    area_notes: tuple[Message, ...] = ()

    @property
    def step_duration(self) -> float:
        return self.recording.plan.step_duration

    @property
    def seconds(self) -> float:
        return self.recording.last_step * self.step_duration

    @property
    def notes(self) -> tuple[Message, ...]:
        """All that was assumed, left out or found odd."""
        return (*self.recording.messages, *self.area_notes)

    @property
    def times_text(self) -> str:
        """Such as " from 5 to 20 s", to follow other words. Empty if all of the recording is measured."""
        return (
            f" from {self.between[0]:g} to {min(self.between[1], self.seconds):g} s" if self.between else ""
        )

    @property
    def caption(self) -> str:
        return f"Measured in {self.area.text}{self.times_text and ','}{self.times_text}."

    def points(self, per: str = "m2") -> AreaPoints:
        """Measure the recording. There are no points if no one is in the area at those times."""
        return replace(self._measure(self.recording, self.area, per), messages=self.notes)

    def model_points(self, model: Recording) -> AreaPoints:
        """Measure a model's run in the corresponding area and at the same times."""
        return self._measure(model, corresponding_area(self.recording, self.area, model), "m2")

    def check_entered(self, points: AreaPoints) -> None:
        """Refuse to go on without points, and say where and when people walk."""
        if not len(points.steps):
            walked = Area(*np.round(Area.around(self.recording.tracks.x, self.recording.tracks.y), 2))
            raise InputError(
                f"{self.recording.name}: No one enters the measuring area{self.times_text}: "
                f"{self.area.text}. People walk in {walked.text}.",
                in_command=f"Give an --area within that{', or other times' if self.between else ''}.",
                in_window="Drag the area to where they walk.",
            )

    def difference_text(self, recorded: AreaPoints, model: Recording, modelled: AreaPoints) -> str:
        """Compare the means. Unless times are given, stop at the last arrival: the model's go on."""
        last_step = self.recording.last_step if self.between else self.recording.last_step_with_inflow
        seconds = last_step * self.step_duration
        when = self.times_text or f" in the first {seconds:.0f} s"
        real, simulated = recorded.until(last_step), modelled.until(round(seconds / model.plan.step_duration))
        for name, points in (("recording", real), ("model", simulated)):
            if not len(points.steps):
                return f"No one enters the measuring area of the {name}{when}."
        return (
            f"Means{when}: recording {real.density.mean():.2f} /m² at {real.speed.mean():.2f} m/s, "
            f"model {simulated.density.mean():.2f} /m² at {simulated.speed.mean():.2f} m/s."
        )

    def _measure(self, recording: Recording, area: Area, per: str) -> AreaPoints:
        first, last = np.divide(self.between or (0, math.inf), recording.plan.step_duration).round(6)
        return measure_area(recording, area, per).between(first, last)

    def __reduce__(self) -> tuple[Any, ...]:
        """Let another process read the file anew, which spares the window sending millions of rows."""
        return _read_again, (self.recording.file, self.area, self.between, self.area_notes)


def _read_again(file: TrajectoryFile, *where_and_when: Any) -> RecordedRun:
    return RecordedRun(load_recording(file), *where_and_when)


def recorded_run(
    recording: Recording, area: Area | None = None, between: Times | None = None, per: str = "m2"
) -> RecordedRun:
    """Set a recording up for measuring, in the default area unless one is given. Check area and times."""
    run = RecordedRun(recording, area or default_area(recording, per), between)
    if between and between[0] > run.seconds:
        raise InputError(
            f"{recording.name} lasts {run.seconds:g} s, so there is nothing after {between[0]:g} s.",
            in_command="--between counts seconds from its first frame.",
        )
    if (per == "m" or not area) and paths_bend(recording, run.area, per):
        harm = ", so the density per metre is too high" if per == "m" else ", unlike those in a corridor"
        note = Message(
            f"{recording.name}: The paths bend, cross or meet in the measuring area{harm}.",
            in_command="Give an --area in which people walk straight on.",
            in_window="Drag the area to where people walk straight on.",
        )
        return replace(run, area_notes=(note,))
    return run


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
