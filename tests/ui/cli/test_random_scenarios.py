"""Every command and export, on seeded random scenarios of each engine, gives a result or a refusal."""

import os
import random
import shlex

import pytest

import corridor
from corridor import Scenario
from corridor.scenario.checks import engine_of
from tests.released.cases import UPDATES

LINES = (
    "run a.toml --steps 30 --warmup 3 --trajectories a.txt --series a.csv --units real",
    "theory a.toml --units real",
    "sweep a.toml --densities 0.2 --tolerance 0.5 --out a.csv --plot a.svg --units real",
    "evacuate a.toml --runs 2",
    "evacuate a.toml --runs 2 --beside b.toml",
    "study a.toml --vary pedestrians=1,3 --runs 2 --out a.csv --plot a.png",
    "animate a.toml --runs 2 --seconds 0.2 --fps 10 --size 320x180 --out a.gif",
    "animate a.toml --runs 2 --seconds 0.1 --fps 10 --size 320x180 --out a.mp4 --beside b.toml",
)
SLOW_LINES = (
    "compare --scenario a.toml --curve weidmann",
    "calibrate --scenario a.toml --curve sfpe --out fitted.toml",
    "report a.toml --runs 2 --out a.pdf --beside b.toml",
)
"""Each seed takes one of these."""
SEEDS = int(os.environ.get("CORRIDOR_RANDOM_SEEDS", 3))


def _settings(draw, engine):
    width, length = draw.randint(1, 7), draw.choice([2, 5, 12])
    size = {"width": width, "length": length, "density": draw.choice([0, 0.1, 0.4, 1]), "seed": 1}
    hops = {"p": draw.choice([0, 0.6, 1]), "v_max": draw.choice([1, 3])}
    if engine == "lanes":
        return size | hops | {"update": draw.choice(UPDATES), "start": draw.choice(["random", "jam"])}
    ends = draw.choice(["periodic", "open", *["closed"] * 2 * (engine == "walk")])
    floor = {"ends": ends, "lane_change": draw.choice([0.3, 1])}
    floor |= {"inflow": draw.choice([0, 0, 0.4])} if ends == "open" else {}
    floor["walls"] = [(draw.randrange(length), 0, 1, draw.randint(1, width))] * draw.randint(0, 1)
    directions = ["right", "left", *["exit"] * (engine == "walk")]
    groups = [{"direction": draw.choice(directions)} for _ in range(draw.randint(0, 2))]
    if engine == "floor":
        return size | hops | floor | {"groups": groups}
    places = [
        {"x": draw.randrange(length), "lane": -1, "width_m": 0.8},
        {"x": draw.randrange(length), "lane": width, "width_m": 0.4},
        {"area": (length - 1, 0, 1, 1)},
        *({"x": x, "lane": 0, "width_m": 0.4, "exit": draw.random() < 0.3} for x, *_ in floor["walls"]),
    ]
    doors = [
        place | {"name": f"=<{k}>", "closes_at": draw.choice([None, None, 0, 1])}
        for k, place in enumerate(draw.sample(places, draw.randint(0, len(places))))
    ]
    if doors:
        doors[0]["max_flow"] = draw.choice([None, 0.5])
    if doors and groups and draw.random() < 0.5:
        groups[0]["exits"] = [doors[-1]["name"]]
    return size | floor | {"rule": "walk", "groups": groups, "doors": doors}


def random_scenario(draw, engine):
    while True:
        try:
            return Scenario(**_settings(draw, engine))
        except ValueError:
            continue


@pytest.mark.parametrize("seed", range(SEEDS))
@pytest.mark.parametrize("engine", ["lanes", "floor", "walk"])
def test_a_result_or_a_clear_refusal(command, tmp_path, monkeypatch, engine, seed):
    monkeypatch.chdir(tmp_path)
    draw = random.Random(f"{engine} {seed}")
    scenario = random_scenario(draw, engine)
    assert engine_of(scenario) == engine
    corridor.save_scenario(scenario, "a.toml")
    corridor.save_scenario(random_scenario(draw, draw.choice([engine, "walk"])), "b.toml")
    for line in (*LINES, SLOW_LINES[seed % 3]):
        if line.startswith("calibrate") and engine != "walk":
            continue  # fitting hops takes seconds, whatever the scenario
        result = command(*shlex.split(line), "--json")
        assert (result.status == 0 and result.json) or (result.status == 2 and len(result.err) > 30), line


def test_those_who_leave_a_ring_keep_their_tracks_apart(command, tmp_path):
    groups = [{"direction": "exit"}, {"direction": "right"}]
    ring = Scenario(rule="walk", width=4, length=8, pedestrians=8, seed=1, groups=groups)
    corridor.save_scenario(ring.replace(doors=[{"x": 4, "lane": -1}]), tmp_path / "a.toml")
    flags = ("--warmup", 4, "--steps", 80, "--trajectories", tmp_path / "a.txt")
    command("run", tmp_path / "a.toml", *flags, status=0)
    last = {}
    for line in (tmp_path / "a.txt").read_text().splitlines()[3:]:
        person, frame, x, *_ = map(float, line.split())
        before_frame, before_x = last.get(person, (frame - 1, x))
        assert frame == before_frame + 1 and abs(x - before_x) < 1
        last[person] = frame, x
    assert len(last) > 8
