import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from corridor.errors import InputError
from corridor.model.floor.engine import FloorEngine
from corridor.model.layout import door_walls, trapped_cells, walls_from_mask
from corridor.presets import load_preset
from corridor.scenario import Scenario
from corridor.scenario.geometry import wall_mask

quick = settings(derandomize=True, database=None, deadline=None, max_examples=150)
BOTH_WAYS = [{}, {"direction": "left"}]


def engine_of(seed=1, **given):
    return FloorEngine(Scenario(**given), seed)


def rate(engine, counter, steps, batches=30):
    """The counter's mean rise per step after a warm-up, and its standard error."""
    readings = []
    for _ in range(batches + 1):
        engine.advance(steps)
        readings.append(counter(engine))
    rises = np.diff(readings) / steps
    return rises.mean(), rises.std(ddof=1) / math.sqrt(batches)


@st.composite
def floors(draw, evacuation=False):
    width, length = draw(st.integers(1, 6)), draw(st.sampled_from([1, 2, 3, 5, 8, 13, 40, 70]))
    noise = np.random.default_rng(draw(st.integers(0, 10**6))).random((width, length))
    mask = noise < draw(st.sampled_from([0, 0.05, 0.15, 0.3]))
    assume(not mask.all())
    chances = st.sampled_from([0.4, 1] if evacuation else [1, 0.7, 0])
    group = st.fixed_dictionaries(
        {
            "direction": st.sampled_from(["right", "left"]),
            "p": chances,
            "v_max": st.sampled_from([1, 2, 4, 9, 20]),
        }
    )
    ends = {}
    if evacuation or draw(st.booleans()):
        ends = {"ends": "open", "outflow": draw(chances), "inflow": 0 if evacuation else draw(chances)}
    return Scenario(
        width=width,
        length=length,
        walls=walls_from_mask(mask),
        density=draw(st.sampled_from([0.4, 0.1, 0.8, 1, 0])),
        lane_change=draw(st.sampled_from([0, 0.5, 1])),
        groups=draw(st.lists(group, min_size=1, max_size=3)),
        seed=draw(st.integers(0, 99)),
        **ends,
    )


def rows(people):
    return [] if people is None else list(zip(*(column.tolist() for column in astuple(people)), strict=True))


def everything(engine):
    s = engine.frame()
    arrays = (engine.lane_moved, engine.exit_use, engine.visits, engine.crossings)
    return (
        rows(s.people),
        rows(s.leaving),
        s.entered,
        s.left,
        engine.person_steps,
        [a.tolist() for a in arrays],
    )


@pytest.mark.parametrize("direction", ["right", "left"])
def test_the_neutral_floor_has_the_exact_flow_of_the_paper_s_model(reference, direction):
    table = [row for row in reference("exact_flow") if row["update"] == "shuffled" and row["l_max"] is None]
    assert table
    for row in table:
        lane = {name: row[name] for name in ("length", "pedestrians", "p", "v_max")}
        engine = engine_of(width=1, groups=[{"direction": direction}], **lane)
        flow, error = rate(engine, lambda e: e.moved / e.scenario.length, 5000)
        assert flow == pytest.approx(row["flow"], abs=4 * error + 1e-9), row


def test_a_long_lane_has_the_flow_of_the_closed_form():
    # At p = 1 and v_max = 1 everyone ends up moving in every step, up to half filling.
    engine = engine_of(width=1, length=500, density=0.4, groups=[{}])
    assert rate(engine, lambda e: e.moved, 2000, batches=3) == (200, 0)


@quick
@given(floors())
def test_every_move_is_legal_and_everyone_is_accounted_for(scenario):
    engine, walls, length = FloorEngine(scenario, scenario.seed), wall_mask(scenario), scenario.length
    periodic = scenario.ends == "periodic"
    signs = [1 if group.direction == "right" else -1 for group in scenario.groups]
    visits, crossings, moved = np.zeros_like(engine.visits), np.zeros(length + 1, int), 0
    now = engine.frame()
    for _ in range(12):
        before = {row[0]: row for row in rows(now.people)}
        visits[now.people.lane, now.people.x] += 1
        engine.advance(1)
        now = engine.frame()
        inside, leaving = rows(now.people), rows(now.leaving)
        cells = {(lane, x) for _, x, lane, *_ in inside}
        assert len(cells) == len(inside) == engine.count == scenario.pedestrians + now.entered - now.left
        assert (np.diff(now.people.id) > 0).all()
        assert all(0 <= x < length and 0 <= lane < scenario.width and not walls[lane, x] for lane, x in cells)
        assert not any(0 <= x < length for _, x, *_ in leaving)
        assert set(before) <= {row[0] for row in inside + leaving}
        for who, x, lane, dx, dlane, _, number in inside + leaving:
            group, sign = scenario.groups[number], signs[number]
            if who not in before:
                assert (x, dx, dlane) == (0 if sign > 0 else length - 1, sign, 0)
                crossings[0 if sign > 0 else length] += 1
                continue
            _, start, old_lane, *_, old_number = before[who]
            assert (x, lane, number) == (
                (start + dx) % length if periodic else start + dx,
                old_lane + dlane,
                old_number,
            )
            assert -1 <= dx * sign <= group.v_max and abs(dlane) <= 1 and not (dx and dlane)
            assert group.p or not (dx or dlane)
            way = 1 if dx > 0 else -1
            for cell in range(start, start + dx, way):
                if periodic or 0 <= cell < length:
                    assert not walls[lane, cell % length]
                    line = cell + (way > 0)
                    crossings[line % length if periodic else line] += way * sign
                    moved += way * sign
        ahead = [
            (lane, (x + signs[g]) % length if periodic else x + signs[g]) for _, x, lane, *_, g in inside
        ]
        assert engine.blocked() == sum(c in cells or (0 <= c[1] < length and walls[c]) for c in ahead)
    if periodic:
        crossings[-1] = crossings[0]
    assert engine.visits.tolist() == visits.tolist()
    assert engine.crossings.tolist() == crossings.tolist()
    assert (engine.moved, engine.person_steps) == (moved, visits.sum())


