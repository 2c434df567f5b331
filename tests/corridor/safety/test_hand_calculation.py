import itertools
import math

import numpy as np
import pytest

from corridor.model.layout import trapped_cells
from corridor.presets import load_preset
from corridor.safety.cuts.network import Network, door_flow
from corridor.safety.cuts.search import governing_cut
from corridor.safety.hand_calculation import hand_calculation
from corridor.scenario import Scenario
from corridor.scenario.geometry import wall_mask
from corridor.scenario.groups import group_sizes, starting_area

OPEN = Scenario(ends="open", pedestrians=100)
HOPS, HALL = load_preset("evacuation"), load_preset("hall")
SIDE_DOOR = HOPS.replace(
    width=26,
    length=20,
    pedestrians=100,
    walls=[[19, 0, 1, 20], [0, 19, 8, 1], [10, 19, 9, 1]],
    groups=[{"area": [0, 0, 19, 19]}],
)
TOWARDS_EACH_OTHER = [{"area": [0, 0, 20, 4]}, {"direction": "left", "area": [80, 5, 20, 5]}]
REAR = [{"area": [0, 0, 20, 10]}]


def door(x, lane, width_m):
    return {"x": x, "lane": lane, "width_m": width_m}


@pytest.mark.parametrize(
    ("scenario", "people", "effective"),
    [
        (OPEN, 100, 4 - 0.4),
        (OPEN.replace(width=50, length=10**6), 100, 20 - 0.4),
        (OPEN.replace(width=40, cell_size=0.05), 100, 2 - 0.4),
        (OPEN.replace(walls=[[99, 0, 1, 7]]), 100, 1.2 - 0.3),
        (OPEN.replace(walls=[[49, 0, 1, 7]]), 50, 1.2 - 0.3),
        (OPEN.replace(walls=[[40, 0, 9, 7]], groups=REAR), 100, 1.2 - 0.4),
        (OPEN.replace(walls=[[99, 0, 1, 3], [99, 5, 1, 3]]), 100, 1.6 - 0.6),
        (SIDE_DOOR, 100, 0.86 - 0.3),
        # A narrower door behind most of the crowd does not govern.
        (HOPS.replace(walls=[*HOPS.walls, [3, 0, 1, 5], [3, 7, 1, 6]]), 150, 1.29 - 0.3),
        # Opposing streams: on either side of a handrail, through one door, and away from each other.
        (OPEN.replace(walls=[[0, 4, 100, 1]], groups=TOWARDS_EACH_OTHER), 50, 1.6 - 0.4),
        (OPEN.replace(walls=[[50, 0, 1, 7]], groups=TOWARDS_EACH_OTHER), 100, 1.2 - 0.3),
        (OPEN.replace(groups=[{}, {"direction": "left"}]), 100, 2 * (4 - 0.4)),
        # Between two wall ends that stand askew, each with its own kind of boundary layer.
        (OPEN.replace(walls=[[90, 0, 1, 4], [93, 6, 1, 4]], groups=REAR), 100, math.hypot(0.8, 0.8) - 0.35),
        (HALL.replace(doors=[door(28, 10, 0.95)]), 150, 0.95 - 0.3),
        (HALL.replace(doors=[door(-1, 10, 0.9), door(9, -1, 1.37)]), 150, 2.27 - 0.6),
        (
            HALL.replace(
                walls=[[14, 0, 2, 21]],
                doors=[door(28, 10, 2), door(14, 4, 0.75)],
                groups=[{"area": [0, 0, 14, 21]}],
            ),
            150,
            0.75 - 0.3,
        ),
        (HALL.replace(ends="open", doors=[], groups=[{"direction": "exit"}]), 150, 2 * (9.03 - 0.4)),
    ],
)
def test_the_governing_cut(scenario, people, effective):
    found = hand_calculation(scenario)
    assert found.seconds == pytest.approx(people / (1.3 * effective))
    assert f"{effective:.2f} m" in found.text and f"{found.seconds:.1f} s" in found.text
    assert any("counts only" in note for note in found.notes) == (people < scenario.pedestrians)


