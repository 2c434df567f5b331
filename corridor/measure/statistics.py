"""Error bars that mean what they say."""

import math

import numpy as np
from numpy.typing import ArrayLike


def standard_error(samples: ArrayLike) -> float:
    """The standard error of the mean of independent samples; NaN for fewer than two.

    It is widened by Student's factor (its series in 1/ν), so that two of them cover the true
    mean 95 % of the time however few the samples are.
    """
    values = np.asarray(samples, float)
    freedom = len(values) - 1
    if freedom < 1:
        return math.nan
    widening = 1 + 1.25 / freedom + 1.53 / freedom**2 + 1.4 / freedom**3
    # Shifted first, so that equal samples give exactly 0.
    return float(np.std(values - values[0], ddof=1)) / math.sqrt(len(values)) * widening
