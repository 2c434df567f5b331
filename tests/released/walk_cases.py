"""What the pins of the release with the walk rule cover."""

import random

from tests.released.cases import CLIP

ROOM = {
    "rule": "walk",
    "width": 8,
    "length": 16,
    "pedestrians": 20,
    "seed": 5,
    "title": "Room <B> & ρ",
    "cell_size": 0.43,
    "step_duration": 0.1,
    "lane_change": 1,
    "free_speed": 1.4,
    "speed_spread": 0.2,
    "time_gap": 0.9,
    "pre_movement": [0, 1],
    "ends": "closed",
    "walls": [[8, 0, 1, 8]],
    "doors": [{"x": 8, "lane": 3, "width_m": 0.9}, {"x": 16, "lane": 4, "width_m": 1.2}],
    "groups": [
        {"share": 3, "direction": "exit", "area": [0, 0, 8, 8]},
        {"free_speed": 0.9, "speed_spread": 0.1, "pre_movement": [1, 2]},
    ],
}
OTHER_ROOM = ROOM | {"title": "", "step_duration": 0.2, "doors": [*ROOM["doors"], {"x": -1, "lane": 2}]}

# They run in a folder that holds a.toml and b.toml, the two rooms, and walk.txt, a recording.
COMMANDS = {
    "run": "run a.toml",
    "theory": "theory --preset measured-crowd --units real",
    "sweep": "sweep --preset measured-crowd --length 20 --densities 0.3 --tolerance 0.1",
    "evacuate": "evacuate a.toml --runs 3",
    "evacuate two": "evacuate a.toml --beside b.toml --runs 3",
    "study of times": "study a.toml --vary doors.1.width_m=0.8,1.6 --runs 3 --target 30",
    "study of flows": "study --width 2 --length 20 --seed 1 --vary p=0.5,1 --runs 2",
    "phases": "study --width 1 --length 20 --ends open --inflow 0.5 --seed 1 --runs 2"
    " --vary inflow=0.2,0.8 --vary outflow=0.2,0.8",
    "animate two": f"animate a.toml --beside b.toml {CLIP} --out clip.gif",
    "report of two": "report a.toml --beside b.toml --runs 3 --out report.pdf",
    "compare a recording": "compare walk.txt --width 2 --length 20 --seed 1",
}


def random_walkers(number):
    """Settings that mix every feature of the walk rule but walls and doors."""
    draw = random.Random(number)
    width, length = draw.randint(1, 9), draw.choice([3, 5, 12, 25, 60])
    is_open = draw.random() < 0.6

    def group():
        return {
            "direction": draw.choice(["right", "left", "exit"] if is_open else ["right", "left"]),
            "share": draw.randint(1, 3),
            "free_speed": draw.choice([None, 0.8, 2]),
            "speed_spread": draw.choice([None, 0]),
            "pre_movement": draw.choice([None, [0.5, 3]]),
            "area": draw.choice([None, None, [0, 0, length, width]]),
        }

    ends = {"ends": "open", "inflow": draw.choice([0, 0, 0.3, 1]), "outflow": draw.choice([1, 0.5])}
    return {
        "rule": "walk",
        "width": width,
        "length": length,
        "seed": number,
        "density": draw.choice([0.1, 0.3, 0.6, 0.9]),
        "step_duration": draw.choice([0.1, 0.3, 1]),
        "time_gap": draw.choice([0.5, 0.88]),
        "lane_change": draw.choice([0, 0.5, 1]),
        "groups": [group() for _ in range(draw.randint(0, 3))],
        **(ends if is_open else {}),
    }
