"""Named doors, exits anywhere, rooms of any shape and drawings: their checks, cells and files."""

import base64

import numpy as np
import pytest

from corridor import Scenario, load_scenario, save_scenario
from corridor.files.record import add_gif_record, png_with_record, record_text, stored_settings
from corridor.files.scenario_file import open_scenario, parse_scenario, scenario_text
from corridor.frame import plan_of
from corridor.scenario import Drawing
from corridor.scenario.geometry import doorways_of, free_cells, wall_mask
from corridor.scenario.groups import exits_of, starting_area
from corridor.scenario.variants import with_rule
from corridor.scenario.variation import find_setting, parse_variation, usual_paths, usual_values, with_values
from corridor.scenario.wording import door_names

ELL = Scenario(
    rule="walk", ends="closed", width=20, length=30, pedestrians=40, seed=1, walls=[[15, 0, 15, 10]]
)
NAME = 'Süd "A" <b>\\ & \n area = [1,  2]'
FULL = ELL.replace(
    doors=[
        {"x": 15, "lane": 4, "exit": True, "name": NAME, "closes_at": 0},
        {"area": [26, 16, 4, 4], "max_flow": 0.8, "name": "Stair"},
        {"x": -1, "lane": 10},
    ],
    groups=[{"areas": [[0, 0, 5, 5], [0, 5, 2, 2]], "exits": ["Stair"], "exit_choice": "nearest"}, {}],
    exit_choice="nearest",
    drawing=Drawing(
        source="a.dxf",
        lines="0,0 1.23,-2;3,3 4,4 5,3",
        picture=base64.b64encode(np.random.default_rng(1).bytes(700_000)).decode(),
        notes=[{"text": "A passage is narrower than drawn.", "places": [[3, 4.5]]}],
    ),
)


def test_an_exit_in_a_filled_outside_opens_only_its_face():
    door = doorways_of(FULL)[0]
    assert (len(door.index[0]), door.outward, door.side, door.is_exit) == (3, (1, 0), None, True)
    assert wall_mask(FULL)[:10, 16:].all()
    assert (plan_of(FULL).doors[0].x, plan_of(FULL).doors[0].lane) == (15, 4.5)


def test_an_exit_area_is_as_wide_as_its_open_edge_and_holds_no_one():
    assert doorways_of(FULL)[1].width_m == pytest.approx(8 * 0.4)
    assert free_cells(FULL) == free_cells(ELL) - 16 == starting_area(FULL, FULL.groups[1]).sum()


def test_groups_have_rooms_and_exits_and_doors_have_names():
    assert starting_area(FULL, FULL.groups[0]).sum() == 29
    assert [exits_of(FULL, group) for group in FULL.groups] == [(1,), (0, 1, 2)]
    assert door_names(FULL)[1:] == ("Stair", "Door 3")
    assert FULL.drawing.polylines()[0].tolist() == [[0, 0], [1.23, -2]]


def test_format_3_is_written_only_where_it_is_used():
    plain = ELL.replace(doors=[{"x": -1, "lane": 3}], groups=[{"area": [0, 0, 9, 9]}])
    assert stored_settings(plain)["format"] == 2
    assert plain.model_dump()["doors"] == ({"x": -1, "lane": 3, "width_m": 1.0},)
    assert not {"exits", "areas", "exit_choice"} & set(plain.model_dump()["groups"][0])
    for change in (
        {"doors": [{"x": -1, "lane": 3, "closes_at": 0}]},
        {"groups": [{"exit_choice": "quickest"}]},
        {"exit_choice": "nearest"},
        {"drawing": {}},
    ):
        changed = plain.replace(**change)
        assert stored_settings(changed)["format"] == 3
        assert parse_scenario(scenario_text(changed)) == changed


def test_everything_survives_a_file_and_a_record(tmp_path):
    save_scenario(FULL, tmp_path / "a.toml")
    (tmp_path / "a.png").write_bytes(png_with_record(bytes(50), record_text(FULL, {})))
    (tmp_path / "a.gif").write_bytes(b"GIF89a;")
    add_gif_record(tmp_path / "a.gif", record_text(FULL, {}))
    assert all(load_scenario(tmp_path / f"a.{kind}") == FULL for kind in ("toml", "png", "gif"))
    assert Scenario(**FULL.model_dump()) == FULL == FULL.replace()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"groups": [{"exits": ["stair"]}]}, "no door has that name. Did you mean Stair"),
        (
            {"doors": [{"x": -1, "lane": k, "name": "A"} for k in (3, 9)], "groups": []},
            "two doors are named 'A'",
        ),
        ({"doors": [{"x": 15, "lane": 14, "name": "Stair"}], "walls": [[15, 0, 1, 20]]}, "an inner door"),
        ({"doors": [{"area": [20, 2, 3, 3]}], "groups": []}, "cannot be reached"),
        ({"doors": [{"area": [2, 2, 3, 3], "width_m": 2}], "groups": []}, "give max_flow"),
        ({"doors": [{"area": [29, 12, 3, 3]}], "groups": []}, "inside length 30"),
        ({"drawing": {"lines": "1,2 3"}}, "drawing: lines should be points"),
        ({"drawing": {"notes": [{"txet": ""}]}}, "text"),
    ],
)
def test_refusals_name_the_cause(change, message):
    with pytest.raises(ValueError, match=message):
        FULL.replace(**change)


@pytest.mark.parametrize("change", [{"exit_choice": "nearest"}, {"groups": [{"exits": ["A"]}]}])
def test_the_hop_rule_has_no_choice_of_exits(change):
    with pytest.raises(ValueError, match="belongs to the walk rule"):
        Scenario(**change)


def test_a_change_of_rule_says_what_is_lost_and_keeps_the_drawing():
    hops, lost = with_rule(FULL, "hop")
    assert hops.drawing is FULL.drawing and hops.groups[0].areas == FULL.groups[0].areas
    assert all(word in " ".join(lost) for word in ("closing times", "choice of exits", "only by an end"))
    assert "speeds" not in " ".join(lost)


def test_an_old_export_says_whether_its_run_has_changed(tmp_path):
    def notes(scenario, **how):
        (tmp_path / "a.png").write_bytes(png_with_record(bytes(50), record_text(scenario, how)))
        (tmp_path / "a.toml").write_text(scenario_text(scenario, how))
        found = [len(open_scenario(tmp_path / name)[1]) for name in ("a.png", "a.toml")]
        assert found[0] == found[1]
        return found[0]

    ring = Scenario(rule="walk")
    assert notes(ELL, version="1.0.0") == notes(ring, version="1.0.0", beside=stored_settings(ELL)) == 1
    assert not notes(ELL, version="1.1.0") and not notes(ring, version="1.0.0")
    assert not notes(with_rule(ELL, "hop")[0], version="1.0.0")


@pytest.mark.parametrize(("name", "values"), [("closes_at", "none,0,20"), ("max_flow", "0.5:1:2")])
def test_a_limit_that_is_not_set_can_be_studied(name, values):
    path, parsed = parse_variation(FULL, f"doors.2.{name}={values}")
    assert path in usual_paths(FULL) and usual_values(FULL, path)
    assert [getattr(with_values(FULL, {path: value}).doors[2], name) for value in parsed] == parsed
    assert find_setting(FULL, "doors.1.max_flow").label == "Stair flow limit (persons/s)"
