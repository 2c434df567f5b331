"""The walk rule against JuPedSim, and against itself on a larger floor. All times are CPU times.

Run `python -m tests.benchmarks.walk`. It needs the package jupedsim.
"""

import time

import numpy as np

from corridor import Simulation
from corridor.measure.clearing import clearing_times
from corridor.presets import load_preset
from tests.benchmarks.baselines import best_time

CROWD = load_preset("measured-crowd")


def room(width, length, people):
    doors = [{"x": length, "lane": width // 2, "width_m": 1}]
    return CROWD.replace(width=width, length=length, pedestrians=people, ends="closed", doors=doors)


def cpu_time(work, repeats):
    return best_time(work, repeats, time.process_time)


def jupedsim_clearing_time(scenario):
    """The same room and placement in its collision-free speed model, with its defaults."""
    import jupedsim
    from shapely import box

    a = scenario.cell_size
    length, middle = scenario.length * a, (scenario.doors[0].lane + 0.5) * a
    passage = box(length, middle - 0.5, length + 1, middle + 0.5)
    floor = box(0, 0, length, scenario.width * a).union(passage)
    run = jupedsim.Simulation(model=jupedsim.CollisionFreeSpeedModel(), geometry=floor)
    stage = run.add_exit_stage(box(length + 0.5, middle - 0.5, length + 1, middle + 0.5))
    journey = run.add_journey(jupedsim.JourneyDescription([stage]))
    for position in ((Simulation(scenario).positions + 0.5) * a).tolist():
        run.add_agent(
            jupedsim.CollisionFreeSpeedModelAgentParameters(
                journey_id=journey, stage_id=stage, position=tuple(position)
            )
        )
    while run.agent_count() and run.elapsed_time() < 300:
        run.iterate()
    return run.elapsed_time()


def step_time(scenario, steps=32):
    """Over the first seconds, while nearly everyone is still inside. Each size does the same work."""
    runs = [Simulation(scenario.replace(seed=seed)) for seed in range(20_000 // scenario.pedestrians)]
    return cpu_time(lambda: [run.step(steps) for run in runs], 1) / (steps * len(runs))


def main():
    small = room(12, 19, 100)
    ours = cpu_time(lambda: clearing_times(small, 10, jobs=1), 5) / 10
    theirs = cpu_time(lambda: jupedsim_clearing_time(small), 1)
    print(
        f"100 people leave a room: {ours * 1000:.1f} ms; "
        f"JuPedSim {theirs:.1f} s, {theirs / ours:.0f} times as long"
    )
    times = [step_time(floor) for floor in (small, room(38, 60, 1000), room(120, 190, 10_000))]
    rings = [step_time(CROWD.replace(length=length)) for length in (60, 600)]
    print(f"A ring ten times as long: {rings[1] / rings[0]:.1f} times the time per step")
    for people, ratio in zip((1000, 10_000), np.divide(times[1:], times[:-1]), strict=True):
        print(f"{people:,} people: {ratio:.1f} times the time per step of a tenth of the people and floor")


if __name__ == "__main__":
    main()
