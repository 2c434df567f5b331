"""Every plot. An entry here gives it a tab in the window, picture exports and a layout for clips."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Literal

from corridor.frame import plan_of
from corridor.measure.moment import Watch
from corridor.measure.story import Story, story_of, story_watch
from corridor.measure.watches import gap_watch, lane_watch, occupancy_watch
from corridor.scenario import Scenario, empties, uses_floor
from ui.views.chart import AnyPlot, Chart, paired
from ui.views.plots.diagram import diagram_chart
from ui.views.plots.evacuation import clearing_chart, crowding_chart, doors_table, remaining_chart
from ui.views.plots.floors import counts, density_map
from ui.views.plots.inputs import PlotInput
from ui.views.plots.lanes import flow_over_time, gaps, lane_counts, space_time, zero_range_rates

Runs = Sequence[PlotInput]
"""One run, or A and B."""


@dataclass(frozen=True)
class Plot:
    """A kind of plot: its words, how it is built, and the scenarios that it `applies` to."""

    title: str
    caption: str
    build: Callable[[Runs], AnyPlot]
    applies: Callable[[Scenario], bool]
    watch: Callable[[Scenario, int], Watch | None] = lambda *_: None
    """What must be noted of a scenario's run, given the chosen lane."""
    needs: Literal["diagram", "evacuation"] | None = None
    """The part of `PlotInput` that takes long to work out."""
    marks: Literal["lane", "line"] | None = None
    """What the picture of the floor points out while this is shown."""

    def watch_for(self, scenario: Scenario, lane: int) -> Watch | None:
        return self.watch(scenario, min(lane, scenario.width - 1)) if self.applies(scenario) else None


def _each(chart_of: Callable[[PlotInput], Chart]) -> Callable[[Runs], Chart]:
    """Turn the builder of one run's chart into one that draws two runs side by side."""
    return lambda runs: paired(*map(chart_of, runs)) if len(runs) > 1 else chart_of(runs[0])


def _diagram(runs: Runs) -> Chart:
    *others, run = runs
    assert run.diagram
    beside = others[0].moment if others else None
    return diagram_chart(run.diagram, run.scenario, run.settings.si_units, run.moment, beside)


def _story(runs: Runs) -> Story:
    return story_of(runs[-1].moment, runs[-1].lane, runs[-1].settings.first_cell)


def _steady(scenario: Scenario) -> bool:
    return not empties(scenario)


def _decoupled(scenario: Scenario) -> bool:
    return not uses_floor(scenario)


_of_runs = partial(Plot, applies=empties, needs="evacuation")
PLOTS = {
    "diagram": Plot("Diagram", "Flow or speed against density.", _diagram, _steady, needs="diagram"),
    "remaining": _of_runs("Remaining", "People still inside, in this run and in many.", remaining_chart),
    "clearing": _of_runs("Clearing time", "When the last has left, over many runs.", clearing_chart),
    "crowding": _of_runs("Crowding", "Where it is crowded, and for how long.", crowding_chart),
    "exits": _of_runs(
        "Doors",
        "Means over the runs: the flow while a door is in use, when the last passes, and the SFPE's time.",
        doors_table,
        applies=lambda s: empties(s) and (bool(s.doors) or len(plan_of(s).exits) > 1),
    ),
    "space-time": Plot(
        "Space–time",
        "One lane, with time running down. Walkers leave slanting tracks; jams drift against them.",
        _each(space_time),
        _steady,
        lane_watch,
        marks="lane",
    ),
    "lanes": Plot(
        "Lanes",
        "Placing people at random fills the lanes unevenly. Try a new seed, or more lanes.",
        _each(lane_counts),
        _decoupled,
    ),
    "gaps": Plot(
        "Gaps",
        "Gaps and clusters over the last steps, and P0: the share of people with no gap ahead.",
        _each(gaps),
        _decoupled,
        lambda scenario, _: gap_watch(scenario),
        needs="diagram",
    ),
    "flow": Plot("Flow", "The flow over time, with its recent mean.", _each(flow_over_time), _steady),
    "step": Plot(
        "One step",
        "The turns that this run drew: grey has had one, orange has it now. The step button plays one.",
        _story,
        _decoupled,
        lambda _, lane: story_watch(lane),
        marks="lane",
    ),
    "rates": Plot(
        "Rates",
        "u_l(n) is the chance that l people leave a cluster of n. ξ would be 0 if gaps were independent.",
        _each(lambda run: zero_range_rates(run.scenario)),
        lambda s: _decoupled(s) and s.update == "shuffled" and s.v_max == 1,
    ),
    "map": Plot(
        "Map",
        "Density, averaged over the run so far.",
        _each(density_map),
        uses_floor,
        lambda *_: occupancy_watch(),
    ),
    "counts": Plot(
        "Counts",
        "The flow through the dashed line, which you can drag, and the people inside.",
        _each(counts),
        lambda s: uses_floor(s) and s.ends != "closed",
        marks="line",
    ),
}


def main_plot(scenario: Scenario) -> str:
    """The plot that says most about a scenario."""
    return "remaining" if empties(scenario) else "diagram"


@lru_cache(maxsize=4)  # every frame asks
def tabs_for(scenario: Scenario) -> list[str]:
    """The other plots that apply. Where people share a floor, a single lane says least."""
    names = [name for name, plot in PLOTS.items() if plot.applies(scenario) and name != main_plot(scenario)]
    return sorted(names, key=lambda name: uses_floor(scenario) and PLOTS[name].marks == "lane")
