"""Density and speed in a rectangle, frame by frame."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError
from corridor.files.measured import Measured
from corridor.measure.recordings.placement import Area
from corridor.measure.recordings.recording import Recording

_SHORTEST_SIDE_M = 0.01


@dataclass(frozen=True, eq=False, kw_only=True)
class AreaPoints(Measured):
    """One point for each step with someone in the area."""

    steps: NDArray[np.int64]
    area: Area

    def until(self, step: int) -> Self:
        return self.between(0, step)

    def between(self, first_step: float, last_step: float) -> Self:
        kept = slice(self.steps.searchsorted(first_step), self.steps.searchsorted(last_step, "right"))
        return replace(self, steps=self.steps[kept], density=self.density[kept], speed=self.speed[kept])


def measure_area(recording: Recording, area: Area, per: str = "m2") -> AreaPoints:
    """Classic density ρ = N/A, and the mean speed of those N. There are no points if no one enters the area.

    This is PedPy's `compute_classic_density` and `compute_mean_speed_per_frame`, for a rectangle and so
    quick enough to follow a drag. `per` "m" divides by the area's length, as for single file.
    """
    if min(area.x1 - area.x0, area.y1 - area.y0) < _SHORTEST_SIDE_M * 0.999:
        raise InputError(f"The measuring area, {area.text}, must be at least 1 cm on each side.")
    tracks = recording.tracks
    inside = area.holds(tracks.x, tracks.y)
    step, speed = tracks.step[inside], recording.speeds[inside]
    has_speed = np.isfinite(speed)
    people, timed = np.bincount(step), np.bincount(step[has_speed])
    steps = np.flatnonzero(timed)
    x0, lane0, x1, lane1 = np.multiply(recording.placement.area_to_cells(area), recording.plan.cell_size)
    return AreaPoints(
        recording.name,
        density=people[steps] / ((x1 - x0) * (lane1 - lane0 if per == "m2" else 1)),
        speed=np.bincount(step[has_speed], speed[has_speed])[steps] / timed[steps],
        per=per,
        messages=recording.messages,
        source=recording.file.path.resolve(),
        steps=steps,
        area=area,
    )
