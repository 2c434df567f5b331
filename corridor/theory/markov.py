"""The long-run average reward of a finite Markov chain, which may be periodic or reducible."""

import numpy as np

from corridor.theory.arrays import Floats

_BLOCK = 48


def long_run_reward(transitions: Floats, reward: Floats, start: Floats) -> float:
    """The expected reward per step over an endless run that begins in the distribution `start`.

    States are removed one by one: whoever would enter one goes straight to where it leads, and is
    credited with the reward and the time spent there. A state that leads nowhere stands for a whole
    closed class. This is the elimination of Grassmann, Taksar and Heyman. It never subtracts, so
    it stays accurate when some transitions are very rare.
    """
    size = len(reward)
    table = np.zeros((size + 1, size + 2))  # the extra row is the start; the columns, reward and time
    table[:size, :size], table[size, :size] = transitions, start
    # Time in units of the reward keeps both in range when p is tiny.
    unit = float(reward.max())
    if unit == 0:
        return 0.0
    table[:size, size], table[:size, size + 1] = reward, unit
    closed: list[int] = []
    for first in range(0, size, _BLOCK):
        last = min(first + _BLOCK, size)
        removed = _remove_within(table[first:last], first)
        closed += sorted(set(range(first, last)) - set(removed))
        # The remaining rows are brought up to date once per block, in one matrix product.
        entering = table[last:, removed]
        table[last:, last:] += entering @ table[removed, last:]
        table[last:, closed] += entering @ table[np.ix_(removed, closed)]
        table[last:, removed] = 0
    return unit * float(table[size, closed] @ (table[closed, size] / table[closed, size + 1]))


def _remove_within(rows: Floats, first: int) -> list[int]:
    """Remove from these rows each of their own states that leads elsewhere, and list those."""
    removed = []
    for state, row in enumerate(rows, first):
        row[state] = 0
        leaving = row[:-2].sum()
        if leaving > 0:
            row /= leaving
            entering = np.flatnonzero(rows[:, state])
            rows[entering] += rows[entering, state, None] * row
            rows[:, state] = 0
            removed.append(state)
    return removed
