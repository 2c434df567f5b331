"""The frame rate and the unit of length: as given, as stated, or asked for with the likely values."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from corridor.errors import InputError, Message
from corridor.files.trajectories.tracks import LENGTH_UNITS, METRES, Contents, Rows, TrajectoryFile

FRAME_RATES = (0.01, 1000.0)
"""The lowest and the highest."""
_USUAL_FRAME_RATES = (25.0, 16.0)
_RARE_FRAME_RATES = (1.0, 2.5, 5.0, 10.0, 50.0, 100.0)
# The speed that a twentieth of a crowd exceeds: its usual value, and its range from a jam to a hurry.
_BRISK_M_S = 1.65
_BRISK_RANGE_M_S = (0.4, 2.3)


class Scale(NamedTuple):
    seconds: float
    """Per unit of the file's clock."""
    metres: float
    """Per unit of its places."""


class ScaleNeeded(InputError):
    """The file leaves these unsaid. Each is the likely value, or None if it is known."""

    def __init__(self, name: str, frame_rate: float | None, length_unit: str | None) -> None:
        self.name, self.frame_rate, self.length_unit = name, frame_rate, length_unit
        asked = (
            [("frame rate", f"{frame_rate:g} frames/s", f"--frame-rate {frame_rate:g}")] if frame_rate else []
        )
        asked += [("unit of length", length_unit, f"--length-unit {length_unit}")] if length_unit else []
        missing, values, flags = zip(*asked, strict=True)
        super().__init__(
            f"{name} states no {' or '.join(missing)} that can be used. "
            f"With {' and '.join(values)}, people would walk at a usual speed.",
            in_command=f"If that is right, give {' '.join(flags)}.",
        )

    def __reduce__(self) -> tuple:
        return ScaleNeeded, (self.name, self.frame_rate, self.length_unit)


def check_given(file: TrajectoryFile) -> None:
    if file.frame_rate is not None and not _is_frame_rate(file.frame_rate):
        low, high = FRAME_RATES
        raise InputError(
            f"The frame rate must be from {low:g} to {high:g} frames/s, not {file.frame_rate:g}."
        )
    if file.length_unit not in (None, *LENGTH_UNITS):
        raise InputError(
            f"The unit of length must be one of {', '.join(LENGTH_UNITS)}, not {file.length_unit!r}."
        )


def _is_frame_rate(rate: float) -> bool:
    return FRAME_RATES[0] <= rate <= FRAME_RATES[1]


def find_scale(file: TrajectoryFile, contents: Contents, sample: Rows) -> Scale:
    """Raises ScaleNeeded, with values that suit the rows in `sample`."""
    rate = file.frame_rate or contents.frame_rate
    seconds = contents.time_unit or (1 / rate if rate and _is_frame_rate(rate) else None)
    unit = file.length_unit or (contents.length_unit if contents.length_unit in METRES else None)
    if seconds and unit:
        return Scale(seconds, METRES[unit])
    likely_rate, likely_unit = _likely(_brisk_pace(sample), 1 / seconds if seconds else None, unit)
    raise ScaleNeeded(file.path.name, None if seconds else likely_rate, None if unit else likely_unit)


def override_notes(file: TrajectoryFile, contents: Contents) -> list[Message]:
    notes = []
    if (
        file.frame_rate
        and contents.frame_rate
        and not math.isclose(file.frame_rate, contents.frame_rate, rel_tol=1e-3)
    ):
        notes.append(
            f"Took {file.frame_rate:g} frames/s, as given, though it states {contents.frame_rate:g}."
        )
    if file.frame_rate and contents.time_unit:
        notes.append("It has times, so the frame rate that was given is not used.")
    if file.length_unit and contents.length_unit not in (None, file.length_unit):
        notes.append(
            f"Took lengths in {file.length_unit}, as given, though it states {contents.length_unit}."
        )
    return [Message(note) for note in notes]


def _brisk_pace(sample: Rows) -> float:
    """The speed of the fastest twentieth, in the file's own units."""
    order = np.lexsort((sample.clock, sample.id))
    person, clock, x, y = (np.diff(column[order]) for column in sample)
    moves = (person == 0) & (clock > 0) & (np.hypot(x, y) > 0)
    return float(np.quantile(np.hypot(x, y)[moves] / clock[moves], 0.95)) if moves.any() else 0.0


def _likely(pace: float, known_rate: float | None, known_unit: str | None) -> tuple[float, str]:
    """The rate and unit that come nearest to making this pace a brisk walk. A rare rate is a last resort."""

    def misfit(choice: tuple[float, str]) -> tuple[bool, float]:
        rate, unit = choice
        speed = max(pace * rate * METRES[unit], 1e-9)
        is_usual = rate not in _RARE_FRAME_RATES and _BRISK_RANGE_M_S[0] < speed < _BRISK_RANGE_M_S[1]
        return not is_usual, abs(math.log(speed / _BRISK_M_S))

    rates = (known_rate,) if known_rate else _USUAL_FRAME_RATES + _RARE_FRAME_RATES
    return min(product(rates, (known_unit,) if known_unit else LENGTH_UNITS), key=misfit)
