"""The exact flow of a short lane, from the Markov chain of its gaps.

Pedestrian i follows i + 1, cyclically. A state lists the gap ahead of each.
"""

from functools import lru_cache
from itertools import combinations

import numpy as np

from corridor.theory.arrays import Counts, Floats

MAX_LENGTH = 14  # up to 1,716 states; each further cell doubles them
_BLOCK = 48  # states that are removed at once

_FIXED_ORDERS = {
    "forward": lambda n: np.arange(n),
    "backward": lambda n: np.arange(n)[::-1],
    "even-odd": lambda n: np.r_[0:n:2, 1:n:2],
}


@lru_cache(maxsize=4096)
def flow(length: int, count: int, p: float, v_max: int, update: str, l_max: int | None, start: str) -> float:
    """The long-run flow of `count` people. `start` matters only at p = 1, where chains can split."""
    if count in (0, length):
        return 0.0
    places = np.array([(0, *rest) for rest in combinations(range(1, length), count - 1)])
    gaps = _gaps(places, length)
    source, moves, chance = _outcomes(gaps, p, v_max, update, l_max)

    # Without a fixed order nobody is special, so the rotations of a state count as one.
    codes = _code(gaps)
    rotations = 1 if update in _FIXED_ORDERS else count
    names = np.min([_code(np.roll(gaps, shift, axis=1)) for shift in range(rotations)], axis=0)
    _, state, members = np.unique(names, return_inverse=True, return_counts=True)
    state_of_code = np.zeros(codes.max() + 1, np.int64)
    state_of_code[codes] = state

    size = members.size
    before, after = state[source], state_of_code[_code(gaps[source] - moves + np.roll(moves, -1, axis=1))]
    chance = chance / members[before]
    transitions = np.bincount(before * size + after, chance, size * size).reshape(size, size)
    moved = np.bincount(before, chance * moves.sum(axis=1), size)
    first = np.bincount(state, _start_weights(gaps, length, start), size)
    draws = count if update == "random-sequential" else 1  # its chain advances by single draws
    moved_per_draw = long_run_reward(transitions.astype(float), moved.astype(float), first / first.sum())
    return draws * moved_per_draw / length


def _gaps(places: Counts, length: int) -> Counts:
    return np.diff(places, append=length) - 1


def _code(gaps: Counts) -> Counts:
    """The lane as a binary number, with a 1 for each leader."""
    return (1 << (np.cumsum(gaps + 1, axis=1) - 1)).sum(axis=1)


def _start_weights(gaps: Counts, length: int, start: str) -> Floats:
    """How likely the run is to begin in each state, up to a common factor."""
    count = gaps.shape[1]
    if start == "random":
        return gaps[:, -1] + 1.0  # the last gap spans the lane's end, which can cut it anywhere
    places = np.arange(count) * length // count if start == "even" else np.arange(count)
    return (gaps == _gaps(places, length)).all(axis=1).astype(np.float64)


def _hop_chances(gaps: Counts, p: float, update: str, l_max: int | None) -> Floats:
    """For each state and pedestrian, the chance of hopping in one transition."""
    chances = np.full(gaps.shape, p)
    if update == "random-sequential":
        chances[:, 1:] = 0
    if l_max is not None and l_max < gaps.shape[1]:
        room = sum(np.roll(gaps, -ahead, axis=1) for ahead in range(l_max))
        chances[room == 0] = 0
    return chances


def _outcomes(
    gaps: Counts, p: float, v_max: int, update: str, l_max: int | None
) -> tuple[Counts, Counts, Floats]:
    """Every result of one transition: the row of `gaps` it starts from, the moves, and its chance.

    A move depends only on the leader's, and on which of the two went first. So the outcomes branch
    along the lane, backwards from whoever has the first turn, and no permutation is listed. In a
    random order that is pedestrian 0, since every rotation of a state is a row of `gaps`.
    """
    count = gaps.shape[1]
    order = _FIXED_ORDERS[update](count) if update in _FIXED_ORDERS else np.arange(count)
    turn = np.argsort(order)
    hop_chances = _hop_chances(gaps, p, update, l_max)
    source, moves, chance = np.arange(len(gaps)), np.zeros_like(gaps), np.ones((len(gaps), 1))
    for done in range(count):
        walker = (order[0] - done) % count
        leader = (walker + 1) % count
        has_leader_moved = update in _FIXED_ORDERS and turn[leader] < turn[walker]
        if update == "shuffled" and done > 1:
            early, late = _split_by_rank(chance)
        elif (update == "shuffled" and done == 1) or has_leader_moved:
            early, late = np.zeros_like(chance), chance
        else:
            early, late = chance, np.zeros_like(chance)

        hop = hop_chances[source, walker, None]
        short = np.minimum(gaps[source, walker], v_max)
        long = np.minimum(gaps[source, walker] + moves[:, leader], v_max)
        branches = np.stack([(1 - hop) * (early + late), hop * early, hop * late])
        for same, k in ((long == short, 2), (short == 0, 1)):  # equal moves are one outcome
            branches[k - 1, same] += branches[k, same]
            branches[k, same] = 0
        branch, row = np.nonzero(branches.any(axis=2))
        source, moves, chance = source[row], moves[row], branches[branch, row]
        moves[:, walker] = np.stack([np.zeros_like(short), short, long])[branch, row]
    return source, moves, chance.sum(axis=1)


def _split_by_rank(chance: Floats) -> tuple[Floats, Floats]:
    """The chances that the next pedestrian goes before its leader, and after it.

    Column r is the case that the latest pedestrian has rank r among the random turns dealt so far.
    """
    ranks = chance.shape[1] + 1
    later = np.arange(ranks) > np.arange(ranks - 1)[:, None]
    return chance @ ~later / ranks, chance @ later / ranks


def long_run_reward(transitions: Floats, reward: Floats, start: Floats) -> float:
    """The reward per step of an endless run from `start`, in a chain that may be periodic or reducible.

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