@pytest.mark.parametrize(
    ("scenario", "reason"),
    [
        (HALL.replace(doors=[door(28, 10, 1) | {"closes_at": 9}]), "no way out for 150"),
        (OPEN.replace(pedestrians=0), "no one"),
        (HALL.replace(ends="periodic", doors=[door(9, -1, 1)], groups=[{"direction": "exit"}]), "ring"),
        (OPEN.replace(width=600, length=600, walls=[[k, k, 1, 1] for k in range(0, 600, 2)]), "intricate"),
    ],
)
def test_where_none_fits_it_says_why(scenario, reason):
    found = hand_calculation(scenario)
    assert found.seconds is None and reason in found.text


@pytest.mark.parametrize(
    ("scenario", "clear"),
    [
        (OPEN.replace(width=1), 0.4),
        (HALL.replace(doors=[door(28, 10, 0.3)]), 0.3),
        (HALL.replace(walls=[[26, 9, 1, 3]]), 2 * 0.43),  # a pillar one cell before the door
    ],
)
def test_edges_take_at_most_half_and_then_the_figure_is_not_sound(scenario, clear):
    found = hand_calculation(scenario)
    assert found.seconds == pytest.approx(scenario.pedestrians / (1.3 * clear / 2))
    assert not found.is_sound and "our own convention" in found.notes[0]


def test_the_aisles_govern_a_theatre():
    rows = [[x, 3, 1, 20] for x in range(5, 36, 2)]
    doors = [door(-1, 2, 1.6), door(-1, 23, 1.6)]
    seated = [{"area": [6, 3, 29, 20]}]
    found = hand_calculation(
        HALL.replace(width=26, length=38, pedestrians=300, walls=rows, doors=doors, groups=seated)
    )
    assert found.is_sound and found.seconds == pytest.approx(300 / (1.3 * 2 * (1.29 - 0.4)))


MAIN, SIDE = (
    door(28, 10, 2.3) | {"name": "Main"},
    door(-1, 10, 1.3) | {"name": "Side"},
)  # 2.6 and 1.3 persons/s
ROOMS = [{"area": [x, lane, 2, 2]} for x in range(0, 28, 2) for lane in range(0, 20, 2)]


@pytest.mark.parametrize(
    ("changes", "seconds"),
    [
        ({"doors": [MAIN | {"closes_at": 0}, SIDE]}, 150 / 1.3),
        ({"doors": [MAIN | {"closes_at": 20}, SIDE]}, (150 - 20 * 2.6) / 1.3),
        ({"doors": [MAIN | {"closes_at": 40}, SIDE]}, 150 / 3.9),
        ({"doors": [MAIN | {"max_flow": 0.7}, SIDE]}, 150 / 2),
        ({"doors": [MAIN | {"max_flow": 9}, SIDE], "groups": ROOMS}, 150 / 3.9),
        ({"doors": [MAIN, SIDE], "groups": [{"share": 4, "exits": ["Side"]}, {}]}, 120 / 1.3),
        ({"doors": [{"area": [10, 10, 3, 3], "max_flow": 0.9}]}, 150 / 0.9),
        ({"doors": [{"area": [0, 0, 2, 2]}]}, 150 / (1.3 * (4 * 0.43 - 0.3))),
        ({"walls": [[14, 0, 14, 9]], "doors": [door(14, 4, 1.3) | {"exit": True}]}, 150 / 1.3),
        ({"walls": [[8, 0, 1, 21]], "doors": [MAIN]}, 150 / 2.6),  # the space on the left leads nowhere
    ],
)
def test_doors_that_close_limit_or_lie_anywhere(changes, seconds):
    found = hand_calculation(HALL.replace(**changes))
    assert found.is_sound and found.seconds == pytest.approx(seconds)


