"""What the pins cover, and how each is taken."""

import hashlib
import random

import corridor
from corridor import Scenario

MARKS = (0, 1, 7, 150)
UPDATES = ("shuffled", "parallel", "random-sequential", "forward", "backward", "even-odd", "frozen")
BOTH_WAYS = [{}, {"direction": "left"}]
DOOR = [[20, 0, 1, 2], [20, 4, 1, 2]]
FEATURES = {
    "l_max": {"v_max": 1, "l_max": 2},
    "even start": {"start": "even"},
    "jam start": {"start": "jam"},
    "many lanes": {"width": 700, "length": 120},
    "one long lane": {"width": 1, "length": 400_000},
    "neutral floor": {"groups": [{}]},
    "rare lane changes": {"lane_change": 0.2},
    "frequent lane changes": {"lane_change": 0.9},
    "door": {"walls": DOOR},
    "dead end": {"walls": [[10, 1, 8, 1], [10, 4, 8, 1], [17, 2, 1, 2]], "lane_change": 0.5},
    "trap": {"walls": [[20, 0, 1, 6]], "ends": "open"},
    "open": {"ends": "open"},
    "inflow": {"ends": "open", "inflow": 0.4},
    "outflow": {"ends": "open", "inflow": 0.6, "outflow": 0.3},
    "counterflow": {"groups": BOTH_WAYS, "lane_change": 0.6},
    "counterflow at a door": {"groups": BOTH_WAYS, "walls": DOOR, "ends": "open", "inflow": 0.2},
    "far-sighted counterflow": {"groups": BOTH_WAYS, "v_max": 20, "length": 90, "lane_change": 1},
    "leftwards": {"groups": [{"direction": "left"}], "walls": DOOR, "ends": "open"},
    "mixed gaits": {"groups": [{"p": 0.4, "share": 2}, {"v_max": 1}], "lane_change": 0.5},
    "areas": {"density": 0.2, "groups": [{"area": [0, 0, 10, 6]}, {"area": [5, 1, 20, 4]}]},
    "tight areas": {"density": 0.25, "groups": [{"area": [0, 0, 6, 6]}, {"area": [3, 0, 5, 6]}]},
}

CLIP = "--seconds 0.1 --fps 10 --size 64x36 --layout corridor"
COMMANDS = {
    "run": "run --steps 50 --warmup 10 --seed 1",
    "theory": "theory --zero-range",
    "sweep": "sweep --length 20 --densities 0.3 --tolerance 0.01 --seed 1",
    "figures": "figures --out figures",
    "animate": f"animate {CLIP} --out clip.gif",
    "report": "report --width 2 --length 20 --out report.pdf",
    "compare": "compare --curve weidmann --preset weidmann",
    "calibrate": "calibrate --curve weidmann --width 2 --length 30 --seed 1",
    "evacuate": "evacuate --preset evacuation --runs 3",
    "verify": "verify",
}


def random_floor(number):
    """Settings that mix every feature of the floor model."""
    draw = random.Random(number)
    width, length = draw.randint(1, 9), draw.choice([2, 3, 5, 12, 25, 60])

    def wall():
        x, lane = draw.randrange(length), draw.randrange(width)
        return [x, lane, draw.randint(1, min(4, length - x)), draw.randint(1, min(4, width - lane))]

    def group():
        gait = {"p": draw.choice([None, 0.5, 1]), "v_max": draw.choice([None, 1, 3, 14])}
        return {"direction": draw.choice(["right", "left"]), "share": draw.randint(1, 3), **gait}

    ends = {"ends": "open", "inflow": draw.choice([0, 0.3, 1]), "outflow": draw.choice([1, 0.5])}
    return {
        "width": width,
        "length": length,
        "seed": number,
        "density": draw.choice([0.1, 0.3, 0.6, 0.9]),
        "p": draw.choice([0.6, 1]),
        "v_max": draw.choice([1, 2, 4]),
        "lane_change": draw.choice([0, 0.2, 0.7, 1]),
        "walls": [wall() for _ in range(draw.randint(0, 4) if width * length > 40 else 0)],
        "groups": [group() for _ in range(draw.randint(1, 3))],
        **(ends if draw.random() < 0.5 else {}),
    }


def settings_by_name():
    base = {"width": 6, "length": 30, "density": 0.4, "p": 0.8, "v_max": 3, "seed": 11}
    return {
        **{update: base | {"update": update} for update in UPDATES},
        **{f"{update}, p = 1": base | {"update": update, "p": 1, "v_max": 1} for update in UPDATES},
        **{name: base | settings for name, settings in FEATURES.items()},
        **{f"random floor {number}": random_floor(number) for number in range(120)},
    }


def fingerprints(scenario):
    """A hash of everyone's position at each of the marks."""
    simulation, found = corridor.Simulation(scenario), []
    for step in MARKS:
        simulation.step(step - simulation.time)
        found.append(hashlib.sha256(simulation.positions.astype("<i8").tobytes()).hexdigest()[:12])
    return " ".join(found)


def measured_flow(settings):
    point = corridor.run(Scenario(**settings), steps=60, warmup=5)
    return [point.flow, point.speed, point.p0]


def key_paths(value, prefix=""):
    """Every key of a JSON result, with dots between the levels."""
    if isinstance(value, list):
        return {path for item in value for path in key_paths(item, prefix)}
    if not isinstance(value, dict):
        return set()
    return {
        path for key, item in value.items() for path in (prefix + key, *key_paths(item, f"{prefix}{key}."))
    }