@quick
@given(floors(), st.lists(st.integers(0, 20), min_size=1, max_size=4))
def test_a_seed_gives_one_run_however_it_is_split_or_copied(scenario, parts):
    whole, split = FloorEngine(scenario, 5), FloorEngine(scenario, 5)
    whole.advance(sum(parts))
    for steps in parts:
        original, split = split, split.copy()
        original.advance(3)
        split.advance(steps)
    assert everything(split) == everything(whole)


def test_threads_and_other_seeds():
    def run(seed):
        engine = FloorEngine(load_preset("pillar"), seed)
        engine.advance(300)
        return everything(engine)

    with ThreadPoolExecutor(3) as pool:
        first, again, other = pool.map(run, [1, 1, 2**63 - 1])
    assert first == again != other


def without_traps(scenario):
    mask = wall_mask(scenario) | trapped_cells(scenario)
    assume(not mask.all())
    return scenario.replace(walls=walls_from_mask(mask))


@quick
@given(floors(evacuation=True))
def test_every_evacuation_with_a_way_out_ends(scenario):
    engine = FloorEngine(without_traps(scenario), scenario.seed)
    engine.advance(50_000)
    assert engine.count == 0 and engine.exit_use.sum() == engine.scenario.pedestrians


@quick
@given(floors(evacuation=True))
def test_a_lone_walker_goes_round_every_ring_that_has_a_way_round(scenario):
    assume(scenario.length > 1)
    ring = without_traps(scenario.replace(ends="periodic", outflow=1)).replace(pedestrians=1)
    engine = FloorEngine(ring, scenario.seed)
    engine.advance(20 * ring.width * ring.length)
    assert engine.crossings.min() >= 3


def test_a_lone_walker_takes_the_shortest_way_through_a_maze():
    maze = [".#...", ".#.#.", "...#.", "####."]
    walls = walls_from_mask(np.array([[c == "#" for c in row] for row in maze]))
    engine = engine_of(
        width=4, length=5, walls=walls, ends="open", pedestrians=1, groups=[{"area": [0, 0, 1, 1]}]
    )
    engine.advance(50)
    assert engine.clearing_steps == 9


@pytest.mark.parametrize("width", [1, 4])
def test_full_counterflow_keeps_moving(width):
    engine = engine_of(width=width, length=20, density=1, groups=BOTH_WAYS)
    flow, error = rate(engine, lambda e: e.moved, 200)
    assert flow > 4 * error > 0


def test_counterflow_sorts_itself_into_streams():
    def order(engine):
        people = engine.frame().people
        return np.abs(np.bincount(people.lane, 1 - 2.0 * people.group)).sum() / len(people)

    engine = FloorEngine(load_preset("counterflow"), 1)
    mixed = order(engine)
    engine.advance(300)
    assert mixed < 0.4 and order(engine) > 0.8


def test_lanes_are_kept_without_lane_changing_and_evened_out_with_it():
    lanes = {"width": 2, "length": 100, "pedestrians": 80, "groups": [{"area": [0, 0, 100, 1]}]}
    kept, changing = engine_of(**lanes), engine_of(**lanes, lane_change=0.5)
    for engine in (kept, changing):
        engine.advance(2000)
    assert kept.frame().lane_counts.tolist() == [80, 0]
    assert changing.blocked() == 0


def test_lane_change_is_the_chance_of_a_sidestep():
    groups = [{"area": [0, 0, 1, 1]}, {"area": [1, 0, 1, 1], "p": 0}]
    scenario = Scenario(width=2, length=9, pedestrians=2, lane_change=0.3, groups=groups)
    runs, sidesteps = 1000, 0
    for seed in range(runs):
        engine = FloorEngine(scenario, seed)
        engine.advance(1)
        sidesteps += int(engine.frame().people.dlane[0])
    assert sidesteps / runs == pytest.approx(0.3, abs=4 * math.sqrt(0.3 * 0.7 / runs))


