"""Measured points of a fundamental diagram, whatever file they came from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from corridor.errors import Message

PER_WORDS = {"m": "per metre", "m2": "per square metre"}


Array = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Measured:
    """A data set: speeds in m/s at densities `per` "m" or "m2". With a `band`, `speed` is the median."""

    name: str
    density: Array
    speed: Array
    per: str
    band: tuple[Array, Array] | None = None
    messages: tuple[Message, ...] = ()
    """What was assumed or left out in reading. Each begins with the name."""
    source: Path | None = None
    """The resolved path of the file, which is what makes two sets of points the same one."""

    @property
    def flow(self) -> Array:
        return self.density * self.speed

    @property
    def notes(self) -> tuple[str, ...]:
        """The messages as commands word them."""
        return tuple(map(str, self.messages))


def merged(datasets: Iterable[Measured]) -> list[Measured]:
    """Keep the last reading of each file, named so that a/fd.csv and b/fd.csv can be told apart."""
    latest = list({data.source or data.name: data for data in datasets}.values())
    sources = [data.source for data in latest if data.source]
    return [_renamed(data, distinct_name(data.source, sources)) if data.source else data for data in latest]


def distinct_name(path: Path, paths: Sequence[Path]) -> str:
    """The shortest end of a path that none of the other paths has."""
    others = [other for other in paths if other != path]
    length = 1
    while any(other.parts[-length:] == path.parts[-length:] for other in others):
        length += 1
    return Path(*path.parts[-length:]).as_posix()


def _renamed(data: Measured, name: str) -> Measured:
    messages = tuple(
        replace(message, cause=f"{name}: {message.cause.removeprefix(f'{data.name}: ')}")
        for message in data.messages
    )
    return replace(data, name=name, messages=messages)
