"""The frame rate and the unit of length: as given, as the file states them, or else asked for."""

import math
from contextlib import suppress

import numpy as np

from corridor.errors import InputError, Message
from corridor.files.trajectories.tracks import METRES, Contents, Rows, TrajectoryFile

_LOWEST_RATE, _HIGHEST_RATE = 0.01, 1000.0
_SMALLEST_UNIT_M, _LARGEST_UNIT_M = 1e-6, 1e6
_GIVEN_UNITS = METRES | {"in": 0.0254}  # not in METRES, or the comment "units in cm" would state inches


class ScaleNeeded(InputError):
    """The file leaves its frame rate or its unit unsaid."""

    needs: tuple[bool, bool]
    """Whether the frame rate is missing, and whether the unit is."""
    rows: Rows
    """The first rows, as they are written."""


def known_scale(file: TrajectoryFile, contents: Contents) -> tuple[float, float]:
    """Return the seconds in a unit of the clock and the metres in a unit of length, or 0 where unknown."""
    if file.frame_rate is not None and not _LOWEST_RATE <= file.frame_rate <= _HIGHEST_RATE:
        limits = f"from {_LOWEST_RATE:g} to {_HIGHEST_RATE:g} frames/s"
        raise InputError(f"The frame rate must be {limits}, not {file.frame_rate:g}.")
    rate = file.frame_rate or contents.frame_rate or 0
    seconds = contents.time_unit or (1 / rate if _LOWEST_RATE <= rate <= _HIGHEST_RATE else 0)
    if file.length_unit is None:
        return seconds, METRES.get(contents.length_unit or "", 0)
    text = file.length_unit.strip().lower().replace(",", ".")
    with suppress(ValueError):
        metres = _GIVEN_UNITS.get(text) or float(text)
        if _SMALLEST_UNIT_M <= metres <= _LARGEST_UNIT_M:
            return seconds, metres
    raise InputError(
        f"The unit of length must be one of {', '.join(_GIVEN_UNITS)}, or the metres for each unit "
        f"of the file, such as 0.02 for 50 pixels to the metre. It cannot be {file.length_unit!r}."
    )


def settle_scale(file: TrajectoryFile, contents: Contents) -> tuple[float, float]:
    """Return the `known_scale`, with notes where what is given overrides the file. Raises ScaleNeeded."""
    seconds, metres = known_scale(file, contents)
    if not (seconds and metres):
        raise _question(contents.rows.in_order(), not seconds, not metres)
    given, stated, unit = file.frame_rate, contents.frame_rate, contents.length_unit
    if given and stated and not math.isclose(given, stated, rel_tol=1e-3):
        contents.notes.append(Message(f"Took {given:g} frames/s, as given, though it states {stated:g}."))
    if given and contents.time_unit:
        contents.notes.append(Message("It has times, so the frame rate that was given is not used."))
    if METRES.get(unit or "", metres) != metres:
        contents.notes.append(Message(f"Took a unit as {metres:g} m, as given, though it states {unit}."))
    return seconds, metres


def _question(rows: Rows, needs_rate: bool, needs_unit: bool) -> ScaleNeeded:
    """Ask for what is missing, with the facts that help to check an answer."""
    flags, facts = {}, ""
    if needs_rate:
        flags["frame rate"] = "--frame-rate with the frames per second"
        if (stride := rows.usual_gap()) > 1:
            facts += (
                f" Its frame numbers rise by {stride:g} from row to row, "
                f"so the frame rate is {stride:g} times a person's rows per second."
            )
    if needs_unit:
        flags["unit of length"] = "--length-unit with m, cm, mm or, as for pixels, the metres in one unit"
        facts += f" Its first paths span {np.ptp(rows.x):.4g} by {np.ptp(rows.y):.4g} units."
    question = ScaleNeeded(
        f"It states no {' or '.join(flags)} that can be used.{facts}",
        in_command=f"Look in the data set's description, and give {', and '.join(flags.values())}.",
        in_window="Look in the data set's description, and fill in what is missing.",
    )
    question.needs, question.rows = (needs_rate, needs_unit), rows
    return question
