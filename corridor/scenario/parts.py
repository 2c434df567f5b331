"""The parts that a scenario holds: rectangles, groups, doors and a drawing."""

import re
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, BeforeValidator, ConfigDict, field_validator, model_validator

from corridor.scenario.facts import FLOORS, WALK, setting

MAX_CELLS = 50_000_000
MAX_SPEED = 20
MAX_DOORS = 1000
MAX_RECTANGLES = 10_000
LATEST_S = 86_400
FREE_SPEEDS = {"ge": 0.1, "le": 10}
SPEED_SPREADS = {"ge": 0, "le": 2}
SPREADS_CUT = 2
"""Free speeds lie within this many standard deviations of their mean."""
MAX_CHARACTERS = 1_000_000
"""The limit on a drawing's lines, and on its picture."""
_NUMBER = r"-?[0-9]{1,12}+(?:\.[0-9]++)?+"
_POLYLINES = re.compile(rf"{_NUMBER},{_NUMBER}(?:[ ;]{_NUMBER},{_NUMBER})*+")

CONFIG = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def _number(value: Any) -> Any:
    """Refuse true and false, which pydantic would read as 1 and 0."""
    if isinstance(value, bool | np.bool_):
        raise ValueError("should be a number")
    return value


Whole = Annotated[int, BeforeValidator(_number)]
Real = Annotated[float, BeforeValidator(_number)]
Rectangle = tuple[Whole, Whole, Whole, Whole]
"""x, lane, cells along, lanes across."""
Interval = tuple[Real, Real]
"""Earliest and latest, in seconds."""
ExitChoice = Literal["quickest", "nearest"]


class Group(BaseModel):
    """A part of the crowd. Where one of its settings is None, the scenario's applies."""

    model_config = CONFIG

    # fmt: off
    share: Real = setting(
        1.0, "Share", "Weight of this group among the groups.", ge=0, le=1e9, engines=FLOORS, topic="crowd")
    direction: Literal["right", "left", "exit"] = setting(
        "right", "Direction", "Where this group walks.",
        engines=FLOORS, topic="crowd", phrase="to the {}", studied=False)
    # A setting that the scenario has too takes its facts from there.
    p: Real | None = setting(None, "p", "Hop probability of this group.", ge=0, le=1)
    v_max: Whole | None = setting(None, "v_max", "Top speed of this group.", ge=1, le=MAX_SPEED)
    free_speed: Real | None = setting(None, "Free speed", "Mean speed of this group in m/s.", **FREE_SPEEDS)
    speed_spread: Real | None = setting(None, "Speed spread", "Its standard deviation.", **SPEED_SPREADS)
    pre_movement: Interval | None = setting(None, "Pre-movement", "Earliest and latest start in seconds.")
    exit_choice: ExitChoice | None = setting(None, "Exit choice", "How this group chooses its doors.")
    area: Rectangle | None = setting(
        None, "Starting area", "x, lane, cells along, lanes across.", engines=FLOORS)
    areas: tuple[Rectangle, ...] = setting(
        (), "Starting areas", "Several rectangles, for a room of any shape.",
        max_length=MAX_RECTANGLES, engines=FLOORS, since=3)
    exits: tuple[str, ...] = setting(
        (), "Exits", "The names of the only exits that this group uses.",
        max_length=MAX_DOORS, engines=WALK, since=3)
    # fmt: on

    @property
    def rectangles(self) -> tuple[Rectangle, ...]:
        """Where the group starts: `area` and `areas` together. Empty if it starts anywhere."""
        return (self.area, *self.areas) if self.area else self.areas

    @field_validator("exits", mode="before")
    @classmethod
    def _listed(cls, value: Any) -> Any:
        """Read one name as a list of one."""
        return (value,) if isinstance(value, str) else value

    @field_validator("direction", mode="before")
    @classmethod
    def _signed(cls, value: Any) -> Any:
        """Read a direction of 1 as right, and -1 as left."""
        return {"1": "right", "-1": "left"}.get(str(value), value)


class Door(BaseModel):
    """An opening of a true width through the wall at a cell, or an exit area such as a stair.

    A door is an exit if it cuts the outer wall, has `exit` set, or has an `area`.
    """

    model_config = CONFIG

    # fmt: off
    x: Whole = setting(
        ..., "x", "The column of its middle; -1 or the length for an exit in an end.", studied=False)
    lane: Whole = setting(
        ..., "Lane", "The lane of its middle; -1 or the width for an exit in a side.", studied=False)
    width_m: Real = setting(
        1.0, "Width", "Clear width in metres.", ge=0.3, le=100, unit="m", usual=(0.8, 2.4, 9))
    name: str = setting("", "Name", "Shown in results instead of its number.", max_length=200, since=3)
    exit: bool = setting(
        False, "Exit", "Whether it leads out, in whichever wall it is.", strict=True, since=3)
    area: Rectangle | None = setting(
        None, "Exit area", "Cells that take people out, in place of x and lane.", since=3)
    closes_at: Real | None = setting(
        None, "Closing time", "Seconds after which no one passes; 0 is blocked.",
        ge=0, le=LATEST_S, since=3, unit="s", phrase="closes at {:.6g} s", usual=(0, 60, 7))
    max_flow: Real | None = setting(
        None, "Flow limit", "Most persons/s, as for a turnstile or a stair.",
        ge=0.01, le=1000, since=3, unit="persons/s", phrase="at most {:.6g} persons/s", usual=(0.4, 2, 9))
    # fmt: on

    @model_validator(mode="before")
    @classmethod
    def _placed_by_area(cls, given: Any) -> Any:
        """Set x and lane of an exit area to 0. They mean nothing there, so they may be left out."""
        if isinstance(given, dict) and given.get("area") is not None:
            return given | {"x": 0, "lane": 0}
        return given


class PlanNote(BaseModel):
    """A sentence on what turning the plan into cells has changed. It stays with every result."""

    model_config = CONFIG

    text: str = setting(..., "Text", "The sentence.", max_length=2000)
    places: tuple[tuple[Real, Real], ...] = setting(
        (), "Places", "Points [x, lane] to mark on the floor.", max_length=10_000
    )


class Drawing(BaseModel):
    """The plan that a floor was made from. It is shown under the floor, and no engine reads it.

    Places are in cells from the floor's corner, as (x, lane), so the drawing stays with the walls.
    """

    model_config = CONFIG

    source: str = setting("", "Source", "The name of the plan's file.", max_length=1000)
    lines: str = setting("", "Lines", "Polylines: `x,lane x,lane;…`.", max_length=MAX_CHARACTERS, repr=False)
    picture: str = setting("", "Picture", "PNG or JPEG, in base64.", max_length=MAX_CHARACTERS, repr=False)
    box: tuple[Real, Real, Real, Real] | None = setting(
        None, "Box", "Where the picture lies: x, lane, cells along, lanes across. Else on the whole floor."
    )
    notes: tuple[PlanNote, ...] = setting((), "Notes", "What the cells have changed.", max_length=1000)

    @field_validator("lines")
    @classmethod
    def _readable(cls, lines: str) -> str:
        if lines and not _POLYLINES.fullmatch(lines):
            raise ValueError("should be points such as 0,0 4.5,0;1,1 1,3")
        return lines

    def polylines(self) -> list[NDArray[np.float64]]:
        """Each line as an array with one row of (x, lane) for each point."""
        texts = self.lines.replace(",", " ").split(";") if self.lines else []
        return [np.array(text.split(), np.float64).reshape(-1, 2) for text in texts]
