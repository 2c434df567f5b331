"""Fits v_max, p, cell size and step duration to measured speeds.

Only v_max and p shape the curve. The cell size stretches its density axis and the step duration
its speed axis, for which least squares has a closed form. So every combination on a grid can be
tried, with no starting guess and no local minimum to fall into.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError, Stop, check, never
from corridor.files.measured import Measured
from corridor.safety.comparison import Pool, compare, pool, whole_curve
from corridor.safety.quick_sweep import quick_speeds, stand_in
from corridor.scenario import Scenario
from corridor.scenario.settings import decoupled, uses_floor
from corridor.theory.curves import corridor_curve, unavailable

Array = NDArray[np.float64]

V_MAX = (1, 6)
P = (0.3, 1.0)
CELL_SIZE = (0.3, 0.6)  # m: from the depth of a body to shoulders with room to sway
STEP_DURATION = (0.1, 1.5)  # s: a step is also the time that people take to react
FREE_SPEED = (0.5, 2.0)  # m/s

_LEAST_DENSITIES = 4  # one for each setting fitted
_BINS = 400
_NOTICEABLE = 0.002  # m/s of RMS that a higher v_max has to gain
_CELL_SIZES = np.arange(round(1000 * CELL_SIZE[0]), round(1000 * CELL_SIZE[1]) + 1, 5) / 1000
_PS = np.arange(round(100 * P[0]), round(100 * P[1]) + 1, 2) / 100


@dataclass(frozen=True)
class Calibration:
    """`rms_m_s` is that of the simulation, as `compare` gives it for `scenario`."""

    scenario: Scenario
    rms_m_s: float
    notes: tuple[str, ...]


class _Target:
    """The data in narrow bins of density, so that the search takes no longer for a large file."""

    def __init__(self, data: Pool) -> None:
        density, speed = data.density[data.occupied], data.speed[data.occupied]
        if len(np.unique(density)) < _LEAST_DENSITIES:
            raise InputError(f"Calibration needs points at {_LEAST_DENSITIES} or more different densities.")
        _, bins, counts = np.unique(
            np.rint(density / density.max() * _BINS), return_inverse=True, return_counts=True
        )
        self.weight = counts / counts.sum()
        self.speed = np.bincount(bins, speed) / counts
        self.scatter = np.mean((speed - self.speed[bins]) ** 2)
        cell = _CELL_SIZES ** (1 if data.per == "m" else 2)
        self.occupancy = np.outer(cell, np.bincount(bins, density) / counts)

    def fit(self, rule: Scenario, densities: Array, speeds: Array) -> tuple[float, Scenario]:
        """The least RMS that any cell size and step duration give a curve, and the scenario with them."""
        model = np.interp(self.occupancy, *whole_curve(rule, densities, speeds))
        free = rule.p * rule.v_max
        scale = (model * self.speed) @ self.weight / np.maximum(model**2 @ self.weight, 1e-12)
        scale = np.clip(scale, FREE_SPEED[0] / free, FREE_SPEED[1] / free)
        duration = np.clip(_CELL_SIZES / scale, *STEP_DURATION).round(3)
        squares = (model * (_CELL_SIZES / duration)[:, None] - self.speed) ** 2 @ self.weight
        best = squares.argmin()
        fitted = rule.replace(cell_size=float(_CELL_SIZES[best]), step_duration=float(duration[best]))
        return float(np.sqrt(squares[best] + self.scatter)), fitted


def calibrate(scenario: Scenario, datasets: Sequence[Measured], *, stop: Stop = never) -> Calibration:
    """The scenario with the v_max, p, cell size and step duration that come closest to the data."""
    data = pool(datasets)
    target = _Target(data)
    scenario, notes = _suited(scenario, data.per)
    ring = stand_in(scenario).replace(groups=())
    best = _search(decoupled(ring), target, stop)
    # The analytic curve is a little off in lanes of finite length and knows no lane changes.
    # Rescaling the simulated curve makes up for most of that, and needs no further run.
    rule = ring.replace(v_max=best.v_max, p=best.p)
    _, best = target.fit(rule, *quick_speeds(rule, np.linspace(0, 1, 51), stop))
    result = scenario.replace(**best.model_dump(include={"v_max", "p", "cell_size", "step_duration"}))
    comparison = compare(result, datasets, stop=stop)
    return Calibration(result, comparison.rms_m_s, (*notes, *_doubts(result, data), *comparison.notes))


def _search(lanes: Scenario, target: _Target, stop: Stop) -> Scenario:
    cells = lanes.width * lanes.length
    counts = np.unique(np.rint(np.linspace(1, cells, 100)).astype(np.int64))

    def fit(v_max: int, p: float) -> tuple[float, Scenario]:
        check(stop)
        rule = lanes.replace(v_max=v_max, p=p)
        return target.fit(rule, counts / cells, corridor_curve(rule, "analytic", counts) * cells / counts)

    fits = [
        min((fit(v_max, p) for p in _PS.tolist()), key=lambda found: found[0])
        for v_max in range(V_MAX[0], V_MAX[1] + 1)
    ]
    least = min(rms for rms, _ in fits)
    return next(rule for rms, rule in fits if rms <= least + _NOTICEABLE)


def _suited(scenario: Scenario, per: str) -> tuple[Scenario, list[str]]:
    """The scenario changed as far as the fit requires, and a note on each change."""
    notes = []
    if scenario.length < 4 * V_MAX[1]:
        raise InputError(
            f"Calibration needs a length of at least {4 * V_MAX[1]} cells, not {scenario.length}."
        )
    if per == "m" and scenario.width > 1:
        lost = " without walls, lane changes, groups or open ends" if uses_floor(scenario) else ""
        scenario = decoupled(scenario).replace(width=1, density=scenario.density)
        notes.append(f"The data are per metre, so the result is a single lane{lost}.")
    if scenario.l_max is not None:
        scenario = scenario.replace(l_max=None)
        notes.append("Removed l_max, which allows only v_max = 1.")
    if unavailable(decoupled(scenario).replace(p=0.5, v_max=2), "analytic"):
        notes.append(f"The {scenario.update} update has no formula to search with: changed it to shuffled.")
        scenario = scenario.replace(update="shuffled")
    if scenario.groups:
        notes.append("Fitted one crowd walking one way. Groups keep their direction and any p or v_max.")
    return scenario, notes


def _doubts(result: Scenario, data: Pool) -> list[str]:
    """Signs that the data leave the result open, or ask for more than the model can do."""
    free = result.p * result.v_max * result.cell_size / result.step_duration
    bounded = {
        "v_max": (result.v_max, V_MAX[1:]),
        "p": (result.p, P[:1]),
        "the cell size": (result.cell_size, CELL_SIZE),
        "the step duration": (result.step_duration, STEP_DURATION),
        "the free speed": (free, FREE_SPEED),
    }
    reached = [
        f"{name} ({value:.3g})"
        for name, (value, ends) in bounded.items()
        if np.isclose(value, ends, rtol=0.005).any()
    ]
    notes = [f"The fit stops at the bound of {' and '.join(reached)}."] if reached else []
    density = data.density[data.occupied]
    if density.max() < 2 * density.min():
        notes.append(
            f"The data cover only densities from {density.min():.3g} to {density.max():.3g}. "
            "Outside them, the fit says little."
        )
    return notes
