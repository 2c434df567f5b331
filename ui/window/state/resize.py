"""A scenario with another size or layout, and a sentence on each thing that does not fit there."""

from collections.abc import Collection
from typing import Any

import numpy as np

from corridor.scenario import Door, Rectangle, Scenario, doorways_of, free_cells
from corridor.scenario.groups import group_sizes, starting_area
from corridor.scenario.settings import settings_of
from corridor.scenario.variants import doors_that_fit
from corridor.scenario.wording import counted
from ui.window.state.rooms import head_counts, starting_in


def resized(old: Scenario, length: int, width: int) -> tuple[Scenario, list[str]]:
    """The scenario at another size. On a floor with a drawing nothing moves, so that they stay aligned."""
    if (length, width) == (old.length, old.width):
        return old, []
    walls = [_rectangle(wall, old, length, width) for wall in old.walls]
    layout: dict[str, Any] = {"length": length, "width": width, "walls": list(filter(None, walls))}
    if old.doors:
        moved = tuple(filter(None, (_door(door, old, length, width) for door in old.doors)))
        layout["doors"] = doors_that_fit(old, **layout, doors=moved)
    if old.drawing and old.drawing.picture and not old.drawing.box:
        layout["drawing"] = old.drawing.model_copy(update={"box": (0, 0, old.length, old.width)})
    layout["groups"], lost_areas = [], []
    for index, group in enumerate(old.groups):
        kept = [area for each in group.rectangles if (area := _rectangle(each, old, length, width))]
        layout["groups"].append(group.model_dump() | starting_in(kept))
        if group.rectangles and not kept:
            lost_areas.append(index)
    scenario, losses = with_layout(old, layout, walls.count(None), lost_areas)
    if cut := sum(x < length < x + along < old.length - 1 for x, _, along, _ in old.walls):
        losses.append(f"Cut {counted(cut, 'wall')} short.")
    if losses:
        losses.append("Going back to the old size restores everything.")
    return scenario, losses


def with_layout(
    old: Scenario, layout: dict[str, Any], lost_walls: int = 0, lost_areas: Collection[int] = ()
) -> tuple[Scenario, list[str]]:
    """The scenario with another layout, less the doors and people that have no place in it.

    `lost_areas` are the groups whose starting area is gone. Their people go too, if there are other groups.
    """
    moves_walls = layout.keys() & {"walls", "ends", "cell_size"}
    if old.doors and moves_walls and "doors" not in layout:
        changed = {name: layout[name] for name in moves_walls}
        layout = layout | {"doors": doors_that_fit(old, **changed)}
    groups = [dict(group) for group in layout.get("groups", old.groups)]
    bare = old.replace(**layout | {"groups": (), "pedestrians": 0})
    lost_doors = len(old.doors) - len(bare.doors) if moves_walls else 0
    lost = {"wall": lost_walls, "door": lost_doors, "starting area": len(lost_areas)}
    gone = [counted(count, name) for name, count in lost.items() if count > 0]
    losses = [f"Removed {' and '.join(gone)}, for which there is no place."] if gone else []
    losses += _drop_lost_exits(bare, groups)

    wanted = old.pedestrians if "pedestrians" in settings_of(old) else round(old.density * free_cells(bare))
    counts = _counts_that_fit(bare.replace(groups=groups), wanted, lost_areas if len(groups) > 1 else ())
    if sum(counts) == wanted:
        return old.replace(**layout | {"groups": groups}), losses
    crowd = head_counts(groups, counts) if len(groups) > 1 else {"groups": groups, "pedestrians": sum(counts)}
    return bare.replace(**crowd), [*losses, f"Only {sum(counts):,} of the {wanted:,} people fit in."]


def _drop_lost_exits(floor: Scenario, groups: list[dict[str, Any]]) -> list[str]:
    """Take the names that are no exits of the floor out of the groups, and say who now has a free choice."""
    exits = {door.name for door, way in zip(floor.doors, doorways_of(floor), strict=True) if way.is_exit}
    freed = []
    for number, group in enumerate(groups, 1):
        if group.get("exits"):
            group["exits"] = [name for name in group["exits"] if name in exits]
            if not group["exits"]:
                group["direction"] = "exit"
                freed.append(number)
    who = f"group {freed[0]}" if len(freed) == 1 else f"{len(freed)} groups"
    return [f"The exits of {who} are gone, so these people now take any exit."] if freed else []


def _counts_that_fit(floor: Scenario, people: int, emptied: Collection[int]) -> list[int]:
    """Each group's part of the people, less those for whom its area has no room."""
    sizes = group_sizes(floor.model_copy(update={"pedestrians": people}))
    sizes[list(emptied)] = 0
    room = free_cells(floor)
    if any(group.rectangles for group in floor.groups):
        areas = [starting_area(floor, group) for group in floor.groups]
        sizes = np.minimum(sizes, [np.count_nonzero(area) for area in areas])
        room = int(np.count_nonzero(np.any(areas, axis=0)))
    return (sizes if sizes.sum() <= room else sizes * room // sizes.sum()).tolist()


def _lane(edge: int, old: Scenario, width: int) -> int:
    """Where an edge goes. What touches a side stays there, and the rest stays centred."""
    if edge in (0, old.width):
        return width if edge else 0
    return min(max(edge + width // 2 - old.width // 2, 0), width)


def _rectangle(rectangle: Rectangle, old: Scenario, length: int, width: int) -> Rectangle | None:
    """Where a wall or an area goes; None if that is off the floor."""
    x, lane, along, across = rectangle
    end = min(x + along, length)
    if old.drawing:
        low, high = lane, min(lane + across, width)
    else:
        low, high = _lane(lane, old, width), _lane(lane + across, old, width)
        if x + along == old.length:
            x, end = max(length - along, 0) if x else 0, length
        elif x + along == old.length - 1 and along > 1:  # up to a wall at the far end
            end = length - 1
    return (x, low, end - x, high - low) if x < end and low < high else None


def _door(door: Door, old: Scenario, length: int, width: int) -> Door | None:
    """The door, moved with its wall. An exit in a side keeps its share of the way along."""
    if door.area:
        area = _rectangle(door.area, old, length, width)
        return door.model_copy(update={"area": area}) if area else None
    x, lane = door.x, door.lane
    if old.drawing:
        x, lane = length if x == old.length else x, width if lane == old.width else lane
    elif lane in (-1, old.width):
        x, lane = round(x * (length - 1) / max(old.length - 1, 1)), -1 if lane < 0 else width
    else:
        x += length - old.length if x >= old.length - 1 else 0
        lane = min(max(lane + width // 2 - old.width // 2, 0), width - 1)
    return door.model_copy(update={"x": x, "lane": lane})
