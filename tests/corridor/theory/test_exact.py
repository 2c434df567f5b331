from itertools import combinations, permutations, product
from math import comb

import numpy as np
import pytest

from corridor import Scenario, theory
from corridor.theory.curves import lane_curve
from corridor.theory.exact import long_run_reward

SCHEMES = ["shuffled", "parallel", "random-sequential", "forward", "backward", "even-odd"]


def test_reference_table(reference):
    for row in reference("exact_flow"):
        flow = row.pop("flow")
        assert theory.flow(Scenario(width=1, **row), "exact") == pytest.approx(flow, abs=1e-9), row


def test_finite_ring_table(reference):
    for row in reference("finite_ring_flow"):
        flow = row.pop("flow")
        assert theory.flow(Scenario(width=1, **row), "finite") == pytest.approx(flow, abs=1e-9), row


def test_finite_ring_tends_to_the_mean_field():
    scenario, rho = Scenario(width=1, length=50_000_000), np.linspace(0, 1, 21)
    assert lane_curve(scenario, "finite", rho) == pytest.approx(
        lane_curve(scenario, "analytic", rho), abs=1e-8
    )


def brute_force(length, n, p, v_max, update, start):
    """The chain of positions, from every order and every set of hops, run for 2³⁰ lazy steps."""
    people = list(range(n))
    orders = {
        "shuffled": list(permutations(people)),
        "random-sequential": list(product(people, repeat=n)),
        "backward": [people[::-1]],
        "even-odd": [people[::2] + people[1::2]],
    }.get(update, [people])
    placements = list(combinations(range(length), n))
    index = {x: k for k, x in enumerate(x[r:] + x[:r] for r in people for x in placements)}
    chain, moved = np.zeros((len(index), len(index))), np.zeros(len(index))
    for old, order, hops in product(index, orders, product([0, 1] if p < 1 else [1], repeat=n)):
        chance = p ** sum(hops) * (1 - p) ** (n - sum(hops)) / len(orders)
        x = list(old)
        for i, hop in zip(order, hops, strict=True):
            seen = old if update == "parallel" else x
            move = hop * min(v_max, (seen[(i + 1) % n] - x[i] - 1) % length)
            x[i] = (x[i] + move) % length
            moved[index[old]] += chance * move
        chain[index[old], index[tuple(x)]] += chance
    chain = (chain + np.eye(len(index))) / 2
    for _ in range(30):
        chain = chain @ chain
        chain /= chain.sum(axis=1, keepdims=True)
    starts = {"even": [tuple(i * length // n for i in people)], "jam": [tuple(people)]}.get(start, placements)
    return np.mean([chain[index[x]] @ moved for x in starts]) / length


@pytest.mark.parametrize("update", SCHEMES)
@pytest.mark.parametrize(
    ("length", "n", "p", "v_max", "start"),
    [
        (4, 1, 0.3, 20, "random"),
        (6, 2, 0.5, 3, "random"),
        (7, 3, 0.6, 2, "random"),
        (8, 3, 1, 3, "random"),
        (8, 3, 1, 3, "even"),
        (8, 3, 1, 2, "jam"),
        (7, 4, 1, 2, "random"),
    ],
)
def test_against_brute_force(update, length, n, p, v_max, start):
    scenario = Scenario(width=1, length=length, pedestrians=n, p=p, v_max=v_max, update=update, start=start)
    expected = brute_force(length, n, p, v_max, update, start)
    assert theory.flow(scenario, "exact") == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("update", SCHEMES)
@pytest.mark.parametrize("v_max", [1, 3, 20])
def test_every_count_at_length_12(update, v_max):
    def curve(p):
        return lane_curve(Scenario(length=12, p=p, v_max=v_max, update=update), "exact", np.arange(13) / 12)

    flows = curve(0.7)
    assert flows[0] == flows[12] == 0
    assert flows[1] == pytest.approx(0.7 * min(v_max, 11) / 12)
    assert np.all(flows[1:12] > 0)


@pytest.mark.parametrize("update", SCHEMES)
@pytest.mark.parametrize("p", [1e-9, 1e-200])
def test_rare_hops_make_every_scheme_random_sequential(update, p):
    n = np.arange(10)
    flows = lane_curve(Scenario(length=9, p=p, update=update), "exact", n / 9)
    assert flows / p == pytest.approx(n * (9 - n) / 72, abs=1e-8)


@pytest.mark.parametrize("update", SCHEMES)
@pytest.mark.parametrize(("n", "packets", "v_max"), [(4, 2, 3), (3, 4, 2), (2, 2, 5)])
def test_packets_of_holes_move_like_single_holes(update, n, packets, v_max):
    def speed(v):
        scenario = Scenario(width=1, length=n + v * packets, pedestrians=n, p=0.7, v_max=v, update=update)
        return theory.flow(scenario, "exact") / scenario.density

    assert speed(v_max) == pytest.approx(v_max * speed(1), abs=1e-12)


def test_corridor_is_the_average_over_lane_counts():
    lane = lane_curve(Scenario(length=7, p=0.8), "exact", np.arange(8) / 7)
    expected = sum(comb(7, i) * comb(14, 10 - i) * lane[i] for i in range(8)) / comb(21, 10)
    assert theory.flow(Scenario(width=3, length=7, pedestrians=10, p=0.8), "exact") == pytest.approx(expected)


def test_a_chain_that_splits_is_weighted_by_its_start():
    # From state 2 the chain falls into the cycle 0 ↔ 1 or into the trap 3.
    chain = np.array([[0, 1, 0, 0], [1, 0, 0, 0], [0.1, 0, 0.6, 0.3], [0, 0, 0, 1]])
    reward, start = np.array([2.0, 4, 100, 7]), np.array([0.2, 0, 0.8, 0])
    assert long_run_reward(chain, reward, start) == pytest.approx(0.4 * 3 + 0.6 * 7)
