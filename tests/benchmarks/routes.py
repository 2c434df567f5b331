"""How well the walk rule chooses routes, and what that costs. The floors are also those of the tests.

Run `python -m tests.benchmarks.routes [PART ...]`. It uses only what version 1.0.0 had, so the same file
measures that release: run it by its path, with the release on PYTHONPATH.
"""

import random
import sys
import time

import numpy as np

from corridor.errors import InputError
from corridor.measure.clearing import clearing_times, seed_of
from corridor.model.simulation import make_engine
from corridor.presets import load_preset
from corridor.scenario.geometry import walls_from_mask

CROWD = load_preset("measured-crowd")


def door(x, lane, width_m, **settings):
    return {"x": x, "lane": lane, "width_m": width_m, **settings}


def room(width, length, people, *doors, **settings):
    settings = {"ends": "closed"} | settings
    return CROWD.replace(width=width, length=length, pedestrians=people, doors=doors, **settings)


def starting_in(*area):
    return [{"direction": "exit", "area": area}]


SIDE_DOOR = room(21, 60, 300, door(60, 10, 4), door(-1, 10, 0.8))
NEAR_AND_FAR = room(21, 120, 300, door(-1, 10, 0.9), door(120, 10, 2.4), groups=starting_in(0, 0, 28, 21))
RIMEA_11 = room(47, 70, 1000, door(45, -1, 1), door(57, -1, 1), groups=starting_in(0, 0, 35, 47))
HALL_OF_5000 = room(116, 186, 5000, *(door(x, lane, 2) for x in (30, 93, 155) for lane in (-1, 116)))


def mean_time(scenario, runs=4):
    return clearing_times(scenario, runs, jobs=1).mean()


