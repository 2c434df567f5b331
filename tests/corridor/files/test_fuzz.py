"""Whatever a file holds, the readers that we wrote give a result or a message."""

import os
import random

import numpy as np
import pytest

from corridor import Scenario, load_scenario
from corridor.errors import InputError
from corridor.files.record import record_text
from corridor.files.scenario_file import scenario_text
from corridor.files.tables.column_units import TableChoices
from corridor.files.tables.reading import read_measured

ROUNDS = int(os.environ.get("CORRIDOR_FUZZ_ROUNDS", "300"))
PIECES = [
    *"0123456789.,;\t\n\"'[](){}/%#=-^ ²\0٣①e",
    *("1e999", "1e-320", "nan", "inf", "true", "1.000", "9" * 400, "[]", "{}", "\n\n", "1/0", "m^9", "0 m"),
    *("density", "speed", "flow", "mean", "v 90%", "km/h", "per", "walls", "groups", "format", "1979-05-27"),
]
TABLES = [
    "site,density (ped/100 m2),flow [1/m/5min]\nA,50,195\nB,100,300\nC,200,360\nMean,116.67,285\n",
    "Title\n\nDensity;v 10%;v 50%;v 90%\n/1/m;/m/s;/m/s;/m/s\n0,5;1;1,1;1,250\n2;0,1;0,2;0,3\n",
    '"a" "b"\n"1" 0.5 P/m2 1.3 m/s\n"2" 1 P/m2 1 m/s\n"3" 2 P/m2 0.6 m/s\n',
    ",density,density,speed\n,min,mean,mean\n0,0.1,0.5,1.3\n1,0.2,1,1\n",
    "density\t0.5\t1\t2\nspeed\t1.3\t1\t0.6\n",
    "0.5\t1.3\n1\t1\n2\t0.6\n",
]
CHOICES = [
    TableChoices(),
    TableChoices("density,flow", per="m"),
    TableChoices("-,low,density,high", speed_unit="km/h", decimal="comma"),
]
SCENARIOS = [
    Scenario(
        ends="open", walls=[[4, 0, 1, 3]], groups=[{"share": 1, "area": [0, 0, 3, 3]}], pedestrians=5, seed=1
    ),
    Scenario(
        rule="walk", ends="closed", doors=[{"x": 100, "lane": 4}], pre_movement=(0, 5), title="Hall", seed=1
    ),
]


def mutations(texts):
    draw = random.Random(14)
    for _ in range(ROUNDS):
        text = draw.choice(texts)
        for _ in range(draw.randint(1, 4)):
            start = draw.randrange(len(text) + 1)
            piece = draw.choice(
                [draw.choice(PIECES), draw.choice(PIECES), "", text[draw.randint(0, start) : start]]
            )
            text = text[:start] + piece + text[start + draw.choice([0, 1, 1, 3, 10]) :]
        yield text.encode(draw.choice(["utf-8"] * 6 + ["utf-16", "cp1252"]), "replace")


def results(path, contents, read):
    found = []
    for content in contents:
        path.write_bytes(content)
        try:
            found.append(read(path))
        except InputError as error:
            assert path.name in str(error)
    return found


@pytest.mark.parametrize("choices", CHOICES)
def test_tables(tmp_path, choices):
    found = results(
        tmp_path / "a.csv", mutations(TABLES), lambda path: read_measured(path, **choices._asdict())
    )
    assert found
    assert all(np.isfinite([data.density, data.speed]).all() for data in found)


def test_scenario_files(tmp_path):
    texts = [scenario_text(scenario) for scenario in SCENARIOS]
    assert results(tmp_path / "a.toml", mutations(texts), load_scenario)


@pytest.mark.parametrize("name", ["a.png", "a.gif"])
def test_records(tmp_path, name):
    texts = [record_text(scenario, {}) for scenario in SCENARIOS]
    found = results(tmp_path / name, mutations(texts), load_scenario)
    assert all(isinstance(scenario, Scenario) for scenario in found)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.toml", b"a." * 400_000 + b"a = 1"),
        ("a.toml", b"walls = " + b"[" * 400_000),
        ("a.png", b'Corridor record <<{"walls": ' + b"[" * 400_000),
    ],
    ids=["keys", "brackets", "record"],
)
def test_deep_nesting(tmp_path, name, content):
    assert not results(tmp_path / name, [content], load_scenario)
