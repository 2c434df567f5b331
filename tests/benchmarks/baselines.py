"""What speed is compared with: the update as the paper states it, in numba and in Mesa."""

import time

import numba
import numpy as np
from numba import uint64


@numba.njit(inline="always")
def _rotate(x, k):
    return (x << uint64(k)) | (x >> uint64(64 - k))


@numba.njit(error_model="numpy")
def literal_loop(gap, order, v_max, p, steps):
    """Fisher–Yates with xoshiro256++, moving each pedestrian as they are drawn."""
    a, b, c, d = uint64(0x9E3779B97F4A7C15), uint64(2), uint64(3), uint64(4)
    threshold, last, moved = uint64(p * 2.0**32), uint64(len(gap) - 1), 0
    reach = np.array([0, v_max])  # a table, or the compiler makes the hop a mispredicted branch
    for _ in range(steps):
        for k in range(len(gap) - 1, -1, -1):
            draw, shifted = _rotate(a + d, 23) + a, b << uint64(17)
            c ^= a
            d ^= b
            b ^= c
            a ^= d
            c ^= shifted
            d = _rotate(d, 45)
            i = uint64(k)
            j = ((draw >> uint64(32)) * (i + uint64(1))) >> uint64(32)
            who = uint64(order[j])
            order[j], order[i] = order[i], who
            cells = min(gap[who], reach[uint64((draw & uint64(0xFFFFFFFF)) < threshold)])
            gap[who] -= cells
            gap[who - uint64(1) if who else last] += cells
            moved += cells
    return moved


def best_time(work, repeats=5):
    """The shortest of several runs: other load can only add time."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def _random_gaps(length, count):
    x = np.sort(np.random.default_rng(1).choice(length, count, replace=False))
    return (np.diff(x, append=x[0] + length) - 1).astype(np.int32)


def literal_rate(scenario):
    """Updates per second on one lane of the scenario's length and density."""
    count = scenario.pedestrians // scenario.width
    state = (
        _random_gaps(scenario.length, count),
        np.arange(count, dtype=np.uint32),
        scenario.v_max,
        scenario.p,
    )
    steps = 20_000_000 // count
    return count * steps / best_time(lambda: literal_loop(*state, steps))


def mesa_rate(scenario):
    import mesa

    count = scenario.pedestrians // scenario.width
    gaps = _random_gaps(scenario.length, count).tolist()

    class Pedestrian(mesa.Agent):
        def step(self):
            if self.random.random() < scenario.p:
                who = self.unique_id - 1
                cells = min(gaps[who], scenario.v_max)
                gaps[who] -= cells
                gaps[who - 1] += cells

    model = mesa.Model(rng=1)
    Pedestrian.create_agents(model, count)
    return count * 200 / best_time(lambda: [model.agents.shuffle_do("step") for _ in range(200)])
