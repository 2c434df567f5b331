"""The shuffled update without a permutation, and why it is fast.

Only the order of neighbours matters. Each pedestrian draws a key, and has a turn after their
leader if the leader's key is smaller:

    move[i] = min(cap[i], gap[i] + (move[i + 1] if follows[i] else 0))

where cap is v_max, or 0 without a hop. Repeating this from move = 0 until nothing changes gives
exactly what the literal loop gives, and chains of rising keys are short. Three things make each
pass a handful of vector instructions per 32 pedestrians:

- Gaps are clipped to a byte, and measured afresh before the clipping could show.
- All lanes lie in one array. The link round the end of each lane is left out, then put right.
- The array is worked through in tiles that stay in the first-level cache. The caller hands over
  a few lanes at a time, for many steps, so that these stay in the second.

The frozen update reuses the keys of step 0, and the parallel update has no links at all.
"""

import numpy as np
from numpy import uint8, uint16, uint64
from numpy.typing import NDArray

from corridor.model.draws import HOP, ORDER, Key, fill_words, stream, uniform, word
from corridor.model.jit import inner, kernel
from corridor.model.lanes.records import Lanes, Rule

SCHEMES: tuple[str, ...] = ("shuffled", "frozen", "parallel")
_FROZEN, _PARALLEL = 1, 2
_CLIP = 127
_TILE = 4096
_PAD = 128  # whole vectors, so that no pass ends in a scalar loop


@inner
def _draw(key: Key, i: int) -> np.uint16:
    """Pedestrian i's 16 bits; four share a word."""
    return uint16(word(key, i >> 2) >> uint64(16 * (i & 3)))


@inner
def _step_draws(seed: int, scheme: int, step: int, p: float) -> tuple[Key, bool, Key, int]:
    """The key stream, whether the whole order is reversed, the hop stream and its threshold.

    Equal keys go by number; reversing half of all steps takes out that bias. The threshold is
    rounded at random, so that its mean is p to the last digit.
    """
    order = stream(seed, ORDER, 0 if scheme == _FROZEN else step)
    hop = stream(seed, HOP, step)
    return order, bool(order[1] & uint64(1)), hop, int(p * 65536 + uniform(hop, 1 << 62))


@inner
def _link(follows: NDArray, keys: NDArray, linked: NDArray, reverse: bool) -> None:
    """Set `follows` to 255 for those whose turn comes after their leader's, and to 0 for the others."""
    flip = uint8(255) if reverse else uint8(0)
    for i in range(len(follows)):
        follows[i] = ((uint8(255) if keys[i + 1] < keys[i] else uint8(0)) ^ flip) & linked[i]


@inner
def _hop(cap: NDArray, draws: NDArray, top: NDArray, threshold: int) -> None:
    """Set `cap` to `top` for those who drew a hop, and to 0 for the others."""
    highest, some = uint16(threshold - 1), uint8(255) if threshold else uint8(0)
    for i in range(len(cap)):
        cap[i] = top[i] & (some if draws[i] <= highest else uint8(0))


@inner
def _settle(move: NDArray, gap: NDArray, cap: NDArray, follows: NDArray) -> None:
    """Iterate one tile to its fixed point. `move` has one entry more: the next tile's first."""
    for i in range(len(gap)):
        move[i] = min(cap[i], gap[i])
    changed = uint8(1)
    while changed:
        changed = uint8(0)
        for i in range(len(gap)):
            cells = min(cap[i], uint8(gap[i] + (move[i + 1] & follows[i])))
            changed = uint8(changed | (cells ^ move[i]))
            move[i] = cells


@inner
def _close_rings(
    move: NDArray,
    gap: NDArray,
    cap: NDArray,
    follows: NDArray,
    starts: NDArray,
    order: Key,
    reverse: bool,
    offset: int,
) -> None:
    """Add the link from each lane's last pedestrian to its first, and pass on what it changes."""
    for lane in range(len(starts) - 1):
        first, last = starts[lane], starts[lane + 1] - 1
        if last <= first:
            continue
        i, ahead = last, move[first]
        link = (_draw(order, offset + first) <= _draw(order, offset + last)) != reverse
        cells = min(cap[i], uint8(gap[i] + ahead * link))
        while cells != move[i]:
            move[i] = cells
            if i == first:
                break
            i -= 1
            cells = min(cap[i], uint8(gap[i] + (cells & follows[i])))


