"""Settings that people type meaning something else: 1.000 for a thousand, or metres for a number of cells."""

import re
from collections.abc import Mapping
from typing import Any

from corridor.errors import InputError
from corridor.scenario import Scenario

TYPED_SETTINGS = tuple(name for name in Scenario.model_fields if name != "drawing")
"""The settings that can be given as flags. A drawing comes only from a plan."""
_CELLS = {"width": "lanes", "length": "cells"}
_COUNTS = (*_CELLS, "pedestrians", "l_max", "seed", "walls", "area", "areas", "x", "lane")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*")
_MEASURE = re.compile(r"(\d{1,9}(?:[.,]\d+)?) ?(m|cm|m/s)?")


class TypedFloat(float):
    """A number that remembers how it was written."""

    def __init__(self, text: str) -> None:
        self.text = text


def check_typed(settings: Mapping[str, Any], base: Scenario | None = None) -> None:
    """Refuse such settings, and say what to write instead. `base` is the scenario that they change."""
    cell_size, step_duration = (_positive(settings, name, base) for name in ("cell_size", "step_duration"))
    for name, value in settings.items():
        _check_grouping(name, value)
        if name in _CELLS and (metres := _measure(value)):
            cells = max(round(metres / cell_size), 1)
            raise InputError(
                f"{name} counts {_CELLS[name]} of {cell_size:g} m, so it is a whole number. "
                f"For {metres:g} m, give {cells}, which makes {cells * cell_size:g} m."
            )
        if name == "v_max" and (speed := _measure(value)):
            raise InputError(
                f"v_max counts cells per step, each {cell_size / step_duration:.3g} m/s, so it is a whole "
                f"number. For {speed:g} m/s, give it as the free_speed of the walk rule."
            )
        if name == "density" and isinstance(value, int | float) and 1 < value <= cell_size**-2:
            raise InputError(
                f"density is the share of cells that are occupied, so it must be from 0 to 1, not {value:g}. "
                f"For {value:g} persons/m², give {value * cell_size**2:.4g}."
            )


def _positive(settings: Mapping[str, Any], name: str, base: Scenario | None) -> float:
    """Return a setting, or its default where it is not one that a scenario would accept."""
    value = settings.get(name)
    if isinstance(value, int | float) and 0.001 <= value <= 100:
        return float(value)
    return getattr(base, name) if base else Scenario.model_fields[name].default


def _check_grouping(name: str, value: Any, depth: int = 0) -> None:
    """Refuse a count such as 1.000, wherever in a value it stands."""
    if isinstance(value, list | dict) and depth < 4:
        items = value.items() if isinstance(value, dict) else [(name, item) for item in value]
        for key, item in items:
            _check_grouping(key, item, depth + 1)
    text = value.text if isinstance(value, TypedFloat) else value
    if name in _COUNTS and isinstance(text, str) and _GROUPED.fullmatch(text):
        digits = re.sub(r"\D", "", text)
        other = f", or {text[:-4]} if that is meant" if re.fullmatch(r"\d+[.,]000", text) else ""
        raise InputError(f"{name} is {text}, which may mean thousands. Write {digits} for that{other}.")


def _measure(value: Any) -> float | None:
    """Return the value in metres or m/s, if it has a unit or a fraction and so cannot be a count."""
    if isinstance(value, float):
        return value if 0 < value < 1e9 and not value.is_integer() else None
    found = _MEASURE.fullmatch(value.strip()) if isinstance(value, str) else None
    if not found:
        return None
    number = float(found[1].replace(",", ".")) / (100 if found[2] == "cm" else 1)
    return number if found[2] or not number.is_integer() else None
