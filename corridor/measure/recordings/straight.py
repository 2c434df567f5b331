"""Whether a recording shows a straight corridor, and where its walls and ends are."""

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError
from corridor.measure.recordings.placement import HALF_BODY_M, Area
from corridor.measure.recordings.recording import Recording

_SHORTEST_M = 2.0
_SLICES = 5
_STRAY_SHARE = 0.002
_MOST_ROWS = 500_000


class NotStraight(InputError):
    """The recording shows no straight corridor, for the reason given."""

    def __init__(self, reason: str) -> None:
        super().__init__(f"This recording does not show a straight corridor: {reason}.")


def straight_corridor(recording: Recording) -> Area:
    """Return the corridor in cells. It is judged by its middle half: experiments are wider at the ends."""
    cell_size = recording.plan.cell_size
    x = _places(recording)[0]
    start, end = float(x.min()), float(x.max())
    along, across = (np.abs(way).sum() for way in recording.ways)
    if (end - start) * cell_size < _SHORTEST_M or along * cell_size < _SHORTEST_M:
        raise NotStraight(f"people walk less than {_SHORTEST_M:g} m along it")
    if across > 0.3 * along:
        raise NotStraight("people turn, or walk at a slant to the file's axes")

    edges = walked_edges(recording, start + (end - start) * np.linspace(0.25, 0.75, _SLICES + 1))
    if np.isnan(edges).any():
        raise NotStraight("no one walks in part of its middle")
    widths = np.diff(edges)[:, 0] * cell_size
    if widths.min() < 0.7 * widths.max():
        raise NotStraight(f"people use a width that changes from {widths.max():.1f} to {widths.min():.1f} m")
    top, bottom = _nearby_walls(recording, (start + end) / 2, *np.median(edges, axis=0))
    return Area(start, top, end, bottom)


def walked_edges(recording: Recording, bounds: NDArray) -> NDArray[np.float64]:
    """Return the top and bottom of what bodies take up, between each two `bounds` along the picture."""
    x, lane = _places(recording)
    part = np.digitize(x, bounds)
    slices = [lane[part == k] for k in range(1, len(bounds))]
    shares = [_STRAY_SHARE, 1 - _STRAY_SHARE]
    edges = [np.quantile(lanes, shares) if len(lanes) else [np.nan] * 2 for lanes in slices]
    return np.array(edges) + np.array([-HALF_BODY_M, HALF_BODY_M]) / recording.plan.cell_size


def _places(recording: Recording) -> tuple[NDArray, NDArray]:
    tracks = recording.tracks
    every = 1 + len(tracks) // _MOST_ROWS
    return recording.placement.to_cells(tracks.x[::every], tracks.y[::every])


def _nearby_walls(recording: Recording, x: float, top: float, bottom: float) -> tuple[float, float]:
    """Move the edges that people keep to out to the file's own walls at `x`, if those are within 1 m."""
    plan = recording.plan
    walls = [0.0, float(plan.width)] if recording.tracks.scenario else []
    for ring in plan.outline:
        for (x0, lane0), (x1, lane1) in zip(ring, (*ring[1:], ring[0]), strict=True):
            if min(x0, x1) <= x < max(x0, x1):
                walls.append(lane0 + (lane1 - lane0) * (x - x0) / (x1 - x0))
    margin, metre = HALF_BODY_M / plan.cell_size, 1 / plan.cell_size
    if any(top + 2 * margin < wall < bottom - 2 * margin for wall in walls):
        raise NotStraight("a wall or an obstacle stands in it")
    above = [wall for wall in walls if top - metre <= wall <= top + margin]
    below = [wall for wall in walls if bottom - margin <= wall <= bottom + metre]
    return float(max(above, default=top)), float(min(below, default=bottom))
