"""The verification tests in rooms and round corners."""

from itertools import pairwise
from typing import Any

import numpy as np

from corridor.measure.clearing import run_until_empty
from corridor.model.simulation import make_engine
from corridor.safety.cuts.network import SFPE_FLOW
from corridor.safety.verification.rig import Result, Rig, listed
from corridor.scenario import Scenario, wall_mask


def imo_4(rig: Rig, limited: bool = False) -> Result:
    runs, crowd = rig.runs(100), rig.crowd
    outflow = min(SFPE_FLOW * crowd.cell_size * crowd.step_duration, 1) if limited else 1
    seconds = rig.mean_time(rig.room(5, 8, 1, pedestrians=100, outflow=outflow), runs)
    flow = 100 / seconds
    limit = f"outflow {outflow:.3f} for {SFPE_FLOW} persons/(m·s)" if outflow < 1 else "no limit at the exit"
    settings = f"Room {rig.size_text(5, 8)}, exit {rig.door_text(1)}, {limit}, 100 people, {runs} runs"
    return flow, flow <= 1.33, f"{flow:.2f} persons/s; the room is empty after {seconds:.1f} s", settings


def rimea_12d(rig: Rig) -> Result:
    runs, doors = rig.runs(100), (0.8, 1.0, 1.2)
    flows = [150 / rig.mean_time(rig.room(10, 10, door, pedestrians=150), runs) for door in doors]
    text = f"{listed(flows)} persons/s"
    for narrow, wide in pairwise(doors):
        if not rig.walks and rig.cells(narrow) == rig.cells(wide):
            text += f"; {narrow:g} m and {wide:g} m are the same number of cells"
    exits = ", ".join(map(rig.door_text, doors))
    settings = f"Room {rig.size_text(10, 10)}, exits {exits}, 150 people, {runs} runs"
    return flows, all(a < b for a, b in pairwise(flows)), text, settings


