from xml.etree import ElementTree

import pandas as pd
import pytest
from PIL import Image
from pypdf import PdfReader

import corridor
from ui.export import figures

TITLE = '=SUM(A1) <b>"Hall" & co</b>'


def words(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


@pytest.mark.parametrize("suffix", ["png", "svg", "pdf"])
def test_plots_are_vectors_with_the_title_as_plain_text(command, tmp_path, suffix):
    path = tmp_path / f"a.{suffix}"
    assert command("sweep", "--densities", "0.3,0.6", "--title", TITLE + "\nx", "--plot", path).status == 0
    assert corridor.load_scenario(path).title == TITLE + "\nx"
    if suffix == "png":
        with Image.open(path) as image:
            assert image.width == 1520 and (0, 114, 178) in {
                c for _, c in image.convert("RGB").getcolors(10**6)
            }
    elif suffix == "svg":
        elements = list(ElementTree.parse(path).iter())
        assert TITLE + " x" in [element.text for element in elements if element.tag.endswith("text")]
        assert not [element for element in elements if element.tag.endswith("image")]
        assert "non-scaling-stroke" not in [
            element.get("vector-effect") for element in elements if element.tag.endswith("path")
        ]
    else:
        assert TITLE in words(path) and not PdfReader(path).pages[0].images


def test_figures_come_with_their_numbers(command, tmp_path, monkeypatch):
    monkeypatch.setattr(figures, "_DENSITIES", [0.2, 0.75])
    monkeypatch.setattr(figures, "_TOLERANCE", 1e-3)
    assert command("figures", "--out", tmp_path / "out").status == 0
    for name, curves in (("2", 2), ("4", 3), ("5", 2)):
        table = pd.read_csv(tmp_path / "out" / f"figure-{name}.csv")
        assert len(table) == 2 * curves and ((table.flow / table.theory_flow - 1).abs() < 0.03).all()
        assert f"Figure {name}" in words(tmp_path / "out" / f"figure-{name}.pdf")
        assert (tmp_path / "out" / f"figure-{name}.png").read_bytes().startswith(b"\x89PNG")
    first = pd.read_csv(tmp_path / "out" / "figure-2.csv").iloc[1]
    assert abs(first.flow - 0.362395) < 4 * (first.flow_error + 0.000021)


def test_a_report_has_what_an_engineer_hands_on(command, tmp_path):
    (tmp_path / "walk.csv").write_text("density (1/m2),speed (m/s)\n1,1.05\n2,0.6\n")
    path = tmp_path / "a.pdf"
    assert (
        command(
            "report",
            "--length",
            40,
            "--seed",
            31,
            "--title",
            TITLE,
            "--data",
            tmp_path / "walk.csv",
            "--out",
            path,
        ).status
        == 0
    )
    text = words(path)
    peak = max(corridor.theory.flow(corridor.Scenario(length=40, pedestrians=n)) for n in range(190, 250))
    for expected in (
        TITLE,
        "seed 31",
        corridor.__version__,
        f"Capacity {peak / (0.4 * 0.3):.3g} persons/(m·s)",
        "Level of service F",
        "Weidmann",
        "walk.csv",
        "calibrated preset",
    ):
        assert expected in text
    assert text.count("not certi") == 1 and len(PdfReader(path).pages) <= 2


def test_the_report_of_an_evacuation_has_the_commands_times(command, tmp_path):
    times = command("evacuate", "--preset", "evacuation", "--runs", 30, "--json").json
    command("report", "--preset", "evacuation", "--runs", 30, "--out", tmp_path / "a.pdf")
    text = words(tmp_path / "a.pdf")
    assert (
        f"mean {times['mean_s']:.1f} s" in text
        and "SFPE" in text
        and len(PdfReader(tmp_path / "a.pdf").pages) <= 2
    )
