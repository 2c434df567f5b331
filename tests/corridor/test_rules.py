"""Which settings go with which rule, and where doors may be."""

import numpy as np
import pytest

from corridor import Scenario
from corridor.files.scenario_file import parse_scenario, scenario_text
from corridor.frame import Opening, plan_of
from corridor.presets import USES, gallery, load_preset, preset_names
from corridor.scenario import Group
from corridor.scenario.geometry import doorways_of, free_cells, wall_mask
from corridor.scenario.settings import SETTINGS, applies, decoupled, empties
from corridor.scenario.variants import doors_that_fit, gait_of, plain_ring, with_rule

ROOMS = Scenario(rule="walk", width=11, length=20, ends="closed", walls=[[8, 0, 2, 11], [12, 5, 8, 1]])


def door(x, lane, width_m=1.0):
    return {"x": x, "lane": lane, "width_m": width_m}


def test_the_table_has_every_setting():
    assert set(SETTINGS) == {*Scenario.model_fields, *Group.model_fields}


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({"free_speed": 1.55}, "free_speed belongs to the walk rule"),
        ({"doors": [door(5, -1)]}, "doors belongs to the walk rule"),
        ({"groups": [{"pre_movement": [0, 1]}]}, "groups: pre_movement belongs"),
        ({"ends": "closed"}, "ends = closed needs rule = walk"),
        ({"groups": [{"direction": "exit"}]}, "direction = exit needs"),
        ({"rule": "walk", "p": 1}, "p belongs to the hop rule"),
        ({"rule": "walk", "update": "parallel"}, "update belongs"),
        ({"rule": "walk", "groups": [{"v_max": 2}]}, "groups: v_max belongs"),
        ({"rule": "walk", "pre_movement": [5, 1]}, "pre_movement must be"),
        ({"rule": "walk", "pre_movement": 5}, "two numbers"),
        ({"rule": "walk", "groups": [{"free_speed": 0.3}]}, "speed_spread 0.22 is too wide"),
        ({"rule": "walk", "ends": "closed", "inflow": 0.1}, "inflow needs ends = open"),
        ({"rule": "walk", "doors": [{"x": 1}]}, "doors: lane is missing"),
        ({"rule": "walk", "doors": [{"x": 1, "lane": -1, "width": 1}]}, "Did you mean width_m"),
        ({"rule": "walk", "doors": [door(100, 5)]}, "needs ends = closed"),
    ],
)
def test_settings_that_do_not_go_together_are_named(settings, named):
    with pytest.raises(ValueError, match=named):
        Scenario(**settings)


@pytest.mark.parametrize(
    ("doors", "named"),
    [
        ([door(3, 3)], "cuts no wall"),
        ([door(25, 3)], "off the floor"),
        ([door(-1, -1)], "leads nowhere"),
        ([door(8, 0)], "does not fit"),
        ([door(8, 3), door(9, 5)], "overlaps"),
    ],
)
def test_bad_doors_are_explained(doors, named):
    with pytest.raises(ValueError, match=named):
        ROOMS.replace(doors=doors)


def test_doors_go_through_their_wall_and_are_drawn_at_their_true_width():
    rooms = ROOMS.replace(doors=[door(8, 3), door(15, 5, 0.8), door(3, -1), door(20, 8), door(15, -1)])
    corners = [[*(np.min(way.index, 1) - 1), *(np.max(way.index, 1) - 1)] for way in doorways_of(rooms)]
    assert corners[:3] == [[2, 8, 4, 9], [5, 14, 5, 15], [-1, 2, -1, 4]]
    assert free_cells(rooms) == free_cells(ROOMS) + 8
    plan = plan_of(rooms)
    assert plan.exits == ("Top exit 1", "Right exit", "Top exit 2")
    assert plan.doors[0] == Opening(9, 3.5, 2.5, True, False)
    assert plan.doors[2] == Opening(3.5, 0, 2.5, False, True, outward=(0, -1))
    assert (wall_mask(ROOMS.replace(walls=plan.walls)) == wall_mask(rooms)).all()
    assert len(doors_that_fit(rooms, walls=())) == 3


def test_a_change_of_rule_drops_only_defaults():
    assert Scenario(seed=1).replace(rule="walk") == Scenario(rule="walk", seed=1)
    assert Scenario(rule="walk", pedestrians=0).replace(rule="hop").pedestrians == 0
    with pytest.raises(ValueError, match="p belongs"):
        Scenario(p=0.5).replace(rule="walk")
    assert applies(ROOMS, "doors") and not applies(ROOMS, "p") and not applies(ROOMS, "inflow")


@pytest.mark.parametrize("name", preset_names())
def test_presets_survive_dumps_files_and_the_other_rule(name):
    scenario = load_preset(name)
    assert Scenario(**scenario.model_dump()) == Scenario(**scenario.model_dump(mode="json")) == scenario
    text = scenario_text(scenario)
    assert parse_scenario(text) == scenario
    walks = scenario.rule == "walk"
    version = 3 if any(door.name for door in scenario.doors) else 2 if walks else 1
    assert text.startswith(f"format = {version}\n") and ("\nrule = " in text) == walks
    other, lost = with_rule(scenario, "hop" if scenario.rule == "walk" else "walk")
    assert (other.pedestrians, empties(other)) == (scenario.pedestrians, empties(scenario))
    assert lost or (wall_mask(other) == wall_mask(scenario)).all()
    ring = plain_ring(scenario)
    assert gait_of(ring) == gait_of(scenario) and not (ring.walls or ring.doors or empties(ring))
    assert not decoupled(scenario).lane_change and decoupled(scenario).rule == scenario.rule


def test_the_switch_to_walking_gives_the_measured_crowd():
    assert gait_of(with_rule(load_preset("weidmann"), "walk")[0]) == gait_of(load_preset("measured-crowd"))


def test_an_exit_becomes_a_gap_in_a_wall():
    hops, lost = with_rule(load_preset("two-exits"), "hop")
    assert hops.walls == ((27, 0, 1, 9), (27, 12, 1, 9)) and "only by an end" in lost[1]


def test_the_gallery_leads_with_the_walk_rule_and_keeps_each_use_together():
    notes = gallery()
    assert all(load_preset(note.name).rule == "walk" for note in notes[:6])
    assert [note.use for note in notes] == sorted((note.use for note in notes), key=list(USES).index)
    assert all(note.question.endswith("?") for note in notes)


def test_the_flags(command):
    flags = [
        "--rule",
        "walk",
        "--ends",
        "closed",
        "--pre-movement",
        "1,3",
        "--time-gap",
        "1",
        "--steps",
        "1",
        "--json",
        "--doors",
    ]
    found = command("run", *flags, "{x=100, lane=4, width_m=1.1}", status=0).json["scenario"]
    assert (found["pre_movement"], found["doors"], found["time_gap"]) == ([1, 3], [door(100, 4, 1.1)], 1)
    assert "p" not in found
