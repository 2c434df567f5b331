"""The model beside a recording: the scenario that matches a straight corridor, and a run to measure alike.

The floor, the arrivals, the flow through a narrow exit and the free speeds are taken from the recording.
How people behave in a crowd is left as in the preset `measured-crowd`, and is what the comparison tests.
"""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from corridor.errors import Stop, never
from corridor.files.trajectories.tracks import TrajectoryFile
from corridor.files.trajectories.writing import tracks_of
from corridor.measure.recordings.placement import Area
from corridor.measure.recordings.recorded_run import AreaPoints, recorded_run
from corridor.measure.recordings.recording import Recording
from corridor.measure.recordings.straight import NotStraight, straight_corridor, walked_edges
from corridor.measure.single import run_frames
from corridor.presets import load_preset
from corridor.scenario import Door, Scenario
from corridor.scenario.variants import gait_of

_SIGNS = {"right": 1, "left": -1}
_FREE_BELOW_PER_M2 = 0.6
_QUEUE_ABOVE_PER_M2 = 1.7
_CALM_SECONDS = 5
_FEWEST_PEOPLE = 5
_NARROW_SHARE = 0.75
_NARROWEST_DOOR_M = 0.3


class _Stream(NamedTuple):
    """Those who walk one way: the times in seconds at which they pass near the entrance and the exit."""

    direction: str
    arrivals: NDArray
    departures: NDArray


def record_model(scenario: Scenario, recording: Recording, stop: Stop = never) -> Recording:
    """Record the scenario's run from step 0, for as long as the recording lasts."""
    steps = max(1, round(recording.last_step * recording.plan.step_duration / scenario.step_duration))
    tracks = tracks_of(scenario, run_frames(scenario, 0, steps, stop))
    return Recording(tracks, TrajectoryFile(Path("Model")), stop)


def matching_scenario(recording: Recording) -> Scenario:
    """Build the scenario for a recording. Raises NotStraight, which says why there is none."""
    corridor = straight_corridor(recording)
    streams = _streams(recording, corridor)
    points = recorded_run(recording).points()
    has_queue = len(streams) == 1 and np.median(points.density) > _QUEUE_ABOVE_PER_M2

    scenario = _empty_corridor(recording, corridor)
    if not has_queue:
        scenario = scenario.replace(**_free_speeds(recording, points))
    rates = np.array([(_peak_rate if has_queue else _steady_rate)(stream.arrivals) for stream in streams])
    shares = zip(streams, (rates / rates.sum()).round(2), strict=True)
    scenario = scenario.replace(
        inflow=min(1.0, round(rates.sum() * scenario.step_duration / scenario.width, 4)),
        groups=[{"direction": stream.direction, "share": share} for stream, share in shares],
    )
    if has_queue:
        x = _exit_column(recording, corridor, streams[0].direction, scenario.length)
        scenario = scenario.replace(**_exit_door(scenario, streams[0], x))
    room = scenario.width * (scenario.length - 1)
    return scenario.replace(pedestrians=min(len(recording.frame(0).people), room))


def _empty_corridor(recording: Recording, corridor: Area) -> Scenario:
    """Make a corridor of the recorded size. Cells are stretched a little, to make up the true width."""
    crowd = load_preset("measured-crowd")
    width_m = (corridor.y1 - corridor.y0) * recording.plan.cell_size
    length_m = (corridor.x1 - corridor.x0) * recording.plan.cell_size
    lanes = max(1, int(width_m / crowd.cell_size + 1 / 3))  # half a lane is no room for one more person
    cell_size = round(float(np.clip(width_m / lanes, 0.93 * crowd.cell_size, 1.07 * crowd.cell_size)), 3)
    return Scenario(
        **gait_of(crowd) | {"cell_size": cell_size},
        title=f"Model of {recording.name}",
        seed=crowd.seed,
        width=lanes,
        length=round(length_m / cell_size),
        ends="open",
        pedestrians=0,
    )


