"""Settings that people type meaning something else, in a file and as flags."""

import pytest

from corridor import Scenario, load_scenario

QUICK = ("--steps", "20", "--warmup", "0")
MISTAKEN = [
    ("pedestrians", "1.000", "Write 1000 for that, or 1 if"),
    ("length", "2.500", "Write 2500 for that."),
    ("length", '"1,000"', "Write 1000"),
    ("walls", "[[1.000, 0, 1, 1]]", "walls is 1.000"),
    ("doors", "[{x = 1.000, lane = 0}]", "x is 1.000"),
    ("width", "2.4", "width counts lanes of 0.4 m, so it is a whole number. For 2.4 m, give 6,"),
    ("width", '"240 cm"', "For 2.4 m, give 6,"),
    ("length", '"20m"', "For 20 m, give 50,"),
    ("v_max", "1.34", "counts cells per step"),
    ("density", "2.5", "For 2.5 persons/m², give 0.4."),
]


@pytest.mark.parametrize(("name", "value", "advice"), MISTAKEN)
def test_the_refusal_says_what_to_write(command, tmp_path, name, value, advice):
    (tmp_path / "a.toml").write_text(f"{name} = {value}\n")
    assert advice in command("run", tmp_path / "a.toml", status=2).err
    assert advice in command("run", f"--{name.replace('_', '-')}", value.strip('"'), status=2).err


def test_the_cell_size_of_the_file_counts(command, tmp_path):
    (tmp_path / "a.toml").write_text("cell_size = 0.5\n")
    assert "give 5, which makes 2.5 m" in command("run", tmp_path / "a.toml", "--width", "2.4", status=2).err


def test_numbers_that_mean_what_they_say_are_taken(tmp_path):
    (tmp_path / "a.toml").write_text("pedestrians = 150.0\nwidth = 4.0\np = 1.000\nv_max = 2.000\nseed = 1\n")
    scenario = load_scenario(tmp_path / "a.toml")
    assert scenario == Scenario(pedestrians=150, width=4, v_max=2, seed=1)
    assert type(scenario.p) is float


def test_an_assumed_encoding_is_noted(command, tmp_path):
    (tmp_path / "a.toml").write_bytes('title = "Průchod"'.encode("cp1250"))
    assert "Windows-1252" in command("run", tmp_path / "a.toml", *QUICK, "--json").json["warnings"][0]
    (tmp_path / "a.toml").write_bytes('title = "Průchod"'.encode())
    assert "Windows-1252" not in command("run", tmp_path / "a.toml", *QUICK).out
