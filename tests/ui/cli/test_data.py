import pytest

from corridor.files.scenario_file import load_scenario

SMALL = ["--width", "3", "--length", "40", "--seed", "1"]


def test_compare_with_and_without_columns(command, tmp_path):
    table = tmp_path / "bare.txt"
    table.write_text("0.2 0.2\nlost\n0.4 0.4\n")
    assert "--columns density,speed" in command("compare", table, status=2).err
    result = command("compare", tmp_path, "--columns", "density,flow", *SMALL, "--json").json
    assert (result["points"], result["mean_density"], result["mean_speed"]) == pytest.approx((2, 0.3, 1))
    assert result["rms_m_s"] == pytest.approx(0.4 / 0.3 - 1)  # everyone walks freely
    assert any("line 2" in warning for warning in result["warnings"])


def test_a_single_lane_takes_densities_per_metre(command, tmp_path):
    table = tmp_path / "band.csv"
    table.write_text("density,v 10%,v 50%,v 90%\n0.2,1,1.2,1.4\n0.5,1,1.2,1.4\n")
    text = command("compare", table, "--preset", "single-file").out
    assert "Note: band.csv: No density unit: took it per metre" in text
    assert "inside the band 100%" in text
    assert command("compare", table, "--preset", "single-file", "--per", "m2", "--json").json["per"] == "m2"


def test_calibrated_file_compares_as_reported(command, tmp_path):
    out = tmp_path / "fit.toml"
    fit = command("calibrate", "--curve", "weidmann", "--out", out, *SMALL, "--json").json
    assert load_scenario(out).model_dump(mode="json") == fit["scenario"]
    again = command("compare", "--curve", "weidmann", "--scenario", out, "--json").json
    assert again["rms_m_s"] == fit["rms_m_s"] < 0.05


def test_own_sweep_loads_in_real_units_only(command, tmp_path):
    table = tmp_path / "sweep.csv"
    sweep = ["sweep", "--densities", "0:1:5", "--tolerance", "0.01", "--out", table, *SMALL]
    command(*sweep, status=0)
    assert "--units real" in command("compare", table, status=2).err
    command(*sweep, "--units", "real", status=0)
    result = command("compare", table, *SMALL, "--json").json
    assert result["points"] == 5
    assert result["rms_m_s"] < 0.02


def test_bad_use(command, tmp_path):
    table = tmp_path / "data.csv"
    table.write_text("density,speed\n1,1\n")
    assert "--curve" in command("calibrate", status=2).err
    assert "either" in command("calibrate", table, "--curve", "imo", status=2).err
    assert "reads data.csv" in command("calibrate", table, "--out", table, status=2).err
    assert "does not exist" in command("calibrate", table, "--out", tmp_path / "no" / "a.toml", status=2).err
