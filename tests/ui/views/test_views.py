import subprocess
import sys
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from PySide6.QtCore import QRectF

from corridor import Scenario
from corridor.files.measured import Measured
from corridor.measure.density import local_density
from corridor.measure.diagram import DiagramData, compute_theories
from corridor.measure.moment import Detail
from corridor.measure.single import Point
from corridor.measure.timeline import Timeline
from corridor.model.simulation import make_engine
from corridor.presets import load_preset
from corridor.safety.evacuation import run_evacuation
from ui.export.pictures import new_image, painting
from ui.views.chart import Chart
from ui.views.chart_view import ChartView, paint_chart, readout
from ui.views.floor.picture import FloorPicture, FloorScene
from ui.views.plots.catalogue import PLOTS
from ui.views.plots.diagram import Diagram, diagram_chart
from ui.views.plots.inputs import PlotInput
from ui.views.settings import COLOURINGS, ViewSettings
from ui.views.story_picture import paint_story
from ui.views.style import Style

pytestmark = pytest.mark.usefixtures("qapp")
BOX = QRectF(0, 0, 700, 400)
EDGES = [
    {},
    {"density": 0},
    {"density": 1},
    {"p": 0},
    {"width": 1, "length": 1, "density": 1},
    {"width": 1, "length": 3, "pedestrians": 1, "v_max": 20},
    {"width": 3000, "length": 2},
    {"width": 2, "length": 100_000, "update": "even-odd"},
    {"ends": "open", "density": 0, "walls": [[3, 0, 1, 4]]},
    {"groups": [{"direction": "left", "v_max": 5}, {}], "lane_change": 0.3},
]


def drawn(draw):
    image = new_image(700, 400)
    with painting(image) as painter:
        draw(painter)
    return np.frombuffer(image.constBits(), np.uint8).reshape(400, 700, 4)[..., 2::-1].astype(int)


def named(chart, label):
    return next(series for series in chart.panels[0].series if series.marking.label == label)


def has_colour(pixels, role):
    return (np.abs(pixels - Style().rgb(role)[0]).max(axis=-1) <= 12).any()


def built(key, scenario, step, si_units=False, evacuation=None):
    plot = PLOTS[key]
    moment = Timeline(scenario).at(step, Detail(plot.watch_for(scenario, 0)))
    data = DiagramData(scenario, compute_theories(scenario, ["analytic"]))
    diagram = Diagram(data, speed=si_units, service_bands=si_units)
    return plot.build([PlotInput(moment, ViewSettings(si_units), diagram, evacuation)])


def floor_picture(frame, **settings):
    return FloorPicture(BOX, FloorScene(frame), ViewSettings(**settings), Style())


@pytest.mark.parametrize("values", EDGES, ids=str)
def test_every_view_copes_with_every_edge_case(values):
    scenario = Scenario(seed=1, **values)
    for step, si_units in ((0, False), (20, True)):
        for key in (key for key, plot in PLOTS.items() if plot.applies(scenario)):
            plot = built(key, scenario, step, si_units)
            paint = paint_chart if isinstance(plot, Chart) else paint_story
            assert has_colour(drawn(lambda painter, a=paint, b=plot: a(painter, BOX, b, Style())), "ink")
            for axis in (axis for panel in getattr(plot, "panels", ()) for axis in (panel.x, panel.y)):
                assert -np.inf < axis.low < axis.high < np.inf
        frame = Timeline(scenario).at(step).frame
        for colouring in COLOURINGS:
            assert has_colour(
                drawn(floor_picture(frame, si_units=si_units, colouring=colouring).paint), "wall"
            )


@pytest.mark.parametrize("key", [key for key in PLOTS if key != "step"])
def test_each_series_of_a_plot_leaves_ink_inside_its_panel(key):
    choices = (Scenario(seed=1, p=0.7, length=30), load_preset("two-exits"), load_preset("bottleneck"))
    scenario = next(filter(PLOTS[key].applies, choices))
    evacuation = run_evacuation(scenario, 5) if PLOTS[key].needs == "evacuation" else None
    chart, view = built(key, scenario, 60, evacuation=evacuation), ChartView(Style(), on_screen=False)
    checked = 0
    for panel in chart.panels:
        every = list(panel.series)
        panel.series.clear()
        draw = partial(view.paint_chart, box=BOX, chart=Chart([[panel]]))
        bare = drawn(draw)
        for series in (series for series in every if len(series.x) and np.any(series.y)):
            panel.series[:] = [replace(series, marking=replace(series.marking, label=""))]
            assert (drawn(draw) != bare).any()
            checked += 1
    assert checked


