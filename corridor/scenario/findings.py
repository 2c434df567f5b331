"""Pydantic's validation errors as sentences that name the setting."""

import reprlib
from collections.abc import Mapping
from typing import Any

from corridor.errors import suggestion
from corridor.scenario.drawing import Drawing, PlanNote
from corridor.scenario.parts import Door, Group

Fields = Mapping[str, Any]
_TABLES = {
    "groups": Group.model_fields,
    "doors": Door.model_fields,
    "drawing": Drawing.model_fields,
    "notes": PlanNote.model_fields,
}


def limits_in(fields: Fields, name: str) -> tuple[Any, Any]:
    """The lowest and highest value that a field allows; None where it has no such limit."""
    found = fields[name].metadata
    low = next((limit.ge for limit in found if hasattr(limit, "ge")), None)
    high = next((limit.le for limit in found if hasattr(limit, "le")), None)
    return low, high


def explain(error: Mapping[str, Any], scenario_fields: Fields) -> str:
    """Word one of pydantic's errors for the user."""
    path = [part for part in error["loc"] if isinstance(part, str)]
    name, found = ": ".join(path), reprlib.repr(error["input"])
    fields = _TABLES[path[-2]] if len(path) > 1 else scenario_fields
    if error["type"] == "extra_forbidden":
        return f"Unknown setting {name!r}. {suggestion(path[-1], fields)}"
    if path and path[-1] in ("walls", "area", "areas") and error["loc"][-1] not in ("walls", "areas"):
        return f"{name}: a rectangle is four whole numbers [x, lane, cells along, lanes across], not {found}."
    if path and path[-1] == "pre_movement":
        return f"{name} must be two numbers [earliest, latest] in seconds, not {found}."
    if error["type"] == "too_long":
        return f"{name} has too many entries; the limit is {error['ctx']['max_length']:,}."
    if error["type"] == "missing":
        return f"{name} is missing from {found}."
    wanted = error["msg"].removeprefix("Input ").removeprefix("Value error, ").split(", unable")[0]
    if error["type"] in ("greater_than_equal", "less_than_equal"):
        low, high = limits_in(fields, path[-1])
        wanted = f"must be at least {low:,}" if high is None else f"must be from {low:,} to {high:,}"
    elif error["type"] == "tuple_type":
        wanted = "must be a list"
    elif error["type"] == "model_type":
        wanted = f"must be tables of {', '.join(_TABLES[path[-1]])}"
    return f"{name} {wanted[0].lower()}{wanted[1:]}, not {found}."
