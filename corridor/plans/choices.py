"""What the user decides about a plan, and the checks that ask where a choice is missing."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from corridor.errors import InputError, suggestion
from corridor.plans.sheet import UNITS, Sheet, short_name
from corridor.scenario.checks import MAX_WALK_CELLS
from corridor.scenario.wording import shortened

SHORTEST_FLOOR = 2.5
"""Metres along the longer side."""


@dataclass(frozen=True)
class PlanChoices:
    """Places are in the drawing's own coordinates. None leaves a choice to the file."""

    layers: tuple[str, ...] | None = None
    """The layers that bound the floor."""
    frame: Geometry | None = None
    """The part of the sheet to take."""
    metres_per_unit: float | None = None
    turn: float | None = None
    """Degrees anticlockwise."""
    exits: tuple[Geometry, ...] = ()
    """Points and areas, beside any that the plan has."""
    people: int | None = None


def wall_layers(sheet: Sheet, names: tuple[str, ...] | None) -> tuple[str, ...]:
    """The layers that are named, in any case and with or without their prefix; by default the likely ones."""
    found = list(sheet.likely_walls()) if names is None else []
    for name in names or ():
        matches = [layer for layer in sheet.layers if layer == name] or [
            layer
            for layer in sheet.layers
            if name.casefold() in (layer.casefold(), short_name(layer).casefold())
        ]
        if not matches:
            known = dict.fromkeys(map(short_name, sheet.layers))
            raise InputError(f"{sheet.name} has no layer {name!r} with lines. {suggestion(name, known)}")
        found += matches
    if not found:
        listed = shortened(", ".join(dict.fromkeys(map(short_name, sheet.layers))), 1000)
        raise InputError(
            f"Which layers of {sheet.name} are walls?",
            f"Name them with --layers A,B. It has: {listed}.",
            "Tick them in the list.",
        )
    return tuple(dict.fromkeys(found))


def extent(shapes: Geometry) -> np.ndarray:
    """The sides of the rectangle round some shapes."""
    return np.ptp(np.reshape(shapely.bounds(shapes), (2, 2)), axis=0)


def size_text(size: np.ndarray) -> str:
    return " × ".join(f"{side:,.0f}" if side >= 100 else f"{side:.3g}" for side in size) + " m"


def is_plausible(size_m: np.ndarray, cell_size: float) -> bool:
    """Whether a floor of this size is large enough to walk on, and small enough for the walk rule."""
    return size_m.max() >= SHORTEST_FLOOR and np.prod(size_m / cell_size + 1) <= MAX_WALK_CELLS


def stated_unit(sheet: Sheet, size: np.ndarray, cell_size: float) -> str | None:
    """The unit by the file's own account. JuPedSim's drawings are in metres, whatever their header says."""
    if sheet.has_walkable_area and (is_plausible(size, cell_size) or not sheet.stated_unit):
        return "m"
    return sheet.stated_unit


def checked_scale(sheet: Sheet, chosen: float | None, size: np.ndarray, cell_size: float) -> float:
    """Metres for each unit. Asks if there is none, or if it gives the drawing an implausible size."""
    unit = stated_unit(sheet, size, cell_size)
    scale = chosen or UNITS.get(unit or "")
    if scale and is_plausible(size * scale, cell_size):
        return scale
    if not scale:
        cause = f"{sheet.name} does not state its unit."
    else:
        fault = "too small to walk on"
        if (size * scale).max() >= SHORTEST_FLOOR:
            fault = f"over the limit of {MAX_WALK_CELLS:,} cells of {cell_size:g} m"
        source = "In that unit" if chosen else f"In its stated unit, {unit},"
        cause = f"{source} {sheet.name} measures {size_text(size * scale)}, which is {fault}."
    fitting = [
        f"{name} gives {size_text(size * metres)}"
        for name, metres in UNITS.items()
        if is_plausible(size * metres, cell_size)
    ]
    raise InputError(
        cause,
        f"Give --length-unit: {'; '.join(fitting) or 'the metres for each unit'}. "
        "If the sheet holds more than this floor, give --frame.",
        "Choose the unit, or drag along a known length. If the sheet holds more than this floor, frame it.",
    )
