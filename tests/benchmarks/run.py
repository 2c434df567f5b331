"""Every speed figure, as a ratio to a baseline measured in the same run.

python tests/benchmarks/run.py [PART]..., from kernels, avx2, floor, sweep, scaling, waits, window, compiling
and exports. Without any, it runs them all.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from baselines import best_time, literal_rate, mesa_rate

import corridor
from corridor import Scenario
from corridor.measure.pool import run_all
from corridor.model.simulation import make_engine
from corridor.presets import load_preset

HERE = Path(__file__).parent
MAIN = HERE.parents[1] / "main.py"
# From a small process, because a child's peak memory counts its parent's.
WEIGH = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)
RULES = [(0.75, 1, 1), (0.5, 0.5, 1), (0.4, 0.8, 3)]


def show(work, ratio, baseline, at_least=None, at_most=None, detail=""):
    target = f"≥ {at_least}" if at_least else f"≤ {at_most}" if at_most else ""
    met = "" if not target else "met" if (at_least or 0) <= ratio <= (at_most or ratio) else "MISSED"
    print(f"{work:46} {ratio:8.2f} × {baseline:22} {target:7} {met:7} {detail}", flush=True)


def step_rate(scenario, updates=2e8):
    """Updates per second of CPU time."""
    simulation, steps = corridor.Simulation(scenario), int(updates // scenario.pedestrians)
    simulation.step(steps // 10)
    return scenario.pedestrians * steps / best_time(lambda: simulation.step(steps), 1, time.process_time)


def against_literal(name, scenario, at_least=None, updates=2e8):
    """The two take turns, so that a busy spell of the machine hits both."""
    rates = [(step_rate(scenario, updates), literal_rate(scenario, 1)) for _ in range(7)]
    ours, literal = map(statistics.median, zip(*rates, strict=True))
    ratio = statistics.median(a / b for a, b in rates)
    show(name, ratio, "C loop", at_least, detail=f"{ours:.2e} against {literal:.2e} updates/s")


def long_corridor(density, p, v_max):
    return Scenario(length=500, density=density, p=p, v_max=v_max, seed=1)


def kernels():
    targets = (None, None, None) if "NUMBA_CPU_NAME" in os.environ else (6, 15, 4)
    for rule in RULES:
        against_literal(f"step, 10 × 500, {rule}", long_corridor(*rule), targets[0])
    against_literal("step, 1 × 10⁶", Scenario(width=1, length=10**6, density=0.5, p=0.5, seed=1), targets[1])
    against_literal("step, default corridor", Scenario(seed=1), targets[2])
    first = long_corridor(*RULES[0])
    show("step, 10 × 500", step_rate(first) / mesa_rate(first), "Mesa's shuffle_do")


def avx2():
    """`kernels` as on most processors, which have AVX2 but no AVX-512. These have no targets."""
    print("Without AVX-512:", flush=True)
    processor = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2"}
    subprocess.run([sys.executable, __file__, "kernels"], env=os.environ | processor, check=True)


def floor():
    for name, settings in (("neutral", {"groups": [{}]}), ("lane changing 0.5", {"lane_change": 0.5})):
        for rule in RULES:
            against_literal(f"floor, {name}, {rule}", long_corridor(*rule).replace(**settings), updates=3e6)
    for name in ("bottleneck", "pillar", "slow-walkers", "counterflow"):
        against_literal(f"floor, preset {name}", load_preset(name), updates=3e6)


def sweep():
    results = {}

    def work(jobs):
        results[jobs] = corridor.sweep(Scenario(seed=1), jobs=jobs)

    def bare(jobs):
        run_all(
            lambda engine, stop: engine.advance(500_000, stop),
            [make_engine(Scenario()) for _ in range(2)],
            jobs,
        )

    def speed_up(task):
        return statistics.median(
            best_time(partial(task, 1), 1) / best_time(partial(task, 2), 1) for _ in range(5)
        )

    ratio = speed_up(work)
    detail = f"identical: {results[1] == results[2]}; two bare kernels reach {speed_up(bare):.2f}"
    show("sweep on two cores", ratio, "one core", 1.7, detail=detail)


def command(*arguments):
    """Seconds and peak MiB of one command."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        line = [sys.executable, "-c", WEIGH, sys.executable, MAIN, *map(str, arguments)]
        peak = subprocess.run(line, cwd=folder, capture_output=True, text=True, check=True).stdout.split()[-1]
        return time.perf_counter() - start, int(peak) / 1024


