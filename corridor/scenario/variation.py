"""Varying a setting: its path, such as `p` or `doors.0.width_m`, its values, and its name for people."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from types import NoneType
from typing import Any, Literal, Self, get_args, get_origin

import numpy as np
from pydantic import BaseModel

from corridor.errors import InputError, suggestion
from corridor.scenario import Door, Scenario
from corridor.scenario.checks import WALK_ONLY_VALUES
from corridor.scenario.facts import facts_in
from corridor.scenario.geometry import doorways_of, free_cells
from corridor.scenario.parts import Interval
from corridor.scenario.settings import applies, facts_of, settings_in, settings_of
from corridor.scenario.units import Quantity, real_units
from corridor.scenario.wording import one_line

Value = int | float | str | None

MAX_VALUES = 1000
_EXAMPLE = "such as p=0.2:1:5 (from, to, how many) or update=shuffled,parallel"
_MOST_OFFERED = 8  # of the doors, and of the groups
_OFFERED_FIRST = ("Crowd", "Floor", "Movement", "More")
_RECTANGLE = ("x", "lane", "cells along", "lanes across")
_PARTS = {"walls": _RECTANGLE, "area": _RECTANGLE, "pre_movement": ("earliest", "latest")}


@dataclass(frozen=True)
class Setting:
    """One number or word of a scenario."""

    path: str
    name: str
    """The last name in the path."""
    title: str
    whole: bool
    choices: tuple[str, ...]
    limits: tuple[float | None, float | None]
    unit: str
    usual: tuple[float, float, int] | None
    """From, to and how many values a study tries, if its facts say so."""
    factor: float = 1.0
    """A value times this is in `unit`."""

    @property
    def label(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    @property
    def phrase(self) -> str:
        """The title, within a sentence."""
        is_users_name = self.path.startswith("doors.") and not self.title.startswith("Door ")
        return self.title if is_users_name else _uncapitalised(self.title)

    @property
    def shown_whole(self) -> bool:
        """Whether its values are whole numbers in the unit shown."""
        return self.whole and self.factor == 1

    def text(self, value: Value) -> str:
        """A value with its unit."""
        if value is None:
            return "none"
        if self.factor != 1 and isinstance(value, int | float):
            value = float(f"{value * self.factor:.4g}")
        return f"{value_text(value)} {self.unit}".strip()

    def named(self, *values: Value) -> str:
        """Some values with the setting's name, such as "door 1 width = 1 m, 1.2 m"."""
        return f"{self.phrase} = {', '.join(map(self.text, values))}"

    def in_real_units(self, scenario: Scenario) -> Self:
        """The same setting in metres and seconds, if it counts cells or steps."""
        units = real_units(scenario)
        through_all_lanes = Quantity("Flow", "persons/s", scenario.width / scenario.step_duration)
        quantities = {"density": units.density, "v_max": units.speed}
        quantities |= dict.fromkeys(("width", "length"), units.length)
        quantities |= dict.fromkeys(("inflow", "outflow"), through_all_lanes)
        real = quantities.get(self.name)
        return replace(self, unit=real.unit, factor=real.factor) if real else self


def _uncapitalised(text: str) -> str:
    return text[0].lower() + text[1:]


def value_text(value: Value) -> str:
    """A value as it is typed."""
    return f"{value:.10g}" if isinstance(value, float) else "none" if value is None else str(value)


def values_text(values: Mapping[str, Value]) -> str:
    return ", ".join(f"{path} = {value_text(value)}" for path, value in values.items())


def find_setting(scenario: Scenario, path: str) -> Setting:
    """The setting at a path. Refuses a path that leads nowhere, or to more than one value."""
    holder: Any = scenario
    name, titles, parts = "", [], str(path).split(".")
    for depth, part in enumerate(parts):
        where = ".".join(parts[:depth])
        if isinstance(holder, BaseModel):
            fields = type(holder).model_fields
            if part in ("title", "name", "exit", "exits", "drawing"):
                raise InputError(f"Cannot vary {path}: {part} is neither a number nor one of a few words.")
            if part not in fields:
                raise InputError(f"Cannot vary {path}: unknown setting. {suggestion(part, fields)}")
            facts, limits = facts_of(holder, part), facts_in(type(holder))[part].limits
            name, holder = part, getattr(holder, part)
            titles.append(str(fields[name].title))
        elif isinstance(holder, tuple) and part.isdecimal() and int(part) < len(holder):
            holder = holder[int(part)]
            if isinstance(holder, BaseModel | tuple):  # "Doors" becomes "Door 1", or that door's name
                numbered = f"{titles[-1].removesuffix('s')} {int(part) + 1}"
                titles[-1] = one_line(getattr(holder, "name", "")) or numbered
            else:
                titles.append(_PARTS[name][int(part)])
        elif isinstance(holder, tuple) and holder:
            raise InputError(f"Cannot vary {path}: {where} is numbered from 0 to {len(holder) - 1}.")
        else:
            raise InputError(f"Cannot vary {path}: in this scenario {where} has no parts.")
    kinds = _kinds(fields[name].annotation)
    if isinstance(holder, BaseModel | tuple) or (holder is None and tuple in kinds):
        raise InputError(
            f"Cannot vary {path}: it is not one value. Name a part, such as groups.0.share or walls.0.2."
        )
    choices = tuple(kind for kind in kinds if isinstance(kind, str))
    title = " ".join([titles[0], *map(_uncapitalised, titles[1:])])
    return Setting(path, name, title, int in kinds, choices, limits, facts.unit, facts.usual)


