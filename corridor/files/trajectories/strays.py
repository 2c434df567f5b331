"""Stray points: where a tracker has put someone far from everyone."""

import numpy as np

from corridor.errors import Message
from corridor.files.trajectories.tracks import Rows

_JUMP_M, _JUMP_M_S = 1.0, 10.0
_MOMENT_S = 1.0
_STILL_M = 0.5
_MARGIN_M, _MARGIN_IF_STILL_M = 0.5, 10.0
_LARGEST_SHARE = 0.25


def without_strays(rows: Rows, seconds: float, names: dict[int, str]) -> tuple[Rows, list[Message]]:
    """Leave out stray points, with a note. They would stretch the floor and move the measuring area.

    `rows` are in metres, by person and time. Tracks are cut wherever they jump. A piece is stray
    if it lies outside the rectangle in which people walk and lasts only a moment, or if it lies
    far outside and never moves.
    """
    distance = np.hypot(np.diff(rows.x), np.diff(rows.y))
    jumps = distance > np.maximum(_JUMP_M, _JUMP_M_S * seconds * np.diff(rows.clock))
    starts = np.flatnonzero(np.r_[True, jumps | (np.diff(rows.id) != 0)])
    ends = np.r_[starts[1:], len(rows.id)]
    is_brief = (rows.clock[ends - 1] - rows.clock[starts]) * seconds < _MOMENT_S
    extents = [np.maximum.reduceat(v, starts) - np.minimum.reduceat(v, starts) for v in (rows.x, rows.y)]
    is_walking = np.repeat(~is_brief & (np.hypot(*extents) > _STILL_M), ends - starts)
    if is_walking.mean() < 0.5:
        return rows, []
    margin = np.repeat(np.where(is_brief, _MARGIN_M, _MARGIN_IF_STILL_M), ends - starts)
    is_stray = np.zeros(len(rows.id), bool)
    for place in (rows.x, rows.y):
        walked = place[is_walking]
        is_stray |= (place < walked.min() - margin) | (place > walked.max() + margin)
    if not 0 < is_stray.mean() <= _LARGEST_SHARE:
        return rows, []
    first = is_stray.argmax()
    person = int(rows.id[first])
    note = Message(
        f"Left out {is_stray.sum():,} of {len(is_stray):,} positions as stray, since they lie far from where "
        f"anyone walks. Person {names.get(person, person)} is at x = {rows.x[first]:.6g} m, "
        f"y = {rows.y[first]:.6g} m at frame or time {rows.clock[first]:.12g}."
    )
    return rows.where(~is_stray), [note]
