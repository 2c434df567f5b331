"""The scenario, with everything about each of its settings stated once."""

import functools
import secrets
from typing import Any, Literal, Self

from pydantic import BaseModel, SerializerFunctionWrapHandler, ValidationError, model_serializer

from corridor.errors import InputError
from corridor.scenario import parts
from corridor.scenario.checks import OPEN_ENDS_ONLY, check_settings, engine_of, explain
from corridor.scenario.facts import FLOORS, HOPS, LANES, WALK, Facts, facts_in, is_used, setting
from corridor.scenario.geometry import free_cells
from corridor.scenario.parts import CONFIG, Door, Drawing, ExitChoice, Group, Interval, Real, Rectangle, Whole

MAX_GROUPS = 250  # a person's group is stored in one byte
MAX_SEED = 2**63 - 1  # the largest integer of TOML

Update = Literal["shuffled", "parallel", "random-sequential", "forward", "backward", "even-odd", "frozen"]


def new_seed() -> int:
    """A seed short enough to read off a slide."""
    return secrets.randbelow(1_000_000)


class Scenario(BaseModel):
    """An immutable set of settings. With its seed it fixes a run completely.

    Give `density` or `pedestrians`; the other is filled in. Bad settings raise ValueError.
    """

    model_config = CONFIG

    # The formatter would give each argument a line of its own.
    # fmt: off
    width: Whole = setting(
        10, "Width W", "Number of lanes.",
        ge=1, le=1_000_000, topic="run", unit="cells", section="Floor", slider=(1, 100))
    length: Whole = setting(
        100, "Length L", "Cells per lane.",
        ge=1, le=parts.MAX_CELLS, topic="run", unit="cells", section="Floor", slider=(5, 5000))
    density: Real = setting(
        0.55, "Density ρ", "Share of free cells occupied.",
        ge=0, le=1, topic="crowd", usual=(0.05, 0.95, 19), section="Crowd", slider=(0, 1))
    pedestrians: Whole = setting(
        0, "People N", "Number of people, instead of a density.", ge=0, topic="crowd", section="Crowd")
    rule: Literal["hop", "walk"] = setting(
        "hop", "Rule", "The paper's hops, or walking with real speeds, doors and exits.",
        topic="gait", since=2, phrase="{} rule", studied=False, section=None)
    p: Real = setting(
        1.0, "Hop probability p", "Chance that a person moves on their turn.",
        ge=0, le=1, engines=HOPS, topic="gait",
        phrase="p = {:.6g}", usual=(0.1, 1, 10), section="Movement", slider=(0, 1))
    v_max: Whole = setting(
        1, "Top speed v_max", "Most cells moved in one turn.",
        ge=1, le=parts.MAX_SPEED, engines=HOPS, topic="gait",
        unit="cells/step", phrase="v_max = {}", usual=(1, 6, 6), section="Movement", slider=(1, 20))
    update: Update = setting(
        "shuffled", "Update", "The order in which people take their turns.",
        engines=LANES, topic="gait", phrase="{}", section="Movement")
    l_max: Whole | None = setting(
        None, "Truncation l_max", "Only the first l_max of each cluster may move.",
        ge=1, le=parts.MAX_CELLS, engines=LANES, topic="gait",
        phrase="l_max = {}", studied=False, usual=(1, 6, 6), slider=(0, 8))
    free_speed: Real = setting(
        1.55, "Free speed", "Mean speed on an empty floor, in m/s.",
        **parts.FREE_SPEEDS, engines=WALK, topic="gait", since=2,
        unit="m/s", usual=(0.8, 1.8, 6), section="Movement", slider=(0.5, 2.5))
    speed_spread: Real = setting(
        0.22, "Speed spread", "Standard deviation of people's free speeds, in m/s.",
        **parts.SPEED_SPREADS, engines=WALK, topic="gait", since=2,
        unit="m/s", usual=(0, 0.3, 7), section="Movement")
    time_gap: Real = setting(
        0.88, "Time gap", "Seconds until a vacated cell may be entered.",
        ge=0.05, le=10, engines=WALK, topic="gait", since=2,
        unit="s", usual=(0.6, 1.6, 6), section="Movement", slider=(0.4, 2))
    pre_movement: Interval = setting(
        (0.0, 0.0), "Pre-movement", "Earliest and latest time at which people start, in seconds.",
        engines=WALK, since=2, unit="s", phrase="start after {0[0]:g} to {0[1]:g} s", section="Movement")
    start: Literal["random", "even", "jam"] = setting(
        "random", "Start", "How people stand within each lane at step 0.",
        topic="crowd", phrase="{} start", studied=False)
    seed: Whole = setting(
        new_seed, "Seed", "Fixes every random draw.",
        ge=0, le=MAX_SEED, topic="run", studied=False, usual=(1, 10, 10))
    title: str = setting("", "Title", "Free text, shown on exports.", max_length=10_000, topic="run")
    cell_size: Real = setting(
        0.4, "Cell size a", "Side of a cell in metres.",
        ge=0.01, le=10, topic="gait", unit="m", phrase="cells of {:.6g} m", studied=False, slider=(0.25, 0.8))
    step_duration: Real = setting(
        0.3, "Step duration Δt", "Seconds per step.",
        ge=0.001, le=100, topic="gait", unit="s", phrase="steps of {:.6g} s", studied=False, slider=(0.1, 2))
    lane_change: Real = setting(
        0.0, "Lane changing", "Chance of a sidestep into a lane with a longer gap.",
        ge=0, le=1, engines=FLOORS, topic="gait", usual=(0, 1, 11), slider=(0, 1))
    ends: Literal["periodic", "open", "closed"] = setting(
        "periodic", "Ends", "Whether people come round again, leave at the end, or meet a wall.",
        engines=FLOORS, phrase="{} ends", studied=False, section="Floor")
    inflow: Real = setting(
        0.0, "Inflow", "Open ends: chance of entry per lane and step.",
        ge=0, le=1, engines=FLOORS, usual=(0.1, 1, 10), section="Floor", slider=(0, 1))
    outflow: Real = setting(
        1.0, "Outflow", "Open ends: chance of exit per lane and step.",
        ge=0, le=1, engines=FLOORS, usual=(0.1, 1, 10), section="Floor", slider=(0, 1))
    walls: tuple[Rectangle, ...] = setting(
        (), "Walls", "Rectangles [x, lane, cells along, lanes across].",
        max_length=parts.MAX_RECTANGLES, engines=FLOORS, section="Floor")
    doors: tuple[Door, ...] = setting(
        (), "Doors", "Openings through walls, each with x, lane and width_m.",
        max_length=parts.MAX_DOORS, engines=WALK, since=2, section=None)
    groups: tuple[Group, ...] = setting(
        (), "Groups", "Parts of the crowd, each with its share, direction, speeds and starting area.",
        max_length=MAX_GROUPS, engines=FLOORS, topic="crowd", section="Crowd")
    exit_choice: ExitChoice = setting(
        "quickest", "Exit choice", "Whether people weigh the queues at doors, or take the nearest exit.",
        engines=WALK, since=3, phrase="{} exit")
    drawing: Drawing | None = setting(
        None, "Drawing", "The plan under the floor, and the notes on it.", since=3, section=None)
    # fmt: on

    def __init__(self, /, **settings: Any) -> None:
        known = Scenario.model_fields  # for these, None stands for the default
        given = {name: value for name, value in settings.items() if value is not None or name not in known}
        try:
            super().__init__(**given)
        except ValidationError as error:
            raise InputError(explain(error.errors()[0], Scenario)) from None
        check_settings(self)
        self._fill_in_crowd()

    @model_serializer(mode="wrap")
    def _dump_own_settings(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Dump all but the other rule's settings, and unused ones that are newer than format 2."""

        def own(part: BaseModel, table: dict[str, Any]) -> dict[str, Any]:
            return {name: value for name, value in table.items() if self._is_dumped(part, name)}

        settings = own(self, dump(self))
        for name in {"groups", "doors"} & settings.keys():
            sequence = type(settings[name])  # a tuple, or in JSON a list
            settings[name] = sequence(map(own, getattr(self, name), settings[name]))
        return settings

    def _is_dumped(self, part: BaseModel, name: str) -> bool:
        if isinstance(part, Door) and part.area and name in ("x", "lane", "width_m"):
            return False
        facts = facts_of(part, name)
        return facts.belongs_to(self.rule) and (facts.since <= 2 or is_used(part, name))

    @property
    def _by_count(self) -> bool:
        """Whether the crowd was given as a number of people rather than as a density."""
        return "pedestrians" in self.model_fields_set and "density" not in self.model_fields_set

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some settings changed. The crowd stays fixed the way it was given.

        On a change of rule, the old rule's settings are dropped if they have their defaults.
        """
        derived = "density" if self._by_count else "pedestrians"
        settings = {name: value for name, value in self if name != derived and belongs_to(self.rule, name)}
        if changes.get("rule", self.rule) != self.rule:
            settings = {k: v for k, v in settings.items() if k == "pedestrians" or is_used(self, k)}
        if changes.get("density") is not None or changes.get("pedestrians") is not None:
            settings.pop("density", None)
            settings.pop("pedestrians", None)
        return type(self)(**settings | changes)

    def _fill_in_crowd(self) -> None:
        """Work out `density` from `pedestrians`, or the other way round."""
        cells = free_cells(self)
        if not cells:
            raise InputError("walls cover every cell. Leave at least one free.")
        if self._by_count:
            if self.pedestrians > cells:
                raise InputError(f"pedestrians is {self.pedestrians:,}, but only {cells:,} cells are free.")
            self.__dict__["density"] = self.pedestrians / cells
            return
        count = round(self.density * cells)
        if "pedestrians" in self.model_fields_set and self.pedestrians != count:
            raise InputError(
                f"density {self.density:g} means {count:,} people, but pedestrians is "
                f"{self.pedestrians:,}. Give only one of them."
            )
        self.__dict__["pedestrians"] = count


SETTINGS = facts_in(Group) | facts_in(Scenario)
"""The facts of every setting of a scenario or a group. Where both have a setting, the scenario's hold."""


def facts_of(part: BaseModel, name: str) -> Facts:
    """The facts of a setting of a scenario, a group or a door."""
    return facts_in(Door)[name] if isinstance(part, Door) else SETTINGS[name]


@functools.cache
def belongs_to(rule: str, name: str) -> bool:
    """Whether an engine of the rule reads a setting of a scenario or a group."""
    return SETTINGS[name].belongs_to(rule)


def settings_in(section: str) -> list[str]:
    """The names of a scenario's settings in one section of the window's panel."""
    return [name for name, facts in facts_in(Scenario).items() if facts.section == section]


def settings_of(scenario: Scenario) -> dict[str, Any]:
    """Plain values that rebuild the scenario, with the crowd stated once."""
    derived = "density" if scenario._by_count else "pedestrians"
    return scenario.model_dump(mode="json", exclude={derived}, exclude_none=True)


def applies(scenario: Scenario, name: str) -> bool:
    """Whether a setting, also one of a group, has a meaning in this scenario."""
    return belongs_to(scenario.rule, name) and (scenario.ends == "open" or name not in OPEN_ENDS_ONLY)


def settings_about(topic: str) -> list[str]:
    """The names of a scenario's settings on one of the topics of `Facts`."""
    return [name for name in Scenario.model_fields if SETTINGS[name].topic == topic]


def uses_floor(scenario: Scenario) -> bool:
    """Whether people share one floor, as they always do on the walk rule, rather than the paper's lanes."""
    return engine_of(scenario) != "lanes"


def empties(scenario: Scenario) -> bool:
    """Whether people leave and no one comes: an evacuation."""
    if scenario.ends == "periodic":
        walking = [group for group in scenario.groups if group.share]
        return bool(walking) and all(group.direction == "exit" or group.exits for group in walking)
    return not scenario.inflow


def decoupled(scenario: Scenario) -> Scenario:
    """A ring of the same size, density and rule in which equal people keep their lanes: theory's case."""
    if not uses_floor(scenario):
        return scenario
    coupling = dict.fromkeys(("lane_change", "groups", *settings_about("situation")))
    equal = {"speed_spread": 0} if scenario.rule == "walk" else {}
    return scenario.replace(density=scenario.density, **coupling, **equal)
