import pytest

import corridor
from corridor.presets import load_preset

HALL = load_preset("hall").replace(width=12, length=20, pedestrians=60, walls=[(14, 0, 1, 12)], doors=[])
INNER = {"x": 14, "lane": 6, "width_m": 0.9, "name": "Inner"}
EXIT = {"x": 20, "lane": 6, "width_m": 2}
IN_THE_ROOM = [{"area": (0, 0, 14, 12)}]


def test_doors_in_a_row_pass_everyone_and_the_narrow_one_governs():
    blocked = {"x": 17, "lane": -1, "closes_at": 0}
    result = corridor.evacuate(HALL.replace(doors=[INNER, EXIT, blocked], groups=IN_THE_ROOM), 5)
    inner, outer, unused = result.doors
    assert [(door.name, door.people) for door in result.doors] == [
        ("Inner", 60),
        ("Door 2", 60),
        ("Door 3", 0),
    ]
    assert inner.last_s < outer.last_s == pytest.approx(result.mean_s)
    assert (inner.sfpe_s, outer.sfpe_s) == pytest.approx((60 / (1.3 * 0.6), 60 / (1.3 * 1.7)))
    assert (unused.flow_per_s, unused.last_s, unused.sfpe_s) == (None, None, 0)
    assert result.governing_text.startswith("Inner governs")


def test_a_turnstile_passes_its_flow_and_governs():
    result = corridor.evacuate(HALL.replace(doors=[INNER, EXIT | {"max_flow": 0.5}], groups=IN_THE_ROOM), 3)
    assert result.doors[1].flow_per_s == pytest.approx(0.5, rel=0.02)
    assert result.governing_text.startswith("Door 2 governs")


def test_no_door_governs_people_who_start_late():
    late = HALL.replace(doors=[INNER, EXIT], pre_movement=(0, 300))
    assert corridor.evacuate(late, 3).governing_text.startswith("No door governs")


def test_a_door_governs_people_who_all_start_late():
    late = HALL.replace(doors=[INNER, EXIT], groups=IN_THE_ROOM, pre_movement=(200, 205))
    assert corridor.evacuate(late, 2).governing_text.startswith("Inner governs")


def test_no_door_governs_behind_a_narrower_gap():
    walls = [(10, 0, 4, 5), (10, 8, 4, 4)]
    hall = HALL.replace(
        walls=walls, doors=[{"x": 20, "lane": 6, "width_m": 1.6}], groups=[{"area": (0, 0, 9, 12)}]
    )
    result = corridor.evacuate(hall, 2)
    assert result.doors[0].sfpe_s > result.mean_s / 2 and "narrow place" in result.governing_text


def test_a_name_like_a_number_does_not_stand_for_two_doors():
    hall = HALL.replace(doors=[INNER | {"name": "Door 2"}, EXIT])
    assert [door.name for door in corridor.evacuate(hall, 1).doors] == ["Door 2", "Door 2 (unnamed)"]


def test_an_obstructed_door_s_time_by_hand_is_not_advised():
    text = corridor.evacuate(
        HALL.replace(walls=[(19, 6, 1, 1)], doors=[EXIT | {"lane": 6, "width_m": 1.2}]), 2
    ).sfpe_text
    assert "a wall obstructs" in text and "take it" not in text


def test_a_door_that_takes_more_than_its_share_gets_a_warning_and_no_advice():
    doors = [{"x": -1, "lane": 6, "width_m": 0.9}, {"x": 20, "lane": 6, "width_m": 3}]
    groups = [{"area": (0, 0, 8, 12)}]
    result = corridor.evacuate(HALL.replace(walls=(), doors=doors, groups=groups, exit_choice="nearest"), 3)
    assert any("60 use Door 1, which by hand takes 77 s" in warning for warning in result.warnings)
    assert "take it" not in result.sfpe_text