def test_plots_show_the_runs_own_numbers():
    ring = Scenario(seed=1, width=4, length=30, density=0.2, start="even")
    assert named(built("flow", ring, 40), "Each step").y == pytest.approx(0.2)  # everyone walks freely
    assert (
        named(built("diagram", ring, 40), "This run").y,
        named(built("gaps", ring, 40), "This run").y[0],
    ) == (0.2, 0)
    bars, counts = named(built("lanes", ring, 0), "This run's lanes"), make_engine(ring).lane_counts
    assert np.repeat(bars.x, bars.y.astype(int)).tolist() == sorted(counts)
    rows = built("space-time", ring, 5).panels[0].series[0].extra
    assert np.array_equal(rows[5], np.roll(rows[4], 1)) and np.count_nonzero(rows[5]) == counts[0]
    assert named(built("rates", ring, 0), "l = 1").y[:2] == pytest.approx([1, 0.5])
    room = ring.replace(ends="open", start="random")
    assert named(built("remaining", room, 40), "This run").y[[0, -1]].tolist() == [24, 0]
    assert built("counts", room, 40).panels[1].series[0].y[[0, -1]].tolist() == [24, 0]
    still = built("map", room.replace(p=0), 9).panels[0]
    assert np.count_nonzero(still.series[0].extra == 200) == 24 and still.to_scale


def test_the_story_draws_the_mover_and_the_others():
    story = built("step", Scenario(seed=1, density=0.7), 3)
    pixels = drawn(lambda painter: paint_story(painter, BOX, story, Style(), 0.5))
    assert all(has_colour(pixels[:120], role) for role in ("red", "blue", "muted"))


def test_a_chart_is_built_without_qt():
    line = "import sys, ui.views.plots.catalogue; sys.exit('PySide6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", line]).returncode == 0


@pytest.mark.parametrize("size", [(5, 30), (50, 300), (500, 4000)])
def test_a_jam_is_drawn_where_it_stands_at_any_cell_size(size):
    picture = floor_picture(
        make_engine(Scenario(width=size[0], length=size[1], density=0.5, start="jam", seed=1)).frame()
    )
    pixels = drawn(picture.paint)
    for share, colour in ((0.1, Style().ramp("speed", 2)[0]), (0.9, Style().rgb("floor")[0])):
        point = picture.view.point(int(share * size[1]) + 0.5, size[0] // 2 + 0.5)
        assert np.abs(pixels[int(point.y()), int(point.x())] - colour).max() <= 12


@pytest.mark.parametrize("width_m", [0.9, 1.0, 1.2])
def test_doors_are_drawn_at_their_true_width(width_m):
    doors = [{"x": x, "lane": 10, "width_m": width_m} for x in (10, 28)]
    room = load_preset("hall").replace(pedestrians=0, walls=[[10, 0, 1, 21]], doors=doors)
    picture = floor_picture(make_engine(room).frame())
    pixels, floor = drawn(picture.paint), picture.view.floor
    for x in (picture.view.point(10.5, 0).x(), floor.right() + 2):
        column = pixels[int(floor.top()) : int(floor.bottom()), int(x)]
        opening = np.count_nonzero(np.abs(column - Style().rgb("wall")[0]).max(axis=1) > 60)
        assert opening == pytest.approx(width_m / room.cell_size * picture.view.across, abs=2)


def test_a_trail_lies_on_the_way_that_someone_came():
    moment = Timeline(Scenario(width=1, length=20, pedestrians=1, start="jam", seed=1)).at(
        8, Detail(trail_steps=4)
    )
    picture = FloorPicture(BOX, FloorScene(moment.frame, trail=moment.trail), ViewSettings(), Style())
    pixels = drawn(picture.paint)
    points = [picture.view.point(x, 0.5).toPoint() for x in (2, 6, 7, 10)]
    assert [not has_colour(pixels[p.y(), p.x()], "floor") for p in points] == [False, True, True, False]


def test_the_ring_runs_through_the_deviation_but_stays_off_the_main_panel():
    data = DiagramData(Scenario(), compute_theories(Scenario(), ["analytic", "ring"]))
    main, below = diagram_chart(Diagram(data), Scenario(), False).panels
    assert [any("Ring" in s.marking.label for s in panel.series) for panel in (main, below)] == [False, True]
    assert "mean-field" in below.title


def test_local_density_leaves_walls_out():
    snapshot = make_engine(Scenario(density=1, cell_size=0.5, walls=[[5, 0, 2, 3]])).frame()
    assert np.allclose(local_density(snapshot), 4)


def test_real_units_convert_every_series():
    scenario = Scenario(cell_size=0.5, step_duration=0.25)
    findings = DiagramData(scenario, compute_theories(scenario, ["analytic"]), (Point(0.2, 0.2, 0.01, 1, 0),))
    data = Measured("<b>walk", np.array([2.0]), np.array([0.6]), "m2")
    flow, speed = (
        diagram_chart(
            Diagram(findings, datasets=(data,), design_curves=("weidmann",), speed=axis), scenario, True
        )
        for axis in (False, True)
    )
    dots = named(flow, "Simulation ± s.e.")
    assert (dots.x[0], dots.y[0], dots.extra[0]) == pytest.approx((0.8, 1.6, 0.08))
    assert named(speed, "Simulation ± s.e.").y[0] == pytest.approx(2) and named(flow, "<b>walk").y[
        0
    ] == pytest.approx(1.2)
    assert named(flow, "Weidmann").y.max() == pytest.approx(1.225, abs=1e-3)
    assert "Theory: 1.6" in readout(flow.panels[0], 0.8) and flow.panels[1].x.label == "Density (persons/m²)"