def _streams(recording: Recording, corridor: Area) -> list[_Stream]:
    """Count people at lines near both ends. Counting ids would be misled by tracks that break off."""
    tracks = recording.tracks
    x = recording.placement.to_cells(tracks.x, tracks.y)[0]
    way = (x - corridor.x0) / (corridor.x1 - corridor.x0) - 0.5

    def passing_times(sign: int, line: float) -> NDArray:
        is_past = sign * way > line
        rows = np.flatnonzero(~is_past[:-1] & is_past[1:] & (np.diff(tracks.id) == 0))
        first_times = np.unique(tracks.id[rows], return_index=True)[1]
        return np.sort(tracks.step[rows[first_times]]) * tracks.step_duration

    both = (_Stream(to, passing_times(sign, -0.4), passing_times(sign, 0.4)) for to, sign in _SIGNS.items())
    streams = [stream for stream in both if len(np.unique(stream.arrivals)) >= 3]
    if not streams:
        raise NotStraight("too few people come in at its ends to tell the inflow")
    return streams


def _steady_rate(times: NDArray) -> float:
    """Return the persons per second, without the first and the last tenth of the people."""
    first, last = np.quantile(times, [0.1, 0.9])
    return float(0.8 * (len(times) - 1) / max(last - first, 1.0))


def _peak_rate(times: NDArray) -> float:
    """Return the persons per second in the busiest ten seconds, before a queue holds others back."""
    return float((times.searchsorted(times + 10) - np.arange(len(times))).max() / 10)


def _free_speeds(recording: Recording, points: AreaPoints) -> dict[str, float]:
    """Return the speed settings of those who cross the area while it is nearly empty, if enough do."""
    from scipy.ndimage import uniform_filter1d

    tracks = recording.tracks
    points = points.until(recording.last_step_with_inflow)  # the last ones to leave are stragglers
    # A moment's gap in a busy stream frees no one, so the density is averaged over some seconds.
    density = uniform_filter1d(points.density, max(1, round(_CALM_SECONDS / tracks.step_duration)))
    is_free = np.isin(tracks.step, points.steps[density < _FREE_BELOW_PER_M2])
    rows = is_free & points.area.holds(tracks.x, tracks.y) & np.isfinite(recording.speeds)
    person = np.unique(tracks.id[rows], return_inverse=True)[1]
    speeds = np.bincount(person, recording.speeds[rows]) / np.bincount(person)
    if len(speeds) < _FEWEST_PEOPLE:
        return {}
    mean = float(np.clip(speeds.mean(), 0.1, 10))
    return {"free_speed": round(mean, 2), "speed_spread": round(min(float(speeds.std()), 0.4 * mean, 2), 2)}


def _exit_door(scenario: Scenario, stream: _Stream, x: int) -> dict[str, Any]:
    """Return a wall with a door that passes the recorded outflow, if that is below the corridor's."""
    if len(stream.departures) < _FEWEST_PEOPLE:
        return {}
    lane_capacity = 1 / (scenario.time_gap + scenario.cell_size / scenario.free_speed)
    lanes_needed = _steady_rate(stream.departures) / lane_capacity
    if lanes_needed > 0.95 * scenario.width:
        return {}
    width_m = max(_NARROWEST_DOOR_M, round(lanes_needed * scenario.cell_size, 2))
    door = Door(x=x, lane=scenario.width // 2, width_m=width_m)
    return {"walls": [(x, 0, 1, scenario.width)], "doors": [door]}


def _exit_column(recording: Recording, corridor: Area, direction: str, length: int) -> int:
    """Find where people file through a narrow place near the end, or else the last column but one."""
    bounds = np.linspace(corridor.x0, corridor.x1, length + 1)
    widths = np.diff(walked_edges(recording, bounds))[:, 0]
    columns = np.arange(length)[:: -_SIGNS[direction]][1 : 2 + length // 4]
    is_narrow = widths[columns] < _NARROW_SHARE * (corridor.y1 - corridor.y0)
    return int(columns[np.nanargmin(widths[columns])] if is_narrow.any() else columns[0])
