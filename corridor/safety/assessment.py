"""A corridor's capacity."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from corridor.errors import Stop, never
from corridor.measure.single import Point
from corridor.safety.quick_sweep import quick_speeds, small_ring
from corridor.scenario import Scenario, decoupled, groups_of, uses_floor
from corridor.theory.coverage import unavailable
from corridor.theory.curves import corridor_curve


@dataclass(frozen=True)
class Capacity:
    """The greatest flow and the density at which it is reached, both in cells and steps."""

    flow: float
    density: float
    source: str
    free: bool = False
    """Whether it is that of the free corridor, because the scenario's own floor has no theory."""


def capacity(scenario: Scenario, points: Sequence[Point] | None = None, stop: Stop = never) -> Capacity:
    """The capacity by the analytic curve, or where none is exact by a sweep's `points` or a quick run."""
    if not points or not (uses_floor(scenario) or unavailable(scenario, "analytic")):
        return free_capacity(scenario, stop)
    flow = max(point.flow for point in points)
    # Behind a door the flow is level over many densities, and capacity is reached at the first.
    level = [point.density for point in points if point.flow >= (0.97 if scenario.walls else 1) * flow]
    return Capacity(flow, min(level), "the highest point of the sweep")


def free_capacity(scenario: Scenario, stop: Stop = never) -> Capacity:
    """The capacity of a plain ring of the same size, filled with people like the fastest group."""
    rings = rings_of_groups(scenario)
    # Walkers differ only in their free speed, so of many groups only one needs a look.
    likely = [max(rings, key=lambda ring: ring.free_speed)] if scenario.rule == "walk" else rings
    found = max((_ring_capacity(ring, stop) for ring in likely), key=lambda peak: peak.flow)
    if not uses_floor(scenario):
        return found
    whose = " for the fastest group" if len(rings) > 1 else ""
    source = f"{found.source} of the free corridor{whose}, in which equal people keep their lanes"
    return replace(found, source=source, free=True)


def rings_of_groups(scenario: Scenario) -> list[Scenario]:
    """A plain ring for each way of walking among the groups."""
    ring = decoupled(scenario)
    gaits = {
        tuple(group.model_dump(include={"p", "v_max", "free_speed"}, exclude_none=True).items())
        for group in groups_of(scenario)
        if group.share
    }
    return list(dict.fromkeys(ring.replace(**dict(gait)) for gait in sorted(gaits)))


def _ring_capacity(ring: Scenario, stop: Stop) -> Capacity:
    """Search for the peak on ever finer grids: of the analytic curve, or else of short simulations."""
    is_simulated = bool(unavailable(ring, "analytic"))
    lanes = ring
    if is_simulated:
        lanes = small_ring(ring.replace(length=min(ring.length, 100), density=ring.density))
    cells, peak, reach = lanes.width * lanes.length, 0.5, 0.5
    for parts in (10, 10) if is_simulated else (40, 40, 40):
        densities = peak + np.linspace(-reach, reach, parts + 1)[1:-1]
        counts = np.unique(np.clip(np.rint(densities * cells), 1, cells))
        if is_simulated:
            flows = np.multiply(*quick_speeds(lanes, counts / cells, stop))
        else:
            flows = corridor_curve(lanes, "analytic", counts, stop)
        peak, reach = float(counts[flows.argmax()]) / cells, 2 * reach / parts
    return Capacity(float(flows.max()), peak, "a short simulation" if is_simulated else "the analytic curve")
