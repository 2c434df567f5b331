"""The verification tests in rooms and round corners."""

from itertools import pairwise

import numpy as np

from corridor.model.simulation import make_engine
from corridor.safety.cuts.network import SFPE_FLOW
from corridor.safety.verification.rig import Result, Rig, listed
from corridor.scenario.geometry import wall_mask


def imo_4(rig: Rig, limited: bool = False) -> Result:
    runs, crowd = rig.runs(100), rig.crowd
    outflow = min(SFPE_FLOW * crowd.cell_size * crowd.step_duration, 1) if limited else 1
    times = rig.clearing_times(rig.room(5, 8, 1, pedestrians=100, outflow=outflow), runs)
    flow = float(100 / times.mean())
    limit = f"outflow {outflow:.3f} for {SFPE_FLOW} persons/(m·s)" if outflow < 1 else "no limit at the exit"
    settings = f"Room {rig.size_text(5, 8)}, exit {rig.door_text(1)}, {limit}, 100 people, {runs} runs"
    return flow, flow <= 1.33, f"{flow:.2f} persons/s; the room is empty after {times.mean():.1f} s", settings


def rimea_12d(rig: Rig) -> Result:
    runs, doors = rig.runs(100), (0.8, 1.0, 1.2)
    rooms = [rig.room(10, 10, door, pedestrians=150) for door in doors]
    flows = [float(150 / rig.clearing_times(room, runs).mean()) for room in rooms]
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


def rimea_9(rig: Rig) -> Result:
    runs, across, along = 2, rig.cells(20), rig.cells(30)
    exits = [
        {"x": x, "lane": lane, "width_m": 1} for lane in (-1, across) for x in (along // 4, 3 * along // 4)
    ]
    halls = [
        rig.corridor(20, 30, ends="closed", pedestrians=1000, doors=doors) for doors in (exits, exits[:2])
    ]
    four, two = (float(rig.clearing_times(hall, runs).mean()) for hall in halls)
    text = f"{four:.0f} s with four exits and {two:.0f} s with two: {two / four:.2f} times as long"
    settings = f"Room {rig.size_text(20, 30)}, exits {rig.door_text(1)}, 1,000 people, {runs} runs"
    return [four, two], 1.6 <= two / four <= 2.4, text, settings
