"""Rows in any order and on any clock, brought to tracks in even steps and without stray points."""

import numpy as np

from corridor.errors import InputError, Message
from corridor.files.measured import Array, Notes
from corridor.files.trajectories.tracks import MAX_ROWS, Contents, Rows, Tracks, check_row_count

_RESAMPLED_STEP_S = 0.1
_STEPS_S = (1e-4, 3600.0)
_JUMP_M, _JUMP_M_S = 1.0, 10.0
_MOMENT_S = 1.0
_STILL_M = 0.5
_MARGIN_M, _MARGIN_IF_STILL_M = 0.5, 10.0
_LARGEST_SHARE = 0.25


def even_tracks(rows: Rows, seconds: float, contents: Contents) -> Tracks:
    """Make tracks of rows, with all else that `contents` states. Notes on the rows are added to it.

    `rows` are in metres, and one unit of their clock lasts `seconds`.
    """
    rows = _without_repeats(rows.in_order(), contents.names)
    if not (gap := rows.usual_gap()):
        raise InputError("No one is in more than one frame, so there is no movement to show or measure.")
    if not _STEPS_S[0] <= gap * seconds <= _STEPS_S[1]:
        raise InputError(f"A person's rows are {gap * seconds:.3g} s apart. Check its frames or times.")
    rows, notes = _without_strays(rows, seconds, contents), contents.notes
    rows, step = _on_common_grid(rows, gap, seconds, notes) or _resampled(rows, gap, seconds, notes)
    rate = 0 if contents.time_unit else 1 / seconds
    return Tracks(*rows, step, contents.outline, None, tuple(notes), contents.names, rate, gap * seconds)


def _without_repeats(rows: Rows, names: dict[int, str]) -> Rows:
    """Keep a row that is repeated exactly once, and refuse a person in two places at a time."""
    repeats = np.flatnonzero((np.diff(rows.id) == 0) & (np.diff(rows.clock) == 0))
    clashes = repeats[(rows.x[repeats] != rows.x[repeats + 1]) | (rows.y[repeats] != rows.y[repeats + 1])]
    if len(clashes):
        person, clock = int(rows.id[clashes[0]]), rows.clock[clashes[0]]
        raise InputError(
            f"Person {names.get(person, person)} is in two places at frame or time {clock:.12g}. "
            "If the file holds several runs, keep one of them.",
            in_command="If other columns hold id and frame, name them with --columns.",
        )
    return Rows(*(np.delete(column, repeats) for column in rows)) if len(repeats) else rows


def _on_common_grid(rows: Rows, usual_gap: float, seconds: float, notes: Notes) -> tuple[Rows, float] | None:
    """Count steps if everyone is seen at the same even times, which may have been rounded.

    A track may end between two of them, as Pathfinder's do when the simulation ends. That row is left out.
    """
    is_last = np.diff(rows.id, append=np.nan) != 0
    times = np.unique(rows.clock[~is_last])
    gaps = np.diff(times) if len(times) > 1 else np.array([usual_gap])
    single = gaps[np.abs(gaps / usual_gap - 1) < 0.5]
    if not (len(single) and len(times)):
        return None
    tick = float(single.mean())
    ticks = (rows.clock - times[0]) / tick
    misfit = np.abs(ticks - np.rint(ticks))
    rounding = misfit[~is_last].max()
    if rounding >= 0.25:
        return None
    is_off = misfit > np.clip(3 * rounding, 0.02, 0.25)
    rows, ticks = rows.where(~is_off), np.rint(ticks[~is_off])
    steps = _whole_steps(ticks - ticks.min())
    if ((np.diff(steps) == 0) & (np.diff(rows.id) == 0)).any():
        return None
    if count := is_off.sum():
        notes.append(Message(f"Left out {count:,} of {len(is_off):,} rows, which end tracks between frames."))
    return rows._replace(clock=steps), tick * seconds


def _whole_steps(steps: Array) -> np.ndarray:
    if steps.max() > MAX_ROWS:
        raise InputError(f"It spans more than {MAX_ROWS:,} frames. A frame number or a time may be damaged.")
    return steps.astype(np.int32)


def _resampled(rows: Rows, usual_gap: float, seconds: float, notes: Notes) -> tuple[Rows, float]:
    """Interpolate each person's place at even steps from their first row to their last."""
    starts = np.flatnonzero(np.diff(rows.id, prepend=np.nan))
    ends = np.r_[starts[1:], len(rows.id)] - 1
    elapsed = (rows.clock - rows.clock.min()) * seconds
    # A long file gets longer steps, so that it stays within the limit that its own rows keep to.
    finest_step = 2 * (elapsed[ends] - elapsed[starts]).sum() / MAX_ROWS
    step_duration = min(usual_gap * seconds, max(_RESAMPLED_STEP_S, finest_step))
    clock = (elapsed / step_duration).round(6)
    first, last = _whole_steps(np.ceil(clock[starts])), _whole_steps(np.floor(clock[ends]))
    counts = last - first + 1
    check_row_count(counts.sum())
    person = np.repeat(np.arange(len(starts)), counts)
    steps = np.arange(len(person)) - (np.cumsum(counts) - counts - first)[person]
    # Laid end to end on one clock, all tracks are interpolated in one call.
    span = clock.max() + 1
    known = clock + span * np.repeat(np.arange(len(starts)), ends - starts + 1)
    x, y = (np.interp(steps + span * person, known, place) for place in (rows.x, rows.y))
    notes.append(Message(f"Its times are uneven, so places were interpolated every {step_duration:.3g} s."))
    return Rows(rows.id[starts][person], steps.astype(np.int32), x, y), step_duration


def _without_strays(rows: Rows, seconds: float, contents: Contents) -> Rows:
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
        return rows
    margin = np.repeat(np.where(is_brief, _MARGIN_M, _MARGIN_IF_STILL_M), ends - starts)
    is_stray = np.zeros(len(rows.id), bool)
    for place in (rows.x, rows.y):
        walked = place[is_walking]
        is_stray |= (place < walked.min() - margin) | (place > walked.max() + margin)
    if not 0 < is_stray.mean() <= _LARGEST_SHARE:
        return rows
    first = is_stray.argmax()
    person = int(rows.id[first])
    cause = (
        f"Left out {is_stray.sum():,} of {len(is_stray):,} positions as stray, since they lie far from where "
        f"anyone walks. Person {contents.names.get(person, person)} is at x = {rows.x[first]:.6g} m, "
        f"y = {rows.y[first]:.6g} m at frame or time {rows.clock[first]:.12g}."
    )
    contents.notes.append(Message(cause))
    return rows.where(~is_stray)
