"""The views beside the diagram. Each is built from the timeline, and only while it is shown."""

from collections.abc import Callable
from dataclasses import dataclass

from corridor.measure.observables import gap_watch, lane_watch
from corridor.measure.story import Story, story_watch, tell_story
from corridor.measure.timeline import Timeline, Watch
from corridor.scenario import Scenario
from corridor.scenario.settings import uses_floor
from ui.views.chart import Chart
from ui.views.floor_charts import counts, density_map
from ui.views.focus import Focus
from ui.views.lane_charts import flow_over_time, gaps, lane_counts, space_time, zero_range_rates


@dataclass(frozen=True)
class LiveView:
    title: str
    caption: str
    build: Callable[[Timeline, Focus], Chart | Story]
    watch: Callable[[Scenario, Focus], Watch | None] = lambda *_: None
    applies: Callable[[Scenario], bool] = lambda _: True
    one_lane: bool = False


def _decoupled(scenario: Scenario) -> bool:
    return not uses_floor(scenario)


LIVE_VIEWS = {
    "space-time": LiveView(
        "Space–time",
        "One lane, with time running down. Walkers leave slanting tracks; jams drift against them.",
        space_time,
        lambda scenario, focus: lane_watch(scenario, focus.lane),
        one_lane=True,
    ),
    "lanes": LiveView(
        "Lanes",
        "Placing people at random fills the lanes unevenly. Try a new seed, or more lanes.",
        lane_counts,
    ),
    "gaps": LiveView(
        "Gaps",
        "Gaps and clusters over the last steps, and P0: the share of people with no gap ahead.",
        gaps,
        lambda scenario, _: gap_watch(scenario),
        _decoupled,
    ),
    "flow": LiveView("Flow", "The run's point is the mean over the later part of the run.", flow_over_time),
    "step": LiveView(
        "One step",
        "Numbers give the order of turns that this run drew, among the people shown.",
        lambda timeline, focus: tell_story(timeline, focus.lane, focus.first_cell),
        lambda _, focus: story_watch(focus.lane),
        _decoupled,
        one_lane=True,
    ),
    "rates": LiveView(
        "Rates",
        "u_l(n) is the chance that l people leave a cluster of n. ξ would be 0 if gaps were independent.",
        zero_range_rates,
        applies=lambda s: _decoupled(s) and s.update == "shuffled" and s.v_max == 1,
    ),
    "map": LiveView("Map", "Density, averaged over the whole run.", density_map, applies=uses_floor),
    "counts": LiveView(
        "Counts",
        "Move the measuring line with the Line tool under Walls and ends.",
        counts,
        applies=uses_floor,
    ),
}