@pytest.mark.parametrize("gaps", [(5, 6), (30, 31), (31, 30), (33, 39), (39, 33)])
def test_a_fast_walker_takes_the_lane_with_the_longer_gap(gaps):
    standing = [{"area": [x, lane, 1, 1], "p": 0} for x, lane in [(gaps[0] + 1, 0), (1, 1), (gaps[1] + 1, 2)]]
    groups = [{"area": [0, 1, 1, 1]}, *standing]
    for seed in range(8):
        engine = engine_of(seed, width=3, length=60, pedestrians=4, v_max=20, lane_change=1, groups=groups)
        engine.advance(1)
        people = engine.frame().people
        assert people.lane[people.group == 0] == (0 if gaps[0] > gaps[1] else 2)


def test_inflow_and_shares_are_chances_per_lane_and_step():
    groups = [{"share": 3}, {"share": 0, "p": 0}, {"share": 1}]
    engine = engine_of(width=50, length=400, pedestrians=0, ends="open", inflow=0.02, groups=groups)
    entered, error = rate(engine, lambda e: e.entered / 50, 100)
    assert entered == pytest.approx(0.02, abs=4 * error)
    group = engine.frame().people.group
    assert 1 not in group
    assert np.mean(group == 2) == pytest.approx(0.25, abs=4 * math.sqrt(0.25 * 0.75 / len(group)))


@pytest.mark.parametrize(
    ("shares", "use"),
    [
        ((1, 3), {"Right end": 15, "Left end": 5}),
        ((1, 0), {"Left end": 20}),
        ((0, 1), {"Right end": 20}),
    ],
)
def test_each_exit_counts_those_who_leave_by_it(shares, use):
    groups = [{"direction": "left", "share": shares[0]}, {"direction": "right", "share": shares[1]}]
    engine = engine_of(width=4, length=10, pedestrians=20, ends="open", outflow=0.5, groups=groups)
    engine.advance(500)
    assert dict(zip(engine.plan.exits, engine.exit_use.tolist(), strict=True)) == use


def test_outflow_is_the_chance_per_lane_and_step():
    # In one-cell lanes that are refilled at once, someone is always waiting.
    engine = engine_of(width=5, length=1, ends="open", inflow=1, outflow=0.3, v_max=4)
    left, error = rate(engine, lambda e: e.exit_use[0] / 5, 500)
    assert left == pytest.approx(0.3, abs=4 * error)


@pytest.mark.parametrize("lane_change", [0, 0.5, 1])
@pytest.mark.parametrize("x", [25, 39])
@pytest.mark.parametrize("cells", [2, 3])
def test_doors_pass_as_many_as_in_experiments(cells, x, lane_change):
    hall = load_preset("weidmann").replace(length=40, ends="open", inflow=1, lane_change=lane_change)
    engine = FloorEngine(hall.replace(walls=door_walls(hall, x, cells)), 1)
    flow, error = rate(engine, lambda e: e.exit_use[0] / (cells * hall.cell_size * hall.step_duration), 200)
    assert 1.4 < flow - 2 * error < flow + 2 * error < 2.1


@pytest.mark.parametrize(("preset", "x"), [("bottleneck", 32), ("bottleneck", 38), ("pillar", 50)])
def test_people_use_the_whole_width(preset, x):
    scenario = load_preset(preset)
    engine = FloorEngine(scenario, 1)
    engine.advance(3000)
    visits = engine.visits[:, x][~wall_mask(scenario)[:, x]]
    assert visits.min() > visits.max() / 8


@pytest.mark.parametrize("start", ["even", "jam"])
def test_starts(start):
    x = engine_of(width=1, length=20, pedestrians=5, start=start, lane_change=0.1).frame().people.x
    assert sorted(np.diff(x, append=x[0] + 20)) == {"even": [4] * 5, "jam": [1, 1, 1, 1, 16]}[start]


def test_groups_start_in_their_areas_in_their_shares():
    groups = [{"share": 2}, {"share": 1, "area": [3, 1, 4, 2]}]
    people = engine_of(width=4, length=8, pedestrians=20, groups=groups).frame().people
    second = people.group == 1
    assert second.sum() == 7
    assert set(people.x[second]) <= {3, 4, 5, 6} and set(people.lane[second]) <= {1, 2}


def test_overlapping_areas_that_just_fit_do_so_with_every_seed():
    groups = [{"area": [0, 0, 8, 1]}, {"area": [4, 0, 8, 1]}]
    for seed in range(10):
        people = engine_of(seed, width=1, length=15, pedestrians=12, groups=groups).frame().people
        assert people.x.tolist() == list(range(12))
        assert people.group[:4].tolist() == [0] * 4 and people.group[8:].tolist() == [1] * 4


@pytest.mark.parametrize("areas", [[[0, 0, 3, 3]], [[0, 0, 3, 3], [0, 0, 3, 3]]])
def test_groups_that_do_not_fit_are_refused(areas):
    with pytest.raises(InputError, match=r"groups: .*area"):
        engine_of(pedestrians=10, groups=[{"area": area} for area in areas])
