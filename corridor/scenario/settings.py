"""Every setting, its range and its help text, stated once."""

import secrets
from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import BaseModel, Field, SerializerFunctionWrapHandler, ValidationError, model_serializer

from corridor.errors import InputError
from corridor.scenario.checks import check_settings, engine_of, is_used
from corridor.scenario.drawing import Drawing
from corridor.scenario.engines import OPEN_ENDS_ONLY, SETTINGS, Rule, belongs_to
from corridor.scenario.findings import explain, limits_in
from corridor.scenario.geometry import free_cells
from corridor.scenario.geometry import wall_mask as wall_mask
from corridor.scenario.parts import (
    CONFIG,
    FREE_SPEEDS,
    MAX_CELLS,
    MAX_DOORS,
    MAX_RECTANGLES,
    MAX_SPEED,
    SPEED_SPREADS,
    Door,
    ExitChoice,
    Group,
    Interval,
    Real,
    Rectangle,
    Whole,
    setting,
)

MAX_GROUPS = 250  # a person's group is stored in one byte
MAX_SEED = 2**63 - 1  # the largest integer of TOML
DEFAULT_DENSITY = 0.55

Update = Literal["shuffled", "parallel", "random-sequential", "forward", "backward", "even-odd", "frozen"]


def new_seed() -> int:
    """A seed short enough to read off a slide."""
    return secrets.randbelow(1_000_000)


class Scenario(BaseModel):
    """An immutable set of settings. With its seed it fixes a run completely.

    Give `density` or `pedestrians`; the other is filled in. Bad settings raise ValueError.
    """

    model_config = CONFIG

    width: Whole = setting(10, "Width W", "Number of lanes.", ge=1, le=1_000_000)
    length: Whole = setting(100, "Length L", "Cells per lane.", ge=1, le=MAX_CELLS)
    density: Real = setting(DEFAULT_DENSITY, "Density ρ", "Share of free cells occupied.", ge=0, le=1)
    pedestrians: Whole = setting(0, "People N", "Number of people, instead of a density.", ge=0)
    rule: Rule = setting("hop", "Rule", "The paper's hops, or walking with real speeds, doors and exits.")
    p: Real = setting(1.0, "Hop probability p", "Chance that a person moves on their turn.", ge=0, le=1)
    v_max: Whole = setting(1, "Top speed v_max", "Most cells moved in one turn.", ge=1, le=MAX_SPEED)
    update: Update = setting("shuffled", "Update", "The order in which people take their turns.")
    l_max: Whole | None = setting(
        None, "Truncation l_max", "Only the first l_max of each cluster may move.", ge=1, le=MAX_CELLS
    )
    free_speed: Real = setting(1.55, "Free speed", "Mean speed on an empty floor, in m/s.", **FREE_SPEEDS)
    speed_spread: Real = setting(
        0.22, "Speed spread", "Standard deviation of people's free speeds, in m/s.", **SPEED_SPREADS
    )
    time_gap: Real = setting(0.88, "Time gap", "Seconds until a vacated cell may be entered.", ge=0.05, le=10)
    pre_movement: Interval = setting(
        (0.0, 0.0), "Pre-movement", "Earliest and latest time at which people start, in seconds."
    )
    start: Literal["random", "even", "jam"] = setting(
        "random", "Start", "How people stand within each lane at step 0."
    )
    seed: Whole = Field(
        default_factory=new_seed, title="Seed", description="Fixes every random draw.", ge=0, le=MAX_SEED
    )
    title: str = setting("", "Title", "Free text, shown on exports.", max_length=10_000)
    cell_size: Real = setting(0.4, "Cell size a", "Side of a cell in metres.", ge=0.01, le=10)
    step_duration: Real = setting(0.3, "Step duration Δt", "Seconds per step.", ge=0.001, le=100)
    lane_change: Real = setting(
        0.0, "Lane changing", "Chance of a sidestep into a lane with a longer gap.", ge=0, le=1
    )
    ends: Literal["periodic", "open", "closed"] = setting(
        "periodic", "Ends", "Whether people come round again, leave at the end, or meet a wall."
    )
    inflow: Real = setting(0.0, "Inflow", "Open ends: chance of entry per lane and step.", ge=0, le=1)
    outflow: Real = setting(1.0, "Outflow", "Open ends: chance of exit per lane and step.", ge=0, le=1)
    walls: tuple[Rectangle, ...] = setting(
        (), "Walls", "Rectangles [x, lane, cells along, lanes across].", max_length=MAX_RECTANGLES
    )
    doors: tuple[Door, ...] = setting(
        (), "Doors", "Openings through walls, each with x, lane and width_m.", max_length=MAX_DOORS
    )
    groups: tuple[Group, ...] = setting(
        (),
        "Groups",
        "Parts of the crowd, each with its share, direction, speeds and starting area.",
        max_length=MAX_GROUPS,
    )
    exit_choice: ExitChoice = setting(
        "quickest", "Exit choice", "Whether people weigh the queues at doors, or take the nearest exit."
    )
    drawing: Drawing | None = setting(None, "Drawing", "The plan under the floor, and the notes on it.")

    def __init__(self, /, **settings: Any) -> None:
        given = {
            name: value
            for name, value in settings.items()
            if value is not None or name not in Scenario.model_fields
        }
        try:
            super().__init__(**given)
        except ValidationError as error:
            raise InputError(explain(error.errors()[0], Scenario.model_fields)) from None
        check_settings(self)
        self._settle_crowd()

    @model_serializer(mode="wrap")
    def _without_the_other_rule(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Leaves out the other rule's settings, and those of format 3 that are not in use."""

        def own(part: BaseModel, table: dict[str, Any]) -> dict[str, Any]:
            return {
                name: value
                for name, value in table.items()
                if belongs_to(self.rule, name) and (SETTINGS[name].since < 3 or is_used(part, name))
            }

        def own_of_door(door: Door, table: dict[str, Any]) -> dict[str, Any]:
            place = ("x", "lane", "width_m")
            return {k: v for k, v in table.items() if (not door.area if k in place else is_used(door, k))}

        settings = own(self, dump(self))
        if "groups" in settings:
            settings["groups"] = type(settings["groups"])(map(own, self.groups, settings["groups"]))
        if "doors" in settings:
            settings["doors"] = type(settings["doors"])(map(own_of_door, self.doors, settings["doors"]))
        return settings

    @property
    def _by_count(self) -> bool:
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

    def _settle_crowd(self) -> None:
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


def limits(name: str, fields: Mapping[str, Any] = Scenario.model_fields) -> tuple[Any, Any]:
    """The lowest and highest value of a numeric setting; None where there is no fixed one."""
    return limits_in(fields, name)


def settings_of(scenario: Scenario) -> dict[str, Any]:
    """Plain values that rebuild the scenario, with the crowd stated once."""
    derived = "density" if scenario._by_count else "pedestrians"
    return scenario.model_dump(mode="json", exclude={derived}, exclude_none=True)


def applies(scenario: Scenario, name: str) -> bool:
    """Whether a setting, also one of a group, has a meaning in this scenario."""
    if name == "drawing":
        return scenario.drawing is not None
    return belongs_to(scenario.rule, name) and (scenario.ends == "open" or name not in OPEN_ENDS_ONLY)


def settings_about(topic: str) -> list[str]:
    """The names of a scenario's settings on one of the topics of `SETTINGS`."""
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
