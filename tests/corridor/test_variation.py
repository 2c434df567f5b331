import pytest

from corridor import Scenario
from corridor.scenario.variation import find_setting, parse_variation, usual_values, value_at, with_values

FLOOR = Scenario(walls=[[5, 0, 1, 3]], groups=[{}, {"direction": "left"}], seed=1)


@pytest.mark.parametrize(
    ("text", "path", "values"),
    [
        ("p=0.2:1:5", "p", [0.2, 0.4, 0.6, 0.8, 1.0]),
        ("update = Shuffled, parallel", "update", ["shuffled", "parallel"]),
        ("v-max=1:3:7", "v_max", [1, 2, 3]),
        ("l_max=2,none", "l_max", [2, None]),
        ("groups.1.share=3:1:3", "groups.1.share", [3.0, 2.0, 1.0]),
        ("walls.0.3=1:9:3", "walls.0.3", [1, 5, 9]),
        ("ends", "ends", usual_values(FLOOR, "ends")),
    ],
)
def test_values_are_read(text, path, values):
    found = parse_variation(FLOOR, text)
    assert found == (path, values) and list(map(type, found[1])) == list(map(type, values))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("=1", "Expected a setting"),
        ("p=", "Expected A,B"),
        ("p=1,,2", "Expected A,B"),
        ("p=0:1", "FROM:TO:COUNT"),
        ("p=0:1:0", "count from 1"),
        ("v_max=0:inf:3", "FROM:TO:COUNT"),
        ("densty=1", "Did you mean density"),
        ("groups.2.share=1", "numbered from 0 to 1"),
        ("groups.0.shar=1", "Did you mean share"),
        ("groups=1", "not one value"),
        ("groups.0.area=1", "not one value"),
        ("groups.0.area.1=1", "no parts"),
        ("p.0=1", "no parts"),
    ],
)
def test_bad_text_is_explained(text, said):
    with pytest.raises(ValueError, match=said):
        parse_variation(FLOOR, text)


def test_values_are_set_together_and_the_rest_is_kept():
    values = {"groups.1.p": 0.5, "groups.1.share": 3, "walls.0.3": 7, "ends": "open", "inflow": 0.2}
    changed = with_values(FLOOR, values)
    assert {path: value_at(changed, path) for path in values} == values
    assert (changed.groups[0], changed.groups[1].direction, changed.seed) == (FLOOR.groups[0], "left", 1)
    assert with_values(FLOOR, {"pedestrians": 7}).pedestrians == 7


def test_a_refusal_names_the_combination():
    with pytest.raises(ValueError, match=r"With p = 0\.5, length = 4: walls"):
        with_values(FLOOR, {"p": 0.5, "length": 4})


def test_settings_have_labels_and_usable_ranges():
    labels = [find_setting(FLOOR, path).label for path in ("cell_size", "groups.1.share", "walls.0.3")]
    assert labels == ["Cell size a (m)", "Group 2 share", "Wall 1 lanes across"]
    for path in ("width", "length", "pedestrians", "density", "p", "v_max", "cell_size", "step_duration"):
        varied = {with_values(Scenario(seed=1), {path: value}) for value in usual_values(Scenario(), path)}
        assert len(varied) >= 5
