"""Tracks made ready to show and to measure: on a floor plan, with speeds, and a frame for any step."""

from dataclasses import replace

import numpy as np

from corridor.errors import Progress, Stop, check, never
from corridor.files.paths import naming
from corridor.files.trajectories.reading import read_tracks
from corridor.files.trajectories.tracks import Tracks, TrajectoryFile
from corridor.frame import Frame, People
from corridor.measure.moment import Detail, Moment
from corridor.measure.recordings.placement import place
from corridor.measure.recordings.speeds import individual_speeds, oddities

_USUAL_TOP_M_S = 2.0
"""The least top of the colour scale. It suits the walk rule, so that colours compare beside a model."""
_FRAME_ALONE = Detail()


class Recording:
    """Tracks with their floor plan and speeds. It never changes once it is made, so threads may share it."""

    def __init__(self, tracks: Tracks, file: TrajectoryFile, stop: Stop = never) -> None:
        self.tracks, self.file, self.name = tracks, file, file.path.name
        self.last_step = int(tracks.step.max())
        self.first_rows = np.flatnonzero(np.r_[True, np.diff(tracks.id) != 0])
        """Each person's first row of the tracks."""
        self.last_rows = np.r_[self.first_rows[1:], len(tracks)] - 1
        way = [axis[self.last_rows] - axis[self.first_rows] for axis in (tracks.x, tracks.y)]
        self.placement, plan = place(tracks, drift_y=way[1].sum())
        self.ways = self.placement.turned(*way)
        """The way from each person's first place to their last, in cells along and across."""
        directions, self._groups = _groups_by_direction(*self.ways)

        self.speeds = individual_speeds(tracks)
        """The speed in m/s for each row of the tracks."""
        self.doubts = (*tracks.notes, *oddities(tracks, self.speeds, is_rate_given=bool(file.frame_rate)))
        """What was assumed, left out or found odd."""
        check(stop)

        self._cells_per_step = tracks.step_duration / plan.cell_size
        top_speed = max(float(np.nanquantile(self.speeds, 0.99)), _USUAL_TOP_M_S) * self._cells_per_step
        self.plan = replace(plan, directions=directions, top_speed=top_speed)
        check(stop)
        self._rows_by_step = np.argsort(tracks.step, kind="stable").astype(np.int32)
        self._step_starts = np.r_[0, np.cumsum(np.bincount(tracks.step))]
        self._arrivals = np.sort(tracks.step[self.first_rows])
        self._departures = np.sort(tracks.step[self.last_rows])
        last_arrival = int(self._arrivals[-1])
        self.last_step_with_inflow = last_arrival if 3 * last_arrival > self.last_step else self.last_step
        """The step of the last arrival; or the last step, if hardly anyone comes after the start."""

    def frame(self, step: int) -> Frame:
        """Return the people at a step. After the last step, the floor is empty."""
        first, end = self._step_starts[np.minimum([step, step + 1], self.last_step + 1)]
        entered = self._arrivals.searchsorted(step, "right") - self._arrivals.searchsorted(0, "right")
        left = self._departures.searchsorted(step)
        people = self._people(self._rows_by_step[first:end])
        return Frame(self.plan, step, people, None, int(entered), int(left))

    def _people(self, rows: np.ndarray) -> People:
        """Turn the rows of one step into people on the plan, each with the move since the step before."""
        tracks = self.tracks
        was_seen = (tracks.id[rows - 1] == tracks.id[rows]) & (tracks.step[rows - 1] == tracks.step[rows] - 1)
        x, lane = self.placement.to_cells(tracks.x[rows], tracks.y[rows])
        before = rows - was_seen
        dx, dlane = self.placement.turned(*(axis[rows] - axis[before] for axis in (tracks.x, tracks.y)))
        speed = np.nan_to_num(self.speeds[rows]) * self._cells_per_step
        x, lane, dx, dlane, speed = np.array([x - 0.5, lane - 0.5, dx, dlane, speed], np.float32)
        group = self._groups[self.last_rows.searchsorted(rows)]
        return People(tracks.id[rows], x, lane, dx, dlane, speed, group)


def _groups_by_direction(along: np.ndarray, across: np.ndarray) -> tuple[tuple[str, ...], np.ndarray]:
    """Return the directions, and each person's group. A second needs someone who clearly walks back."""
    main = 1 if np.sign(along).sum() >= 0 else -1
    is_against = -main * along > np.maximum(np.abs(across), 1)
    if not is_against.any():
        return ("right" if main > 0 else "left",), np.zeros(len(along), np.uint8)
    goes_left = np.where(along == 0, main < 0, along < 0)
    return ("right", "left"), goes_left.astype(np.uint8)


def load_recording(file: TrajectoryFile, stop: Stop = never, progress: Progress | None = None) -> Recording:
    """Read a file and work out its speeds. Raises InputError or ScaleNeeded."""
    tracks = read_tracks(file, stop, progress)
    with naming(file.path.name):
        return Recording(tracks, file, stop)


class Replay:
    """A recording as a `Source` of moments. It keeps the frames of the trail from one call to the next."""

    def __init__(self, recording: Recording) -> None:
        self.recording = recording
        self.plan = recording.plan
        self._trail: dict[int, Frame] = {}

    def at(self, step: int, detail: Detail = _FRAME_ALONE, stop: Stop = never) -> Moment:
        """Return the moment at `step`, or the last one. Any step is reached at once."""
        last = self.recording.last_step
        step = min(step, last)
        steps = range(max(0, step - detail.trail_steps + 1), step + 1)
        self._trail = {at: self._trail.get(at) or self.recording.frame(at) for at in steps}
        frame = self._trail.get(step) or self.recording.frame(step)
        return Moment(frame, last, tuple(self._trail.values()), ended=last if step == last else None)
