import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.ndimage import label
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from corridor.errors import InputError
from corridor.model.floor.routes import narrowest_cut
from corridor.model.layout import (
    door_walls,
    layout_warnings,
    trapped_cells,
    walls_from_mask,
)
from corridor.scenario import Scenario
from corridor.scenario.geometry import wall_mask

quick = settings(derandomize=True, database=None, deadline=None, max_examples=200)


@st.composite
def masks(draw):
    shape = draw(st.integers(1, 7)), draw(st.integers(1, 10))
    mask = np.random.default_rng(draw(st.integers(0, 10**6))).random(shape) < draw(
        st.sampled_from([0.15, 0.35])
    )
    assume(not mask.all())
    return mask


def floor(mask, **given):
    if isinstance(mask, list):
        mask = np.array([[c == "#" for c in row] for row in mask])
    return Scenario(width=mask.shape[0], length=mask.shape[1], walls=walls_from_mask(mask), **given)


@quick
@given(masks())
def test_walls_from_a_mask_cover_it_exactly_once(mask):
    scenario = floor(mask)
    assert (wall_mask(scenario) == mask).all()
    assert sum(along * across for _, _, along, across in scenario.walls) == mask.sum()


def test_a_block_is_one_rectangle():
    assert floor(["....", ".##.", ".##."]).walls == ((1, 1, 2, 2),)
    assert len(floor(["#...", "####", "#..."]).walls) == 2


@quick
@given(masks(), st.sampled_from(["right", "left"]))
def test_trapped_cells_are_those_cut_off_from_the_exit(mask, direction):
    rooms, _ = label(~mask)
    cut_off = ~mask & ~np.isin(rooms, rooms[:, -1 if direction == "right" else 0])
    assert (trapped_cells(floor(mask, ends="open", groups=[{"direction": direction}])) == cut_off).all()


@quick
@given(masks(), st.sampled_from(["right", "left"]))
def test_trapped_cells_of_a_ring_are_those_cut_off_from_their_next_lap(mask, direction):
    length = mask.shape[1]
    rooms, _ = label(np.tile(~mask, 16))
    here, next_lap = (rooms[:, lap * length : (lap + 1) * length] for lap in (7, 8))
    assert (trapped_cells(floor(mask, groups=[{"direction": direction}])) == (here != next_lap)).all()


def test_only_traps_that_someone_can_be_in_are_pointed_out():
    plan = ["..#....", "..#...."]
    assert "4 cells, from cell 0 of lane 0" in layout_warnings(floor(plan, ends="open"))[0]
    beyond = floor(plan, ends="open", groups=[{"area": [3, 0, 4, 2]}])
    assert layout_warnings(beyond) == []
    assert np.argwhere(trapped_cells(beyond.replace(inflow=0.1))).tolist() == [[0, 0], [1, 0]]


@quick
@given(masks())
def test_the_narrowest_cut_equals_the_maximum_flow(mask):
    mask = np.pad(mask, ((0, 0), (len(mask), len(mask))))  # room enough that no cut goes round the end
    free, cell = ~mask, np.arange(mask.size).reshape(mask.shape)
    links = np.zeros((mask.size + 2, mask.size + 2), np.int32)
    links[cell[:, :-1], cell[:, 1:]] = free[:, :-1] & free[:, 1:]
    links[cell[:-1], cell[1:]] = free[:-1] & free[1:]
    links += links.T
    links[-2, cell[:, 0]], links[cell[:, -1], -1] = 99 * free[:, 0], free[:, -1]
    most = maximum_flow(csr_array(links), mask.size, mask.size + 1).flow_value
    assert len(narrowest_cut(free)) == most


def test_a_new_door_replaces_its_column_and_keeps_other_walls():
    scenario = floor(["#.#.", "..#.", "....", "..#.", "..#."])
    assert door_walls(scenario, 2, 3) == ((0, 0, 1, 1), (2, 0, 1, 1), (2, 4, 1, 1))
    for x, cells in [(4, 1), (-1, 1), (0, 0), (0, 6)]:
        with pytest.raises(InputError, match="door"):
            door_walls(scenario, x, cells)