def scaling():
    def slowdown(small, large):
        """The two take turns, so that a busy spell of the machine hits both."""
        runs = [
            partial(make_engine(Scenario(width=w, length=n, p=0.5, seed=1)).advance, k)
            for w, n, k in (small, large)
        ]
        times = [[best_time(run, 1) for run in runs] for _ in range(7)]
        return statistics.median(b / a for a, b in times)

    for width, length in ((10, 1000), (10, 10_000), (10, 100_000), (1, 100_000), (1, 1_000_000)):
        steps = 2 * 10**8 // (width * length)
        ratio = slowdown((width, length, steps), (width, 10 * length, steps))
        show(f"ten times the cells, from {width} × {length:,}", ratio, "the time", at_most=12)
    show("ten times the steps", slowdown((10, 1000, 10_000), (10, 1000, 100_000)), "the time", at_most=12)
    small, medium, large, longer = (
        command("run", "--length", length, "--warmup", 0, "--steps", steps)[1]
        for length, steps in ((100, 20), (200_000, 20), (2_000_000, 20), (200_000, 200))
    )
    detail = f"{large:.0f} MiB for 2·10⁷ cells"
    show(
        "ten times the cells",
        (large - small) / (medium - small),
        "the added memory",
        at_most=12,
        detail=detail,
    )
    show("ten times the steps", longer / medium, "the memory", at_most=1.1)


def exports():
    for suffix in ("mp4", "gif"):
        options = (
            "animate",
            "--out",
            f"a.{suffix}",
            "--size",
            "854x480",
            "--layout",
            "space-time",
            "--seconds",
        )
        short, long = command(*options, 4), command(*options, 40)
        show(f"ten times the frames, {suffix}", long[0] / short[0], "the time", at_most=12)
        show(
            f"ten times the frames, {suffix}",
            long[1] / short[1],
            "the memory",
            at_most=1.1,
            detail=f"{long[1]:.0f} MiB",
        )
    for layout in ("corridor", "diagram", "space-time"):
        seconds = command("animate", "--out", "a.mp4", "--layout", layout)[0]
        show(f"10 s of 1080p30 MP4, {layout}, with start-up", seconds / 10, "its playing time", at_most=1)
    show(
        "corridor figures",
        (seconds := command("figures", "--out", "out")[0]) / 30,
        "30 s",
        at_most=1,
        detail=f"{seconds:.1f} s",
    )


def in_window(what, **environment):
    with tempfile.TemporaryDirectory() as folder:
        platform = {} if os.environ.get("DISPLAY") else {"QT_QPA_PLATFORM": "offscreen"}
        start, line = time.perf_counter(), [sys.executable, HERE / "windows.py", what]
        own = dict.fromkeys(("XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"), folder)
        environment = os.environ | platform | own | {"STARTED": str(time.time())} | environment
        done = subprocess.run(line, env=environment, capture_output=True, text=True)
        assert done.stdout, done.stderr
        return {"seconds": time.perf_counter() - start} | json.loads(done.stdout)


def median_of(what, repeats):
    runs = [in_window(what) for _ in range(repeats)]
    return {key: statistics.median(run[key] for run in runs) for key in runs[0]}


def from_empty_cache(what):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty:
        return in_window(what, NUMBA_CACHE_DIR=empty)


def against_bare_frame(*cases):
    bare = median_of("bare-frame", 3)["seconds"]
    for name, what, most in cases:
        found = median_of(what, 3)
        assert found.get("sweeping", True)
        detail = f"{1000 * found['seconds']:.1f} against {1000 * bare:.1f} ms"
        if "fps" in found:
            detail += f", {found['fps']:.0f} fps"
        show(name, found["seconds"] / bare, "bare window's frame", at_most=most, detail=detail)


def waits():
    """The five waits that users notice most."""
    in_window("fill-cache")
    pairs = [[in_window(what)["seconds"] for what in ("bare-launch", "launch")] for _ in range(5)]
    bare, later = map(statistics.median, zip(*pairs, strict=True))
    firsts = [from_empty_cache("first-start") for _ in range(3)]
    for name, seconds, most in (
        ("first start, until people are on screen", statistics.median(run["shown"] for run in firsts), 3),
        ("first start, until they move", statistics.median(run["moving"] for run in firsts), 6),
        ("later starts, until they move", later, 2),
    ):
        detail = f"{seconds:.2f} against {bare:.2f} s"
        show(name, seconds / bare, "bare window's launch", at_most=most, detail=detail)
    against_bare_frame(
        ("frame during a sweep, 10⁶ pedestrians", "frame-million", 1.5),
        ("longest stall, export running", "export", 5),
    )


def window():
    in_window("fill-cache")
    against_bare_frame(
        ("frame during a sweep, default corridor", "frame", 1.5), ("longest stall, slider dragged", "drag", 5)
    )
    found = in_window("settle")
    print(f"Diagram complete after {found['seconds']:.2f} s. CPU while paused: {found['idle_share']:.2%}.")


def compiling():
    bare = median_of("bare-launch", 3)["seconds"]
    found = from_empty_cache("compiling")
    for name, what, most in (
        ("first start, until all is compiled", "all_compiled", None),
        ("then the first use of a tab", "tab", 1),
        ("then the first wall", "wall", 1),
        ("then the first real walking", "walking", 1),
    ):
        show(name, found[what] / bare, "bare window's launch", at_most=most, detail=f"{found[what]:.2f} s")
    print(f"Longest stall while compiling in the background: {1000 * found['stall']:.0f} ms.")


if __name__ == "__main__":
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program has its bytecode
    parts = {
        part.__name__: part
        for part in (kernels, avx2, floor, sweep, scaling, waits, window, compiling, exports)
    }
    for name in sys.argv[1:] or parts:
        parts[name]()
