"""Density and speed in a rectangle, frame by frame: what the window, the clips and the commands share."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError, Message
from corridor.files.measured import Measured
from corridor.files.paths import named
from corridor.files.trajectories.tracks import TrajectoryFile
from corridor.measure.recordings.default_area import corresponding_area, default_area, paths_bend
from corridor.measure.recordings.placement import Area
from corridor.measure.recordings.recording import Recording, load_recording

Times = tuple[float, float]
"""From when to when, in seconds after a recording's first frame. Both ends count."""
_SHORTEST_SIDE_M = 0.01


@dataclass(frozen=True, eq=False, kw_only=True)
class AreaPoints(Measured):
    """One point for each step with someone in the area."""

    steps: NDArray[np.int64]
    area: Area

    def until(self, step: int) -> Self:
        kept = slice(self.steps.searchsorted(step, "right"))
        return replace(self, steps=self.steps[kept], density=self.density[kept], speed=self.speed[kept])


@dataclass(frozen=True)
class RecordedRun:
    """A recording, its measuring area, and the times between which it is measured, if not throughout."""

    recording: Recording
    area: Area
    between: Times | None = None
    area_doubts: tuple[Message, ...] = ()

    @property
    def step_duration(self) -> float:
        return self.recording.plan.step_duration

    @property
    def seconds(self) -> float:
        return self.recording.last_step * self.step_duration

    @property
    def notes(self) -> list[Message]:
        """All that was assumed, left out or found odd, each with the recording's name."""
        return [named(self.recording.name, doubt) for doubt in (*self.recording.doubts, *self.area_doubts)]

    @property
    def times_text(self) -> str:
        """Such as " from 5 to 20 s", to follow other words. Empty if all of the recording is measured."""
        first, last = np.minimum(self.between or (0, 0), self.seconds)
        return f" from {first:g} to {last:g} s" if self.between else ""

    @property
    def caption(self) -> str:
        return f"Measured in {self.area.text}{self.times_text and ','}{self.times_text}."

    def points(self, per: str = "m2") -> AreaPoints:
        """Measure the classic density ρ = N/A, and the mean speed of those N, wherever N is not 0.

        This is PedPy's `compute_classic_density` and `compute_mean_speed_per_frame`, for a rectangle and so
        quick enough to follow a drag. `per` "m" divides by the area's length, as for single file.
        """
        recording, tracks, area = self.recording, self.recording.tracks, self.area
        x0, lane0, x1, lane1 = np.multiply(recording.placement.area_to_cells(area), recording.plan.cell_size)
        if min(x1 - x0, lane1 - lane0) < _SHORTEST_SIDE_M * 0.999:
            raise InputError(f"The measuring area, {area.text}, must be at least 1 cm on each side.")
        first, last = np.divide(self.between or (0, math.inf), self.step_duration).round(6)
        inside = area.holds(tracks.x, tracks.y)
        step, speed = tracks.step[inside], recording.speeds[inside]
        counts = np.isfinite(speed) & (first <= step) & (step <= last)
        people, timed = np.bincount(step), np.bincount(step[counts])
        steps = np.flatnonzero(timed)
        density = people[steps] / ((x1 - x0) * (lane1 - lane0 if per == "m2" else 1))
        speed = np.bincount(step[counts], speed[counts])[steps] / timed[steps]
        doubts, source = (*recording.doubts, *self.area_doubts), recording.file.path.resolve()
        return AreaPoints(recording.name, density, speed, per, None, doubts, source, steps=steps, area=area)

    def model_points(self, model: Recording) -> AreaPoints:
        """Measure a model's run in the corresponding area and at the same times."""
        return RecordedRun(model, corresponding_area(self.recording, self.area, model), self.between).points()

    def why_no_points(self) -> str:
        walked = Area(*np.round(Area.around(self.recording.tracks.x, self.recording.tracks.y), 2))
        cause = f"No one enters the measuring area{self.times_text}: {self.area.text}."
        return f"{cause} People walk in {walked.text}."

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

    def __reduce__(self) -> tuple[Any, ...]:
        """Let another process read the file anew, which spares the window sending millions of rows."""
        return _read_again, (self.recording.file, self.area, self.between, self.area_doubts)


def _read_again(file: TrajectoryFile, *where_and_when: Any) -> RecordedRun:
    return RecordedRun(load_recording(file), *where_and_when)


def recorded_run(
    recording: Recording, area: Area | None = None, between: Times | None = None, per: str = "m2"
) -> RecordedRun:
    """Set a recording up for measuring, in the default area unless one is given. Check area and times."""
    run = RecordedRun(recording, area or default_area(recording, per), between)
    if between and between[0] > run.seconds:
        cause = f"{recording.name} lasts {run.seconds:g} s, so there is nothing after {between[0]:g} s."
        raise InputError(cause, "--between counts seconds from its first frame.")
    if (per == "m" or not area) and paths_bend(recording, run.area, per):
        harm = "so the density per metre is too high" if per == "m" else "unlike those in a corridor"
        doubt = Message(
            f"The paths bend, cross or meet in the measuring area, {harm}.",
            in_command="Give an --area in which people walk straight on.",
            in_window="Drag the area to where people walk straight on.",
        )
        return replace(run, area_doubts=(doubt,))
    return run
