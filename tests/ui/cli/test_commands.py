import os
import sys

import click
import pandas as pd
import pytest

import corridor
from corridor import Scenario
from corridor.errors import Message
from ui import system
from ui.cli.output import emit

posix = pytest.mark.skipif(os.name != "posix", reason="signals and limits")
linux = pytest.mark.skipif(sys.platform != "linux", reason="Qt's system libraries")


def test_run_reports_what_the_api_measures(command):
    result = command(
        "run", "--seed", 7, "--v-max", 2, "--p", 0.9, "--steps", 500, "--warmup", 10, "--json"
    ).json
    scenario = Scenario(seed=7, v_max=2, p=0.9)
    point = corridor.run(scenario, steps=500, warmup=10)
    assert Scenario(**result["scenario"]) == scenario and sum(result["lane_counts"]) == 550
    assert [result[key] for key in ("flow", "flow_error", "speed", "p0")] == [
        point.flow,
        point.flow_error,
        point.speed,
        point.p0,
    ]
    assert result["density_per_m2"] == pytest.approx(0.55 / 0.16) and result["level_of_service"] == "F"
    assert result["flow_per_m_s"] == pytest.approx(result["density_per_m2"] * result["speed_m_s"])
    assert "weidmann" in result["warnings"][0]
    assert command("run", "--preset", "weidmann", "--steps", 1, "--json").json["warnings"] == []


def test_theory_and_sweep(command, tmp_path):
    assert command("theory", "--json").json["flow"] == pytest.approx(0.4849362941954, abs=1e-9)
    assert "n = 2: 0.000000  0.500000  0.500000" in command("theory", "--zero-range").out
    out, plot = tmp_path / "a.csv", tmp_path / "a.svg"
    points = command("sweep", "--densities", "0.3:0.8:2", "--out", out, "--plot", plot, "--json").json[
        "points"
    ]
    assert [point["theory_flow"] for point in points] == pytest.approx(
        [0.2999999552466, 0.2957079408148], abs=1e-9
    )
    assert pd.read_csv(out).flow.tolist() == pytest.approx([point["flow"] for point in points])
    assert corridor.load_scenario(plot) == corridor.load_scenario(f"{out}.toml")
    none = command(
        "sweep", "--densities", 0.5, "--update", "even-odd", "--length", 20, "--tolerance", 1, "--json"
    ).json
    assert none["points"][0]["theory_flow"] is None and "no formula" in none["warnings"][0]


def test_flags_override_the_file(command, tmp_path):
    corridor.save_scenario(Scenario(width=3, density=0.2, l_max=2, seed=1), tmp_path / "a.toml")
    flags = ["--pedestrians", 9, "--l-max", "none", "--walls", "1,0,1,1", "--groups", '{direction="left"}']
    settings = command("run", tmp_path / "a.toml", *flags, "--steps", 5, "--json").json["scenario"]
    assert Scenario(**settings) == Scenario(
        width=3, pedestrians=9, seed=1, walls=[[1, 0, 1, 1]], groups=[{"direction": "left"}]
    )


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("run --p nan", "p should"),
        ("run --width ten", "width"),
        ("run --steps 0", "steps"),
        ("run --density 0.5 --pedestrians 3", "pedestrians"),
        ("run --walls x", "--walls"),
        ("run --vmax 2", "--v-max"),
        ("run missing.toml", "missing.toml"),
        ("run --preset weidman", "Did you mean weidmann"),
        ("run --steps 1000000000 --trajectories nowhere/a.txt", "does not exist"),
        ("theory --method exact", "length"),
        ("sweep --densities 0:1", "--densities"),
        ("sweep --ends open", "periodic"),
        ("sweep --plot a.bmp", ".png"),
        ("animate --out a.avi", ".mp4"),
        ("animate --out a.mp4 --size big", "size"),
        ("animate --out a.mp4 --seconds nan", "seconds"),
        ("animate --out a.gif --fps 60", "fps"),
        ("report --out a.doc", ".pdf"),
        ("swep", "Did you mean sweep"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(command, line, named, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = command(*line.split())
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1) and named in result.err
    assert not list(tmp_path.iterdir())


def test_a_redirected_run_prints_utf_8_and_does_not_load_qt(process):
    environment = {"PYTHONPROFILEIMPORTTIME": "1", "PYTHONIOENCODING": "cp1252"}
    started = process("run", "--steps", 1, environment=environment, encoding="utf-8")
    out, err = started.communicate()
    imports = err.partition("| site\n")[2]
    assert "flow" in out and "numba" in imports and "PySide6" not in imports
    assert "ρ" in out


def test_without_a_console_errors_appear_in_a_box(command, monkeypatch, tmp_path):
    shown = []
    monkeypatch.setattr("PySide6.QtWidgets.QMessageBox.exec", lambda box: shown.append(box.text()))
    with monkeypatch.context() as no_console:
        no_console.setattr(sys, "stdout", None)
        no_console.setattr(sys, "stderr", None)
        command("run", "--steps", 1, "--series", tmp_path / "a.csv", status=0)
        command(tmp_path / "missing.toml", status=2)
    assert len(shown) == 1 and "missing.toml" in shown[0] and (tmp_path / "a.csv").exists()


def test_messages_are_printed_as_text(capsys):
    data = {"warnings": [Message("Too few.", "Raise --runs.", "Raise Runs.")]}
    with click.Context(click.Command("run")) as context:
        emit(data, [])
        context.meta["as json"] = True
        emit(data, [])
    assert (
        capsys.readouterr().out == 'Note: Too few. Raise --runs.\n{"warnings": ["Too few. Raise --runs."]}\n'
    )


@linux
def test_with_no_display_it_points_to_the_commands(process):
    started = process()
    assert "no display" in (err := started.communicate()[1]) and "animate" in err and started.returncode == 2


@linux
def test_missing_libraries_get_the_exact_install_line(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setenv("DISPLAY", "unused")
    monkeypatch.setattr(system.shutil, "which", lambda _: True)
    monkeypatch.setattr(system, "missing_libraries", lambda _: ["libxcb-icccm.so.4", "libxcb-keysyms.so.1"])
    with pytest.raises(ValueError, match=r"apt-get install libxcb-icccm4 libxcb-keysyms1$"):
        system.check_window_can_open()
    names = ["libxkbcommon-x11.so.0", "libEGL.so.1", "libglib-2.0.so.0", "libdbus-1.so.3"]
    assert list(map(system.debian_package, names)) == [
        "libxkbcommon-x11-0",
        "libegl1",
        "libglib2.0-0",
        "libdbus-1-3",
    ]


@posix
def test_a_full_disk_gets_a_message_and_keeps_the_old_file(process, tmp_path):
    import resource

    (target := tmp_path / "a.mp4").write_text("old")
    arguments = ("animate", "--out", target, "--size", "1280x720", "--layout", "corridor")
    started = process(
        *arguments, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (600_000, 600_000))
    )
    assert (
        "Cannot write" in (err := started.communicate()[1])
        and "Traceback" not in err
        and started.returncode == 2
    )
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a.mp4", "old")]
