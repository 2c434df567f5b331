from dataclasses import replace

import numpy as np
import pytest

from corridor.measure.timeline import Timeline
from corridor.presets import load_preset
from corridor.safety.evacuation import evacuate
from ui.views.chart import WALL
from ui.views.plots.evacuation import clearing_chart, crowding_chart, doors_table, remaining_chart
from ui.views.plots.inputs import PlotInput

CHARTS = (remaining_chart, clearing_chart, crowding_chart)


def shown(scenario, step):
    return PlotInput(Timeline(scenario).at(step), evacuation=evacuate(scenario, 4))


@pytest.fixture(scope="module")
def pair():
    return [shown(load_preset("evacuation"), 500), shown(load_preset("two-exits"), 41)]


def test_the_run_on_screen_ends_now_or_when_it_was_empty(pair):
    series = {each.marking.label: each for each in remaining_chart(pair).panels[0].series}
    done, under_way = series["A: this run"], series["B: this run"]
    assert (done.x[-1], done.y[0], done.y[-1]) == (pair[0].evacuation.times_s[0], 150, 0)
    assert (under_way.x[-1], under_way.y[-1]) == (41 * 0.25, len(pair[1].moment.frame.people))


def test_every_run_and_every_person_is_in_a_bar(pair):
    bars = [each for each in clearing_chart(pair).panels[0].series if each.marking.kind == "bars"]
    assert [each.y.sum() for each in bars] == [4, 4]
    assert sum(int(row[1]) for row in doors_table(pair).rows) == 300


def test_two_maps_share_their_scale_and_colours(pair):
    a, b = crowding_chart(pair).panels
    assert a.to_scale and (a.x.high, a.y.high) == (b.x.high, b.y.high)
    hops, walks = a.series[0].extra, b.series[0].extra
    assert np.count_nonzero(hops == WALL) == 10 and walks.max() < hops[hops != WALL].max()


@pytest.mark.parametrize("chart_of", CHARTS)
def test_before_the_runs_are_done_and_with_no_one_inside(chart_of, pair):
    for run in (replace(pair[1], evacuation=None), shown(load_preset("hall").replace(pedestrians=0), 0)):
        assert all(p.x.low < p.x.high and p.y.low < p.y.high for p in chart_of([run]).panels)
