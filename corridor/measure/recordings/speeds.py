"""Each person's speed, and notes on tracks that do not look like walking people."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError, Message
from corridor.files.trajectories.tracks import Tracks

HALF_WINDOW_S = 0.5
_FASTEST_CROWD_M_S = 2.0
_SLOWEST_CROWD_M_S = 0.2
_RUNNING_M_S = 4.0
_THIN_LINE_M = 0.1
"""People whose distances from one line have a smaller standard deviation count as lying on it."""
_CHECK_SCALE = ("Check --columns, --frame-rate and --length-unit.", "Check the columns, frame rate and unit.")


def individual_speeds(tracks: Tracks) -> NDArray[np.float32]:
    """Return v = |r(t + 0.5 s) − r(t − 0.5 s)| / 1 s in m/s for each row.

    It is one-sided near the ends of a track, and NaN where a track is too short for either side. This is
    PedPy's `compute_individual_speed`, which takes seconds to import and makes an object of every point.
    """
    reach = max(1, round(round(HALF_WINDOW_S / tracks.step_duration, 6)))
    # Someone who is out of sight for longer than that starts a new track: their way there is not known.
    track = np.cumsum(np.r_[True, (np.diff(tracks.id) != 0) | (np.diff(tracks.step) > reach)], dtype=np.int32)
    has_later_row = np.flatnonzero(track[:-reach] == track[reach:])
    start, end = np.arange(len(tracks)), np.arange(len(tracks))
    end[has_later_row] += reach
    start[has_later_row + reach] -= reach
    distance = np.hypot(tracks.x[end] - tracks.x[start], tracks.y[end] - tracks.y[start])
    seconds = (tracks.step[end] - tracks.step[start]) * tracks.step_duration
    return (distance / np.where(seconds > 0, seconds, np.nan)).astype(np.float32)


def oddities(tracks: Tracks, speeds: NDArray, is_rate_given: bool) -> Iterator[Message]:
    """Check the outcome of reading. `speeds` has one for each row, in m/s."""
    known = speeds[np.isfinite(speeds)]
    if not len(known):
        raise InputError("No one is seen for half a second, which a speed takes to measure.", *_CHECK_SCALE)
    usual, brisk = np.quantile(known, [0.5, 0.99])
    gap, rate = tracks.row_gap_s, tracks.frame_rate
    stride, apart = round(gap * rate), f"A person's rows are {gap:.3g} s apart"
    if stride > 1 and (gap > 0.55 or (is_rate_given and usual * stride < _FASTEST_CROWD_M_S)):
        cause = f"{apart}, since its frame numbers rise by {stride}. If it has {rate:g} rows per second,"
        yield Message(cause, f"give --frame-rate {rate * stride:g}", f"the frame rate is {rate * stride:g}.")
    elif gap > 5 and not rate:
        cause = f"{apart}. If its times are milliseconds, read them as frames,"
        yield Message(cause, "with --columns and --frame-rate 1000", "at 1000 frames per second.")
    elif gap > 1.5:
        yield Message(f"{apart}, so speeds are rough. Check its {'frame rate' if rate else 'unit of time'}.")

    if usual > _FASTEST_CROWD_M_S:
        yield Message(f"The median speed is {usual:.3g} m/s, faster than people walk.", *_CHECK_SCALE)
    elif brisk < _SLOWEST_CROWD_M_S:
        yield Message(f"People hardly move: few are faster than {brisk:.2g} m/s.", *_CHECK_SCALE)
    elif too_fast := np.count_nonzero(known > _RUNNING_M_S):
        row = np.nanargmax(speeds)
        person, seconds = int(tracks.id[row]), tracks.step[row] * tracks.step_duration
        yield Message(
            f"{too_fast:,} of {len(known):,} speeds are above {_RUNNING_M_S:g} m/s, which no one walks: "
            f"person {tracks.names.get(person, person)} reaches {speeds[row]:.3g} m/s after {seconds:.1f} s. "
            "A track may jump there. These speeds count like the others."
        )

    if tracks.scenario:
        return  # our own export, which may well be of one lane
    if tracks.id[0] == tracks.id[-1]:
        yield Message("It holds only one person. If each person has a file, open their folder instead.")
    elif np.linalg.eigvalsh(np.cov(tracks.x, tracks.y))[0] <= _THIN_LINE_M**2:
        yield Message(
            "All people lie on one line, or nearly so.",
            "That is right only for single file, which needs --per m. Otherwise check --columns.",
            "Unless it is single file, check the columns and the unit.",
        )
