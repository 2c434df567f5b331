"""Measured points of a fundamental diagram, whatever file they came from."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from corridor.errors import Message
from corridor.files.paths import distinct_name, named

PER_WORDS = {"m": "per metre", "m2": "per square metre"}
Array = NDArray[np.float64]
Notes = list[Message]
"""Where a reader puts what it assumes or leaves out."""


@dataclass(frozen=True, eq=False)
class Measured:
    """A data set: speeds in m/s at densities `per` "m" or "m2". With a `band`, `speed` is the median."""

    name: str
    density: Array
    speed: Array
    per: str
    band: tuple[Array, Array] | None = None
    doubts: tuple[Message, ...] = ()
    """What was assumed, left out or found odd in reading."""
    source: Path | None = None
    """The resolved path of the file, which is what makes two sets of points the same one."""

    @property
    def occupied(self) -> NDArray[np.bool_]:
        """Which points had someone in the measuring area. Analysis programs record nobody as 0, 0."""
        return (self.density != 0) | (self.speed != 0)

    @property
    def messages(self) -> tuple[Message, ...]:
        """The doubts, each with the name before it."""
        return tuple(named(self.name, doubt) for doubt in self.doubts)

    @property
    def notes(self) -> tuple[str, ...]:
        """The messages as commands word them."""
        return tuple(map(str, self.messages))


def merged(datasets: Iterable[Measured]) -> list[Measured]:
    """Keep the last reading of each file, named so that a/fd.csv and b/fd.csv can be told apart."""
    latest = {data.source: data for data in datasets if data.source}
    return [replace(data, name=distinct_name(source, list(latest))) for source, data in latest.items()]
