"""What every fit aims at, and the limits that they share."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from corridor.errors import InputError
from corridor.files.measured import Measured

Array = NDArray[np.float64]

CELL_SIZE = (0.3, 0.6)  # m: from the depth of a body to shoulders with room to sway
CELL_SIZES = np.arange(round(1000 * CELL_SIZE[0]), round(1000 * CELL_SIZE[1]) + 1, 5) / 1000
FREE_SPEED = (0.5, 2.0)  # m/s

_LEAST_DENSITIES = 4  # one for each setting fitted
_BINS = 400


class Target:
    """The data in narrow bins of density, so that the search takes no longer for a large file."""

    def __init__(self, data: Measured) -> None:
        density, speed = data.density[data.occupied], data.speed[data.occupied]
        if len(np.unique(density)) < _LEAST_DENSITIES:
            raise InputError(f"Calibration needs points at {_LEAST_DENSITIES} or more different densities.")
        _, bins, counts = np.unique(
            np.rint(density / density.max() * _BINS), return_inverse=True, return_counts=True
        )
        self._per = data.per
        self._weight = counts / counts.sum()
        self._density = np.bincount(bins, density) / counts
        self._speed = np.bincount(bins, speed) / counts
        self._scatter = np.mean((speed - self._speed[bins]) ** 2)

    def occupancy(self, cell_sizes: Array) -> Array:
        """Return the people per cell, indexed [cell size, bin]."""
        return np.outer(cell_sizes ** (1 if self._per == "m" else 2), self._density)

    def best_scale(self, curves: Array) -> Array:
        """The least-squares factor that turns each curve, given at the bins, into m/s."""
        return (curves * self._speed) @ self._weight / np.maximum(curves**2 @ self._weight, 1e-12)

    def rms(self, speeds: Array) -> Array:
        """The difference in m/s between the data and each curve, given at the bins."""
        return np.sqrt((speeds - self._speed) ** 2 @ self._weight + self._scatter)


def bound_notes(bounded: Mapping[str, tuple[float, tuple[float, ...]]]) -> list[str]:
    """A note on those of the named values that lie at one of their bounds."""
    reached = [
        f"{name} ({value:.3g})"
        for name, (value, ends) in bounded.items()
        if np.isclose(value, ends, rtol=0.005).any()
    ]
    return [f"The fit stops at the bound of {' and '.join(reached)}."] if reached else []
