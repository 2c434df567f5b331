"""People choose routes that an engineer would expect. `tests/benchmarks/routes.py` has the long version."""

import numpy as np
import pytest

from corridor.model.simulation import make_engine
from tests.benchmarks.routes import (
    NEAR_AND_FAR,
    RIMEA_11,
    SIDE_DOOR,
    crowded_corridor,
    door,
    mean_time,
    metres_walked,
    paths,
    random_rooms,
    room,
    starting_in,
    through_a_wall,
    turned_corridor,
)


@pytest.mark.parametrize("number", range(12))
def test_one_more_exit_or_a_wider_door_does_not_slow_a_room(number):
    before, *changed = (mean_time(each, 3) for each in random_rooms(number))
    assert max(changed) <= 1.05 * before


@pytest.mark.parametrize("hall", [SIDE_DOOR, NEAR_AND_FAR])
def test_a_narrow_exit_beside_a_wide_one_helps(hall):
    wide_alone = hall.replace(doors=[max(hall.doors, key=lambda each: each.width_m)])
    assert mean_time(hall) < 0.95 * mean_time(wide_alone)


@pytest.mark.parametrize(("choice", "least", "most"), [("quickest", 60, 130), ("nearest", 200, 200)])
def test_inner_doors_are_chosen_like_exits(choice, least, most):
    doors = door(20, 3, 0.8), door(20, 26, 1.2), door(30, 15, 4)
    crowd = starting_in(0, 0, 20, 14)
    engine = make_engine(room(30, 30, 200, *doors, walls=[(20, 0, 1, 30)], groups=crowd, exit_choice=choice))
    engine.advance(1000)
    assert least <= engine.door_use.people[0] <= most and engine.door_use.people[:2].sum() == 200


def test_no_one_circles_round_a_queue():
    assert metres_walked(paths(RIMEA_11)).max() <= 55


def test_no_one_walks_to_and_fro_between_exits():
    x = paths(NEAR_AND_FAR)[:, :, 0]
    along = np.nansum(abs(np.diff(x, axis=0)), axis=0)
    direct = np.nanmax(abs(x - x[0]), axis=0)
    assert (along - direct).max() < 10


@pytest.mark.parametrize("lanes", [3, 14])
def test_one_wall_cell_behind_everyone_hardly_matters(lanes):
    walled = crowded_corridor(lanes, walls=[(0, 0, 1, 1)])
    assert mean_time(walled) == pytest.approx(mean_time(crowded_corridor(lanes)), rel=0.1)


@pytest.mark.parametrize("opening", [{"door_m": 0.9}, {"door_m": 2}, {"gap": 1}, {"gap": 3, "thickness": 5}])
def test_two_ways_through_an_opening_are_no_quicker_than_one(opening):
    one, two = (mean_time(through_a_wall(ways, people=100, **opening), 2) for ways in (False, True))
    assert one <= two < 2 * one


def test_a_slanted_corridor_carries_about_as_much_as_a_straight_one():
    straight, *turned = (mean_time(turned_corridor(turn, 1.29), 2) for turn in (0, 10, 30, 45))
    assert straight / np.array(turned) == pytest.approx(1, abs=0.15)
