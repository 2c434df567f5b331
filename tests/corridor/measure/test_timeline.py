import itertools
from collections import Counter

import numpy as np
import pytest

from corridor import Scenario
from corridor.measure import timeline as module
from corridor.measure.moment import Detail
from corridor.measure.story import story_of, story_watch
from corridor.measure.timeline import Timeline
from corridor.measure.watches import SIZES, gap_counts, lane_watch
from corridor.model.simulation import make_engine


def fresh(scenario, step):
    engine = make_engine(scenario)
    engine.advance(step)
    return engine


@pytest.mark.parametrize("values", [{}, {"ends": "open", "inflow": 0.3, "lane_change": 0.5}])
def test_any_step_looks_the_same_however_it_was_reached(values):
    scenario = Scenario(width=3, length=30, p=0.7, v_max=2, seed=1, **values)
    timeline, watch = Timeline(scenario), lane_watch(scenario, 1)
    for step in (40_000, 3, 20_001, 20_002, 0, 777, 40_500):
        wound, direct = (each.at(step, Detail(watch, 3)) for each in (timeline, Timeline(scenario)))
        assert np.array_equal(wound.frame.people.x, fresh(scenario, step).frame().people.x)
        assert np.array_equal(wound.notes, direct.notes, equal_nan=True)
        assert [frame.step for frame in wound.trail] == list(range(max(step - 2, 0), step + 1))
        assert repr(wound.averages) == repr(direct.averages)


def test_the_average_is_over_the_later_part_of_the_run():
    scenario = Scenario(p=0.5, seed=1)
    mean = Timeline(scenario).at(3000).averages
    assert mean.since == 1024
    assert mean.flow == (fresh(scenario, 3000).moved - fresh(scenario, 1024).moved) / (1976 * 1000)


def test_memory_is_bounded(monkeypatch):
    scenario = Scenario(width=1, length=50, seed=1)
    monkeypatch.setattr(module, "CHECKPOINT_BYTES", 10 * make_engine(scenario).nbytes)
    timeline = Timeline(scenario)
    timeline.at(1_000_000)
    assert len(timeline._checkpoints) <= 10 and len(timeline._totals) < 4000
    assert np.array_equal(timeline.at(654_321).frame.people.x, fresh(scenario, 654_321).x)


def test_checkpoints_keep_their_limit_while_a_corridor_fills(monkeypatch):
    scenario = Scenario(width=4, length=500, density=0, ends="open", inflow=1, outflow=0, seed=1)
    limit = 6 * fresh(scenario, 3000).nbytes
    monkeypatch.setattr(module, "CHECKPOINT_BYTES", limit)
    timeline = Timeline(scenario)
    for step in range(0, 4000, 64):
        timeline.at(step)
        assert timeline.checkpoint_bytes <= limit


@pytest.mark.parametrize(
    "values", [{"density": 0.5}, {}, {"start": "jam", "density": 0.3, "p": 0.8}], ids=str
)
def test_a_flow_counts_as_settled_only_near_where_it_ends(values):
    for seed in range(6):
        timeline = Timeline(Scenario(seed=seed, **values))
        early = [timeline.at(step).averages for step in (20, 100, 300, 600, 1500, 5000)]
        last = timeline.at(40_000).averages
        assert not early[0].settled and any(mean.settled for mean in early)
        for mean in (mean for mean in early if mean.settled):
            assert abs(mean.flow - last.flow) <= 4 * np.hypot(mean.flow_error, last.flow_error) + 1e-12


def test_space_time_rows_show_the_lane():
    scenario = Scenario(v_max=3, p=0.5, density=0.3, seed=2)
    people = fresh(scenario, 198).frame().people
    row = Timeline(scenario).at(200, Detail(lane_watch(scenario, 4))).notes[-3]
    assert {x: row[x] for x in np.flatnonzero(row >= 0)} == dict(
        zip(people.x[people.lane == 4], people.dx[people.lane == 4], strict=True)
    )


@pytest.mark.parametrize("density", [0, 0.1, 0.6, 0.93, 1])
def test_gaps_and_clusters_are_counted_round_the_ring(density):
    engine = fresh(Scenario(width=40, length=11, density=density, p=0.5, seed=3), 9)
    people, gaps, clusters = engine.frame().people, Counter(), Counter()
    for lane in range(40):
        cells = "".join("x" if x in people.x[people.lane == lane] else "." for x in range(11))
        if "x" in cells:
            gaps.update(map(len, (cells * 2)[cells.index("x") + 1 :][:11].split("x")[:-1]))
        if "." in cells:
            clusters.update(map(len, (cells * 2)[cells.index(".") :][:11].split(".")))
    counted = gap_counts(engine.frame())
    assert counted[0].tolist() == [gaps[n] for n in range(SIZES + 1)]
    assert counted[1].tolist() == [clusters[n + 1] for n in range(SIZES + 1)]


@pytest.mark.parametrize("update", ["shuffled", "parallel", "random-sequential", "backward", "frozen"])
@pytest.mark.parametrize("length", [12, 60])
def test_the_story_ends_where_the_run_does(update, length):
    scenario = Scenario(width=2, length=length, density=0.5, p=0.8, v_max=2, update=update, seed=4)
    timeline = Timeline(scenario)
    for step in range(1, 15):
        story, people = (
            story_of(timeline.at(step, Detail(story_watch(1))), 1),
            fresh(scenario, step).frame().people,
        )
        last = story.stages[-1]
        assert sorted(x for x in last.x % length if x < 16) == sorted(
            people.x[(people.lane == 1) & (people.x < 16)]
        )
        for before, after in itertools.pairwise(story.stages):
            assert set(np.flatnonzero(after.x - before.x)) <= set(after.movers)
            assert len(set(after.x % length)) == len(after.x)
        if story.whole_ring:
            assert (last.gaps.sum(), last.clusters.sum()) == (length - len(last.x), len(last.x))


def test_the_story_numbers_people_in_the_order_drawn():
    scenario = Scenario(width=1, length=14, pedestrians=9, seed=8)
    timeline, engine = Timeline(scenario), fresh(scenario, 5)
    story = story_of(timeline.at(6, Detail(story_watch(0))), 0)
    by_number = [x for _, x in sorted(zip(map(int, story.numbers), story.stages[0].x, strict=True))]
    assert by_number == engine.x[engine.turns(0)[0]].tolist()
