"""Conversion between cells and steps, and metres and seconds."""

from dataclasses import dataclass
from typing import Protocol


class Grid(Protocol):
    """A scenario, or a floor plan."""

    @property
    def width(self) -> int: ...
    @property
    def cell_size(self) -> float: ...
    @property
    def step_duration(self) -> float: ...


@dataclass(frozen=True)
class Quantity:
    """A value in cells and steps, times `factor`, is in `unit`."""

    name: str
    unit: str
    factor: float = 1.0

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})"

    def text(self, value: float) -> str:
        """A value in cells and steps, written in this unit."""
        return f"{value * self.factor:.3g} {self.unit}"


@dataclass(frozen=True)
class Units:
    """How each quantity is shown: in cells and steps, or in metres and seconds."""

    si_units: bool
    length: Quantity
    time: Quantity
    density: Quantity
    speed: Quantity
    flow: Quantity


MODEL_UNITS = Units(
    si_units=False,
    length=Quantity("Position", "cells"),
    time=Quantity("Time", "steps"),
    density=Quantity("Density ρ", "per cell"),
    speed=Quantity("Speed", "cells/step"),
    flow=Quantity("Flow J", "per lane and step"),
)


def real_units(grid: Grid, *, per: str | None = None) -> Units:
    """Density ρ/a², speed v·a/Δt and specific flow J/(a·Δt); in single file ρ/a and J/Δt.

    `per` is "m" or "m2"; by default a single lane is measured per metre.
    """
    a, dt = grid.cell_size, grid.step_duration
    if (per or natural_per(grid)) == "m":
        density, flow = Quantity("Density", "persons/m", 1 / a), Quantity("Flow", "persons/s", 1 / dt)
    else:
        density = Quantity("Density", "persons/m²", 1 / a**2)
        flow = Quantity("Flow", "persons/(m·s)", 1 / (a * dt))
    length, time = Quantity("Position", "m", a), Quantity("Time", "s", dt)
    return Units(True, length, time, density, Quantity("Speed", "m/s", a / dt), flow)


def natural_per(grid: Grid) -> str:
    """What densities are per: a metre in single file, and otherwise a square metre."""
    return "m" if grid.width == 1 else "m2"


def units_for(grid: Grid, si_units: bool) -> Units:
    return real_units(grid) if si_units else MODEL_UNITS
