import numpy as np
import pytest

from corridor.measure.density import crowding_density, local_density
from corridor.model.simulation import make_engine
from corridor.scenario import Scenario


def test_density_does_not_reach_through_a_wall():
    packed_beside_empty = Scenario(
        length=20, pedestrians=40, cell_size=0.5, walls=[[0, 2, 20, 1]], groups=[{"area": [0, 0, 20, 2]}]
    )
    frame = make_engine(packed_beside_empty).frame()
    for density in (local_density(frame), crowding_density(frame)):
        assert np.allclose(density[:2], 4) and not density[3:].any()


def test_density_is_the_count_within_a_metre():
    frame = make_engine(Scenario(width=9, length=12, density=0.4, cell_size=0.5, seed=1)).frame()
    taken = np.zeros((9, 12))
    taken[frame.people.lane, frame.people.x] = 1
    local, crowding = local_density(frame), crowding_density(frame)
    for lane, x in np.ndindex(9, 12):
        near = taken[max(lane - 2, 0) : lane + 3, max(x - 2, 0) : x + 3]
        assert local[lane, x] == pytest.approx(4 * near.mean())
        assert crowding[lane, x] == pytest.approx(4 * (near.sum() - taken[lane, x]) / (near.size - 1))
