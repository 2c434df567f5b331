"""A door in a slanted wall has its true width, and is the only way through."""

import numpy as np
import pytest
from scipy import ndimage

from corridor import Scenario
from corridor.measure.clearing import clearing_times
from corridor.presets import load_preset
from corridor.safety.hand_calculation import hand_calculation
from corridor.scenario.geometry import doorways_of, layout_of, walls_from_mask, walls_with_ring

HALL = load_preset("hall")


def halved_room(degrees, width_m, thickness=1.4):
    """The crowd is on one side of a wall through the middle. A thickness of None fills the other side."""
    lane, x = np.indices((40, 40)) - 20
    behind = x * np.cos(np.radians(degrees)) - lane * np.sin(np.radians(degrees)) + 0.2
    doors = [{"x": 20, "lane": 20, "width_m": width_m, "exit": not thickness}]
    walls = behind > -0.35
    if thickness:
        walls = abs(behind) < thickness / 2
        doors.append({"area": [31, 5, 9, 12]})
    crowd = {"areas": walls_from_mask((behind < -2) & (np.hypot(x, lane) < 16))}
    return HALL.replace(width=40, length=40, walls=walls_from_mask(walls), doors=doors, groups=[crowd])


def test_in_any_wall_a_door_is_whole_and_the_only_way_through():
    random = np.random.default_rng(1)
    for degrees, width_m, thickness in random.uniform((0, 0.6, 1), (70, 2.5, 3), (40, 3)).tolist():
        room = halved_room(degrees, width_m, thickness)
        door, walls = doorways_of(room)[0], walls_with_ring(layout_of(room)).copy()
        assert not door.is_obstructed and ndimage.label(~walls)[1] == 1
        walls[door.index] = True
        assert ndimage.label(~walls)[1] == 2
        assert hand_calculation(room).seconds == pytest.approx(150 / (1.3 * (width_m - 0.3)))


@pytest.mark.parametrize("thickness", [1.4, None])
def test_it_passes_as_many_as_a_door_in_a_straight_wall(thickness):
    straight, *slanted = (
        clearing_times(halved_room(turn, 1.2, thickness), 4, jobs=1).mean() for turn in (0, 20, 30, 45)
    )
    assert slanted == pytest.approx([straight] * 3, rel=0.15)


def test_doors_that_version_1_accepted_stay_although_their_slanted_cuts_would_overlap():
    walls = [[0, 5, 1, 3], [0, 8, 2, 2], [0, 10, 4, 1], [0, 11, 6, 1], [0, 12, 8, 2]]
    doors = [{"x": 3, "lane": 14, "width_m": 1.83}, {"x": 1, "lane": 8, "width_m": 0.48}]
    room = Scenario(rule="walk", width=14, length=8, ends="open", walls=walls, doors=doors)
    assert any(doorway.is_obstructed for doorway in doorways_of(room))
