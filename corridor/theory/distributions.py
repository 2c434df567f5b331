"""What theory expects of gaps and clusters in the long run.

Each function returns None where no theory belongs to the settings.
That includes the walk rule, and p = 0, where the lanes stay as they started.
"""

import numpy as np
from numpy.typing import ArrayLike

from corridor.scenario import Scenario
from corridor.theory import cluster, formulas
from corridor.theory.arrays import Counts, Floats
from corridor.theory.coverage import unavailable


def p0_curve(scenario: Scenario, densities: ArrayLike) -> Floats | None:
    """P0(ρ) of a single lane: the share of pedestrians with no gap ahead."""
    formula = formulas.analytic(scenario)
    if unavailable(scenario, "analytic") or formula is None or formula.p0 is None or scenario.p == 0:
        return None
    if _in_lockstep(scenario) and scenario.v_max > 1:  # short gaps travel side by side and never merge
        return None
    packed = formulas.packed_density(np.asarray(densities, np.float64), scenario.v_max)
    return np.clip(formula.p0(packed, scenario.p), 0, 1)


def gap_distribution(scenario: Scenario, lane_counts: ArrayLike, size: int) -> Floats | None:
    """P(gap = n) for n = 0 … size−1, for a pedestrian drawn from all the given lanes."""
    counts, people = _occupied_lanes(lane_counts)
    p0 = p0_curve(scenario, counts / scenario.length)
    if p0 is None or not counts.size:
        return None
    v_max = scenario.v_max
    mean_packets = (scenario.length - counts) / (counts * v_max)
    # In all these theories a gap that is not zero is a geometric number of packets.
    ratio = np.clip(1 - (1 - p0) / np.maximum(mean_packets, 1e-300), 0, 1)
    lanes = np.zeros((counts.size, size))
    lanes[:, :1] = p0[:, None]
    lanes[:, v_max::v_max] = (1 - p0)[:, None] * _geometric(ratio, len(range(v_max, size, v_max)))
    if scenario.p == 1 and scenario.update != "random-sequential":
        free = mean_packets > 1
        lanes[free] = _free_flow_gaps(scenario, counts[free], size)
    return people @ lanes / people.sum()


def cluster_distribution(
    scenario: Scenario, lane_counts: ArrayLike, size: int, method: str = "analytic"
) -> Floats | None:
    """The share of clusters with k = 1 … size people, among the clusters of all the given lanes."""
    counts, people = _occupied_lanes(lane_counts)
    open_lanes = counts < scenario.length  # a cluster ends at a hole
    counts, people = counts[open_lanes], people[open_lanes]
    density = counts / scenario.length
    if unavailable(scenario, method) or scenario.p == 0 or not density.size:
        return None
    if not _in_lockstep(scenario) and (method == "cluster" or scenario.l_max):
        packed = formulas.packed_density(density, scenario.v_max)
        p0, lanes = cluster.structure(packed, scenario.p, scenario.l_max, size)
    elif (shares := p0_curve(scenario, density)) is not None:
        p0, lanes = shares, _geometric(shares, size)  # independent gaps
    else:
        return None
    if _in_lockstep(scenario):
        # People and holes swap roles: clusters in a jam freeze just as gaps do in free flow.
        jammed = density > 0.5
        lanes[jammed] = _free_flow_gaps(scenario, scenario.length - counts[jammed], size + 1)[:, 1:]
    clusters = people * (1 - p0)
    return clusters @ lanes / clusters.sum()


def _in_lockstep(scenario: Scenario) -> bool:
    """Whether everyone with room moves, and nobody else: the parallel update at p = 1."""
    return scenario.p == 1 and (scenario.update in ("parallel", "forward") or scenario.l_max == 1)


def _occupied_lanes(lane_counts: ArrayLike) -> tuple[Counts, Counts]:
    """The distinct counts above zero, and the number of people in lanes of each count."""
    counts = np.asarray(lane_counts)
    distinct, lanes = np.unique(counts[counts > 0], return_counts=True)
    return distinct, distinct * lanes


def _geometric(ratio: Floats, size: int) -> Floats:
    return (1 - ratio[:, None]) * ratio[:, None] ** np.arange(size)


def _free_flow_gaps(scenario: Scenario, counts: Counts, size: int) -> Floats:
    """Gaps at p = 1 below the critical density, where they freeze and so depend on the start.

    Gaps below v_max grow to v_max at the expense of the longer ones behind them.
    """
    v_max, gap = scenario.v_max, np.arange(size)
    count = counts[:, None]
    holes = scenario.length - count
    if scenario.start == "even":  # nobody is ever blocked
        return np.maximum(1 - np.abs(gap - holes / count), 0)
    if scenario.start == "jam":  # the head of the jam keeps all the spare room
        return ((count - 1) * (gap == v_max) + (gap == holes - (count - 1) * v_max)) / count
    # Random gaps are geometric, and so is what remains of them; the mean gap fixes how many remain.
    density = count / scenario.length
    longer = (1 - (v_max + 1) * density) * density * (1 - density) ** np.maximum(gap - v_max - 1, 0)
    return np.where(gap > v_max, longer, (gap == v_max) * (v_max + 1) * density)
