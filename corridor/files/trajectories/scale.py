"""The frame rate and the unit of length: as given, as the file states them, or else asked for."""

import math
from typing import NamedTuple

import numpy as np

from corridor.errors import InputError, Message
from corridor.files.trajectories.tracks import METRES, Contents, Rows, TrajectoryFile

_LOWEST_RATE, _HIGHEST_RATE = 0.01, 1000.0
_SMALLEST_UNIT_M, _LARGEST_UNIT_M = 1e-6, 1e6
_GIVEN_UNITS = METRES | {"in": 0.0254}  # not in METRES, or the comment "units in cm" would state inches


class Scale(NamedTuple):
    """How long one unit of the file's clock lasts, and how long one unit of its places is."""

    seconds: float
    metres: float


class ScaleNeeded(InputError):
    """The file leaves its frame rate or its unit unsaid. `sample` has its first rows, as they are written."""

    def __init__(self, name: str, needs_rate: bool, needs_unit: bool, sample: Rows) -> None:
        self.name, self.needs_rate, self.needs_unit, self.sample = name, needs_rate, needs_unit, sample
        missing, facts, flags = [], "", []
        if needs_rate:
            missing.append("frame rate")
            flags.append("--frame-rate with the frames per second")
            if (stride := _frame_stride(sample)) > 1:
                facts += (
                    f" Its frame numbers rise by {stride:g} from row to row, "
                    f"so the frame rate is {stride:g} times a person's rows per second."
                )
        if needs_unit:
            missing.append("unit of length")
            flags.append(
                "--length-unit with m, cm, mm or the metres for each unit of the file, as for pixels"
            )
            if len(sample.placed().x):
                along, across = np.ptp(sample.placed().x), np.ptp(sample.placed().y)
                facts += f" Its first paths span {along:.4g} by {across:.4g} units."
        super().__init__(
            f"{name} states no {' or '.join(missing)} that can be used.{facts}",
            in_command=f"Look in the data set's description, and give {', and '.join(flags)}.",
            in_window="Look in the data set's description, and fill in what is missing.",
        )

    def __reduce__(self) -> tuple:
        return ScaleNeeded, (self.name, self.needs_rate, self.needs_unit, self.sample)


def metres_in(unit: str) -> float:
    """Return the length of a unit that the user gives, as a name or as a number of metres."""
    try:
        metres = _GIVEN_UNITS.get(unit.strip().lower()) or float(unit.replace(",", "."))
    except ValueError:
        metres = math.nan
    if not _SMALLEST_UNIT_M <= metres <= _LARGEST_UNIT_M:
        raise InputError(
            f"The unit of length must be one of {', '.join(_GIVEN_UNITS)}, or the metres for each unit "
            f"of the file, such as 0.02 for 50 pixels to the metre. It cannot be {unit!r}."
        )
    return metres


def check_given(file: TrajectoryFile) -> None:
    """Refuse a frame rate or a unit that no file can have."""
    if file.frame_rate is not None and not _is_frame_rate(file.frame_rate):
        raise InputError(
            f"The frame rate must be from {_LOWEST_RATE:g} to {_HIGHEST_RATE:g} frames/s, "
            f"not {file.frame_rate:g}."
        )
    if file.length_unit is not None:
        metres_in(file.length_unit)


def _is_frame_rate(rate: float) -> bool:
    return _LOWEST_RATE <= rate <= _HIGHEST_RATE


def find_scale(file: TrajectoryFile, contents: Contents, sample: Rows) -> Scale:
    """Take what is given, or else what is stated. Raises ScaleNeeded."""
    rate = file.frame_rate or contents.frame_rate
    seconds = contents.time_unit or (1 / rate if rate and _is_frame_rate(rate) else None)
    metres = metres_in(file.length_unit) if file.length_unit else METRES.get(contents.length_unit or "")
    if not (seconds and metres):
        raise ScaleNeeded(file.path.name, not seconds, not metres, sample)
    return Scale(seconds, metres)


def scale_notes(file: TrajectoryFile, contents: Contents, step_duration: float) -> list[Message]:
    """Say where what was given overrides the file, and when the rows turn out to be far apart."""
    notes = []
    given, stated = file.frame_rate, contents.frame_rate
    if given and stated and not math.isclose(given, stated, rel_tol=1e-3):
        notes.append(Message(f"Took {given:g} frames/s, as given, though it states {stated:g}."))
    if given and contents.time_unit:
        notes.append(Message("It has times, so the frame rate that was given is not used."))
    stated_metres = METRES.get(contents.length_unit or "")
    if file.length_unit and stated_metres and (metres := metres_in(file.length_unit)) != stated_metres:
        notes.append(
            Message(f"Took a unit as {metres:g} m, as given, though it states {contents.length_unit}.")
        )

    apart = f"A person's rows are {step_duration:.3g} s apart"
    rate = 0 if contents.time_unit else given or stated or 0
    stride = round(step_duration * rate)
    if stride > 1 and step_duration > 0.55:
        cause = f"{apart}, since its frame numbers rise by {stride}. If it has {rate:g} rows per second,"
        true_rate = f"{rate * stride:g}"
        notes.append(Message(cause, f"give --frame-rate {true_rate}", f"the frame rate is {true_rate}."))
    elif step_duration > 1.5:
        notes.append(Message(f"{apart}, so speeds are rough. Check its frame rate or the unit of its times."))
    return notes


def _frame_stride(sample: Rows) -> float:
    """Return by how much a person's frame number usually rises from row to row."""
    order = np.lexsort((sample.clock, sample.id))
    gaps = np.diff(sample.clock[order])[np.diff(sample.id[order]) == 0]
    return float(np.quantile(gaps, 0.5, method="lower")) if len(gaps) else 1.0
