"""What the headings and comments of a text file say: each column's role, the units and the frame rate."""

import re
from typing import NamedTuple

from corridor.files.tables.vocabulary import METRIC, is_a
from corridor.files.trajectories.tracks import METRES

ROLES = ("id", "frame", "time", "x", "y")
"""What the columns that are read can hold."""
_WHO = "(?:ped|pedestrian|pers|person|agent|occupant|track|object|particle)"
_PLACE = "(?:pos|position|coord|coordinate|coordcent|start|world|loc|location|center|centre)"
_NAMES = {
    "id": f"{_WHO}?(?:id|no|nr|number)|{_WHO}|who",
    "frame": "(?:frame|fr|bild|step|timestep|tick)s?(?:id|no|nr|number|index|idx)?",
    "time": "t|time|timestamp|simtime|simsec|seconds|zeit",
    "x": f"{_PLACE}?x|x{_PLACE}|xcor",
    "y": f"{_PLACE}?y|y{_PLACE}|ycor",
    "z": f"{_PLACE}?z|z{_PLACE}",
    "storey": "(?:floor|level|storey|story|etage|geschoss)(?:id|no|nr|name)?",
}
_UNIT_WORDS = (*METRIC, "ft|feet|foot", "ms|msec|milliseconds?")
SECONDS = {"s": 1.0, "ms": 0.001, "min": 60.0}
_NUMBER = r"(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)"


class ColumnName(NamedTuple):
    """What a heading says: one of `ROLES`, z or storey, and a unit."""

    role: str | None
    unit: str | None


def unit_named(text: str) -> str | None:
    """Return the symbol of a unit that is spelt out. One that is not known is returned as it is."""
    word = text.strip(' ()[]"').lower()
    return next((words.split("|")[0] for words in _UNIT_WORDS if is_a(words, word)), word or None)


def _role_named(text: str) -> str | None:
    letters = re.sub(r"[\W_]", "", text)
    return next((role for role, names in _NAMES.items() if is_a(names, letters)), None)


def read_heading(text: str) -> ColumnName:
    """Read a heading such as `x/cm`, `pos_x [m]`, `time_s`, `startX-PID1` or `$PEDESTRIAN:NO`."""
    text = re.sub(r"^\$pedestrian:|-pid\d+$", "", text.strip().lower())
    if with_unit := re.fullmatch(r"(.+?)(?:[/(\[]|\sin\s)(.+)", text):
        return ColumnName(_role_named(with_unit[1]), unit_named(with_unit[2]))
    if with_suffix := re.fullmatch(r"(.+)[\s_](\w+)", text):
        unit = unit_named(with_suffix[2])
        if unit in METRES or unit in SECONDS or unit == "px":
            return ColumnName(_role_named(with_suffix[1]), unit)
    return ColumnName(_role_named(text), None)


def stated_frame_rate(comments: list[str]) -> float | None:
    """Find the rate in a comment such as `framerate: 25` or `16 fps`."""
    pattern = rf"(?:frame[ _]?rate|\bfps)[^\w\n-]{{0,9}}(?:(?:fps|hz)\W{{1,9}})?{_NUMBER}|\b{_NUMBER} ?fps\b"
    found = re.search(pattern, "\n".join(comments).lower())
    return float((found[1] or found[2]).replace(",", ".")) if found else None


def stated_length_unit(comments: list[str]) -> str | None:
    """Find the unit of x in a comment such as `x/cm`, `X,Y,Z: coordinates (in metres)` or `unit: mm`."""
    lead = r"(?:\bx\b|coord|position).{0,80}?(?:\bin\s|[\[(](?!in\s))|\bx ?/|\bunits?\b"
    for found in re.finditer(rf"(?:{lead})[ \t:=]*([a-z]+)(?![\w/])", "\n".join(comments).lower()):
        if (unit := unit_named(found[1])) in METRES:
            return unit
    return None
