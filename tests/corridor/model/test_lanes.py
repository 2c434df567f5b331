import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import corridor
from corridor import Scenario, Simulation
from corridor.model.simulation import make_engine

UPDATES = ["shuffled", "parallel", "random-sequential", "forward", "backward", "even-odd", "frozen"]


def literal_step(x, turns, scenario):
    """The rule as the paper states it, on a ring of cells."""
    length, taken = scenario.length, set(x)
    before = set(taken)

    def place_in_cluster(cell):
        return next((k for k in range(1, length) if (cell + k) % length not in before), length)

    for who, hops in zip(*turns, strict=True):
        if not hops or (scenario.l_max and place_in_cluster(x[who]) > scenario.l_max):
            continue
        seen, cells = before if scenario.update == "parallel" else taken, 0
        while cells < scenario.v_max and (x[who] + cells + 1) % length not in seen:
            cells += 1
        taken.remove(x[who])
        x[who] = (x[who] + cells) % length
        taken.add(x[who])


def assert_matches_literal_loop(scenario, steps):
    engine = make_engine(scenario)
    lanes = [lane.tolist() for lane in np.split(engine.x, engine.starts[1:-1])]
    for _ in range(steps):
        for number, lane in enumerate(lanes):
            literal_step(lane, engine.turns(number), scenario)
        engine.advance(1)
        assert engine.x.tolist() == [x for lane in lanes for x in lane]
    at_once = make_engine(scenario)
    at_once.advance(steps)
    for name in engine.state:
        assert np.array_equal(getattr(at_once, name), getattr(engine, name))


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(
    width=st.integers(1, 4),
    length=st.integers(1, 40),
    density=st.floats(0, 1),
    p=st.sampled_from([0, 0.3, 0.9, 1]),
    v_max=st.sampled_from([1, 2, 3, 20]),
    update=st.sampled_from(UPDATES),
    start=st.sampled_from(["random", "even", "jam"]),
    seed=st.integers(0, 2**63 - 1),
)
def test_small_corridors_match_the_literal_loop(**values):
    assert_matches_literal_loop(Scenario(**values), 25)


@pytest.mark.parametrize(
    ("values", "steps"),
    [
        ({"width": 3, "length": 2000, "density": 0.9}, 12),  # several tiles
        ({"width": 2, "length": 4096, "density": 1.0}, 2),
        ({"width": 1, "length": 5000, "pedestrians": 4096, "v_max": 3, "p": 0.8}, 12),
        ({"width": 2, "length": 2000, "density": 0.008, "v_max": 20, "p": 0.5}, 300),  # gaps beyond a byte
        ({"width": 1, "length": 600, "pedestrians": 4, "p": 0.2, "start": "jam"}, 700),
        ({"width": 300, "length": 3, "density": 0.5}, 10),
        *[
            ({"width": 2, "length": n, "density": 0.8, "p": 0.9, "l_max": k}, 30)
            for n in (12, 150)
            for k in (1, 2, 3, 9)
        ],
    ],
)
def test_awkward_sizes_match_the_literal_loop(values, steps):
    assert_matches_literal_loop(Scenario(seed=5, **values), steps)


@pytest.mark.parametrize("update", ["shuffled", "random-sequential"])
def test_lanes_stepped_in_batches_match_the_literal_loop(update, monkeypatch):
    monkeypatch.setattr("corridor.model.lanes.engine._BATCH", 50)
    assert_matches_literal_loop(Scenario(width=23, length=31, p=0.7, v_max=2, update=update, seed=5), 20)


@pytest.mark.parametrize("update", ["shuffled", "frozen", "parallel"])
@pytest.mark.parametrize(
    ("density", "p", "v_max"), [(0.9, 1, 1), (0.6, 0.7, 20), (4096 * 2 / 10_001, 0.9, 2)]
)
def test_the_kernel_for_long_lanes_gives_the_same_run(monkeypatch, update, density, p, v_max):
    monkeypatch.setattr("corridor.model.lanes.engine._BATCH", 5000)
    for width in (1, 3):
        scenario = Scenario(
            width=width, length=10_001, density=density, p=p, v_max=v_max, update=update, seed=5
        )
        usual, long = make_engine(scenario), make_engine(scenario)
        for engine, limit in ((usual, 10**9), (long, 5000)):
            monkeypatch.setattr("corridor.model.lanes.engine.LONG_LANE", limit)
            engine.advance(1)
            engine.advance(300)
        assert all(np.array_equal(getattr(usual, name), getattr(long, name)) for name in usual.state)


