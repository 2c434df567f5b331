"""Declaring a setting. Checks, files, flags, captions, studies and the window all read its facts."""

import functools
from dataclasses import dataclass, fields
from typing import Any, Literal

from pydantic import Field

EngineName = Literal["lanes", "floor", "walk"]

ENGINES_OF_RULE: dict[str, tuple[EngineName, ...]] = {"hop": ("lanes", "floor"), "walk": ("walk",)}
"""The simplest first: a scenario runs on the first that reads every setting that it uses."""

# The usual answers to which engines read a setting.
FLOORS: tuple[EngineName, ...] = ("floor", "walk")
LANES: tuple[EngineName, ...] = ("lanes",)
HOPS, WALK = ENGINES_OF_RULE["hop"], ENGINES_OF_RULE["walk"]

SECTIONS = ("Floor", "Crowd", "Movement", "More")
"""The sections of the window's panel, from the top."""


@dataclass(frozen=True)
class Facts:
    """What there is to know about a setting, apart from its type, label and help."""

    default: Any
    limits: tuple[Any, Any]
    """Its lowest and highest value; None where it has no fixed one."""
    engines: tuple[EngineName, ...] = ("lanes", "floor", "walk")
    """The engines that read it."""
    topic: Literal["run", "gait", "crowd", "situation"] = "situation"
    """The gait is how people walk, and carries over to other floors. A plain ring has no situation."""
    since: int = 1
    """The first version of the file format that has it."""
    unit: str = ""
    phrase: str = ""
    """A format string that words its value in captions. By default its label, value and unit."""
    studied: bool = True
    """Whether the window offers it for a study, if it is a number or one of some words."""
    usual: tuple[float, float, int] | None = None
    """From, to and how many values a study tries. By default they lie around the present value."""
    section: str | None = "More"
    """One of `SECTIONS`, or None if the panel has no row for it."""
    slider: tuple[float, float] | None = None
    """The ends of its slider, if it has one."""

    def belongs_to(self, rule: str) -> bool:
        return any(engine in self.engines for engine in ENGINES_OF_RULE[rule])


def setting(default: Any, label: str, text: str, **more: Any) -> Any:
    """Declare a field of a scenario. `more` holds any `Facts`, and pydantic's limits such as `ge` and `le`.

    `default` is a value, a function that makes one, or `...` for a setting that must be given.
    """
    facts = {fact.name: more.pop(fact.name) for fact in fields(Facts) if fact.name in more}
    more["default_factory" if callable(default) else "default"] = default
    field = Field(title=label, description=text, **more)
    field.metadata.append(Facts(default, (more.get("ge"), more.get("le")), **facts))
    return field


@functools.cache
def facts_in(model: Any) -> dict[str, Facts]:
    """The facts of each setting of `Scenario`, `Group` or `Door`, in the order of its fields."""
    return {
        name: next(item for item in field.metadata if isinstance(item, Facts))
        for name, field in model.model_fields.items()
    }


def is_used(part: Any, name: str) -> bool:
    """Whether a setting of a scenario, a group or a door differs from its default."""
    return getattr(part, name) != facts_in(part.__class__)[name].default
