"""Doors that close, limit the flow or belong to a group, mixed at random with everything else."""

import random

import numpy as np
import pytest

from corridor.errors import InputError
from corridor.measure.clearing import clearing_times
from corridor.model.layout import trapped_cells
from corridor.model.simulation import make_engine
from corridor.presets import load_preset
from corridor.scenario.geometry import doorways_of, wall_mask
from corridor.scenario.groups import groups_of
from tests.benchmarks.routes import CROWD, door, room, starting_in


def _building(draw):
    width, length = draw.randint(2, 16), draw.randint(10, 30)
    ends = draw.choice(["closed", "closed", "closed", "open", "periodic"])

    def opening(x, lane):
        return door(x, lane, draw.choice([0.43, 0.8, 0.86, 1.2, 1.7]))

    walls, inner = [], []
    for x in draw.sample(range(3, length - 4, 4), draw.randint(0, min(2, (length - 4) // 4))):
        walls.append((x, 0, draw.choice([1, 1, 3]), width))
        inner += [opening(x, draw.randrange(width)) for _ in range(draw.randint(1, 2))]
    walls += [(draw.randrange(length), draw.randrange(width), 1, 1) for _ in range(draw.randint(0, 3))]
    exits = [opening(draw.randrange(length), draw.choice([-1, width])) for _ in range(2)]
    if ends == "closed":
        exits += [opening(x, draw.randrange(width)) for x in (-1, length) if draw.random() < 0.6]
    if draw.random() < 0.3:
        exits.append({"area": (draw.randrange(length - 1), draw.randrange(width), 2, 1)})
    for number, each in enumerate(exits + inner):
        each["name"] = f"D{number}"
        each["closes_at"] = draw.choice([None, None, None, None, 0, draw.uniform(1, 20)])
        each["max_flow"] = draw.choice([None, None, None, 0.5, 1.1])
    groups = [
        {
            "direction": "exit",
            "exits": draw.sample([each["name"] for each in exits], draw.randint(0, 2)),
            "exit_choice": draw.choice(["quickest", "nearest"]),
            "pre_movement": draw.choice([None, None, (0, 15)]),
        }
        for _ in range(draw.randint(1, 3))
    ]
    if ends != "closed":
        groups += [{"direction": way} for way in ("right", "left") if draw.random() < 0.5]
    return CROWD.replace(
        width=width,
        length=length,
        ends=ends,
        walls=walls,
        doors=exits + inner,
        groups=groups,
        density=draw.choice([0.1, 0.3, 0.6]),
        lane_change=draw.choice([0, 0.5, 1, 1]),
        inflow=draw.choice([0, 0.05]) if ends == "open" else 0,
        step_duration=0.2,  # at most one move in a step
        seed=draw.randrange(1000),
    )


def random_building(number):
    """The first floor from this seed that the program accepts, with a way out for everyone."""
    draw = random.Random(number)
    while True:
        try:
            scenario = _building(draw)
            if not trapped_cells(scenario).any():
                return scenario
        except InputError:
            continue


def door_numbers(scenario):
    """The door of each cell, or -1; indexed [lane + 1, x + 1]."""
    numbers = np.full((scenario.width + 2, scenario.length + 2), -1)
    for number, doorway in enumerate(doorways_of(scenario)):
        numbers[doorway.index] = number
    return numbers


def watch(scenario, seconds):
    """Check every step. Returns the engine, and for each door the times at which someone entered."""
    engine, walls, doors = make_engine(scenario), wall_mask(scenario), door_numbers(scenario)
    entries, before = [[] for _ in scenario.doors], {}
    while (engine.count or scenario.inflow) and engine.time * scenario.step_duration < seconds:
        engine.advance(1)
        now, (ids, x, lane) = engine.time * scenario.step_duration, engine.occupied()
        assert len(np.unique(lane * scenario.length + x)) == len(ids) and not walls[lane, x].any()
        assert len(ids) == scenario.pedestrians + engine.entered - engine.exit_use.sum()
        frame = engine.frame()
        drawn = (np.rint(values).astype(int) + 1 for values in (frame.people.lane, frame.people.x))
        assert not np.pad(walls, 1)[tuple(drawn)].any()
        inside = dict(zip(ids.tolist(), doors[lane + 1, x + 1].tolist(), strict=True))
        for person, number in inside.items():
            if number not in (-1, before.get(person, number)) and not doorways_of(scenario)[number].is_exit:
                entries[number].append(now)
        gone = frame.leaving
        for x, lane, group in zip(gone.x.round(), gone.lane.round(), gone.group, strict=True):
            number, own = doors[int(lane) + 1, int(x) + 1], groups_of(scenario)[group].exits
            assert not own or (number >= 0 and scenario.doors[number].name in own)
            if number >= 0:
                entries[number].append(now)
        before = inside
    return engine, entries


@pytest.mark.parametrize("number", range(24))
def test_closed_doors_flow_limits_and_own_exits_hold_at_every_step(number):
    scenario = random_building(number)
    engine, entries = watch(scenario, 40)
    slack = 0.7  # a step, and the time by which the slowest move outlasts the quickest
    for each, times, last_s in zip(scenario.doors, entries, engine.door_use.last_s, strict=True):
        if each.closes_at is not None:
            assert max(times, default=0) <= each.closes_at + scenario.step_duration
            assert not last_s > each.closes_at
        if each.max_flow and times:
            ahead = np.arange(len(times)) / each.max_flow - times
            assert (ahead - np.minimum.accumulate(ahead)).max() <= slack


def seekers_left(engine):
    directions = np.array(engine.plan.directions)[engine.people().group]
    at_start = engine.people().id < engine.scenario.pedestrians
    return np.count_nonzero(at_start & ((directions == "exit") | (engine.scenario.ends == "open")))


@pytest.mark.parametrize("number", range(24, 124))
def test_everyone_gets_out_whichever_groups_meet(number):
    engine = make_engine(random_building(number))
    while seekers_left(engine):
        engine.advance(200)
        assert engine.time < 5 * (120 + 10 * engine.scenario.pedestrians)


@pytest.mark.parametrize("lanes", [1, 2, 5])
@pytest.mark.parametrize("choice", ["quickest", "nearest"])
def test_a_full_corridor_whose_halves_must_change_sides_empties(lanes, choice):
    exits = door(-1, lanes // 2, 0.43, name="West"), door(20, lanes // 2, 0.43, name="East")
    halves = [{"area": (0, 0, 10, lanes), "exits": "East"}, {"area": (10, 0, 10, lanes), "exits": "West"}]
    engine = make_engine(room(lanes, 20, 20 * lanes, *exits, groups=halves, exit_choice=choice))
    engine.advance(8000)
    assert engine.exit_use.tolist() == [10 * lanes] * 2


@pytest.mark.parametrize("max_flow", [0.2, 0.75, 1.5])
@pytest.mark.parametrize("limited", [door(19, 6, 2), {"area": (15, 4, 2, 3)}, door(12, 6, 2)])
def test_a_queue_passes_at_the_flow_limit(limited, max_flow):
    inner = limited.get("x") == 12
    doors = [limited | {"max_flow": max_flow}, *[door(19, 6, 3)] * inner]
    hall = room(12, 19, 60, *doors, walls=[(12, 0, 1, 12)] * inner, groups=starting_in(0, 0, 12, 12))
    engine = make_engine(hall)
    engine.advance(1600)
    use = engine.door_use
    assert use.people[0] == 60 and 0.95 * max_flow < 60 / use.busy_s[0] < 1.01 * max_flow


@pytest.mark.parametrize("choice", ["quickest", "nearest"])
def test_people_turn_to_the_other_doors_when_theirs_closes(choice):
    engine = make_engine(load_preset("blocked-exit").replace(exit_choice=choice))
    engine.advance(80)
    by_then = engine.exit_use[0]
    engine.advance(600)
    assert by_then == engine.exit_use[0] > 50 and not engine.count


def test_a_door_blocked_from_the_start_is_as_good_as_wall():
    blocked = room(12, 19, 100, door(19, 6, 1), door(-1, 6, 3, closes_at=0))
    walled = blocked.replace(doors=blocked.doors[:1])
    assert clearing_times(blocked, 4).mean() == pytest.approx(clearing_times(walled, 4).mean(), rel=0.03)


def test_no_one_arrives_in_an_exit_area():
    engine = make_engine(room(3, 10, 0, {"area": (0, 1, 1, 1)}, ends="open", inflow=0.05))
    engine.advance(1000)
    assert engine.entered > 50 and engine.people().id.min(initial=engine.entered) > engine.entered - 20


def test_arrivals_heed_a_door_in_the_entrance():
    turnstile = door(0, 2, 1.2, max_flow=0.5, closes_at=40)
    engine = make_engine(room(5, 10, 0, turnstile, ends="open", inflow=1, walls=[(0, 0, 1, 5)]))
    engine.advance(400)
    assert engine.entered == engine.door_use.people[0] == engine.exit_use.sum() == 20


def test_a_closing_that_could_trap_someone_is_refused():
    doors = door(19, 6, 1), door(9, 6, 1, name="Fire door", closes_at=500)
    with pytest.raises(InputError, match="Fire door closes at 500 s, and would trap"):
        make_engine(room(12, 19, 50, *doors, walls=[(9, 0, 1, 12)]))
