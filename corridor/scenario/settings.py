"""Every setting, its range and its help text, stated once."""

import reprlib
import secrets
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, field_validator

from corridor.errors import InputError, suggestion

MAX_CELLS = 50_000_000
MAX_SPEED = 20
MAX_GROUPS = 8
MAX_SEED = 2**63 - 1  # the largest integer of TOML
DEFAULT_DENSITY = 0.55

Update = Literal["shuffled", "parallel", "random-sequential", "forward", "backward", "even-odd", "frozen"]


def _number(value: Any) -> Any:
    if isinstance(value, bool | np.bool_):
        raise ValueError("should be a number")
    return value


Whole = Annotated[int, BeforeValidator(_number)]
Real = Annotated[float, BeforeValidator(_number)]
Rectangle = tuple[Whole, Whole, Whole, Whole]
"""x, lane, cells along, lanes across."""

_CONFIG = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def new_seed() -> int:
    """A seed short enough to read off a slide."""
    return secrets.randbelow(1_000_000)


def _setting(default: Any, label: str, text: str, **limits: Any) -> Any:
    return Field(default, title=label, description=text, **limits)


class Group(BaseModel):
    """A part of the crowd. Where `p` or `v_max` is None, the scenario's applies."""

    model_config = _CONFIG

    share: Real = _setting(1.0, "Share", "Weight of this group among the groups.", ge=0, le=1e9)
    direction: Literal["right", "left"] = _setting("right", "Direction", "Where this group walks.")
    p: Real | None = _setting(None, "p", "Hop probability of this group.", ge=0, le=1)
    v_max: Whole | None = _setting(None, "v_max", "Top speed of this group.", ge=1, le=MAX_SPEED)
    area: Rectangle | None = _setting(None, "Starting area", "x, lane, cells along, lanes across.")

    @field_validator("direction", mode="before")
    @classmethod
    def _signed(cls, value: Any) -> Any:
        return {"1": "right", "-1": "left"}.get(str(value), value)


