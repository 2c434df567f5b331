import re

import pytest

SMALL = ("--preset", "weidmann", "--width", "3", "--length", "30")


@pytest.fixture
def walkers(tmp_path):
    """One person each second, at 1.25 m/s towards lower y, in centimetres at 25 frames/s."""
    path = tmp_path / "walkers.txt"
    rows = [f"{i} {25 * i + k} {-50 - 40 * (i % 3)} {500 - k * 5}\n" for i in range(9) for k in range(200)]
    path.write_text("".join(rows))
    return path


def test_a_missing_scale_is_asked_for_and_no_value_is_advised(command, walkers):
    question = command("compare", walkers, *SMALL, status=2).err
    assert "span 80 by 995 units" in question and not re.search(
        r"--frame-rate \d|--length-unit c?m", question
    )
    advice = ["--frame-rate", "25", "--length-unit", "cm"]
    found = command("compare", walkers.parent, *advice, *SMALL, "--json", status=0).json
    assert (
        found["mean_speed"] == pytest.approx(1.25)
        and "Measured in x = -1.52 to -0.28 m" in found["warnings"][1]
    )


def test_an_area_is_in_the_files_own_axes_whichever_corners_are_given(command, walkers):
    given = (walkers, "--frame-rate", "25", "--length-unit", "cm", *SMALL, "--json")
    found = command("compare", *given, "--area", "-0.3,0.58,-1.55,-0.67", status=0).json
    assert (found["points"], found["mean_density"]) == (9 * 25, pytest.approx(1 / 1.25**2))
    assert (
        "People walk in x = -1.3 to -0.5 m" in command("compare", *given, "--area", "5,5,6,6", status=2).err
    )


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--area 1,2,3", "two corners"),
        ("--area 0,0,nan,1", "two corners"),
        ("--area 0,0,0,1 --frame-rate 16 --length-unit cm", "at least 1 cm"),
        ("--between 5", "two times"),
        ("--between 9,3", "the earlier time first"),
        ("--between 99,100 --frame-rate 25 --length-unit cm", "lasts 15.96 s"),
        ("--length-unit px", "metres for each unit"),
        ("--length-unit -1", "metres for each unit"),
        ("--columns id,frame,x,h,y", "no column 'h'"),
        ("--columns id,x,y", "frame or time are needed"),
        ("--columns id,frame,x,-,y", "It has 4 columns"),
        ("--frame-rate 0", "frame rate must be from"),
        ("--frame-rate nan", "frame rate must be from"),
    ],
)
def test_bad_flags(command, walkers, flags, cause):
    assert cause in command("compare", walkers, *flags.split(), status=2).err


def test_flags_for_trajectories_are_not_ignored_with_other_data(command):
    assert (
        "are for trajectories" in command("compare", "--curve", "weidmann", "--area", "0,0,1,1", status=2).err
    )
