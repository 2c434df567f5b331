import re

import pytest


def test_evacuate_works_as_it_stands(command):
    result = command("evacuate", "--ends", "open", "--pedestrians", "100", "--seed", "1", "--json").json
    assert (result["runs"], result["evacuated"], result["scenario"]["seed"]) == (100, 100, 1)
    assert 25 < result["mean_s"] <= result["p95_s"] < 35  # 40 m at 1.33 m/s
    assert any("weidmann" in warning for warning in result["warnings"])


@pytest.mark.parametrize("runs", [1, 60])
def test_the_histogram_holds_every_run(command, runs):
    text = command("evacuate", "--preset", "evacuation", "--runs", runs).out
    assert sum(map(int, re.findall(r" s +(\d+) #", text))) == runs
    assert "95th percentile" in text and "SFPE: the 1.29 m door" in text


def test_verify_shows_failures_and_the_disclaimer(command):
    text = command("verify").out
    assert "IMO 4: FAILED" in text and "RiMEA 16: no verdict" in text
    assert text.count("not certified") == 1


def test_verify_takes_a_band_and_a_crowd(command, tmp_path):
    band = tmp_path / "band.csv"
    band.write_text("Density;v 10%;v 50%;v 90%\n0,5;0,7;1,1;1,5\n1,0;0,3;0,6;1,0\n1,5;0,1;0,3;0,6\n")
    tests = command("verify", "--band", str(band), "--p", "0.85", "--json").json["tests"]
    assert all({"name", "measured", "criterion", "passed"} <= set(test) for test in tests)
    single_file = next(test for test in tests if test["name"] == "RiMEA 16")
    assert single_file["passed"] is True and "p = 0.85, v_max = 4" in single_file["settings"]


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("evacuate", "ends = open"),
        ("evacuate --ends open --runs 0", "runs"),
        ("evacuate --ends open --update parallel", "update"),
        ("evacuate --ends open --walls 5,0,1,10", "trap"),
        ("verify --band no-such-file.csv", "no-such-file.csv"),
    ],
)
def test_bad_input_gets_one_line(command, arguments, named):
    message = command(*arguments.split(), status=2).err
    assert named in message and message.count("\n") == 1
