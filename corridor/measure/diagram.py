"""The fundamental diagram of one set of settings: its theory, and its simulated points."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from corridor.errors import Message, Stop, never
from corridor.measure.cost import SECOND
from corridor.measure.single import Point
from corridor.measure.sweeps import affordable, keeps_density, sweep_progressively
from corridor.scenario import Scenario, decoupled, free_cells
from corridor.theory.coverage import unavailable
from corridor.theory.curves import corridor_curve, critical_density, lane_curve

Curve = tuple[NDArray, NDArray]
"""Density, and flow."""
REFERENCE_NOTE = "The theory is a reference: that of equal people who keep their lanes, without walls."


@dataclass(frozen=True)
class Theories:
    """The theory curves of separate lanes. For a floor they are only a reference."""

    curves: dict[str, Curve] = field(default_factory=dict)
    """By method, averaged over lane counts."""
    lane: Curve | None = None
    missing: dict[str, Message] = field(default_factory=dict)
    """By method, why there is no curve."""


@dataclass(frozen=True)
class DiagramData:
    """A scenario's fundamental diagram: its theory curves, and the points simulated so far."""

    scenario: Scenario
    theories: Theories = field(default_factory=Theories)
    points: tuple[Point, ...] = ()


def diagram_settings(scenario: Scenario) -> Scenario:
    """The scenario without what the diagram does not depend on, so that equal diagrams compare equal."""
    scale = {"cell_size": None, "step_duration": None} if scenario.rule == "hop" else {}
    return scenario.replace(density=0.0, title="", **scale)


def diagram_densities(scenario: Scenario) -> list[float]:
    """The densities to simulate: evenly spread, and closer where fast walkers reach capacity."""
    # A starting area cannot hold every density.
    if not keeps_density(scenario) or any(group.rectangles for group in scenario.groups):
        return []
    cells, low = free_cells(scenario), 0.025 if scenario.v_max < 6 else 0.0125
    spread = np.concatenate([np.arange(low, 0.2, low), np.arange(0.2, 0.99, 0.025)])
    counts = np.unique(np.rint(spread * cells))
    return (counts[(counts > 0) & (counts < cells)] / cells).tolist()


def compute_theories(scenario: Scenario, methods: Iterable[str], stop: Stop = never) -> Theories:
    """The curve of each method that covers the scenario's lanes, and why the others do not."""
    lanes = decoupled(scenario)
    cells = lanes.width * lanes.length
    near_peak = np.clip(critical_density(lanes) + np.linspace(-0.02, 0.02, 17), 0, 1)
    grid = np.concatenate([np.linspace(0, 1, 161), near_peak])
    counts = np.unique(np.rint(np.concatenate([grid, diagram_densities(lanes)]) * cells)).astype(np.int64)
    curves, missing, lane = {}, {}, None
    for method in methods:
        if reason := unavailable(lanes, method):
            missing[method] = reason
        else:
            curves[method] = (counts / cells, corridor_curve(lanes, method, counts, stop))
    if "analytic" in curves and lanes.width > 1:
        densities = np.unique(grid)
        lane = (densities, lane_curve(lanes, "analytic", densities))
    return Theories(curves, lane, missing)


def compute_diagram(scenario: Scenario, stop: Stop = never) -> DiagramData:
    """Simulate the diagram as precisely as a picture needs, or as a few seconds allow."""
    reported: list[Point] = []
    if densities := affordable(scenario, diagram_densities(scenario), 15 * SECOND):
        sweep_progressively(scenario, densities, 2e-3, SECOND / 10, reported.append, stop)
    points = {point.density: point for point in reported}  # the last report of each is the best
    ordered = tuple(points[density] for density in sorted(points))
    return DiagramData(scenario, compute_theories(scenario, ["analytic"], stop), ordered)


def theory_at(scenario: Scenario, densities: Sequence[float]) -> tuple[list[float | None], str | None]:
    """The analytic flow of decoupled lanes at each density; or Nones, and why there is none."""
    lanes = decoupled(scenario)
    if reason := unavailable(lanes, "analytic"):
        return [None] * len(densities), str(reason)
    counts = np.rint(np.array(densities) * lanes.width * lanes.length).astype(np.int64)
    return corridor_curve(lanes, "analytic", counts).tolist(), None
