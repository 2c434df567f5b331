"""What the routes and a top speed mean for a turn in each cell, so that the step only has to look it up."""

from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from corridor.model.floor.routes import FAR, ROUTE, routes_of
from corridor.model.floor.step import BACK, CLEAR, DEMANDED, FREE, MERGE, MUST_DOWN, MUST_UP, ONCOMING
from corridor.model.floor.tables import RULE
from corridor.scenario import Scenario
from corridor.scenario.settings import MAX_SPEED, Rectangle

_ONCOMING_SIGHT = 8  # people look this many cells further for those who come the other way

Gait = tuple[int, int]
"""Direction and v_max."""


def sight_of(v_max: int, two_way: bool) -> int:
    return 2 * v_max + _ONCOMING_SIGHT * two_way


@cache
def prospects() -> NDArray[np.uint8]:
    """A lane is as good as its gap, up to two strides. A gap that is closing ranks below all others."""
    v_max, index = np.ogrid[: MAX_SPEED + 1, :256]
    gap = index % 64
    last = index - gap
    free = np.minimum(gap + (last == FREE), 2 * v_max + 1)  # the first is level with the person
    return np.asarray(free + CLEAR * ((free > 0) & (last != ONCOMING)), np.uint8)


def rules_of(scenario: Scenario, gaits: tuple[Gait, ...]) -> NDArray[np.void]:
    """Indexed [gait, lane, x] in the walkers' own floor; x is 0 without walls. Shared: do not write."""
    return _rules(scenario.width, scenario.length, scenario.walls, scenario.ends, gaits)


@lru_cache(maxsize=2)
def _rules(
    width: int, length: int, walls: tuple[Rectangle, ...], ends: str, gaits: tuple[Gait, ...]
) -> NDArray[np.void]:
    directions = tuple(sorted({direction for direction, _ in gaits}, reverse=True))
    if walls:
        layout = Scenario(width=width, length=length, walls=walls, ends=ends)
        routes = routes_of(layout, directions).cells
    else:
        routes = np.zeros((len(directions), width, 1), ROUTE)
        routes["run"] = FAR
    two_way, fastest = len(directions) > 1, max(v_max for _, v_max in gaits)
    rules = np.zeros((len(gaits), *routes.shape[1:]), RULE)
    for layer, (direction, v_max) in zip(rules, gaits, strict=True):
        route = routes[directions.index(direction), ::direction, ::direction]
        _fill(layer, route, direction, v_max, sight_of(fastest if two_way else v_max, two_way), two_way)
    return rules


def _fill(
    rules: NDArray[np.void], routes: NDArray[np.void], direction: int, v_max: int, sight: int, two_way: bool
) -> None:
    run = routes["run"]
    up, down = (routes[side] for side in ("up", "down")[::direction])
    aside = np.maximum(up, down)
    # Turn once a full stride would end nearer to the wall ahead than to the way past it.
    must_turn = (run < 0) | ((aside > 0) & (run < aside + v_max))
    ahead = np.clip(run, 0, sight)
    rules["stride"], rules["ahead"], rules["v_max"] = np.minimum(ahead, v_max), ahead, v_max
    rules["flags"] = np.uint8(BACK) * (run < 0) | np.uint8(MERGE) * (routes["merge"] & (run > 0))
    lower, higher = slice(None, -1), slice(1, None)
    for side, flag, way, here, there in (
        ("up", MUST_UP, up, lower, higher),
        ("down", MUST_DOWN, down, higher, lower),
    ):
        on_the_way = way[here] > 0
        must = on_the_way & must_turn[here]
        # Not into a wall's way, or where the way leads straight back.
        may = (run[there] > 0) & (on_the_way | ~must_turn[there])
        rules[side][here] = ahead[there] * ~must + (not two_way)  # `prospects` counts the last cell
        rules["flags"][here] |= np.uint8(flag) * must
        rules[f"{side}_weight"][here] = np.where(must, np.uint8(DEMANDED), may)
