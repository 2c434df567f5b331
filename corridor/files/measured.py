"""Measured points of a fundamental diagram, whatever file they came from."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

PER_WORDS = {"m": "per metre", "m2": "per square metre"}


Array = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Measured:
    """Speeds in m/s at densities `per` "m" or "m2". With a `band` (low, high), `speed` is the median."""

    name: str
    density: Array
    speed: Array
    per: str
    band: tuple[Array, Array] | None = None
    notes: tuple[str, ...] = ()

    @property
    def flow(self) -> Array:
        return self.density * self.speed
