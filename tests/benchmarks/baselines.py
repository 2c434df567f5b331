"""What speed is compared with: the update as the paper states it, in C and in Mesa."""

import ctypes
import subprocess
import tempfile
import time
from functools import cache
from pathlib import Path

import numpy as np


@cache
def _literal_loop():
    source = Path(__file__).with_name("literal_loop.c")
    with tempfile.TemporaryDirectory() as folder:
        library = Path(folder, "literal_loop.so")
        subprocess.run(["cc", "-O3", "-march=native", "-shared", "-fPIC", source, "-o", library], check=True)
        return ctypes.CDLL(library).literal_loop


def best_time(work, repeats=5, clock=time.perf_counter):
    """The shortest of several runs: other load can only add time."""
    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def _random_gaps(length, count):
    x = np.sort(np.random.default_rng(1).choice(length, count, replace=False))
    return (np.diff(x, append=x[0] + length) - 1).astype(np.int32)


def literal_rate(scenario, repeats=5):
    """Updates per second of CPU time on one lane of the scenario's length and density."""
    count = scenario.pedestrians // scenario.width
    gaps, order = _random_gaps(scenario.length, count), np.arange(count, dtype=np.int32)
    loop, steps = _literal_loop(), 20_000_000 // count
    arguments = (gaps.ctypes, order.ctypes, count, scenario.v_max, ctypes.c_double(scenario.p), steps)
    return count * steps / best_time(lambda: loop(*arguments), repeats, time.process_time)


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