def random_rooms(number):
    """A room of 6 to 17 m by 10 to 39 m, the same with one more exit, and the same with one door wider.

    It has one or two exits of 1.2 to 4 m, and every other one an inner wall with a door.
    """
    draw = random.Random(number)
    while True:
        width, length = draw.randint(14, 40), draw.randint(23, 90)

        def exit_door(least, most, width=width, length=length):
            in_an_end = draw.choice([-1, length]), draw.randrange(width)
            in_a_side = draw.randrange(length), draw.choice([-1, width])
            return door(*draw.choice([in_an_end, in_a_side]), round(draw.uniform(least, most), 1))

        doors, walls = [exit_door(1.2, 4) for _ in range(draw.randint(1, 2))], []
        if number % 2:
            x = draw.randint(length // 4, 3 * length // 4)
            walls.append((x, 0, 1, width))
            doors.append(door(x, draw.randrange(width), round(draw.uniform(0.9, 2.4), 1)))
        widened = [dict(each) for each in doors]
        draw.choice(widened)["width_m"] += draw.choice([0.2, 0.4, 0.8])
        people = round(draw.uniform(0.08, 0.3) * width * length)
        try:
            return [
                room(width, length, people, *its_doors, walls=walls, seed=number)
                for its_doors in (doors, [*doors, exit_door(0.8, 1.2)], widened)
            ]
        except InputError:  # a door does not fit
            continue


def paths(scenario, run=0):
    """Everyone's place in metres after each step, indexed [step, person, axis]; NaN once they are out."""
    engine, places = make_engine(scenario, seed_of(scenario, run)), []
    while engine.count:
        ids, x, lane = engine.occupied()
        places.append(np.full((scenario.pedestrians, 2), np.nan))
        places[-1][ids] = np.column_stack([x, lane])
        engine.advance(1)
    return np.array(places) * scenario.cell_size


def metres_walked(places):
    return np.nansum(np.linalg.norm(np.diff(places, axis=0), axis=2), axis=0)


def crowded_corridor(width, **settings):
    groups = [{"area": (0, 0, 50, width)}]
    return room(width, 94, 32 * width, ends="open", groups=groups, **settings)


def through_a_wall(two_ways, door_m=None, gap=0, thickness=1, people=200):
    """Two rooms, joined by a door or by a gap of some cells. The crowd changes sides."""
    length, below = 56 + thickness, (21 - gap) // 2
    groups = [{"area": (0, 0, 28, 21)}, {"direction": "left", "area": (28 + thickness, 0, 28, 21)}]
    walls = [(28, 0, thickness, below), (28, below + gap, thickness, 21 - below - gap)]
    doors = [door(28, 10, door_m)] if door_m else []
    return room(21, length, people, *doors, ends="open", walls=walls, groups=groups[: 1 + two_ways])


def turned_corridor(degrees, width_m, people=200):
    """Two halls, joined by a corridor of 13 m that runs at an angle to the lanes."""
    lane, x = np.indices((90, 90)) - 45
    turn = np.radians(degrees)
    along, across = x * np.cos(turn) + lane * np.sin(turn), lane * np.cos(turn) - x * np.sin(turn)
    lanes = width_m / CROWD.cell_size
    free = (abs(along) > 15) | (abs(across + (0.25 if degrees else 0.5 - lanes / 2 % 1)) < lanes / 2)
    middle = 45 - 28 * np.array([np.cos(turn), np.sin(turn)])
    start = (*(middle.astype(int) - 10).tolist(), 20, 20)
    walls = walls_from_mask(~free)
    return room(90, 90, people, door(90, 80, 6), walls=walls, groups=starting_in(*start))


def offices(pairs, people):
    """Rooms on both sides of a corridor, which has an exit in each end."""
    length = 10 * pairs - 1
    walls = [(0, lane, length, 1) for lane in (11, 16)]
    walls += [(x, lane, 1, 11) for x in range(9, length, 10) for lane in (0, 17)]
    doors = [door(x, lane, 0.9) for x in range(4, length, 10) for lane in (11, 16)]
    return room(28, length, people, door(-1, 13, 0.9), door(length, 13, 1.6), *doors, walls=walls)


def print_choices():
    for name, scenario in (("side door", SIDE_DOOR), ("near and far", NEAR_AND_FAR), ("RiMEA 11", RIMEA_11)):
        alone = [mean_time(scenario.replace(doors=[each]), 2) for each in scenario.doors]
        walked = np.concatenate([metres_walked(paths(scenario, run)) for run in range(4)])
        print(
            f"{name}: {mean_time(scenario):.0f} s; each exit alone {alone[0]:.0f} and {alone[1]:.0f} s; "
            f"walks of {walked.mean():.0f} m on average and {walked.max():.0f} m at most"
        )


def print_rooms():
    times = np.array([[mean_time(each, 5) for each in random_rooms(number)] for number in range(150)])
    for name, ratios in zip(("one more exit", "a wider door"), times.T[1:] / times.T[0], strict=True):
        slower = np.flatnonzero(ratios > 1.05)
        print(
            f"{name}: {len(slower)} of 150 rooms are over 5 % slower {slower.tolist()}; "
            f"at worst {ratios.max():.2f} and on average {ratios.mean():.2f} times the time"
        )


def print_wall_cell():
    for width in (3, 5, 9, 14, 24):
        bare, walled = (mean_time(crowded_corridor(width, walls=walls)) for walls in ([], [(0, 0, 1, 1)]))
        print(f"one wall cell, {width} lanes: {bare:.0f} s become {walled:.0f} s, {walled / bare - 1:+.0%}")


def print_two_ways():
    openings = [{"door_m": width} for width in (0.5, 0.9, 1.2, 2, 3)] + [
        {"gap": gap} for gap in (1, 2, 3, 5, 8)
    ]
    for thickness in (1, 5, 20):
        for opening in openings:
            one, two = (mean_time(through_a_wall(ways, thickness=thickness, **opening)) for ways in (0, 1))
            print(f"{opening}, {thickness} thick: one way {one:.0f} s, two ways {two / one:.2f} times that")


def print_slants():
    for width in (0.86, 1.29, 2.15):
        straight, *turned = (mean_time(turned_corridor(turn, width), 2) for turn in (0, 10, 22, 30, 38, 45))
        shares = ", ".join(f"{straight / seconds:.2f}" for seconds in turned)
        print(
            f"corridor of {width} m: {straight:.0f} s; at 10, 22, 30, 38 and 45° it carries {shares} of that"
        )


def print_manners():
    from scipy.stats import spearmanr

    engine, seconds = make_engine(CROWD.replace(width=7, length=70, pedestrians=136)), []
    engine.advance(240)
    for _ in range(60):
        seconds.append(np.array(engine.occupied()[1:]))
        engine.advance(4)
    along, across = np.diff(seconds, axis=0).swapaxes(0, 1)
    print(f"sideways for each metre forward at 1.5 /m²: {abs(across).sum() / (along % 70).sum():.2f} m")
    ranks = []
    for run in range(10):
        places = paths(room(13, 16, 75, door(16, 6, 0.5)), run)
        distance = np.linalg.norm(places[0] - np.array([16, 6]) * CROWD.cell_size, axis=1)
        ranks.append(spearmanr(distance, np.isfinite(places[:, :, 0]).sum(axis=0)).statistic)
    print(f"rank correlation of the distance from a door with the order of leaving: {np.mean(ranks):.2f}")


def print_times():
    floors = {name: load_preset(name) for name in ("hall", "two-exits", "corner")}
    floors |= {"near and far": NEAR_AND_FAR, "RiMEA 11": RIMEA_11, "slanted": turned_corridor(30, 1.29)}
    floors |= {"two ways": through_a_wall(True, 0.9), "random room": random_rooms(1)[1]}
    floors |= {"twelve offices": offices(6, 120), "forty offices": offices(20, 600)}
    for name, scenario in (floors | {"5,000 people, six exits": HALL_OF_5000}).items():
        costs = []
        for _ in range(5):
            start = time.process_time()
            seconds = mean_time(scenario, 1)
            costs.append(time.process_time() - start)
        print(f"{name}: {1000 * min(costs):.0f} ms of processor time for {seconds:.0f} s")


if __name__ == "__main__":
    for part in sys.argv[1:] or ("choices", "rooms", "wall_cell", "two_ways", "slants", "manners", "times"):
        globals()[f"print_{part}"]()
