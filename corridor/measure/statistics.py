"""Standard errors of means and percentiles, and a test for drift."""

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


def percentile_error(samples: ArrayLike, percent: float) -> float:
    """The standard error of a percentile; NaN unless at least one sample can be expected beyond it.

    How many samples lie below the true percentile is binomial, whatever their distribution. So two
    errors reach to the samples that are two of its standard deviations away in rank. A few samples
    say little about a tail, so the error is at least what a Gumbel distribution of their spread has:
    that of the time at which the last of many people leaves.
    """
    values, share = np.asarray(samples, float), percent / 100
    if len(values) * (100 - percent) < 100:
        return math.nan
    spread = math.sqrt(share * (1 - share))
    reach = 2 * spread / math.sqrt(len(values))
    low, high = np.quantile(values, np.clip([share - reach, share + reach], 0, 1))
    gumbel_density = -share * math.log(share) * math.pi / math.sqrt(6)  # at unit standard deviation
    return max(float(high - low) / 4, standard_error(values) * spread / gumbel_density)


def drifts(batches: ArrayLike, least_change: float) -> bool:
    """Whether the later half of a series differs from the earlier: beyond doubt, and by this share."""
    values = np.asarray(batches, float)
    if len(values) < 8:
        return False
    early, late = np.array_split(values, 2)
    noise = math.hypot(standard_error(early), standard_error(late))
    return bool(abs(late.mean() - early.mean()) > max(3.5 * noise, least_change * values.mean()))