def _kinds(annotation: Any) -> list[Any]:
    """The types and words that occur anywhere in an annotation."""
    inner = [kind for part in get_args(annotation) if part is not NoneType for kind in _kinds(part)]
    return [get_origin(annotation) or annotation, *inner]


def usual_paths(scenario: Scenario) -> list[str]:
    """The settings worth offering for a study of this scenario, the likeliest first."""
    doors, doorways = scenario.doors, doorways_of(scenario)
    ranked = sorted(range(len(doors)), key=lambda index: not (doors[index].name or doorways[index].is_exit))
    door_paths = [
        f"doors.{index}.{name}"
        for name in _studied(Door, facts_in(Door))
        for index in sorted(ranked[:_MOST_OFFERED])
        if not (doors[index].area and name == "width_m")
    ]
    widths = [path for path in door_paths if path.endswith("width_m")]
    own = [name for section in _OFFERED_FIRST for name in settings_in(section) if applies(scenario, name)]
    own.sort(key=lambda name: name != "pedestrians")
    of_groups = [name for name in ("share", "p", "v_max", "free_speed") if applies(scenario, name)]
    groups = range(len(scenario.groups))[:_MOST_OFFERED] if len(scenario.groups) > 1 else ()
    group_paths = [f"groups.{index}.{name}" for index in groups for name in of_groups]
    return list(dict.fromkeys([*widths, *_studied(Scenario, own), *door_paths, *group_paths]))


def _studied(model: type[BaseModel], names: Iterable[str]) -> Iterator[str]:
    """The paths of those settings that a study can vary and should offer. Of an interval, that is its end."""
    for name in (name for name in names if facts_in(model)[name].studied):
        annotation = model.model_fields[name].annotation
        kinds = _kinds(annotation)
        if annotation == Interval:
            yield f"{name}.1"
        elif Literal in kinds or ((int in kinds or float in kinds) and tuple not in kinds):
            yield name


def value_at(scenario: Scenario, path: str) -> Value:
    """The scenario's present value at a path."""
    value: Any = scenario
    for part in path.split("."):
        value = value[int(part)] if isinstance(value, tuple) else getattr(value, part)
    return value


def with_values(scenario: Scenario, values: Mapping[str, Value]) -> Scenario:
    """A checked copy with each path set to its value. A refusal names the combination."""
    settings, changes = settings_of(scenario), {}
    settings.setdefault("pre_movement", list(scenario.pre_movement))  # so that hops refuse it by name
    for path, value in values.items():
        find_setting(scenario, path)
        keys: list[Any] = [int(part) if part.isdecimal() else part for part in path.split(".")]
        holder = settings
        for key in keys[:-1]:
            holder = holder[key]
        holder[keys[-1]] = value
        changes[keys[0]] = settings[keys[0]]
    with naming(values):
        return scenario.replace(**changes)


@contextmanager
def naming(values: Mapping[str, Value]) -> Iterator[None]:
    """Make a refusal say which values it is about."""
    try:
        yield
    except InputError as error:
        cause = f"With {values_text(values)}: {error.message.cause}"
        raise InputError(cause, error.message.in_command, error.message.in_window) from None


def spaced_values(setting: Setting, first: float, last: float, count: int) -> list[Value]:
    """Values spaced evenly from first to last. A whole-number setting gets the nearest ones, each once."""
    spaced = np.linspace(first, last, count).tolist()
    return list(dict.fromkeys(round(v) if setting.whole else float(f"{v:.6g}") for v in spaced))


def usual_values(scenario: Scenario, path: str) -> list[Value]:
    """Values worth trying. The scenario may refuse some of them, as a length that would cut off a wall."""
    setting = find_setting(scenario, path)
    if setting.choices:
        words = [word for word in setting.choices if word != WALK_ONLY_VALUES.get(setting.name)]
        return list(setting.choices if scenario.rule == "walk" else words)
    if setting.usual:
        return spaced_values(setting, *setting.usual)
    present = float(value_at(scenario, path) or (30 if setting.unit == "s" else 4))
    most = free_cells(scenario) if setting.name == "pedestrians" else setting.limits[1]
    least = max(present / 4, setting.limits[0] or 0)
    return spaced_values(setting, least, min(2 * present, most or math.inf), 8)


def number_or_word(text: str, decimal: type[float] = float) -> Value:
    """Typed text as a whole number, a `decimal`, or else a word in lower case."""
    for kind in (int, decimal):
        with suppress(ValueError):
            return kind(text)
    return text.lower()


def parse_variation(scenario: Scenario, text: str) -> tuple[str, list[Value]]:
    """A path and its values, from `PATH=A:B:N`, `PATH=A,B,…`, or `PATH` alone for the usual ones."""
    name, equals, values = text.partition("=")
    path = name.strip().lower().replace("-", "_")
    if not path:
        raise InputError(f"Cannot read {text!r}. Expected a setting and its values, {_EXAMPLE}.")
    setting = find_setting(scenario, path)
    if not equals:
        return path, usual_values(scenario, path)
    parts = [part.strip() for part in values.split(",")]
    if ":" not in values and all(parts):
        return path, [None if part.lower() == "none" else number_or_word(part) for part in parts]
    with suppress(ValueError):
        first, last, count = values.split(":")
        if 1 <= int(count) <= MAX_VALUES and math.isfinite(float(last) - float(first)):
            return path, spaced_values(setting, float(first), float(last), int(count))
    raise InputError(
        f"Cannot read the values {values!r} of {path}. Expected A,B,… or FROM:TO:COUNT, "
        f"with a count from 1 to {MAX_VALUES:,}."
    )