def test_every_order_is_equally_likely_and_hops_have_probability_p():
    engine, orders, hops = make_engine(Scenario(width=1, length=9, pedestrians=4, p=0.3, seed=1)), {}, 0
    for _ in range(12_000):
        who, hop = engine.turns(0)
        orders[tuple(who)] = orders.get(tuple(who), 0) + 1
        hops += int(hop.sum())
        engine.advance(1)
    assert len(orders) == 24 and stats.chisquare(list(orders.values())).pvalue > 1e-3
    assert stats.binomtest(hops, 48_000, 0.3).pvalue > 1e-3


def test_a_tiny_p_is_not_rounded_away():
    p, steps = 2e-6, 100_000
    moved = corridor.run(
        Scenario(width=1, length=10_000, density=0.1, start="even", p=p, seed=1), steps, 0
    ).flow
    expected = p * 1000 * steps
    assert abs(moved * 10_000 * steps - expected) < 4 * expected**0.5


def test_seeds_and_steps_share_no_draws():
    def ranks(seed, step):
        engine = make_engine(Scenario(width=1, length=4096, density=1, seed=seed))
        engine.advance(step)
        return np.argsort(engine.turns(0)[0]) - 2047.5

    for a, b in [(ranks(1, 0), ranks(1, 1)), (ranks(1, 1), ranks(2, 0)), (ranks(1, 0), ranks(1 + 2**32, 0))]:
        every_shift = np.fft.irfft(np.fft.rfft(a) * np.fft.rfft(b).conj()) / (a @ a)
        assert np.abs(every_shift).max() < 5 / 64


def test_lane_counts_are_hypergeometric():
    scenario = Scenario(width=3, length=7, pedestrians=10)
    counts = np.bincount([make_engine(scenario, seed).lane_counts[2] for seed in range(6000)], minlength=8)
    assert stats.chisquare(counts, 6000 * stats.hypergeom(21, 7, 10).pmf(range(8))).pvalue > 1e-3


def test_starts_arrange_the_same_lane_counts():
    random, even, jam = (make_engine(Scenario(seed=3, start=start)) for start in ("random", "even", "jam"))
    assert random.lane_counts.tolist() == even.lane_counts.tolist() == jam.lane_counts.tolist()
    assert jam.count - jam.blocked() == 10
    for x in np.split(even.x, even.starts[1:-1]):
        assert np.ptp(np.diff(x, append=x[0] + even.scenario.length)) <= 1


def test_flows_agree_with_the_exact_chains(reference):
    for row in reference("exact_flow"):
        flow = row.pop("flow")
        point = corridor.run(Scenario(width=1, seed=2, **row), steps=200_000)
        assert abs(point.flow - flow) <= 4 * point.flow_error + 1e-11, row


def test_flows_agree_with_long_runs_of_the_literal_program(reference):
    for row in reference("simulated_flow"):
        flow, error = row.pop("flow"), row.pop("standard_error")
        point = corridor.run(Scenario(width=1, seed=2, **row), steps=400_000)
        assert abs(point.flow - flow) <= 4 * np.hypot(error, point.flow_error), row


def test_the_frozen_update_follows_its_closed_form():
    scenario = Scenario(width=1, length=400, update="frozen", seed=1)
    for point in corridor.sweep(scenario, [0.4, 0.85], tolerance=2e-3):
        assert abs(point.flow - min(point.density, 2 * (1 - point.density))) <= 4 * point.flow_error + 1e-12


@pytest.mark.parametrize(
    ("values", "flow"),
    [
        ({"density": 0}, 0),
        ({"density": 1}, 0),
        ({"p": 0}, 0),
        ({"width": 1, "length": 1, "density": 1}, 0),
        ({"width": 1, "length": 3, "pedestrians": 1, "v_max": 20}, 2 / 3),
    ],
)
def test_edge_cases_simply_work(values, flow):
    point = corridor.run(Scenario(**values), 64)
    assert (point.flow, point.flow_error) == (pytest.approx(flow), 0)


def test_positions_are_a_copy_with_one_row_per_pedestrian():
    simulation = Simulation(Scenario(seed=7, v_max=3))
    before = simulation.positions
    simulation.positions[:] = 0
    simulation.step()
    moved = simulation.positions - before
    assert before.shape == (550, 2) and not moved[:, 1].any()
    assert set(moved[:, 0] % 100) == {0, 1, 2, 3} and simulation.time == 1
    with pytest.raises(ValueError, match="steps"):
        simulation.step(-1)


def test_a_seed_gives_the_run_that_it_gave_when_files_were_saved():
    simulation = Simulation(Scenario(width=2, length=12, pedestrians=7, p=0.7, v_max=2, seed=7))
    simulation.step(1000)
    assert simulation.positions.tolist() == [[3, 0], [6, 0], [9, 0], [0, 0], [1, 1], [4, 1], [11, 1]]
