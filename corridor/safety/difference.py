"""How much scenario B differs from A, in clearing time or in flow, and how sure that is.

The k-th runs of both may share a seed, so the error comes from the differences within those pairs. The
pairs are independent of each other.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from corridor.errors import Stop, never
from corridor.measure.cost import SECOND
from corridor.measure.replicas import Replicas, measure_replicas
from corridor.measure.statistics import standard_error
from corridor.scenario import Scenario, free_cells
from corridor.scenario.units import MODEL_UNITS, real_units

_FEWEST_RUNS, _MOST_RUNS = 4, 40


@dataclass(frozen=True)
class Difference:
    """The means of a quantity in A and in B, and the error of their difference."""

    quantity: str
    unit: str
    a: float
    b: float
    error: float
    """One standard error of b − a; NaN from a single run."""
    runs: int

    @property
    def within_noise(self) -> bool:
        return not abs(self.b - self.a) > 2 * self.error + 1e-9 * abs(self.a)

    @property
    def text(self) -> str:
        """The difference as one sentence."""
        change, unit = self.b - self.a, self.unit
        smallest = self.error if self.error > 1e-9 else max(self.a, self.b) / 100 or 1
        decimals = min(max(-math.floor(math.log10(smallest)), 1), 6)  # to show the error, or three digits
        subject = f"The {self.quantity} of B is"
        both = f"{self.b:,.{decimals}f} against {self.a:,.{decimals}f} {unit}"
        if math.isnan(self.error):
            return f"{subject} {both} for A. One run each cannot tell that from noise."
        size = f"{abs(change):,.{decimals}f} ± {self.error:,.{decimals}f} {unit}"
        if self.within_noise:
            return f"The difference in {self.quantity} is within the noise: {size} ({self.runs:,} runs each)."
        less, more = ("lower", "higher") if self.quantity == "flow" else ("shorter", "longer")
        word = more if change > 0 else less
        share = f" ({100 * change / self.a:+.1f} %)".replace("-", "−") if self.a else ""
        return f"{subject} {size} {word} than that of A: {both}{share}."

    def values(self) -> dict[str, Any]:
        """The difference as JSON."""
        return dict(vars(self), difference=self.b - self.a, within_noise=self.within_noise, text=self.text)


def share_units(a: Scenario, b: Scenario) -> bool:
    """Whether a cell and a step mean the same in both, so that they can be compared in those."""
    return (a.cell_size, a.step_duration) == (b.cell_size, b.step_duration)


def flow_difference(a: Scenario, b: Scenario, si_units: bool = True, stop: Stop = never) -> Difference:
    """The difference between the steady flows, from as many runs as a fixed amount of work allows."""
    si_units = si_units or not share_units(a, b)
    series = [Replicas.steady(a), Replicas.steady(b)]
    runs = int(np.clip(3 * SECOND // sum(each.cost for each in series), _FEWEST_RUNS, _MOST_RUNS))
    measure_replicas(dict.fromkeys(series, runs), stop=stop)
    # A flow per width means little where walls make the width vary.
    in_all = bool(a.walls or b.walls) or a.width == b.width == 1
    (factor_a, unit), (factor_b, _) = (_flow_unit(each, in_all, si_units) for each in (a, b))
    flows_a, flows_b = (np.array([sample.flow for sample in each.samples]) for each in series)
    return paired("flow", unit, flows_a * factor_a, flows_b * factor_b)


def _flow_unit(s: Scenario, in_all: bool, si_units: bool) -> tuple[float, str]:
    """The factor from a flow per free cell and step, and the unit that it gives."""
    if not in_all:
        flow = (real_units(s, per="m2") if si_units else MODEL_UNITS).flow
        return flow.factor, flow.unit
    lanes = free_cells(s) / s.length
    return (lanes / s.step_duration, "persons/s") if si_units else (lanes, "persons/step")


def paired(quantity: str, unit: str, a: NDArray, b: NDArray) -> Difference:
    """The difference between the results of equally many runs."""
    return Difference(quantity, unit, float(a.mean()), float(b.mean()), standard_error(b - a), len(a))
