"""Time, memory and stalls of loading five million rows, beside PedPy's own.

python tests/benchmarks/trajectories.py [ROWS]
"""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import numpy as np
import psutil

sys.path.insert(0, str(Path(__file__).parents[2]))

from corridor.files.trajectories.tracks import TrajectoryFile
from corridor.measure.recordings.placement import Area
from corridor.measure.recordings.recorded_run import RecordedRun
from corridor.measure.recordings.recording import load_recording

AREA = Area(10, 0, 14, 4)
FRAMES_EACH = 500


def write_file(path, rows):
    rng = np.random.default_rng(1)
    with path.open("w") as file:
        file.write("# framerate: 25\n# id frame x/m y/m z/m\n")
        for person in range(rows // FRAMES_EACH):
            stride, y = rng.normal(0.05, 0.005), rng.uniform(0.3, 3.7)
            file.writelines(
                f"{person} {5 * person + k} {stride * k:.4f} {y:.4f} 1.76\n" for k in range(FRAMES_EACH)
            )


def with_corridor(path, stop):
    recording = load_recording(TrajectoryFile(path), stop)
    return lambda: RecordedRun(recording, AREA).points().speed.mean()


def with_pedpy(path, _stop):
    import pedpy

    data = pedpy.load_trajectory(trajectory_file=path)
    speeds = pedpy.compute_individual_speed(
        traj_data=data, frame_step=12, speed_calculation=pedpy.SpeedCalculation.BORDER_SINGLE_SIDED
    )
    x0, y0, x1, y1 = AREA
    where = {
        "traj_data": data,
        "measurement_area": pedpy.MeasurementArea([(x0, y0), (x1, y0), (x1, y1), (x0, y1)]),
    }

    def measure():
        occupied = pedpy.compute_classic_density(**where).density > 0
        return pedpy.compute_mean_speed_per_frame(individual_speed=speeds, **where).speed[occupied].mean()

    return measure


def cpu_seconds():
    return sum(os.times()[:4])  # with the children that have ended, except on Windows


def bytes_in_use():
    total, process = 0, psutil.Process()
    with suppress(psutil.NoSuchProcess):
        for each in (process, *process.children(recursive=True)):
            total += each.memory_info().rss
    return total


def figures(load, path):
    """Loads on a thread, as the window does, and watches from this one."""
    if load is with_pedpy:
        import pedpy  # noqa: F401 (its import is left out of the times)

    loaded, polls, ticks, memory = [], [time.perf_counter()], [time.perf_counter()], 0
    thread = threading.Thread(
        target=lambda: loaded.append(load(path, lambda: polls.append(time.perf_counter())))
    )
    start, own = cpu_seconds(), time.thread_time()
    thread.start()
    while thread.is_alive():
        time.sleep(0.05)
        ticks.append(time.perf_counter())
        memory = max(memory, bytes_in_use())
    ready = cpu_seconds()
    watching = time.thread_time() - own
    speed = loaded[0]()
    return {
        "rows and speeds, CPU s": ready - start - watching,
        "measuring an area, CPU s": cpu_seconds() - ready,
        "peak memory in loading, MB": memory / 1e6,
        "longest stall of another thread, s": max(b - a for a, b in pairwise(ticks)),
        "longest wait for Cancel, s": max(b - a for a, b in pairwise([*polls, ticks[-1]])),
        "mean speed, m/s": speed,
    }


def main(rows=5_000_000):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "long.txt"
        write_file(path, int(rows))
        ours, theirs = (
            json.loads(subprocess.check_output([sys.executable, __file__, name, path])) for name in LOADS
        )
    print(f"{'':36}{'Corridor':>10}{'PedPy':>10}{'ratio':>8}")
    for name in ours:
        print(f"{name:36}{ours[name]:10.3f}{theirs[name]:10.3f}{ours[name] / theirs[name]:8.2f}")


LOADS = {"corridor": with_corridor, "pedpy": with_pedpy}

if __name__ == "__main__":
    if len(sys.argv) == 3:  # each in a process of its own, so that the memory is its own
        print(json.dumps(figures(LOADS[sys.argv[1]], Path(sys.argv[2]))))
    else:
        main(*sys.argv[1:])
