"""How long sweeps keep their user waiting, as ratios to the literal loop in the same run.

python tests/benchmarks/sweeps.py
"""

import time

from baselines import literal_rate
from run import show

import corridor
from corridor import Scenario
from corridor.presets import load_preset

UPDATES = 3e8  # about a second of the literal loop
SWEEPS = {
    "sweep, 3 × 8, p = 0.75, v_max = 2": (Scenario(width=3, length=8, p=0.75, v_max=2, seed=1), 4),
    "sweep, preset counterflow": (load_preset("counterflow"), 20),
    "sweep, preset measured-crowd": (load_preset("measured-crowd"), None),
}


def sweeps():
    baseline = UPDATES / literal_rate(Scenario(length=500, density=0.5, p=0.5))
    for name, (scenario, at_most) in SWEEPS.items():
        corridor.run(scenario, 1, 1)  # loads the kernels
        start, cpu_start = time.perf_counter(), time.process_time()
        error = max(point.flow_error for point in corridor.sweep(scenario, jobs=2))
        wall, cpu = time.perf_counter() - start, time.process_time() - cpu_start
        detail = f"{wall:.1f} s, {cpu:.1f} s of CPU, largest error {error:.2g}"
        show(name, wall / baseline, "3·10⁸ literal updates", at_most=at_most, detail=detail)


if __name__ == "__main__":
    sweeps()
