"""The speed–density relations that engineers design with.

The IMO table is from its source. The other constants are as open-source projects restate them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from corridor.files.measured import Array, Measured
from corridor.scenario import Scenario
from corridor.scenario.units import natural_per


@dataclass(frozen=True)
class DesignCurve:
    """A relation that holds from `low` to `high` persons `per` "m" or "m2"."""

    label: str
    per: str
    low: float
    high: float
    _speed: Callable[[Array], ArrayLike]
    _flow: Callable[[Array], ArrayLike] | None = None

    def speed(self, density: ArrayLike) -> Array:
        """In m/s."""
        with np.errstate(divide="ignore", over="ignore"):
            return np.maximum(self._speed(np.asarray(density, np.float64)), 0.0)

    def flow(self, density: ArrayLike) -> Array:
        """In persons/(m·s), or persons/s in single file."""
        density = np.asarray(density, np.float64)
        return np.asarray(self._flow(density)) if self._flow else density * self.speed(density)

    @property
    def capacity(self) -> float:
        """The greatest flow."""
        return float(self.flow(np.linspace(self.low, self.high, 3501)).max())

    def as_measured(self) -> Measured:
        """Evenly spaced points on the curve, to compare with or calibrate to."""
        density = np.linspace(self.low, self.high, 61)
        density = density[density > 0]
        return Measured(self.label, density, self.speed(density), self.per)


def _weidmann(density: Array) -> Array:
    return 1.34 * (1 - np.exp(-1.913 * (1 / density - 1 / 5.4)))


def _sfpe(density: Array) -> Array:
    return np.where(density < 0.54, 1.19, 1.40 * (1 - 0.266 * density))


_BODY_AREA = 0.113  # m² of floor that an adult covers
_MOST_COVERED = 0.92


def _predtechenskii_milinskii(density: Array) -> Array:
    covered = np.minimum(_BODY_AREA * density, _MOST_COVERED)
    return np.polyval([112, -380, 434, -217, 57], covered) / 60


# The table's flow is not exactly density × speed, so both of its rows are kept.
_IMO_DENSITY = (0, 0.5, 1.9, 3.2, 3.5)
_imo_speed = partial(np.interp, xp=_IMO_DENSITY, fp=(1.2, 1.2, 0.67, 0.20, 0.10))
_imo_flow = partial(np.interp, xp=_IMO_DENSITY, fp=(0, 0.65, 1.3, 0.65, 0.32))


def _seyfried(density: Array) -> Array:
    return (1 / density - 0.36) / 1.06  # headway = 0.36 m + 1.06 s × speed


DESIGN_CURVES = {
    "weidmann": DesignCurve("Weidmann", "m2", 0.0, 5.4, _weidmann),
    "sfpe": DesignCurve("SFPE", "m2", 0.0, 3.8, _sfpe),
    "predtechenskii-milinskii": DesignCurve(
        "Predtechenskii–Milinskii", "m2", 0.0, _MOST_COVERED / _BODY_AREA, _predtechenskii_milinskii
    ),
    "imo": DesignCurve("IMO", "m2", 0.0, 3.5, _imo_speed, _imo_flow),
    "seyfried": DesignCurve("Seyfried, single file", "m", 0.56, 1.97, _seyfried),
}


def curves_for(scenario: Scenario) -> tuple[str, ...]:
    """The curves that suit a corridor or a single lane, the usual one first."""
    return tuple(name for name, curve in DESIGN_CURVES.items() if curve.per == natural_per(scenario))
