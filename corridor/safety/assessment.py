"""A corridor's capacity, and whether real crowds would bear it out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from corridor.errors import Stop, never
from corridor.measure.single import Point
from corridor.safety.design_curves import DESIGN_CURVES
from corridor.safety.quick_sweep import quick_speeds, stand_in
from corridor.scenario import Scenario
from corridor.scenario.settings import decoupled, free_cells, uses_floor
from corridor.scenario.units import real_units
from corridor.theory.curves import corridor_curve, unavailable

FAR_ABOVE = 1.5
"""The multiple of the design capacity from which a scenario gets a warning."""

LIMITS = (
    "Corridor demonstrates and teaches. It is not certified for design, and IMO asks for a parallel update.",
    "People fill one square cell each, so widths are whole cells and no crowd is denser than one person "
    "per cell. Nobody pushes, falls or hesitates: the model says nothing about crowd pressure or the time "
    "before people start to move.",
    "Metres and seconds mean something only once the model is calibrated, and only over the densities "
    "that it was fitted to.",
    "The IMO table is from its source. The other design curves and Fruin's levels are as open-source "
    "projects restate them, not from the standards.",
)


@dataclass(frozen=True)
class Capacity:
    """The greatest flow and the density at which it is reached; `flow` and `density` in cell units."""

    flow: float
    density: float
    flow_per_m_s: float
    density_per_m2: float
    persons_per_s: float
    source: str
    free: bool = False
    """Whether it is that of the free corridor, standing in for a floor scenario."""


def capacity(scenario: Scenario, points: Sequence[Point] | None = None, stop: Stop = never) -> Capacity:
    """From the analytic curve. Where there is none, from the `points` of a sweep or a quick simulation."""
    lanes, width, free = decoupled(scenario), float(scenario.width), False
    if points and unavailable(scenario, "analytic"):
        flow, source = max(point.flow for point in points), "the highest point of the sweep"
        # Behind a door the flow is level over many densities, and capacity is reached at the first.
        level = [point.density for point in points if point.flow >= (0.97 if scenario.walls else 1) * flow]
        density = min(level)
        width = free_cells(scenario) / scenario.length  # a flow is per free cell
    else:
        if unavailable(lanes, "analytic"):
            (flow, density), source = _simulated_peak(lanes, stop), "a short simulation"
        else:
            (flow, density), source = _analytic_peak(lanes, stop), "the analytic curve"
        if free := uses_floor(scenario):
            source += " of the free corridor, without walls, lane changes, groups or open ends"
    units = real_units(scenario, per="m2")
    per_second = flow * width / scenario.step_duration
    return Capacity(
        flow, density, flow * units.flow.factor, density * units.density.factor, per_second, source, free
    )


def _analytic_peak(scenario: Scenario, stop: Stop) -> tuple[float, float]:
    cells = scenario.width * scenario.length
    low, high = 0, cells
    for _ in range(3):  # each round narrows the search twentyfold
        counts = np.unique(np.rint(np.linspace(low, high, 41)).astype(np.int64))
        flows = corridor_curve(scenario, "analytic", counts, stop)
        best = int(flows.argmax())
        low, high = counts[max(best - 1, 0)], counts[min(best + 1, len(counts) - 1)]
    return float(flows[best]), int(counts[best]) / cells


def _simulated_peak(scenario: Scenario, stop: Stop) -> tuple[float, float]:
    ring = stand_in(scenario.replace(length=min(scenario.length, 100), density=scenario.density))
    densities, speeds = quick_speeds(ring, np.linspace(0.1, 0.9, 9), stop)
    near = densities[(densities * speeds).argmax()]
    densities, speeds = quick_speeds(ring, near + np.linspace(-0.08, 0.08, 9), stop)
    flows = densities * speeds
    return float(flows.max()), float(densities[flows.argmax()])


def capacity_warnings(scenario: Scenario, found: Capacity | None = None) -> list[str]:
    """A warning if the settings let far more people through than the design curves do."""
    found = found or capacity(scenario)
    if scenario.width == 1:
        flow, unit, design = found.persons_per_s, "persons/s", DESIGN_CURVES["seyfried"].capacity
        basis, presets = "measured in single file", "single-file (or weidmann, for a wide corridor)"
    else:
        flow, unit, design = found.flow_per_m_s, "persons/(m·s)", DESIGN_CURVES["imo"].capacity
        basis, presets = "of the design curves", "weidmann"
    if flow <= FAR_ABOVE * design:
        return []
    return [
        f"These settings imply a capacity of {flow:.3g} {unit}, {flow / design:.1f} times the "
        f"{design:.2g} {basis}. For real crowds, use the calibrated preset {presets}."
    ]
