"""Rows in any order and on any clock, brought to tracks in even steps."""

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError, Message
from corridor.files.trajectories.tracks import MAX_ROWS, Array, Rows, Tracks, check_row_count

_RESAMPLED_STEP_S = 0.1
_STEPS_S = (1e-4, 3600.0)


def even_tracks(rows: Rows, seconds: float) -> Tracks:
    """`rows` are in metres, and one unit of their clock lasts `seconds`."""
    rows = _in_order(rows)
    usual_gap = _usual_gap(rows)
    if not _STEPS_S[0] <= usual_gap * seconds <= _STEPS_S[1]:
        raise InputError(f"A person's rows are {usual_gap * seconds:.3g} s apart. Check its frames or times.")
    elapsed = rows.clock - rows.clock.min()
    tick = _common_tick(elapsed, usual_gap)
    if tick:
        steps = _whole_steps(np.rint(elapsed / tick))
        if not ((np.diff(steps) == 0) & (np.diff(rows.id) == 0)).any():
            return Tracks(rows.id.astype(np.int64), steps, rows.x, rows.y, tick * seconds)
    step_duration = min(usual_gap * seconds, _RESAMPLED_STEP_S)
    return _resampled(rows._replace(clock=elapsed * seconds / step_duration), step_duration)


def _in_order(rows: Rows) -> Rows:
    """By person and then by time. A row that is repeated exactly is kept once."""
    order = np.lexsort((rows.clock, rows.id))
    rows = Rows(*(column[order] for column in rows))
    repeats = np.flatnonzero((np.diff(rows.id) == 0) & (np.diff(rows.clock) == 0))
    clashes = repeats[(rows.x[repeats] != rows.x[repeats + 1]) | (rows.y[repeats] != rows.y[repeats + 1])]
    if len(clashes):
        person, clock = rows.id[clashes[0]], rows.clock[clashes[0]]
        raise InputError(
            f"Person {person:.0f} is in two places at frame or time {clock:.12g}. "
            "If it holds several runs, keep one of them."
        )
    return Rows(*(np.delete(column, repeats) for column in rows)) if len(repeats) else rows


def _usual_gap(rows: Rows) -> float:
    """From one row of a person to their next."""
    gaps = np.diff(rows.clock)[np.diff(rows.id) == 0]
    if not len(gaps):
        raise InputError("No one is in more than one frame, so there is no movement to show or measure.")
    return float(np.quantile(gaps, 0.5, method="lower"))


def _common_tick(elapsed: Array, usual_gap: float) -> float | None:
    """The time between frames, if everyone is seen at the same even times. These may have been rounded."""
    times = np.unique(elapsed)
    gaps = np.diff(times)
    single = gaps[np.abs(gaps / usual_gap - 1) < 0.5]
    if not len(single):
        return None
    ticks = times / single.mean()
    return float(single.mean()) if np.abs(ticks - np.rint(ticks)).max() < 0.25 else None


def _whole_steps(steps: Array) -> NDArray[np.int32]:
    if steps.max() > MAX_ROWS:
        raise InputError(f"It spans more than {MAX_ROWS:,} frames. A frame number or a time may be damaged.")
    return steps.astype(np.int32)


def _resampled(rows: Rows, step_duration: float) -> Tracks:
    """Each person's place at each whole step from their first row to their last. The clock counts steps."""
    clock = rows.clock.round(6)
    starts = np.flatnonzero(np.diff(rows.id, prepend=np.nan))
    ends = np.r_[starts[1:], len(clock)] - 1
    first, last = _whole_steps(np.ceil(clock[starts])), _whole_steps(np.floor(clock[ends]))
    counts = last - first + 1
    check_row_count(counts.sum())
    person = np.repeat(np.arange(len(starts)), counts)
    steps = np.arange(len(person)) - (np.cumsum(counts) - counts - first)[person]
    # Laid end to end on one clock, all tracks are interpolated in one call.
    span = clock.max() + 1
    known = clock + span * np.repeat(np.arange(len(starts)), ends - starts + 1)
    x, y = (np.interp(steps + span * person, known, place) for place in (rows.x, rows.y))
    note = Message(f"Its times are uneven, so places were interpolated every {step_duration:.3g} s.")
    ids = rows.id[starts].astype(np.int64)[person]
    return Tracks(ids, steps.astype(np.int32), x, y, step_duration, notes=(note,))
