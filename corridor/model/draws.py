"""Counter-based random numbers: each is a pure function of (seed, purpose, step, index).

So a run is the same however it is split into calls or threads, and a rewind is a replay.
"""

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from corridor.model.jit import inner, kernel

# Purposes, which keep the streams of one seed apart.
PLACE, ORDER, HOP, REPLICA, FLOOR, WALK = range(6)

Key = tuple[np.uint64, np.uint64]

_GAMMA = uint64(0x9E3779B97F4A7C15)
_FIRST = uint64(0xBF58476D1CE4E5B9)
_SECOND = uint64(0x94D049BB133111EB)


@inner
def _mix(counter: np.uint64, second_key: np.uint64) -> np.uint64:
    """SplitMix64 with a second key between its rounds.

    With one key, every stream would be a shifted copy of every other.
    """
    z = ((counter ^ (counter >> uint64(30))) * _FIRST) ^ second_key
    z = (z ^ (z >> uint64(27))) * _SECOND
    return z ^ (z >> uint64(31))


@inner
def word(key: Key, index: int) -> np.uint64:
    """64 random bits."""
    return _mix(uint64(index) * _GAMMA + key[0], key[1])


@inner
def fill_words(words: NDArray[np.uint64], key: Key, first: int) -> None:
    """The words from index `first` on. Counting by addition saves one multiplication in three."""
    counter = uint64(first) * _GAMMA + key[0]
    for i in range(len(words)):
        words[i] = _mix(counter, key[1])
        counter += _GAMMA


@inner
def stream(seed: int, purpose: int, step: int) -> Key:
    """The 128-bit key of one step's draws."""
    root = (_FIRST, _SECOND * uint64(purpose + 1))
    base = (word(root, seed), word((root[1], root[0]), seed))
    return word(base, 2 * step), word(base, 2 * step + 1)


@inner
def uniform(key: Key, index: int) -> float:
    """A number in [0, 1)."""
    return np.int64(word(key, index) >> uint64(11)) * 2.0**-53


@kernel
def replica_seed(seed: int, series: int, index: int) -> int:
    """The seed of one of many independent runs that a scenario's seed stands for."""
    return int(np.int64(word(stream(seed, REPLICA, series), index) >> uint64(1)))