class Scenario(BaseModel):
    """An immutable set of settings. With its seed it fixes a run completely.

    Give `density` or `pedestrians`; the other is filled in. Bad settings raise ValueError.
    """

    model_config = _CONFIG

    width: Whole = _setting(10, "Width W", "Number of lanes.", ge=1, le=1_000_000)
    length: Whole = _setting(100, "Length L", "Cells per lane.", ge=1, le=MAX_CELLS)
    density: Real = _setting(DEFAULT_DENSITY, "Density ρ", "Share of free cells occupied.", ge=0, le=1)
    pedestrians: Whole = _setting(0, "People N", "Number of people, instead of a density.", ge=0)
    p: Real = _setting(1.0, "Hop probability p", "Chance that a person moves on their turn.", ge=0, le=1)
    v_max: Whole = _setting(1, "Top speed v_max", "Most cells moved in one turn.", ge=1, le=MAX_SPEED)
    update: Update = _setting("shuffled", "Update", "The order in which people take their turns.")
    l_max: Whole | None = _setting(
        None, "Truncation l_max", "Only the first l_max of each cluster may move.", ge=1, le=MAX_CELLS
    )
    start: Literal["random", "even", "jam"] = _setting(
        "random", "Start", "How people stand within each lane at step 0."
    )
    seed: Whole = Field(
        default_factory=new_seed, title="Seed", description="Fixes every random draw.", ge=0, le=MAX_SEED
    )
    title: str = _setting("", "Title", "Free text, shown on exports.", max_length=10_000)
    cell_size: Real = _setting(0.4, "Cell size a", "Side of a cell in metres.", ge=0.01, le=10)
    step_duration: Real = _setting(0.3, "Step duration Δt", "Seconds per step.", ge=0.001, le=100)
    lane_change: Real = _setting(
        0.0, "Lane changing", "Chance of a sidestep into a lane with a longer gap.", ge=0, le=1
    )
    ends: Literal["periodic", "open"] = _setting(
        "periodic", "Ends", "Whether people come round again or leave at the end."
    )
    inflow: Real = _setting(0.0, "Inflow", "Open ends: chance of entry per lane and step.", ge=0, le=1)
    outflow: Real = _setting(1.0, "Outflow", "Open ends: chance of exit per lane and step.", ge=0, le=1)
    walls: tuple[Rectangle, ...] = _setting(
        (), "Walls", "Rectangles [x, lane, cells along, lanes across].", max_length=10_000
    )
    groups: tuple[Group, ...] = _setting(
        (),
        "Groups",
        "Parts of the crowd, each with share, direction, p, v_max and area.",
        max_length=MAX_GROUPS,
    )

    def __init__(self, /, **settings: Any) -> None:
        given = {
            name: value
            for name, value in settings.items()
            if value is not None or name not in Scenario.model_fields
        }
        try:
            super().__init__(**given)
        except ValidationError as error:
            raise InputError(_explain(error.errors()[0])) from None
        self._check_geometry()
        self._check_combination()
        self._settle_crowd()

    @property
    def _by_count(self) -> bool:
        return "pedestrians" in self.model_fields_set and "density" not in self.model_fields_set

    @property
    def _floor_settings(self) -> list[str]:
        """The settings that call for the floor model rather than the paper's decoupled lanes."""
        names = [name for name in ("lane_change", "walls", "groups") if getattr(self, name)]
        return [*names, "open ends"] if self.ends == "open" else names

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some settings changed. The crowd stays fixed the way it was given."""
        settings = settings_of(self)
        if changes.get("density") is not None or changes.get("pedestrians") is not None:
            settings.pop("density", None)
            settings.pop("pedestrians", None)
        return type(self)(**settings | changes)

    def _check_geometry(self) -> None:
        if self.width * self.length > MAX_CELLS:
            raise InputError(
                f"width × length is {self.width * self.length:,} cells; the limit is {MAX_CELLS:,}."
            )
        rectangles = [("walls", wall) for wall in self.walls]
        rectangles += [("groups: area", group.area) for group in self.groups if group.area]
        for name, (x, lane, along, across) in rectangles:
            if not (0 <= x < x + along <= self.length and 0 <= lane < lane + across <= self.width):
                raise InputError(
                    f"{name} {[x, lane, along, across]} must be [x, lane, cells along, lanes across], "
                    f"at least one cell, inside length {self.length} and width {self.width}."
                )

    def _check_combination(self) -> None:
        if self.l_max is not None and (self.update != "shuffled" or self.v_max != 1):
            raise InputError("l_max needs update = shuffled and v_max = 1. Change those, or leave l_max out.")
        if self.ends == "periodic" and (self.inflow != 0 or self.outflow != 1):
            raise InputError(f"{'inflow' if self.inflow else 'outflow'} needs ends = open.")
        if self.groups and not any(group.share for group in self.groups):
            raise InputError("groups: at least one share must be above 0.")
        floor = ", ".join(self._floor_settings)
        if floor and self.update != "shuffled":
            raise InputError(f"update = {self.update} cannot be combined with {floor}. Use shuffled.")
        if floor and self.l_max is not None:
            raise InputError(f"l_max cannot be combined with {floor}. Leave l_max out.")
        if self.start != "random" and (self.walls or any(group.area for group in self.groups)):
            raise InputError(
                f"start = {self.start} cannot be combined with walls or the areas of groups. Use random."
            )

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


def _explain(error: Mapping[str, Any]) -> str:
    """One of pydantic's findings as a sentence that names the setting."""
    path = [str(part) for part in error["loc"] if isinstance(part, str)]
    name = ": ".join(path)
    fields = (Group if len(path) > 1 else Scenario).model_fields
    if error["type"] == "extra_forbidden":
        return f"Unknown setting {name!r}. {suggestion(path[-1], fields)}"
    found = reprlib.repr(error["input"])
    if path and path[-1] in ("walls", "area") and error["loc"] != ("walls",):
        return f"{name}: a rectangle is four whole numbers [x, lane, cells along, lanes across], not {found}."
    wanted = error["msg"].removeprefix("Input ").removeprefix("Value error, ").split(", unable")[0]
    if error["type"] in ("greater_than_equal", "less_than_equal"):
        low, high = limits(path[-1], fields)
        wanted = f"must be at least {low:,}" if high is None else f"must be from {low:,} to {high:,}"
    elif error["type"] == "tuple_type":
        wanted = "must be a list"
    return f"{name} {wanted[0].lower()}{wanted[1:]}, not {found}."


def limits(name: str, fields: Mapping[str, Any] = Scenario.model_fields) -> tuple[Any, Any]:
    """The lowest and highest value of a numeric setting; None where there is no fixed one."""
    found = fields[name].metadata
    low, high = (next((getattr(m, end) for m in found if hasattr(m, end)), None) for end in ("ge", "le"))
    return low, high


def settings_of(scenario: Scenario) -> dict[str, Any]:
    """Plain values that rebuild the scenario, with the crowd stated once."""
    derived = "density" if scenario._by_count else "pedestrians"
    return scenario.model_dump(mode="json", exclude={derived}, exclude_none=True)


def uses_floor(scenario: Scenario) -> bool:
    return bool(scenario._floor_settings)


def empties(scenario: Scenario) -> bool:
    """Whether people leave and no one comes: an evacuation."""
    return scenario.ends == "open" and not scenario.inflow


def decoupled(scenario: Scenario) -> Scenario:
    """The paper's corridor of the same size and density: the reference for a floor scenario."""
    if not uses_floor(scenario):
        return scenario
    return scenario.replace(
        density=scenario.density, lane_change=0, ends="periodic", inflow=0, outflow=1, walls=(), groups=()
    )


def wall_mask(scenario: Scenario) -> NDArray[np.bool_]:
    """True where there is wall; indexed [lane, x]."""
    mask = np.zeros((scenario.width, scenario.length), np.bool_)
    for x, lane, along, across in scenario.walls:
        mask[lane : lane + across, x : x + along] = True
    return mask


def free_cells(scenario: Scenario) -> int:
    walls = int(np.count_nonzero(wall_mask(scenario))) if scenario.walls else 0
    return scenario.width * scenario.length - walls
