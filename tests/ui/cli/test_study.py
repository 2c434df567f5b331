import csv

import pytest

from corridor import load_scenario

RING = ["study", "--width", 2, "--length", 8, "--seed", 1, "--runs", 4]
ROOM = ["study", "--width", 3, "--length", 10, "--ends", "open", "--p", 0.7, "--seed", 1]


def test_json_table_and_plot_agree(command, tmp_path):
    out, plot = tmp_path / "study.csv", tmp_path / "study.pdf"
    vary = ["--vary", "p=0.2:1:3", "--vary", "cell_size=0.4,0.5"]
    result = command(*RING, *vary, "--units", "real", "--out", out, "--plot", plot, "--json", status=0).json
    assert result["points"][1]["values"] == {"p": 0.2, "cell_size": 0.5}
    for row, point in zip(csv.DictReader(out.read_text().splitlines()), result["points"], strict=True):
        assert float(row["flow_per_m_s"]) == pytest.approx(point["flow"] / float(row["cell_size"]) / 0.3)
    assert any("capacity" in warning for warning in result["warnings"])
    assert load_scenario(plot).length == 8


def test_an_evacuation_is_held_to_a_target(command):
    arguments = [*ROOM, "--vary", "pedestrians=1,30", "--target", 8]
    assert "within 8 s up to people N = 1." in command(*arguments, status=0).out
    few, many = command(*arguments, "--json", status=0).json["points"]
    assert few["meets_target"] and not many["meets_target"] and 8 < many["mean_s"] < many["p95_s"]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (RING, "--vary"),
        ([*RING, "--vary", "p=1", "--vary", "p=0.5"], "two different"),
        ([*RING, "--vary", "p=0.5,2"], "With p = 2"),
        ([*RING, "--vary", "p=1", "--target", 60], "needs an evacuation"),
        ([*ROOM, "--vary", "p=1", "--target", "nan"], "above 0"),
        ([*RING, "--vary", "p=1", "--jobs", 0], "jobs"),
        ([*RING, "--vary", "p=1", "--plot", "study.txt"], ".png"),
    ],
)
def test_bad_input_is_named(command, arguments, said):
    assert said in command(*arguments, status=2).err
