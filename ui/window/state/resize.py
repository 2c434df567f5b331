"""What a change in the window plainly implies for other settings, so that it is not refused for them."""

from typing import Any

from corridor.scenario import Scenario
from corridor.scenario.settings import Rectangle, free_cells


def _resized(rectangle: Rectangle, old: Scenario, length: int, width: int) -> Rectangle | None:
    """What touches a side or the far end stays there, and the rest stays centred: a door keeps its width."""
    x, lane, along, across = rectangle
    low, high = (
        0
        if edge == 0
        else width
        if edge == old.width
        else min(max(edge + width // 2 - old.width // 2, 0), width)
        for edge in (lane, lane + across)
    )
    end = min(x + along, length)
    if x + along == old.length:
        x, end = max(length - along, 0) if x else 0, length
    return (x, low, end - x, high - low) if x < end and low < high else None


def with_consequences(scenario: Scenario, changes: dict[str, Any]) -> dict[str, Any]:
    implied: dict[str, Any] = {}
    if changes.get("ends") == "periodic":
        implied |= {"inflow": 0, "outflow": 1}
    if "update" in changes or "v_max" in changes:
        implied["l_max"] = None
    if "width" in changes or "length" in changes:
        size = changes.get("length", scenario.length), changes.get("width", scenario.width)
        implied["walls"] = list(filter(None, (_resized(wall, scenario, *size) for wall in scenario.walls)))
        implied["groups"] = [
            group.model_dump() | {"area": group.area and _resized(group.area, scenario, *size)}
            for group in scenario.groups
        ]
    if changes.keys() & {"width", "length", "walls"} and not changes.keys() & {"density", "pedestrians"}:
        resized = scenario.replace(**implied | changes, density=scenario.density)
        if free_cells(resized) < scenario.pedestrians:
            implied["density"] = scenario.density
    return implied | changes
