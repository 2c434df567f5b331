"""The people on an imported floor: how they walk, how many they are and where they start."""

from pathlib import Path
from typing import Any

import numpy as np
from shapely import Geometry

from corridor.errors import InputError
from corridor.plans.grid import Mask, cells_in
from corridor.scenario import Scenario
from corridor.scenario.geometry import standing_mask, walls_from_mask
from corridor.scenario.settings import MAX_GROUPS

SET_BY_PLAN = ("width", "length", "ends", "inflow", "outflow", "walls", "doors", "groups", "start", "density")
"""The settings that a floor does not take over from the crowd's scenario."""
USUAL_M2_EACH = 5
USUAL_PEOPLE = (10, 1000)
"""Where neither the plan nor the user gives a number: the floor for each person, and the fewest and most."""


def empty_floor(crowd: Scenario, file_name: str, width: int, length: int) -> Scenario:
    """A closed room with no one in it, for the walkers of `crowd`."""
    if crowd.rule != "walk":
        raise InputError("A plan's doors need the walk rule. Choose a preset of it, such as design-crowd.")
    floor = {"width": width, "length": length, "ends": "closed", "pedestrians": 0, "drawing": None}
    return crowd.replace(**dict.fromkeys(SET_BY_PLAN) | floor, title=Path(file_name).stem)


def crowd_settings(
    floor: Scenario,
    crowd: Scenario,
    reachable: Mask,
    areas: list[tuple[Geometry, int | None]],
    people: int | None,
) -> dict[str, Any]:
    """`pedestrians` and `groups`. With no starting area, people are anywhere that leads to an exit."""
    room = reachable & standing_mask(floor)
    places, counts = [], []
    vacant = room.copy()
    for area, count in areas:
        if (cells := cells_in(area, room.shape, floor.cell_size) & vacant).any():
            vacant &= ~cells
            places.append(cells)
            counts.append(count)
    sizes = np.array([np.count_nonzero(cells) for cells in places or [room]])
    is_counted = None not in counts and any(counts)
    if people is None:
        usual = np.clip(round(sizes.sum() * floor.cell_size**2 / USUAL_M2_EACH), *USUAL_PEOPLE)
        people = int(sum(filter(None, counts)) if is_counted else min(usual, sizes.sum()))
    if people > sizes.sum():
        where = "starting areas have" if places else "floor that leads to an exit has"
        raise InputError(f"The {where} room for {sizes.sum():,} people, not {people:,}. Take fewer.")
    if len(places) > MAX_GROUPS // max(len(crowd.groups), 1):
        places, sizes, is_counted = [room & ~vacant], sizes.sum(keepdims=True), False
    heads = _whole(np.array(counts) if is_counted else sizes, people)
    if (heads > sizes).any():
        heads = _whole(sizes, people)
    return {"pedestrians": people, "groups": _groups(crowd, places, heads)}


def _whole(weights: np.ndarray, total: int) -> np.ndarray:
    """Whole numbers in proportion to the weights, with that total."""
    return np.diff(np.rint(np.cumsum(weights) * total / weights.sum()), prepend=0)


def _groups(crowd: Scenario, places: list[Mask], heads: np.ndarray) -> list[dict[str, Any]]:
    """A group for each starting area and each kind of walker, such as slow ones, that the crowd has."""
    kinds: dict[tuple, float] = {}
    for group in crowd.groups:
        gait = group.model_dump(include={"free_speed", "speed_spread", "pre_movement"}, exclude_none=True)
        kinds[tuple(gait.items())] = kinds.get(tuple(gait.items()), 0) + group.share
    if not places and not any(kinds):
        return []
    total = sum(kinds.values()) or 1
    areas = [walls_from_mask(cells) for cells in places] or [()]
    return [
        {**dict(gait), "share": float(count) * share / total, "direction": "exit", "areas": rectangles}
        for rectangles, count in zip(areas, heads if heads.any() else heads + 1, strict=True)
        for gait, share in (kinds or {(): 1}).items()
    ]
