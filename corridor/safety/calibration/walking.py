"""Fits the walk rule's free speed, time gap and cell size.

At occupancy ρ, the holes let people walk at (1 − ρ)/ρ cells per time gap. Call that speed, as a share of
the free speed, their *room*. Equal walkers who keep their lanes reach min(1, room) of the free speed.
With lane changes and a spread of speeds the corner is rounded, but the share still depends on little but
the room. So one simulated curve serves to try a whole grid of settings, and a second corrects the result.
"""

import numpy as np

from corridor.errors import Stop, check
from corridor.safety.calibration.target import CELL_SIZE, CELL_SIZES, FREE_SPEED, Array, Target, bound_notes
from corridor.safety.quick_sweep import quick_speeds, small_ring
from corridor.scenario import Scenario
from corridor.scenario.units import real_units

TIME_GAP = (0.3, 3.0)  # s

_GAP_CELLS = np.geomspace(0.25, 20, 450)  # that a free walker covers in one time gap
_ROOMS = np.array([0.2, 0.5, 0.7, 0.85, 1, 1.2, 1.5, 2, 3, 5, 10, 25])  # at which to simulate
_SIMULATED_ROUNDS = 2
_PRICE_OF_CHANGE = 0.003  # m/s of RMS that it must gain to change a setting by a factor of e

_Curve = tuple[Array, Array]
"""Rising values of room, and the share of the free speed that people reach at each."""


def fit_walking(scenario: Scenario, target: Target, stop: Stop) -> tuple[Scenario, list[str]]:
    """Return the fitted scenario, and notes on the fit."""
    is_drawn = bool(scenario.walls or scenario.doors)
    cell_sizes = np.array([scenario.cell_size]) if is_drawn else CELL_SIZES
    equal_walkers = np.array([0.0, 1.0]), np.array([0.0, 1.0])
    fitted = _search(scenario, target, equal_walkers, cell_sizes)
    for _ in range(_SIMULATED_ROUNDS):
        check(stop)
        fitted = _search(scenario, target, _simulated_curve(fitted, stop), cell_sizes)

    notes = ["Kept the cell size, so that the walls and doors stay where they are."] if is_drawn else []
    if scenario.groups:
        notes.append("Fitted one crowd walking one way. Groups keep their direction and any own speed.")
    bounded = {"the free speed": (fitted.free_speed, FREE_SPEED), "the time gap": (fitted.time_gap, TIME_GAP)}
    if not is_drawn:
        bounded["the cell size"] = (fitted.cell_size, CELL_SIZE)
    return fitted, [*notes, *bound_notes(bounded), *_undetermined(fitted, target)]


def _room(occupancy: Array, gap_cells: float) -> Array:
    return (1 / np.clip(occupancy, 1e-9, 1) - 1) / gap_cells


def _gap_cells(scenario: Scenario) -> float:
    """Return the cells that a free walker covers in one time gap."""
    return scenario.free_speed * scenario.time_gap / scenario.cell_size


def _simulated_curve(scenario: Scenario, stop: Stop) -> _Curve:
    ring, gap_cells = small_ring(scenario).replace(groups=()), _gap_cells(scenario)
    occupancy, speeds = quick_speeds(ring, 1 / (1 + gap_cells * _ROOMS), stop)
    shares = speeds * real_units(ring).speed.factor / ring.free_speed
    return np.append(0, _room(occupancy, gap_cells)[::-1]), np.append(0, shares[::-1])


def _search(given: Scenario, target: Target, curve: _Curve, cell_sizes: Array) -> Scenario:
    """Find the best settings on the grid. What the data leave open stays as it was given."""
    occupancy, trials = target.occupancy(cell_sizes), []
    for gap_cells in _GAP_CELLS:
        shares = np.interp(_room(occupancy, gap_cells), *curve)
        speed = np.clip(target.best_scale(shares), *FREE_SPEED)
        time_gap = gap_cells * cell_sizes / speed
        trials.append(np.column_stack([target.rms(shares * speed[:, None]), speed, time_gap, cell_sizes]))
    table = np.concatenate(trials)
    table = table[(table[:, 2] >= TIME_GAP[0]) & (table[:, 2] <= TIME_GAP[1])]
    rms, settings = table[:, 0], table[:, 1:]
    change = np.abs(np.log(settings / (given.free_speed, given.time_gap, given.cell_size))).sum(axis=1)
    speed, time_gap, cell_size = settings[np.argmin(rms + _PRICE_OF_CHANGE * change)].tolist()
    # Mean speeds say little about the spread, so it keeps its proportion. Rounding down keeps it allowed.
    speed = round(speed, 2)
    spread = np.floor(100 * speed * given.speed_spread / given.free_speed + 1e-9) / 100
    return given.replace(
        free_speed=speed, speed_spread=spread, time_gap=round(time_gap, 2), cell_size=cell_size
    )


def _undetermined(fitted: Scenario, target: Target) -> list[str]:
    """Note the settings about which the data say little."""
    room = _room(target.occupancy(np.array([fitted.cell_size])), _gap_cells(fitted))
    if room.max() < 1:
        return ["No one in the data walks freely, so they say little about the free speed."]
    if room.min() > 1:
        return ["No one in the data has to queue, so they say little about the time gap and the cell size."]
    return []