def imo_8(rig: Rig) -> Result:
    runs, against = rig.runs(20), (0, 10, 50, 100)
    side, passage = rig.cells(10), rig.cells(2)
    below = (side - passage) // 2
    walls = [(side, 0, side, below), (side, below + passage, side, side - below - passage)]
    deep = min(-(-100 // side), side)  # each crowd stands packed at the far end of its room
    times = []
    for others in against:
        groups = [
            {"share": 100, "area": (0, 0, deep, side)},
            {"share": others, "area": (3 * side - deep, 0, deep, side), "direction": "left"},
        ]
        rooms = rig.crowd.replace(
            width=side, length=3 * side, ends="open", walls=walls, groups=groups, pedestrians=100 + others
        )
        times.append(float(rig.last_arrivals(rooms, 2 * side, runs).mean()))
    settings = (
        f"Two rooms {rig.size_text(10, 10)}, corridor {rig.size_text(2, 10)}, "
        f"100 people against {listed(against, 'd')}, {runs} runs"
    )
    return times, all(a < b for a, b in pairwise(times)), f"{listed(times, '.0f')} s", settings


def rimea_5(rig: Rig) -> Result:
    given = (10, 30, 55, 80, 100)
    groups = [{"pre_movement": (seconds, seconds)} for seconds in given]
    engine = make_engine(rig.room(5, 8, 1, pedestrians=10, groups=groups))
    own_times, first_moves = np.take(given, engine.people().group), np.full(10, np.inf)
    step = rig.crowd.step_duration
    while np.isinf(first_moves).any() and engine.time < rig.steps(120):
        engine.advance(1, rig.stop)
        people = engine.people()
        movers = people.id[(people.dx != 0) | (people.dlane != 0)]
        first_moves[movers] = np.minimum(first_moves[movers], engine.time * step)
    delays = np.minimum(first_moves, 120) - own_times
    passed = delays.min() >= 0 and delays.max() <= step + rig.crowd.time_gap
    text = f"Each is seen to move {delays.min():.2f} to {delays.max():.2f} s after their own time"
    settings = f"Room {rig.size_text(5, 8)}, five pairs who start after {listed(given, 'd')} s"
    return float(delays.max()), bool(passed), text, settings


def rimea_6(rig: Rig) -> Result:
    wide, leg = rig.cells(2), rig.cells(10)
    corner = rig.corner(2, 10, ends="closed", pedestrians=20)
    corner = corner.replace(groups=[{"area": (0, 0, min(rig.cells(6), leg), wide)}])
    walls, engine, in_walls = wall_mask(corner), make_engine(corner), 0
    while engine.count and engine.time < rig.steps(600):
        engine.advance(1, rig.stop)
        x, lane = engine.frame().cells
        in_walls += int(np.count_nonzero(walls[lane, x]))
    text = f"{20 - engine.count} of 20 came round; {in_walls} positions lay in a wall"
    return in_walls, not in_walls and not engine.count, text, f"Two legs {rig.size_text(2, 10)}, 20 people"


def _hall(rig: Rig, exits: list[tuple[int, int]], **settings: Any) -> Scenario:
    """RiMEA's hall of 30 × 20 m for 1,000 people, with an exit of 1 m at each (x, lane)."""
    doors = [{"x": x, "lane": lane, "width_m": 1} for x, lane in exits]
    return rig.corridor(20, 30, ends="closed", pedestrians=1000, doors=doors, **settings)


def rimea_9(rig: Rig) -> Result:
    runs, along = 2, rig.cells(30)
    exits = [(x, lane) for lane in (-1, rig.cells(20)) for x in (along // 4, 3 * along // 4)]
    four, two = (rig.mean_time(_hall(rig, exits[:count]), runs) for count in (4, 2))
    text = f"{four:.0f} s with four exits and {two:.0f} s with two: {two / four:.2f} times as long"
    settings = f"Room {rig.size_text(20, 30)}, exits {rig.door_text(1)}, 1,000 people, {runs} runs"
    return [four, two], 1.6 <= two / four <= 2.4, text, settings


def rimea_10(rig: Rig) -> Result:
    """Six cabins lie on each side of a corridor. The fourth pair is nearer to the exit that is not theirs."""
    wide, deep, passage = rig.cells(3), rig.cells(5), rig.cells(1.2)
    width, length, middle = 2 * deep + passage, 6 * wide, deep + passage // 2
    doors = [{"x": x, "lane": middle, "width_m": 0.9, "name": name} for x, name in ((-1, "A"), (length, "B"))]
    walls, groups = [], []
    for lane, wall in ((0, deep - 1), (deep + passage, deep + passage)):
        walls += [(0, wall, length, 1), *((x - 1, lane, 1, deep) for x in range(wide, length, wide))]
        for x in range(0, length, wide):
            doors.append({"x": x + (wide - 1) // 2, "lane": wall, "width_m": 0.9})
            people = 1 if (x, lane) == (2 * wide, 0) else 2
            groups.append({"share": people, "area": (x, lane, wide, deep), "exits": "AB"[x >= 4 * wide]})
    deck = rig.crowd.replace(width=width, length=length, ends="closed", walls=walls, doors=doors)
    engine, right = make_engine(deck.replace(pedestrians=23, groups=groups)), 0
    while engine.count and engine.time < rig.steps(600):
        engine.advance(1, rig.stop)
        if gone := engine.leaving():
            right += int(np.count_nonzero((gone.x > length / 2) == (gone.group % 6 >= 4)))
    main, other = engine.exit_use.tolist()
    text = f"{right} of 23 left by their own exit: {main} by the main one and {other} by the other"
    return [main, other], right == 23, text, f"12 cabins {rig.size_text(3, 5)} with their walls, 23 people"


def rimea_11(rig: Rig) -> Result:
    left_half = [{"area": (0, 0, rig.cells(15), rig.cells(20))}]
    engine = make_engine(_hall(rig, [(rig.cells(x), -1) for x in (19.5, 24.5)], groups=left_half))
    run_until_empty(engine, rig.stop)
    near, far = engine.exit_use.tolist()
    settings = f"Room {rig.size_text(20, 30)}, exits {rig.door_text(1)} 5 m apart, 1,000 people on the left"
    # A few more at either exit are chance, and no preference.
    return [near, far], 520 <= near < 1000, f"{near} took the nearer exit and {far} the other", settings


def rimea_12b(rig: Rig) -> Result:
    runs, side, lengths, times = rig.runs(100), rig.cells(10), (0.2, 5), []
    for cells in map(rig.cells, lengths):
        room = rig.room(10, 10, 1, pedestrians=150, groups=[{"area": (0, 0, side, side)}])
        times.append(rig.mean_time(room.replace(length=side + cells, walls=[(side, 0, cells, side)]), runs))
    sizes = listed(rig.cells(length) * rig.crowd.cell_size for length in lengths)
    settings = f"A bottleneck 1 m wide, and 0.2 or 5 m long (simulated {sizes} m), 150 people, {runs} runs"
    return times, times[0] < times[1], f"{listed(times, '.1f')} s", settings


def rimea_15(rig: Rig) -> Result:
    runs, wide, leg = 4, rig.cells(6), rig.cells(30)
    crowd = {"pedestrians": 500, "groups": [{"area": (0, 0, leg, wide)}]}
    short, long = (rig.room(6, metres, wide * rig.crowd.cell_size, **crowd) for metres in (60, 72))
    times = [rig.mean_time(floor, runs) for floor in (short, rig.corner(6, 30, ends="closed", **crowd), long)]
    text = "{:.1f} s by the shortest way, {:.1f} s round the corner, {:.1f} s by the longest".format(*times)
    settings = f"Two legs {rig.size_text(6, 30)}, or straight for 60 or 72 m; 500 people, {runs} runs"
    return times, times == sorted(times), text, settings
