"""The two rules, and the engines that carry them out."""

from typing import Literal

Rule = Literal["hop", "walk"]
EngineName = Literal["lanes", "floor", "walk"]

ENGINES_OF_RULE: dict[str, tuple[EngineName, ...]] = {"hop": ("lanes", "floor"), "walk": ("walk",)}
"""The simplest first: a scenario runs on the first that reads every setting that it uses."""

# The usual answers to which engines read a setting.
ALL_ENGINES: tuple[EngineName, ...] = ("lanes", "floor", "walk")
FLOORS: tuple[EngineName, ...] = ("floor", "walk")
LANES: tuple[EngineName, ...] = ("lanes",)
HOPS, WALK = ENGINES_OF_RULE["hop"], ENGINES_OF_RULE["walk"]

WALK_ONLY_VALUES = {"ends": "closed", "direction": "exit"}
OPEN_ENDS_ONLY = ("inflow", "outflow")


def other_rule(rule: str) -> Rule:
    return "walk" if rule == "hop" else "hop"
