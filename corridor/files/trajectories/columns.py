"""Which columns of a text hold the id, the frame or time, x and y: as given, as headed, or asked for."""

import math
import re

import numpy as np

from corridor.errors import InputError, Message
from corridor.files.trajectories.headings import ROLES, read_heading
from corridor.files.trajectories.text_sample import TextSample, is_number, number

Places = dict[str, int]
"""The position of the column for each role. Without an id, all rows are one person's."""

_SKIP = ("", "-", "_", "skip", "ignore", "z")
HOW_TO_NAME = "Name its columns in order with --columns, from id, frame, time, x, y and - for one to skip."


def choose_columns(sample: TextSample, given: str | None, notes: list[Message]) -> Places:
    """Return the columns to read, with a note if they are assumed. Raises InputError to ask for them."""
    places, headed = likely_columns(sample, given), _by_heading(sample.headings)
    is_certain = "id" in headed or len(headed) == sample.width  # or another column might be the id
    if given is not None:
        return places
    if is_complete(headed) and is_certain and sample.headings_fit:
        return headed
    if sample.headings or "frame" not in places or _is_flattened(sample):
        raise _question(sample, places)
    cause = f"It has no headings, so its columns were taken as {_columns_text(places)}. {sample.first_row}"
    notes.append(Message(cause, "--columns names others."))
    return places


def likely_columns(sample: TextSample, given: str | None) -> Places:
    """Return the columns as given, or as the headings suggest, or else as the first ones look."""
    if given is not None:
        return _parse_columns(given, sample.width)
    if not sample.headings:
        return _by_movement(sample)
    places = _by_heading(sample.headings)
    for role in ROLES:
        hinted = [k for k, text in enumerate(sample.headings) if _hinted_role(text) == role]
        if role not in places and len(hinted) == 1 and hinted[0] not in places.values():
            places[role] = hinted[0]
    return {role: place for role, place in places.items() if place < sample.width}


def looks_like_trajectories(sample: TextSample) -> bool:
    """Whether a text holds times and places, although it may not be certain in which columns."""
    if sample.mentions_density:
        return False
    if not sample.headings:
        return bool(_by_movement(sample))
    return is_complete({str(_hinted_role(text)): k for k, text in enumerate(sample.headings)})


def is_complete(places: Places) -> bool:
    return "x" in places and "y" in places and ("frame" in places or "time" in places)


def _columns_text(places: Places) -> str:
    roles = {place: role for role, place in places.items()}
    return ",".join(roles.get(place, "-") for place in range(max(roles) + 1))


def _parse_columns(columns: str, width: int) -> Places:
    places: Places = {}
    for place, word in enumerate(map(str.strip, columns.lower().split(","))):
        if word in places:
            raise InputError(f"The columns name {word} twice.", HOW_TO_NAME)
        if word in ROLES:
            places[word] = place
        elif word not in _SKIP:
            raise InputError(f"A recording has no column {word!r}.", HOW_TO_NAME)
    if not is_complete(places):
        raise InputError("Columns for x, y and the frame or time are needed.", HOW_TO_NAME)
    if max(places.values()) >= width:
        raise InputError(f"It has {width} columns, but {max(places.values()) + 1} are named.", HOW_TO_NAME)
    return places


def _by_heading(headings: list[str]) -> Places:
    """Return the first column that has a known heading for each role."""
    roles = [read_heading(text).role for text in headings]
    return {role: roles.index(role) for role in ROLES if role in roles}


def _hinted_role(heading: str) -> str | None:
    """Return the role of a heading, or of a word in it, as in `person_x` or `x_est`."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", heading)
    words = re.findall("[a-z]+", spaced.lower())
    word_roles = (read_heading(word).role for word in reversed(words) if word in (*ROLES, "timestamp"))
    return read_heading(heading).role or next(word_roles, None)


def _by_movement(sample: TextSample) -> Places:
    """Take id and clock from the first two columns, in the order in which people move in small steps."""
    rows = [row[:4] for row in sample.rows if len(row) >= 4 and all(map(is_number, row[:4]))]
    values = np.array([list(map(number, row)) for row in rows])
    if len(values) < 3 or np.abs(values).max() > 1e15:
        return {}
    is_whole = ~(values % 1).any(axis=0)
    strides = {who: _usual_stride(values, who, 1 - who) for who in (0, 1) if is_whole[who]}
    if math.isinf(min(strides.values(), default=math.inf)):
        return {}
    who = min(strides, key=strides.__getitem__)
    return {"id": who, "frame" if is_whole[1 - who] else "time": 1 - who, "x": 2, "y": 3}


def _usual_stride(values: np.ndarray, who: int, when: int) -> float:
    """Return the median distance between a person's successive rows, or infinity if few have a next."""
    changes = np.diff(values[np.lexsort((values[:, when], values[:, who]))], axis=0)
    moves = changes[(changes[:, who] == 0) & (changes[:, when] > 0)]
    return float(np.median(np.hypot(moves[:, 2], moves[:, 3]))) if 2 * len(moves) > len(values) else math.inf


def _is_flattened(sample: TextSample) -> bool:
    """Whether columns 3 and 4 put everyone on a line, or nearly, while a later one may be the true x or y."""
    numbers = ([number(cell) for cell in each if is_number(cell)] for each in zip(*sample.rows, strict=True))
    _, _, *spans = (np.ptp(values or [0]) for values in numbers)
    (narrow, wide), later = sorted(spans[:2]), spans[2:]
    return bool(later and 10 * narrow < wide and later[0] > 3 * narrow) if narrow else any(later)


def _question(sample: TextSample, likely: Places) -> InputError:
    """Ask for the columns. A list is suggested only where the headings bear it out."""
    headings = ", ".join(text.strip()[:30] or "(none)" for text in sample.headings[:20])
    advice = HOW_TO_NAME
    if not sample.headings:
        cause = f"It has no headings, so what its {sample.width} columns hold is not certain."
        advice += " For a table, name density and speed instead."
    elif not sample.headings_fit:
        cause = f"It has {len(sample.headings)} headings, but the rows have {sample.width} columns."
    else:
        cause = f"Its headings do not say for certain which columns to read: {headings}."
        if is_complete(likely) and ("id" in likely or holds_one_person(sample, likely)):
            listed = _columns_text(likely)
            advice = f"If the columns are {listed} (- skips one), give --columns {listed}"
    return InputError(f"{cause} {sample.first_row}", advice, "Choose what each column holds.")


def holds_one_person(sample: TextSample, places: Places) -> bool:
    """Whether the first rows have one id or, without ids, no time twice."""
    if "id" in places:
        return len({row[places["id"]] for row in sample.rows}) == 1
    clock = places.get("time", places.get("frame", 0))
    return len({row[clock] for row in sample.rows}) == len(sample.rows)
