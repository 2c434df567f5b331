import pytest

from corridor.files.record import beside_entry
from corridor.files.scenario_file import load_beside, load_scenario, save_scenario, scenario_text
from corridor.presets import load_preset

HOPS = load_preset("evacuation")
WIDER = HOPS.replace(walls=[[44, 0, 1, 3], [44, 10, 1, 3]])


def test_run_rates_an_evacuation_by_its_worst_crowding(command):
    result = command("run", "--preset", "evacuation", "--json").json
    clearing = command("evacuate", "--preset", "evacuation", "--runs", 1, "--json").json
    assert result["steps"] * HOPS.step_duration == clearing["times_s"][0]
    assert result["level_of_service"] == "F" and result["crowding"] == clearing["crowding"]
    assert result["density_per_m2"] > 0.5
    assert "level of service F for" in command("run", "--preset", "hall", "--units", "real").out


def test_run_rates_an_evacuation_that_never_ends(command):
    result = command("run", "--preset", "evacuation", "--outflow", 0, "--steps", 200, "--json").json
    assert result["steps"] == 200 and result["crowding"]["duration_s"] == pytest.approx(206, abs=10)


def test_evacuate_tells_who_remains_and_where_they_leave(command):
    result = command("evacuate", "--preset", "two-exits", "--runs", 3, "--json").json
    assert [use["name"] for use in result["exits"]] == ["Right exit", "Bottom exit"]
    assert set(result["remaining"]) == {"time_s", "median", "low", "high"}
    text = command("evacuate", "--preset", "two-exits", "--runs", 3).out
    assert "People remaining" in text and "Door 2" in text and "governs" in text and "Worst crowding" in text


def test_evacuate_beside_a_file(command, tmp_path):
    save_scenario(WIDER, wider := tmp_path / "wider.toml")
    pair = command("evacuate", "--preset", "evacuation", "--beside", wider, "--runs", 20, "--json").json
    alone = command("evacuate", wider, "--runs", 20, "--json").json
    assert pair["beside"]["times_s"] == alone["times_s"]
    assert (pair["label"], pair["beside"]["label"]) == ("1.29 m opening", "3.01 m opening")
    assert pair["difference"]["difference"] == pytest.approx(alone["mean_s"] - pair["mean_s"])
    assert (
        pair["difference"]["text"]
        in command("evacuate", "--preset", "evacuation", "--beside", wider, "--runs", 20).out
    )


@pytest.mark.parametrize(
    ("name", "named"),
    [("hal", "Did you mean hall"), ("gone.toml", "Cannot read"), ("weidmann", "Scenario B")],
)
def test_a_bad_second_scenario(command, name, named):
    assert named in command("evacuate", "--preset", "evacuation", "--beside", name, status=2).err


def test_a_report_of_two_opens_both(command, tmp_path):
    out = tmp_path / "two.pdf"
    command("report", "--preset", "evacuation", "--beside", "two-exits", "--runs", 3, "--out", out, status=0)
    assert (load_scenario(out), load_beside(out)) == (HOPS, load_preset("two-exits"))
    assert command("evacuate", out, "--runs", 1, "--json").json["beside"]["scenario"]["rule"] == "walk"
    assert "beside" not in command("evacuate", out, "--runs", 1, "--beside", "none", "--json").json


def test_a_record_in_toml_holds_the_second_scenario(command, tmp_path):
    file = tmp_path / "record.toml"
    file.write_text(scenario_text(HOPS, beside_entry(WIDER)), encoding="utf-8")
    assert (load_scenario(file), load_beside(file)) == (HOPS, WIDER)
    save_scenario(HOPS, file)
    assert load_beside(file) is None
    file.write_text(scenario_text(HOPS, {"beside": 3}), encoding="utf-8")
    assert "second scenario" in command("evacuate", file, status=2).err
