"""The colour of each person, and the key to those colours."""

import numpy as np

from corridor.frame import FloorPlan, People
from corridor.safety.service import LEVELS
from ui.views.chart import Marking
from ui.views.floor.raster import Colours
from ui.views.settings import ViewSettings
from ui.views.speeds import shade_count, speed_key, speed_shades
from ui.views.style import SERIES, Style

_GROUPS = (*(colour for colour in SERIES if colour != "green"), "green")  # exits are green
_MOST_IN_KEY = 6
_WAYS = {"right": ("blue", "To the right"), "left": ("red", "To the left"), "exit": ("green", "To an exit")}


def group_colour(index: int) -> str:
    return _GROUPS[index % len(_GROUPS)]


def colours_of(people: People, plan: FloorPlan, colouring: str, style: Style) -> Colours:
    """The colours of some people. Many groups repeat them."""
    match colouring:
        case "group":
            palette = np.resize(style.rgb(*_GROUPS), (len(plan.directions), 3))
        case "direction":
            ways = style.rgb(*(colour for colour, _ in _WAYS.values()))
            palette = ways[[list(_WAYS).index(way) for way in plan.directions]]
        case "service":
            palette = style.rgb("ink")
        case _:
            return Colours(speed_shades(plan, people.speed), style.ramp("speed", shade_count(plan)))
    return Colours(people.group.astype(np.int16), palette)


def colour_key(plan: FloorPlan, settings: ViewSettings) -> list[Marking]:
    """The legend's entries for the chosen colouring."""
    match settings.colouring:
        case "group" if len(plan.directions) > _MOST_IN_KEY:
            return [Marking("dots", "blue", f"{len(plan.directions)} groups, in {len(_GROUPS)} colours", 9)]
        case "group":
            return [Marking("dots", _GROUPS[k], f"Group {k + 1}", 9) for k in range(len(plan.directions))]
        case "direction":
            return [Marking("dots", *_WAYS[way], 9) for way in _WAYS if way in plan.directions]
        case "service":
            labels = ["A, free", *LEVELS[1:-1], "F, jammed"]
            return [Marking("bars", *pair) for pair in zip(LEVELS, labels, strict=True)]
    return [speed_key(plan, settings.si_units)]
