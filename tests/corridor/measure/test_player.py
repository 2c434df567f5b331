from corridor import Scenario, Simulation
from corridor.measure.moment import Detail
from corridor.measure.player import Player, Track
from corridor.measure.timeline import Timeline

SLOW = Scenario(width=2, length=20, density=0.4, p=0.7, seed=3, step_duration=0.3)
QUICK = SLOW.replace(step_duration=0.1, seed=4)


def test_scenarios_and_other_sources_are_shown_at_the_same_second():
    player = Player([Track(SLOW), Track(Timeline(QUICK))], lead=0)
    moments = player.moments_at(2.5, [Detail()] * 2)
    for moment, scenario, step in zip(moments, (SLOW, QUICK), (3, 8), strict=True):
        simulation = Simulation(scenario)
        simulation.step(step)
        assert moment.frame.people.x.tolist() == simulation.positions[:, 0].tolist()
    assert [player.playhead(moment, 2.5).phase for moment in moments] == [0.5, 0.5]


def test_whole_steps_stay_whole_although_their_ratio_has_no_exact_float():
    player = Player([Track(SLOW), Track(QUICK)], lead=-1)
    assert [player.steps_at(3 * step) for step in range(100)] == [[step, 3 * step] for step in range(100)]