@inner
def _walk(gap: NDArray, walked: NDArray, move: NDArray) -> None:
    """Apply one step's moves to the gaps, and add them to the cells walked."""
    for i in range(len(gap)):
        gap[i] += move[i + 1] - move[i]
        walked[i] += move[i]


@inner
def _keep(dx: NDArray, move: NDArray) -> None:
    """Copy the moves to `dx`."""
    for i in range(len(dx)):
        dx[i] = move[i]


@inner
def _truncate(top: NDArray, gap: NDArray, l_max: int) -> None:
    """Let only the first l_max of each cluster of one lane move."""
    n = len(gap)
    if l_max > 8 or n < 64:
        rank = 1
        while rank <= n and gap[rank - 1] == 0:
            rank += 1
        for i in range(n - 1, -1, -1):
            rank = (rank & -int(gap[i] == 0)) + 1
            top[i] = rank <= l_max
        return
    # The same in vector passes: there is a gap ahead of one of the next l_max.
    for i in range(n):
        top[i] = gap[i] != 0
    for ahead in range(1, l_max):
        later = gap[ahead:]
        for i in range(len(later)):
            top[i] |= uint8(later[i] != 0)
        for i in range(ahead):
            top[n - ahead + i] |= uint8(gap[i] != 0)


@inner
def _measure_gaps(gap: NDArray, x: NDArray, length: int) -> None:
    """Fill `gap` for one lane from its positions, clipped to `_CLIP`."""
    ring = np.int32(length)
    for i in range(len(x) - 1):
        cells = np.int32(x[i + 1] - x[i] - 1)
        gap[i] = min(np.int32(cells + (ring if cells < 0 else 0)), np.int32(_CLIP))
    if len(x):
        gap[-1] = min((x[0] - x[-1] - 1) % length, _CLIP)


@inner
def _apply(x: NDArray, walked: NDArray, length: int) -> int:
    """Add the cells walked to the positions of one lane, reset them, and return their sum."""
    ring, total = np.int32(length), 0
    for i in range(len(x)):
        ahead = np.int32(x[i] + walked[i])
        x[i] = ahead - (ring if ahead >= ring else 0)
        total += walked[i]
        walked[i] = 0
    return total


