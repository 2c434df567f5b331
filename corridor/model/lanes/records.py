"""The records that the kernels of the lanes work on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Lanes(NamedTuple):
    """Some neighbouring lanes, whose people lie one lane after another in `x` and `dx`."""

    x: NDArray[np.int32]
    dx: NDArray[np.int16]
    lane_moved: NDArray[np.int64]
    starts: NDArray[np.int64]
    """Lane k is x[starts[k] : starts[k + 1]]."""
    offset: int
    """The number, in the whole corridor, of the pedestrian at x[0]."""


class Rule(NamedTuple):
    """The settings of the hop rule, as the kernels take them."""

    length: int
    v_max: int
    p: float
    l_max: int
    """0 for no limit."""
    scheme: int
    """The index of the update in the SCHEMES of the kernel's module."""
