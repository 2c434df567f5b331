"""Where a recording is measured unless the user says so, and whether people walk straight there."""

import numpy as np
from numpy.typing import NDArray

from corridor.measure.recordings.placement import HALF_BODY_M, Area
from corridor.measure.recordings.recording import Recording
from corridor.measure.recordings.straight import NotStraight, straight_corridor

_LONGEST_DEFAULT_M = 4.0
_SQUARE_CELLS = 5
_SINGLE_FILE_CELLS = (5, 3)
_MOST_MOVES = 200_000
_STRAIGHT = 0.85
"""Paths bend where their directions agree less than this. Along a sixth of a circle, they agree by 0.83."""


def default_area(recording: Recording, per: str = "m2") -> Area:
    """Choose where to measure: the middle of a straight corridor, or else the busiest square of 2 m.

    Single file is measured per metre of a straight stretch, so there one is looked for.
    """
    try:
        start, top, end, bottom = straight_corridor(recording)
        middle = (start + end) / 2
        length = min(middle - start, _LONGEST_DEFAULT_M / recording.plan.cell_size)
        area = recording.placement.area_from_cells(middle - length / 2, top, middle + length / 2, bottom)
    except NotStraight:
        area = _busiest_square(recording)
    return _straight_stretch(recording) if per == "m" and paths_bend(recording, area, per) else area


def paths_bend(recording: Recording, area: Area, per: str) -> bool:
    """Whether people walk in several directions in the area. Per metre, all must go one way along it."""
    places, moves = _moves(recording)
    moves = moves[area.holds(*recording.placement.to_metres(places.real, places.imag))]
    # Squaring a complex number doubles its angle, so that opposite directions count as one.
    doubled = (moves**2).sum()
    agreement = abs(doubled) if per == "m2" else doubled.real
    is_two_way = per == "m" and abs(moves.sum()) < 0.5 * np.abs(moves).sum()
    return bool(is_two_way or agreement < _STRAIGHT * (np.abs(moves) ** 2).sum())


def _moves(recording: Recording) -> tuple[NDArray, NDArray]:
    """Sample people's moves over a second, which evens out their sway. Return the middles and the moves.

    Both are in cells, as complex numbers: x + i·lane.
    """
    tracks = recording.tracks
    reach = max(1, round(1 / tracks.step_duration))
    rows = np.arange(0, len(tracks) - reach, 1 + len(tracks) // _MOST_MOVES)
    rows = rows[tracks.id[rows] == tracks.id[rows + reach]]
    cells = (recording.placement.to_cells(tracks.x[at], tracks.y[at]) for at in (rows, rows + reach))
    start, end = (x + 1j * lane for x, lane in cells)
    return (start + end) / 2, end - start


def _busiest_square(recording: Recording) -> Area:
    """Find the busiest square, cut down to where people walk: an empty strip would thin the density."""
    from scipy.ndimage import uniform_filter

    x, lane = recording.placement.to_cells(recording.tracks.x, recording.tracks.y)
    visits = _sum_by_cell(recording, x, lane, 1)
    # The root favours a square that is walked all over, rather than one where a few stand for long.
    busiest = uniform_filter(np.sqrt(visits), _SQUARE_CELLS, mode="constant").argmax()
    middle_x, middle_lane = np.add(np.unravel_index(busiest, visits.shape), 0.5)
    distance = np.maximum(np.abs(x - middle_x), np.abs(lane - middle_lane))
    half_body = HALF_BODY_M / recording.plan.cell_size
    near = distance <= max(_SQUARE_CELLS / 2 - half_body, distance.min())
    return recording.placement.area_from_cells(*Area.around(x[near], lane[near], half_body))


def _straight_stretch(recording: Recording) -> Area:
    """Find the 2 m in which people get furthest in one direction along the picture, and least across it."""
    from scipy.ndimage import uniform_filter

    places, moves = _moves(recording)
    ways = moves.real, np.abs(moves.imag)
    sums = (_sum_by_cell(recording, places.real, places.imag, way) for way in ways)
    along, across = (np.abs(uniform_filter(each, _SINGLE_FILE_CELLS, mode="constant")) for each in sums)
    score = along * (along / (along + across + 1e-6)) ** 4
    middle = np.add(np.unravel_index(score.argmax(), score.shape), 0.5)
    half = np.divide(_SINGLE_FILE_CELLS, 2)
    return recording.placement.area_from_cells(*(middle - half), *(middle + half))


def _sum_by_cell(recording: Recording, x: NDArray, lane: NDArray, values: NDArray | int) -> NDArray:
    length, width = recording.plan.length, recording.plan.width
    sums = np.zeros((length, width), np.float32)
    np.add.at(sums, (x.astype(int).clip(0, length - 1), lane.astype(int).clip(0, width - 1)), values)
    return sums


def corresponding_area(recording: Recording, area: Area, model: Recording) -> Area:
    """Return the model's area: like the recording's in size and place, but cut down to its floor."""
    try:
        middle = np.reshape(straight_corridor(recording), (2, 2)).mean(axis=0)
    except NotStraight:
        middle = np.array([recording.plan.length, recording.plan.width]) / 2
    corners = np.reshape(recording.placement.area_to_cells(area), (2, 2))
    low, high = (corners - middle) * recording.plan.cell_size
    floor = np.array([model.plan.length, model.plan.width]) * model.plan.cell_size
    size = np.minimum(high - low, floor)
    corner = np.clip(floor / 2 + low, 0, floor - size)
    return Area.around(*np.transpose([corner, corner + size]))
