"""Speeds as the numbers of colours, and the key to them."""

import numpy as np
from numpy.typing import NDArray

from corridor.frame import FloorPlan
from corridor.scenario.units import units_for
from ui.views.chart import Marking

_SMOOTH_SHADES = 32


def shade_count(plan: FloorPlan) -> int:
    return round(plan.top_speed) + 1 if plan.hops else _SMOOTH_SHADES


def speed_shades(plan: FloorPlan, speeds: NDArray) -> NDArray[np.int16]:
    """The colour number of each speed, from 0 for standing. Those of hops keep their sign."""
    if plan.hops:
        return speeds.astype(np.int16, copy=False)
    return np.rint(np.minimum(np.abs(speeds) / plan.top_speed, 1) * (_SMOOTH_SHADES - 1)).astype(np.int16)


def speed_key(plan: FloorPlan, si_units: bool) -> Marking:
    speed = units_for(plan, si_units).speed
    top = plan.top_speed * speed.factor
    unit = "cell/step" if top == 1 and not si_units else speed.unit
    return Marking("ramp", "speed", "Standing", high=f"{top:.{3 if plan.hops else 2}g} {unit}")
