"""The walkable area that comes with a recording. People can be shown without it, so a fault is only noted."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from corridor.errors import Message
from corridor.frame import Polygon


def _outline(load: Callable[[], Any], notes: list[Message]) -> tuple[Polygon, ...]:
    """The edge and the holes of the shapely polygon that `load` gives."""
    import shapely

    try:
        rings = shapely.get_rings(shapely.get_parts(load()))
    except Exception:  # PedPy, shapely and json each have errors of their own
        notes.append(Message("Its geometry cannot be read, so no walls are shown."))
        return ()
    return tuple(tuple((x, y) for x, y, *_ in ring.coords[:-1]) for ring in rings)


def wkt_outline(texts: list[str], notes: list[Message]) -> tuple[Polygon, ...]:
    """All that is walkable in any of these areas, which are written as well-known text."""
    import shapely

    return _outline(lambda: shapely.union_all(shapely.from_wkt(texts)), notes)


def vadere_outline(trajectories: Path, notes: list[Message]) -> tuple[Polygon, ...]:
    """Vadere puts a copy of the scenario in the folder of its output."""
    scenarios = list(trajectories.parent.glob("*.scenario"))
    if len(scenarios) != 1:
        return ()
    import pedpy

    # PedPy refuses obstacles that touch the edge, so the edge is moved out by a millimetre.
    return _outline(
        lambda: pedpy.load_walkable_area_from_vadere_scenario(scenarios[0], margin=0.001).polygon, notes
    )
