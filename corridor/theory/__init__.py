"""The stationary flow of the corridor, computed without simulating it. Only `__all__` is public."""

from corridor.scenario import Scenario
from corridor.theory.curves import corridor_curve
from corridor.theory.zero_range import summary as zero_range_summary

__all__ = ["flow", "zero_range_summary"]


def flow(scenario: Scenario, method: str = "analytic") -> float:
    """Cells moved per cell and step, averaged over all placements of the crowd in the lanes.

    `method` is one of:

    - "analytic": the paper's mean field, or the closed form of the scenario's update scheme. On
      the walk rule, the flow of equal walkers who keep their lanes.
    - "cluster": independent cluster sizes; closer than the mean field for the shuffled update.
    - "ring": cluster theory for the lane's real length; the closest for the shuffled update.
    - "finite": the paper's 2F2 formula for a lane of L cells, at p = 1 and v_max = 1.
    - "exact": the Markov chain of a short lane.

    Raises ValueError where the method does not cover the scenario.
    """
    return float(corridor_curve(scenario, method, [scenario.pedestrians])[0])
