"""Fits the hop rule's v_max, p, cell size and step duration.

Only v_max and p shape the curve. The cell size stretches its density axis and the step duration
its speed axis, for which least squares has a closed form. So every combination on a grid can be
tried, with no starting guess and no local minimum to fall into.
"""

import numpy as np

from corridor.errors import InputError, Stop, check
from corridor.safety.calibration.target import CELL_SIZE, CELL_SIZES, FREE_SPEED, Array, Target, bound_notes
from corridor.safety.comparison import whole_curve
from corridor.safety.quick_sweep import quick_speeds, small_ring
from corridor.scenario import Scenario, decoupled
from corridor.theory.coverage import unavailable
from corridor.theory.curves import corridor_curve

V_MAX = (1, 6)
P = (0.3, 1.0)
STEP_DURATION = (0.1, 1.5)  # s: a step is also the time that people take to react

_NOTICEABLE = 0.002  # m/s of RMS that a higher v_max has to gain
_PS = np.arange(round(100 * P[0]), round(100 * P[1]) + 1, 2) / 100


def fit_hops(scenario: Scenario, target: Target, stop: Stop) -> tuple[Scenario, list[str]]:
    """Return the fitted scenario, and notes on the fit."""
    scenario, notes = _suited(scenario)
    ring = small_ring(scenario).replace(groups=())
    best = _search(decoupled(ring), target, stop)
    # The analytic curve is a little off in lanes of finite length and knows no lane changes.
    # Rescaling the simulated curve makes up for most of that, and needs no further run.
    rule = ring.replace(v_max=best.v_max, p=best.p)
    _, best = _rescaled(rule, target, *quick_speeds(rule, np.linspace(0, 1, 51), stop))
    fitted = scenario.replace(**best.model_dump(include={"v_max", "p", "cell_size", "step_duration"}))
    bounded = {
        "v_max": (best.v_max, V_MAX[1:]),
        "p": (best.p, P[:1]),
        "the cell size": (best.cell_size, CELL_SIZE),
        "the step duration": (best.step_duration, STEP_DURATION),
        "the free speed": (best.p * best.v_max * best.cell_size / best.step_duration, FREE_SPEED),
    }
    return fitted, [*notes, *bound_notes(bounded)]


def _rescaled(rule: Scenario, target: Target, densities: Array, speeds: Array) -> tuple[float, Scenario]:
    """Fit cell size and step duration to a curve. Return the RMS, and the scenario with them."""
    curves = np.interp(target.occupancy(CELL_SIZES), *whole_curve(rule, densities, speeds))
    free = rule.p * rule.v_max
    scale = np.clip(target.best_scale(curves), FREE_SPEED[0] / free, FREE_SPEED[1] / free)
    duration = np.clip(CELL_SIZES / scale, *STEP_DURATION).round(3)
    rms = target.rms(curves * (CELL_SIZES / duration)[:, None])
    best = rms.argmin()
    fitted = rule.replace(cell_size=float(CELL_SIZES[best]), step_duration=float(duration[best]))
    return float(rms[best]), fitted


def _search(lanes: Scenario, target: Target, stop: Stop) -> Scenario:
    """Try each v_max and p on the analytic curve, and take the lowest v_max that is about the best."""
    cells = lanes.width * lanes.length
    counts = np.unique(np.rint(np.linspace(1, cells, 100)).astype(np.int64))

    def fit(v_max: int, p: float) -> tuple[float, Scenario]:
        check(stop)
        rule = lanes.replace(v_max=v_max, p=p)
        speeds = corridor_curve(rule, "analytic", counts) * cells / counts
        return _rescaled(rule, target, counts / cells, speeds)

    fits = [
        min((fit(v_max, p) for p in _PS.tolist()), key=lambda found: found[0])
        for v_max in range(V_MAX[0], V_MAX[1] + 1)
    ]
    least = min(rms for rms, _ in fits)
    return next(rule for rms, rule in fits if rms <= least + _NOTICEABLE)


def _suited(scenario: Scenario) -> tuple[Scenario, list[str]]:
    """Change the scenario as far as the fit requires, with a note on each change."""
    notes = []
    if scenario.length < (shortest := 4 * V_MAX[1]):
        raise InputError(f"Calibration needs a length of at least {shortest} cells, not {scenario.length}.")
    if scenario.l_max is not None:
        scenario = scenario.replace(l_max=None)
        notes.append("Removed l_max, which allows only v_max = 1.")
    if unavailable(decoupled(scenario).replace(p=0.5, v_max=2), "analytic"):
        notes.append(f"The {scenario.update} update has no formula to search with: changed it to shuffled.")
        scenario = scenario.replace(update="shuffled")
    if scenario.groups:
        notes.append("Fitted one crowd walking one way. Groups keep their direction and any p or v_max.")
    return scenario, notes