@kernel
def shuffle_steps(batch: Lanes, rule: Rule, seed: int, time: int, steps: int) -> None:
    """Take the steps after `time`."""
    x, dx, lane_moved, starts, offset = batch
    length, v_max, p, l_max, scheme = rule
    size = (len(x) + _PAD - 1) // _PAD * _PAD
    rows = np.zeros((7, size + 64), uint8)
    gap, walked, top, linked = rows[0][:size], rows[1], rows[2], rows[3]
    follows, move, cap = rows[4], rows[5], rows[6] if p < 1 else top
    words = np.empty(_TILE // 4 + 32, uint64)
    draws = words.view(uint16)[offset & 3 :]
    lanes = len(lane_moved)
    for i in range(len(x)):
        top[i], linked[i] = v_max, 255
    for lane in range(lanes):
        linked[starts[lane + 1] - 1] = 0

    # In this many steps no clipped gap runs out, no byte overflows and no one laps the lane.
    block = max(1, min(_CLIP, length) // v_max)
    for begin in range(time, time + steps, block):
        for lane in range(lanes):
            _measure_gaps(gap[starts[lane] : starts[lane + 1]], x[starts[lane] : starts[lane + 1]], length)
        for step in range(begin + 1, min(begin + block, time + steps) + 1):
            order, reverse, hop, threshold = _step_draws(seed, scheme, step, p)
            for lane in range(lanes if l_max else 0):
                _truncate(top[starts[lane] : starts[lane + 1]], gap[starts[lane] : starts[lane + 1]], l_max)
            for tile in range((size - 1) // _TILE, -1, -1):
                a, b = tile * _TILE, min(tile * _TILE + _TILE, size)
                if scheme != _PARALLEL:
                    fill_words(words[: (b - a) // 4 + 1], order, (offset + a) // 4)
                    _link(follows[a:b], draws, linked[a:b], reverse)
                if p < 1:
                    fill_words(words[: (b - a) // 4 + 1], hop, (offset + a) // 4)
                    _hop(cap[a:b], draws, top[a:b], threshold)
                _settle(move[a : b + 1], gap[a:b], cap[a:b], follows[a:b])
            if scheme != _PARALLEL:
                _close_rings(move, gap, cap, follows, starts, order, reverse, offset)
            _walk(gap, walked, move)
            for lane in range(lanes):  # a lane's last is led by its first, not by the next in the array
                if starts[lane + 1] > starts[lane]:
                    gap[starts[lane + 1] - 1] += move[starts[lane]] - move[starts[lane + 1]]
        for lane in range(lanes):
            a, b = starts[lane], starts[lane + 1]
            lane_moved[lane] += _apply(x[a:b], walked[a:b], length)
    _keep(dx, move)


@kernel
def long_lane_steps(batch: Lanes, rule: Rule, seed: int, time: int, steps: int) -> None:
    """`shuffle_steps` for one lane too long for the cache, without l_max.

    Each tile is finished in one go, so only two bytes a pedestrian travel to memory. For that the
    first pedestrian's move has to be known before the last tile, so the first tile is settled twice.
    """
    x, dx, lane_moved, _, offset = batch
    length, v_max, p, _, scheme = rule
    n = len(x)
    gap, walked = np.empty(n, uint8), np.zeros(n, uint8)
    rows = np.zeros((5, _TILE + 64), uint8)
    top, linked, follows, move, cap = rows[0], rows[1], rows[2], rows[3], rows[4] if p < 1 else rows[0]
    for i in range(_TILE):
        top[i], linked[i] = v_max, 0 if scheme == _PARALLEL else 255
    words = np.empty(_TILE // 4 + 32, uint64)
    draws = words.view(uint16)[offset & 3 :]
    tiles = (n - 1) // _TILE + 1
    for step in range(time + 1, time + steps + 1):
        if (step - time - 1) % (_CLIP // v_max) == 0:
            lane_moved[0] += _apply(x, walked, length)
            _measure_gaps(gap, x, length)
        order, reverse, hop, threshold = _step_draws(seed, scheme, step, p)
        move[0] = 0
        for tile in range(tiles, -1, -1):
            a = tile % tiles * _TILE
            size = min(_TILE, n - a)
            move[size] = move[0]  # of the tile ahead
            fill_words(words[: size // 4 + 2], order, (offset + a) // 4)
            _link(follows[:size], draws, linked, reverse)
            if a + size == n:
                link = (_draw(order, offset) <= _draw(order, offset + n - 1)) != reverse
                follows[size - 1] = linked[0] * link
            if p < 1:
                fill_words(words[: size // 4 + 2], hop, (offset + a) // 4)
                _hop(cap[:size], draws, top, threshold)
            _settle(move, gap[a : a + size], cap, follows)
            if tile < tiles:
                _walk(gap[a : a + size], walked[a:], move)
                if step == time + steps:
                    _keep(dx[a : a + size], move)
    lane_moved[0] += _apply(x, walked, length)


@kernel
def shuffle_draws(keys: NDArray, hops: NDArray, first: int, rule: Rule, seed: int, step: int) -> bool:
    """The keys and hops that `step` gives the pedestrians from `first` on; True if it is reversed."""
    order, reverse, hop, threshold = _step_draws(seed, rule.scheme, step, rule.p)
    for i in range(len(keys)):
        keys[i] = _draw(order, first + i)
        hops[i] = _draw(hop, first + i) < threshold
    return reverse
