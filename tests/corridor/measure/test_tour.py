import pytest

import corridor
from corridor import Scenario
from corridor.measure.clearing import clearing_times
from corridor.measure.cost import default_warmup
from corridor.measure.studies.plan import plan_study
from corridor.measure.tour import Tour, clearing_pace

RING = Scenario(width=2, length=30, p=0.8, seed=1)


def test_values_take_equal_turns_each_after_its_warm_up_and_leave_their_points():
    tour = Tour(plan_study(RING, {"density": [0.2, 0.5, 0.8]}), seconds=6, steps_per_second=5)
    visits = [tour.at(seconds) for seconds in (0, 1, 2, 3.5, 4, 6)]
    assert [visit.scenario.pedestrians for visit in visits] == [12, 12, 30, 30, 48, 48]
    assert [visit.points_shown for visit in visits] == [0, 1, 1, 2, 2, 3]
    assert [visit.step - default_warmup(visit.scenario) for visit in visits] == [0, 5, 0, 7.5, 0, 10]
    assert visits[0].step >= 500


def test_runs_with_steps_of_different_durations_keep_to_one_clock():
    tour = Tour(plan_study(RING.replace(step_duration=0.5), {"step_duration": [0.5, 0.25]}), 4, 2)
    steps = [visit.step - default_warmup(visit.scenario) for visit in (tour.at(1), tour.at(3))]
    assert steps == [2, 4]


def test_every_evacuation_is_over_when_its_point_appears():
    plan = plan_study(RING.replace(ends="open", pedestrians=20), {"outflow": [0.2, 1.0]})
    tour = Tour(plan, 10, clearing_pace(plan, 10))
    for seconds, shown in ((4, 1), (9, 2)):
        visit = tour.at(seconds)
        simulation = corridor.Simulation(visit.scenario)
        simulation.step(round(visit.step))
        assert (visit.points_shown, len(simulation.positions)) == (shown, 0)
    slowest = clearing_times(plan.combinations[0].scenario, 1)[0]
    assert tour.at(4).step * RING.step_duration == pytest.approx(slowest)
