"""The update schemes that are run turn by turn, because their chains of moves are long."""

from numpy.typing import NDArray

from corridor.model.draws import HOP, ORDER, Key, stream, uniform
from corridor.model.jit import inner, kernel
from corridor.model.lanes.records import Lanes, Rule

SCHEMES: tuple[str, ...] = ("forward", "backward", "even-odd", "random-sequential")
_FORWARD, _BACKWARD, _EVEN_ODD = range(3)


@inner
def _whose_turn(scheme: int, turn: int, n: int, order: Key, first: int) -> int:
    """The number, within a lane of n, of the pedestrian who has this turn."""
    if scheme == _FORWARD:
        return turn
    if scheme == _BACKWARD:
        return n - 1 - turn
    if scheme == _EVEN_ODD:
        evens = (n + 1) // 2
        return 2 * turn if turn < evens else 2 * (turn - evens) + 1
    return int(uniform(order, first + turn) * n)


@inner
def _take_turn(x: NDArray, i: int, length: int, v_max: int) -> int:
    """Move pedestrian i as far as the gap and `v_max` allow, and return the cells moved."""
    gap = x[i + 1 if i + 1 < len(x) else 0] - x[i] - 1
    cells = min(v_max, gap + length if gap < 0 else gap)
    x[i] += cells - (length if x[i] + cells >= length else 0)
    return cells


@kernel
def ordered_steps(batch: Lanes, rule: Rule, seed: int, time: int, steps: int) -> None:
    """Take the steps after `time`."""
    x, dx, lane_moved, starts, offset = batch
    length, v_max, p, _, scheme = rule
    for step in range(time + 1, time + steps + 1):
        order, hop = stream(seed, ORDER, step), stream(seed, HOP, step)
        dx[:] = 0
        for lane in range(len(lane_moved)):
            first = starts[lane]
            people = x[first : starts[lane + 1]]
            for turn in range(len(people)):
                i = _whose_turn(scheme, turn, len(people), order, offset + first)
                cells = _take_turn(people, i, length, v_max * (uniform(hop, offset + first + turn) < p))
                dx[first + i] += cells
                lane_moved[lane] += cells


@kernel
def ordered_draws(who: NDArray, hops: NDArray, first: int, rule: Rule, seed: int, step: int) -> None:
    """Who has each turn of `step` in the lane that begins at `first`, and whether they hop."""
    order, hop = stream(seed, ORDER, step), stream(seed, HOP, step)
    for turn in range(len(who)):
        who[turn] = _whose_turn(rule.scheme, turn, len(who), order, first)
        hops[turn] = uniform(hop, first + turn) < rule.p


@kernel
def play_turns(moves: NDArray, x: NDArray, who: NDArray, hops: NDArray, length: int, v_max: int) -> None:
    """The cells moved in each of the given turns of one lane."""
    for turn in range(len(who)):
        moves[turn] = _take_turn(x, who[turn], length, v_max * hops[turn])
