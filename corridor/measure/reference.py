"""The theory that measured points are set against."""

from collections.abc import Sequence

import numpy as np

from corridor.scenario import Scenario, decoupled
from corridor.theory.curves import corridor_curve, unavailable


def theory_at(scenario: Scenario, densities: Sequence[float]) -> tuple[list[float | None], str | None]:
    """The analytic flow of decoupled lanes at each density; or Nones, and why there is none."""
    lanes = decoupled(scenario)
    if reason := unavailable(lanes, "analytic"):
        return [None] * len(densities), reason
    counts = np.rint(np.array(densities) * lanes.width * lanes.length).astype(np.int64)
    return corridor_curve(lanes, "analytic", counts).tolist(), None
