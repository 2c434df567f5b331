"""Which settings belong to which engine. Whatever depends on that is derived from `SETTINGS`."""

import functools
from typing import Literal, NamedTuple

Rule = Literal["hop", "walk"]
EngineName = Literal["lanes", "floor", "walk"]

ENGINES_OF_RULE: dict[str, tuple[EngineName, ...]] = {"hop": ("lanes", "floor"), "walk": ("walk",)}
"""The simplest first: a scenario runs on the first that reads every setting that it uses."""


class Use(NamedTuple):
    engines: tuple[EngineName, ...]
    """The engines that read the setting."""
    topic: Literal["run", "gait", "crowd", "situation"]
    """The gait is how people walk. The situation is all that a plain ring does not have."""
    since: int = 1
    """The first version of the file format that has it."""


_ALL: tuple[EngineName, ...] = ("lanes", "floor", "walk")

SETTINGS = {
    "width": Use(_ALL, "run"),
    "length": Use(_ALL, "run"),
    "seed": Use(_ALL, "run"),
    "title": Use(_ALL, "run"),
    "density": Use(_ALL, "crowd"),
    "pedestrians": Use(_ALL, "crowd"),
    "start": Use(_ALL, "crowd"),
    "groups": Use(("floor", "walk"), "crowd"),
    "share": Use(("floor", "walk"), "crowd"),
    "direction": Use(("floor", "walk"), "crowd"),
    "rule": Use(_ALL, "gait", since=2),
    "cell_size": Use(_ALL, "gait"),
    "step_duration": Use(_ALL, "gait"),
    "p": Use(("lanes", "floor"), "gait"),
    "v_max": Use(("lanes", "floor"), "gait"),
    "update": Use(("lanes",), "gait"),
    "l_max": Use(("lanes",), "gait"),
    "lane_change": Use(("floor", "walk"), "gait"),
    "free_speed": Use(("walk",), "gait", since=2),
    "speed_spread": Use(("walk",), "gait", since=2),
    "time_gap": Use(("walk",), "gait", since=2),
    "pre_movement": Use(("walk",), "situation", since=2),
    "ends": Use(("floor", "walk"), "situation"),
    "inflow": Use(("floor", "walk"), "situation"),
    "outflow": Use(("floor", "walk"), "situation"),
    "walls": Use(("floor", "walk"), "situation"),
    "area": Use(("floor", "walk"), "situation"),
    "doors": Use(("walk",), "situation", since=2),
    "areas": Use(("floor", "walk"), "situation", since=3),
    "exits": Use(("walk",), "situation", since=3),
    "exit_choice": Use(("walk",), "situation", since=3),
    "drawing": Use(_ALL, "situation", since=3),
}
"""Every setting of a scenario and of a group."""

WALK_ONLY_VALUES = {"ends": "closed", "direction": "exit"}
OPEN_ENDS_ONLY = ("inflow", "outflow")


@functools.cache
def belongs_to(rule: str, name: str) -> bool:
    return any(engine in SETTINGS[name].engines for engine in ENGINES_OF_RULE[rule])


def other_rule(rule: str) -> Rule:
    return "walk" if rule == "hop" else "hop"
