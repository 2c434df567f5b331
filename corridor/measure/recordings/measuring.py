"""Density and speed in a rectangle, frame by frame."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError
from corridor.files.measured import Measured
from corridor.measure.recordings.placement import HALF_BODY_M, Area
from corridor.measure.recordings.recording import Recording
from corridor.measure.recordings.straight import NotStraight, straight_corridor

_LONGEST_DEFAULT_M = 4.0
_SQUARE_CELLS = 5
_SHORTEST_SIDE_M = 0.01


@dataclass(frozen=True, eq=False, kw_only=True)
class AreaPoints(Measured):
    """One point for each step with someone in the area."""

    steps: NDArray[np.int64]
    area: Area

    def until(self, step: int) -> Self:
        end = self.steps.searchsorted(step, "right")
        return replace(self, steps=self.steps[:end], density=self.density[:end], speed=self.speed[:end])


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


def check_entered(recording: Recording, points: AreaPoints) -> None:
    if not len(points.steps):
        walked = Area(*np.round(Area.around(recording.tracks.x, recording.tracks.y), 2))
        raise InputError(
            f"{recording.name}: No one enters the measuring area, {points.area.text}. "
            f"People walk in {walked.text}.",
            in_command="Give an --area within that.",
            in_window="Drag the area to where they walk.",
        )


def default_area(recording: Recording) -> Area:
    """The middle of a straight corridor from wall to wall; elsewhere the busiest square of 2 m."""
    try:
        corridor = straight_corridor(recording)
    except NotStraight:
        return _busiest_square(recording)
    middle = (corridor.start + corridor.end) / 2
    reach = min((corridor.end - corridor.start) / 2, _LONGEST_DEFAULT_M / recording.plan.cell_size) / 2
    return recording.placement.area_from_cells(middle - reach, corridor.top, middle + reach, corridor.bottom)


def _busiest_square(recording: Recording) -> Area:
    """Cut down to where people walk, since a wall or an empty strip inside would thin the density."""
    from scipy.ndimage import uniform_filter

    plan = recording.plan
    x, lane = recording.placement.to_cells(recording.tracks.x, recording.tracks.y)
    visits = np.zeros((plan.length, plan.width), np.float32)
    np.add.at(visits, (x.astype(int).clip(0, plan.length - 1), lane.astype(int).clip(0, plan.width - 1)), 1)
    # The root favours a square that is walked all over, rather than one where a few stand for long.
    busiest = uniform_filter(np.sqrt(visits), _SQUARE_CELLS, mode="constant").argmax()
    middle_x, middle_lane = np.add(np.unravel_index(busiest, visits.shape), 0.5)
    distance = np.maximum(np.abs(x - middle_x), np.abs(lane - middle_lane))
    near = distance <= max(_SQUARE_CELLS / 2 - HALF_BODY_M / plan.cell_size, distance.min())
    return recording.placement.area_from_cells(
        *Area.around(x[near], lane[near], HALF_BODY_M / plan.cell_size)
    )
