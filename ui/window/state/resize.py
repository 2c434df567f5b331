"""A scenario at another size, and what does not fit there."""

from typing import Any

import numpy as np

from corridor.scenario import Scenario
from corridor.scenario.groups import groups_of, starting_area
from corridor.scenario.parts import Door
from corridor.scenario.settings import Rectangle, free_cells, settings_of
from corridor.scenario.variants import doors_that_fit


def resized(old: Scenario, length: int, width: int) -> tuple[Scenario, list[str]]:
    if (length, width) == (old.length, old.width):
        return old, []
    walls = [_rectangle(wall, old, length, width) for wall in old.walls]
    areas = [group.area and _rectangle(group.area, old, length, width) for group in old.groups]
    layout: dict[str, Any] = {"length": length, "width": width, "walls": list(filter(None, walls))}
    layout["groups"] = [
        group.model_dump() | {"area": area} for group, area in zip(old.groups, areas, strict=True)
    ]
    if moved := tuple(_door(door, old, length, width) for door in old.doors):
        layout["doors"] = doors_that_fit(old, length=length, width=width, walls=layout["walls"], doors=moved)
    had_areas = sum(bool(group.area) for group in old.groups)
    scenario, losses = with_layout(old, layout, walls.count(None), had_areas - sum(map(bool, areas)))
    if cut := sum(x < length < x + along < old.length - 1 for x, _, along, _ in old.walls):
        losses.append(f"Cut {cut} wall{'s' * (cut > 1)} short.")
    return scenario, [*losses, "Going back to the old size restores everything."] if losses else []


def with_layout(
    old: Scenario, layout: dict[str, Any], lost_walls: int = 0, lost_areas: int = 0
) -> tuple[Scenario, list[str]]:
    """The scenario with another layout, less the doors and people that have no place in it."""
    if old.doors and "doors" not in layout:
        layout = layout | {
            "doors": doors_that_fit(old, **{k: layout[k] for k in layout.keys() & {"walls", "ends"}})
        }
    empty = old.replace(**layout, pedestrians=0)
    lost_doors = len(old.doors) - len(empty.doors) if layout.keys() != {"doors"} else 0
    lost = {"wall": lost_walls, "door": lost_doors, "starting area": lost_areas}
    gone = [f"{count} {name}{'s' * (count > 1)}" for name, count in lost.items() if count > 0]
    losses = [f"Removed {' and '.join(gone)}, for which there is no place."] if gone else []
    wanted = old.pedestrians if "pedestrians" in settings_of(old) else round(old.density * free_cells(empty))
    if wanted <= (room := _room(empty)):
        return old.replace(**layout), losses
    return empty.replace(pedestrians=room), [*losses, f"Only {room:,} of the {wanted:,} people fit in."]


def _room(scenario: Scenario) -> int:
    """How many people fit, if each group is to keep its share within its area."""
    groups = [group for group in groups_of(scenario) if group.share]
    if not any(group.area for group in groups):
        return free_cells(scenario)
    areas, total = [starting_area(scenario, group) for group in groups], sum(group.share for group in groups)
    each = (int(area.sum() * total / group.share) for area, group in zip(areas, groups, strict=True))
    return min(int(np.logical_or.reduce(areas).sum()), *each)


def _lane(edge: int, old: Scenario, width: int) -> int:
    """What touches a side stays there, and the rest stays centred: an opening keeps its width."""
    if edge in (0, old.width):
        return width if edge else 0
    return min(max(edge + width // 2 - old.width // 2, 0), width)


def _rectangle(rectangle: Rectangle, old: Scenario, length: int, width: int) -> Rectangle | None:
    x, lane, along, across = rectangle
    low, high = _lane(lane, old, width), _lane(lane + across, old, width)
    end = min(x + along, length)
    if x + along == old.length:
        x, end = max(length - along, 0) if x else 0, length
    elif x + along == old.length - 1 and along > 1:  # up to a wall at the far end
        end = length - 1
    return (x, low, end - x, high - low) if x < end and low < high else None


def _door(door: Door, old: Scenario, length: int, width: int) -> Door:
    """It moves with its wall. An exit in a side keeps its share of the way along."""
    if door.lane in (-1, old.width):
        x, lane = round(door.x * (length - 1) / max(old.length - 1, 1)), -1 if door.lane < 0 else width
    else:
        x = door.x + (length - old.length) * (door.x >= old.length - 1)
        lane = min(max(door.lane + width // 2 - old.width // 2, 0), width - 1)
    return Door(x=x, lane=lane, width_m=door.width_m)
