import random

import numpy as np
import pytest

import corridor
from corridor import Scenario, Simulation
from corridor.errors import never
from corridor.measure.clearing import clearing_times
from corridor.model.layout import layout_warnings, trapped_cells
from corridor.model.simulation import make_engine
from corridor.presets import load_preset
from corridor.safety.verification.laboratory import door_flow, ring_speeds
from corridor.safety.verification.rig import Rig
from corridor.scenario import Door
from corridor.scenario.geometry import wall_mask
from corridor.scenario.variants import doors_that_fit

CROWD = load_preset("measured-crowd")
RIG = Rig(CROWD, None, never)
BOTH_WAYS = [{}, {"direction": "left"}]


def random_layout(number):
    draw = random.Random(number)
    width, length = draw.randint(1, 14), draw.randint(4, 24)
    ends = draw.choice(["closed", "closed", "open", "open", "periodic"])

    def wall():
        x, lane = draw.randrange(1, length), draw.randrange(width)
        across = [x, 0, 1, width] if draw.random() < 0.4 else [x, lane, 1, draw.randint(1, width - lane)]
        return draw.choice([across, [x, lane, draw.randint(1, length - x), 1]])

    def door(x, lane):
        return Door(x=x, lane=lane, width_m=draw.choice([0.4, 0.5, 0.9, 1.5]))

    walls = [wall() for _ in range(draw.randint(0, 3))]
    doors = [door(x + along // 2, lane + across // 2) for x, lane, along, across in walls]
    doors += [door(draw.choice([-1, length]), draw.randrange(width)) for _ in range(2)]
    doors += [door(draw.randrange(length), draw.choice([-1, width])) for _ in range(2)]
    floor = CROWD.replace(
        width=width,
        length=length,
        ends=ends,
        walls=walls,
        seed=number,
        density=draw.choice([0.1, 0.4, 0.8, 1]),
        lane_change=draw.choice([0, 0.3, 1]),
        step_duration=draw.choice([0.1, 0.25, 1]),
        pre_movement=draw.choice([(0, 0), (0, 5)]),
        inflow=draw.choice([0, 0, 0.3]) if ends == "open" else 0,
        groups=[{"direction": draw.choice(["right", "left", "exit"])} for _ in range(draw.randint(1, 3))],
    )
    return floor.replace(doors=doors_that_fit(floor, doors=doors))


def room(width, length, *doors, **settings):
    doors = [{"x": x, "lane": lane} for x, lane in doors]
    return CROWD.replace(width=width, length=length, ends="closed", pedestrians=100, doors=doors, **settings)


def mean_time(scenario):
    return clearing_times(scenario, 8).mean()


@pytest.mark.parametrize("number", range(40))
def test_no_two_in_a_cell_no_one_through_a_wall_and_everyone_accounted_for(number):
    scenario = random_layout(number).replace(step_duration=0.2)  # at most one move per step
    engine, walls, before = make_engine(scenario), wall_mask(scenario), {}
    for _ in range(60):
        engine.advance(1)
        ids, x, lane = engine.occupied()
        assert len(set(zip(x, lane, strict=True))) == len(ids) and (np.diff(ids) > 0).all()
        assert (x >= 0).all() and (lane >= 0).all() and not walls[lane, x].any()
        assert len(ids) == scenario.pedestrians + engine.entered - engine.exit_use.sum()
        now = dict(zip(ids.tolist(), zip(x.tolist(), lane.tolist(), strict=True), strict=True))
        for person in before.keys() & now.keys():
            (x0, lane0), (x1, lane1) = before[person], now[person]
            assert abs(lane1 - lane0) <= 1 and abs(x1 - x0) in (0, 1, scenario.length - 1)
            assert not (walls[lane0, x1] and walls[lane1, x0])
        before = now


def test_every_evacuation_with_a_way_out_ends():
    layouts = [s.replace(inflow=0) for s in map(random_layout, range(200)) if s.ends != "periodic"]
    with_a_way_out = [s for s in layouts if not trapped_cells(s).any()]
    assert len(with_a_way_out) > 60
    for scenario in with_a_way_out:
        engine = make_engine(scenario)
        while engine.count:
            engine.advance(200)
            assert engine.time * scenario.step_duration < 3600, scenario


@pytest.mark.parametrize("number", range(15))
def test_a_run_does_not_depend_on_how_it_is_split_or_copied(number):
    whole, split = (make_engine(random_layout(number)) for _ in range(2))
    whole.advance(50)
    for steps in (1, 6, 13, 30):
        earlier, split = split, split.copy()
        earlier.advance(3)
        split.advance(steps)
        split.frame()
    for name in whole.state:
        assert np.array_equal(getattr(whole, name), getattr(split, name)), name


@pytest.mark.parametrize("density", [0.1, 0.3, 0.7])
@pytest.mark.parametrize("step", [0.1, 0.5])
def test_equal_walkers_in_one_lane_flow_as_the_closed_form_says(density, step):
    lane = CROWD.replace(width=1, length=50, density=density, speed_spread=0, step_duration=step)
    per_second = corridor.run(lane, round(1000 / step), round(100 / step)).flow / step
    exact = min(density * lane.free_speed / lane.cell_size, (1 - density) / lane.time_gap)
    assert per_second == pytest.approx(exact, abs=1 / 1000)  # one move per cell in the time measured


def test_a_lone_walker_takes_the_exact_time_and_is_drawn_at_an_even_pace():
    groups = [{"area": (0, 1, 1, 1), "free_speed": 1.1, "speed_spread": 0, "pre_movement": (3, 3)}]
    scenario = room(3, 40, (40, 1)).replace(pedestrians=1, groups=groups)
    assert clearing_times(scenario, 1)[0] == pytest.approx(3 + 40 * 0.43 / 1.1)
    engine = make_engine(scenario)
    for step in range(1, 60):
        engine.advance(1)
        assert engine.people().x[0] == pytest.approx(max(step * 0.25 - 3, 0) * 1.1 / 0.43, abs=1e-4)


def test_what_is_drawn_adds_up():
    engine = make_engine(load_preset("two-streams").replace(ends="open", inflow=0.1))
    before = engine.people()
    for _ in range(100):
        engine.advance(1)
        for people in (engine.people(), engine.leaving()):
            _, now, then = np.intersect1d(people.id, before.id, return_indices=True)
            assert people.x[now] - people.dx[now] == pytest.approx(before.x[then], abs=1e-4)
            assert people.lane[now] - people.dlane[now] == pytest.approx(before.lane[then], abs=1e-4)
            assert (np.hypot(people.dx, people.dlane) <= engine.plan.top_speed + 1e-4).all()
        before = engine.people()
    assert engine.crossings[0] + engine.crossings[-1] >= engine.entered > 0
    assert engine.visits.sum() == engine.person_steps


@pytest.mark.parametrize("walls", [[], [[0, 0, 100, 1]]])
def test_free_walkers_never_stand_keep_their_speed_and_hardly_weave(walls):
    simulation = Simulation(CROWD.replace(length=100, pedestrians=25, walls=walls))
    seconds = []
    for _ in range(41):
        seconds.append(simulation.positions)
        simulation.step(4)
    moves = np.diff(seconds, axis=0)
    along = moves[..., 0] % 100
    assert along.min() > 0 and abs(moves[..., 1]).sum() < 0.02 * along.sum()
    assert np.corrcoef(along[:20].sum(axis=0), along[20:].sum(axis=0))[0, 1] > 0.84


def test_a_door_passes_more_with_every_10_cm():
    assert (np.diff([door_flow(RIG, tenths / 10, runs=4) for tenths in range(5, 31)]) > 0).all()


def test_it_does_not_matter_which_wall_has_the_door():
    usual = mean_time(room(12, 19, (19, 6)))
    for other in (room(19, 12, (6, 19)), room(19, 12, (6, -1)), room(12, 19, (-1, 6)), room(12, 19, (19, 1))):
        assert mean_time(other) == pytest.approx(usual, rel=0.05)


@pytest.mark.parametrize("second", [(-1, 6), (4, 12), (8, -1)])
def test_a_second_door_is_used(second):
    assert 0.5 <= mean_time(room(12, 19, (19, 6), second)) / mean_time(room(12, 19, (19, 6))) <= 0.65


def test_a_corner_carries_the_measured_flow_with_no_growing_queue():
    engine = make_engine(
        RIG.corner(3, 6, ends="open", inflow=3.03 * 0.25 / 7, groups=[{"direction": "exit"}])
    )
    engine.advance(2400)
    assert engine.exit_use.sum() == pytest.approx(3.03 * 600, abs=4 * (3.03 * 600) ** 0.5)
    assert engine.count < 90


@pytest.mark.parametrize("width_m", [0.43, 3.6])
def test_dense_counterflow_moves_but_less_than_one_way(width_m):
    one, two = (np.array(ring_speeds(RIG, width_m, [3, 4, 5], two_way)) for two_way in (False, True))
    assert (two > 0).all() and (two < one).all()


@pytest.mark.parametrize("width", [1, 2, 9])
def test_two_way_inflow_never_locks(width):
    engine = make_engine(CROWD.replace(width=width, ends="open", inflow=1, groups=BOTH_WAYS))
    engine.advance(2000)
    before = engine.exit_use.copy()
    engine.advance(1000)
    assert (engine.exit_use > before).all()


def test_halving_the_step_hardly_changes_flows():
    fine = Rig(CROWD.replace(step_duration=0.125), None, never)
    assert door_flow(fine, 1.2) == pytest.approx(door_flow(RIG, 1.2), rel=0.05)
    assert ring_speeds(fine, 3, [1.5, 3]) == pytest.approx(ring_speeds(RIG, 3, [1.5, 3]), rel=0.05)


def test_outflow_limits_an_open_end():
    engine = make_engine(CROWD.replace(width=1, ends="open", inflow=1, outflow=0.02))
    engine.advance(20_000)
    assert 0.85 * 400 - 80 < engine.exit_use.sum() < 400 + 80


def test_ways_that_lead_nowhere_are_pointed_out():
    assert "no way out" in layout_warnings(room(12, 19))[0]
    split = room(12, 19, (19, 6), walls=[[5, 0, 1, 12]])
    assert not trapped_cells(split).any() and "leaves out 60 cells" in layout_warnings(split)[0]
    assert Simulation(split).positions[:, 0].min() > 5
    full = split.replace(pedestrians=200)
    assert trapped_cells(full).sum() == 5 * 12 and "trap anyone in 60 cells" in layout_warnings(full)[0]
    assert not layout_warnings(room(12, 19, (19, 6), (5, 3), walls=split.walls))
    assert "No one uses" in layout_warnings(Scenario(rule="walk", doors=[{"x": 5, "lane": -1}]))[0]
    assert trapped_cells(CROWD.replace(walls=[[5, 0, 1, 10]])).sum() == 590
