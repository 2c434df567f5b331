"""The colour of each person, and the key to those colours."""

import numpy as np
from numpy.typing import NDArray

from corridor.frame import FloorPlan, People
from corridor.safety.service import LEVELS
from ui.views.chart import Marking
from ui.views.settings import ViewSettings
from ui.views.speeds import shade_count, speed_key, speed_shades
from ui.views.style import SERIES, Style

_GROUPS = (*(colour for colour in SERIES if colour != "green"), "green")  # exits are green
_MOST_IN_KEY = 6
_WAYS = {"right": ("blue", "To the right"), "left": ("red", "To the left"), "exit": ("green", "To an exit")}


def group_colour(index: int) -> str:
    return _GROUPS[index % len(_GROUPS)]


def palette(plan: FloorPlan, colouring: str, style: Style) -> NDArray[np.uint8]:
    """The colours that people may have, as rows of red, green and blue. Many groups repeat them."""
    match colouring:
        case "group":
            return np.resize(style.rgb(*_GROUPS), (len(plan.directions), 3))
        case "direction":
            ways = style.rgb(*(colour for colour, _ in _WAYS.values()))
            return ways[[list(_WAYS).index(way) for way in plan.directions]]
        case "service":
            return style.rgb("ink")
    return style.ramp("speed", shade_count(plan))


def shades(plan: FloorPlan, people: People, colouring: str) -> NDArray[np.int16]:
    """Each person's row of the palette, perhaps with a sign."""
    return speed_shades(plan, people.speed) if colouring == "speed" else people.group.astype(np.int16)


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