def test_the_time_of_one_door():
    hall = HALL.replace(doors=[MAIN, SIDE | {"max_flow": 0.5}])
    assert [26 / door_flow(hall, index) for index in (0, 1)] == pytest.approx([10, 52])


def test_a_nook_leaves_the_door_to_govern():
    found = hand_calculation(OPEN.replace(walls=[[99, 0, 1, 7], [0, 1, 5, 1]]))
    assert found.seconds == pytest.approx(100 / (1.3 * 0.9))


def random_room(random):
    """Small enough to try every set of its cells, with cells so large that any gap has some width."""
    width, length = [(3, 4), (4, 3), (2, 6)][random.integers(3)]
    walls = [[cell % length, cell // length, 1, 1] for cell in random.choice(12, random.integers(4)).tolist()]
    groups = []
    for _ in range(random.integers(1, 4)):
        x, lane = random.integers([length, width]).tolist()
        area = [x, lane, *random.integers(1, [length - x + 1, width - lane + 1]).tolist()]
        groups.append({"area": area, "direction": str(random.choice(["right", "left"]))})
    room = Scenario(width=width, length=length, ends="open", walls=walls, groups=groups, cell_size=0.6)
    room = room.replace(pedestrians=6)
    usable = all(starting_area(room, group).any() for group in room.groups) and not trapped_cells(room).any()
    return room if usable else random_room(random)


def every_cut(room):
    """For each way to put cells and ends on two sides: who must cross, the clear width, and its wall ends."""
    free = np.pad(~wall_mask(room), 1)
    for group in room.groups:
        free[1:-1, -1 if group.direction == "right" else 0] = True
    choices = np.array(list(itertools.product([False, True], repeat=room.width * room.length + 2)))
    side = np.zeros((len(choices), *free.shape), bool)
    side[:, 1:-1, 1:-1] = choices[:, 2:].reshape(-1, room.width, room.length)
    side[:, :, 0], side[:, :, -1] = choices[:, :1], choices[:, 1:2]
    people = np.zeros(len(choices))
    for group, size in zip(room.groups, group_sizes(room), strict=True):
        own_end = choices[:, int(group.direction == "right"), None]
        people += size * (side[:, 1:-1, 1:-1][:, starting_area(room, group)] != own_end).mean(axis=1)
    moves, wall_ends = np.zeros(len(choices)), np.zeros(len(choices))
    for open_, sides in ((free, side), (free.T, side.transpose(0, 2, 1))):
        passable = open_[:, :-1] & open_[:, 1:]
        for row, column in np.argwhere(passable):
            crossed = sides[:, row, column] != sides[:, row, column + 1]
            moves += crossed
            wall_ends += crossed * (2 - np.pad(passable[:, column], 1)[[row, row + 2]].sum())
    return people[moves > 0], moves[moves > 0] * room.cell_size, wall_ends[moves > 0]


@pytest.mark.parametrize("seed", range(3))
def test_no_cut_of_a_random_layout_takes_longer(seed):
    random = np.random.default_rng(seed)
    for _ in range(12):
        room = random_room(random)
        people, clear, wall_ends = every_cut(room)
        network = Network(room)
        gaps = network.gaps()
        gaps["flow"] = gaps["clear"]
        cut = governing_cut(gaps, network.streams(gaps))
        assert cut.seconds == pytest.approx((people / clear).max())
        assert hand_calculation(room).seconds >= (people / (1.3 * (clear - 0.15 * wall_ends))).max() - 1e-9


def test_a_blocked_exit_in_an_inner_wall_is_no_way_through():
    doors = [{"x": 8, "lane": 5, "exit": True, "closes_at": 0}, {"x": 16, "lane": 5, "width_m": 3}]
    hall = Scenario(rule="walk", ends="closed", length=16, pedestrians=50, walls=[(8, 0, 1, 10)], doors=doors)
    assert hand_calculation(hall).seconds == pytest.approx(50 / 1.3 / 2.7)
