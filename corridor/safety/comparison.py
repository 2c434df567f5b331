"""How far the model's speeds are from measured ones."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError, Stop, never
from corridor.files.measured import PER_WORDS, Array, Measured
from corridor.safety.quick_sweep import quick_speeds, small_ring
from corridor.scenario import Scenario
from corridor.scenario.groups import lone_speed
from corridor.scenario.units import natural_per, real_units
from corridor.scenario.wording import one_line, size_text

_DENSITIES = 50


@dataclass(frozen=True)
class Comparison:
    """The model against the data. `notes` are about the comparison, not about how files were read."""

    points: int
    mean_density: float
    mean_speed: float
    rms_m_s: float
    share_inside_band: float | None
    per: str
    notes: tuple[str, ...]


def pool(datasets: Sequence[Measured]) -> Measured:
    """Join data sets, which must agree in what their densities are per."""
    if not datasets:
        raise InputError("There are no data. Give at least one table.")
    names = {data.per: data.name for data in datasets}
    if len(names) > 1:
        raise InputError(
            f"{names['m']} has densities per metre and {names['m2']} per square metre. "
            "Use them one kind at a time.",
            in_command="For a file that states no unit, give --per.",
        )
    density = np.concatenate([data.density for data in datasets])
    found = Measured("", density, np.concatenate([data.speed for data in datasets]), datasets[0].per)
    if not found.occupied.any():
        raise InputError("Every point has density 0 and speed 0, so there is nothing to compare.")
    return found


def compare(scenario: Scenario, datasets: Sequence[Measured], *, stop: Stop = never) -> Comparison:
    """Simulate the scenario over the densities of the data, and set the two against each other."""
    data, ring = pool(datasets), small_ring(scenario)
    reached = data.density[data.occupied] / real_units(scenario, per=data.per).density.factor
    # One person more at each end, so that the simulated densities enclose the measured ones.
    margin = 0.5 / (ring.width * ring.length)
    low, high = np.clip([reached.min() - margin, reached.max() + margin], 0, 1)
    result = difference(scenario, datasets, *quick_speeds(ring, np.linspace(low, high, _DENSITIES), stop))
    notes = []
    if scenario.walls or scenario.ends != "periodic":
        notes.append("Simulated the corridor as a ring without walls, as a fundamental diagram is measured.")
    if (ring.width, ring.length) != (scenario.width, scenario.length):
        notes.append(f"To be quick, simulated {size_text(ring)} in place of {size_text(scenario)}.")
    return replace(result, notes=(*result.notes, *notes))


def difference(
    scenario: Scenario, datasets: Sequence[Measured], densities: Array, speeds: Array
) -> Comparison:
    """Compare the data with a model curve that is at hand, given in cells and steps."""
    data = pool(datasets)
    units = real_units(scenario, per=data.per)
    known_density, known_speed = whole_curve(scenario, densities, speeds)
    model = np.interp(data.density / units.density.factor, known_density, known_speed) * units.speed.factor
    share = _share_inside(datasets, densities * units.density.factor, speeds * units.speed.factor)
    return Comparison(
        points=len(data.density),
        mean_density=float(data.density.mean()),
        mean_speed=float(data.speed.mean()),
        rms_m_s=float(np.sqrt(np.mean((model - data.speed)[data.occupied] ** 2))),
        share_inside_band=share,
        per=data.per,
        notes=tuple(_notes(scenario, data)),
    )


def whole_curve(scenario: Scenario, densities: Array, speeds: Array) -> tuple[Array, Array]:
    """Sort a curve's points, and carry it on to the free speed at density 0 and to a standstill at 1."""
    order = np.argsort(densities)
    densities, speeds = densities[order], speeds[order]
    free = speeds[0] if scenario.groups else lone_speed(scenario) / real_units(scenario).speed.factor
    inner = (densities > 0) & (densities < 1)
    return np.r_[0.0, densities[inner], 1.0], np.r_[free, speeds[inner], 0.0]


def inside_band(data: Measured, densities: Array, speeds: Array) -> NDArray[np.bool_]:
    """Whether each speed in m/s lies inside the band of the data. Beyond its ends, the band stays level."""
    assert data.band is not None
    rising = np.argsort(data.density)
    low, high = (np.interp(densities, data.density[rising], edge[rising]) for edge in data.band)
    return (low <= speeds) & (speeds <= high)


def _share_inside(datasets: Sequence[Measured], densities: Array, speeds: Array) -> float | None:
    """Of the model's points at densities that a band covers, the share inside it."""
    inside: list[bool] = []
    for data in datasets:
        if data.band:
            covered = (data.density.min() <= densities) & (densities <= data.density.max())
            inside += inside_band(data, densities[covered], speeds[covered]).tolist()
    return float(np.mean(inside)) if inside else None


def _notes(scenario: Scenario, data: Measured) -> list[str]:
    notes, total = [], len(data.density)
    greatest = real_units(scenario, per=data.per).density
    if beyond := np.count_nonzero(data.density > greatest.factor * (1 + 1e-9)):
        notes.append(
            f"{beyond:,} of {total:,} points lie beyond the model's greatest density, {greatest.factor:.3g} "
            f"{greatest.unit}. They count in the RMS against a model speed of 0."
        )
    if empty := np.count_nonzero(~data.occupied):
        notes.append(
            f"{empty:,} of {total:,} points have density 0 and speed 0: nobody was there. "
            "They count in the means, but not in the RMS."
        )
    if data.per != natural_per(scenario):
        remedy = "Set the width to 1 for single file" if data.per == "m" else "A wider corridor suits them"
        lanes = "one lane" if scenario.width == 1 else f"{scenario.width:,} lanes"
        notes.append(f"The data are {PER_WORDS[data.per]}, but the corridor has {lanes}. {remedy}.")
    return notes


def comparison_text(datasets: Sequence[Measured], result: Comparison) -> str:
    """The comparison in a sentence or two."""
    name = one_line(datasets[0].name) if len(datasets) == 1 else f"{len(datasets)} tables"
    text = f"{name}: {result.points:,} points, RMS difference from the model {result.rms_m_s:.3f} m/s."
    if result.share_inside_band is not None:
        text += f" {result.share_inside_band:.0%} of the model's points lie inside the band."
    return text
