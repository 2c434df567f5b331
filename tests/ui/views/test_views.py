import base64
import subprocess
import sys
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np
import pytest
from PySide6.QtCore import QBuffer, QRectF
from PySide6.QtGui import QImage, QPainter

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
from corridor.scenario import Drawing
from ui.export.pictures import new_image, painting
from ui.views.chart import Chart, tick_values
from ui.views.chart_series import path_through
from ui.views.chart_view import paint_chart, readout
from ui.views.floor import raster
from ui.views.floor.arrangement import arrange
from ui.views.floor.layers import draw_cached
from ui.views.floor.picture import FloorScene
from ui.views.plots.catalogue import PLOTS
from ui.views.plots.diagram import Diagram, diagram_chart
from ui.views.plots.inputs import PlotInput
from ui.views.settings import COLOURINGS, ViewSettings
from ui.views.story_picture import paint_story
from ui.views.style import Style
from ui.views.table import paint_plot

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


def scene_picture(scene, **settings):
    return arrange(BOX, [scene], ViewSettings(**settings), Style())[0]


def floor_picture(frame, **settings):
    return scene_picture(FloorScene(frame), **settings)


@pytest.mark.parametrize("values", EDGES, ids=str)
def test_every_view_copes_with_every_edge_case(values):
    scenario = Scenario(seed=1, **values)
    for step, si_units in ((0, False), (20, True)):
        for key in (key for key, plot in PLOTS.items() if plot.applies(scenario)):
            plot = built(key, scenario, step, si_units)
            assert has_colour(drawn(partial(paint_plot, box=BOX, plot=plot, style=Style())), "ink")
            for axis in (axis for panel in getattr(plot, "panels", ()) for axis in (panel.x, panel.y)):
                assert -np.inf < axis.low < axis.high < np.inf
        frame = Timeline(scenario).at(step).frame
        for colouring in COLOURINGS:
            assert has_colour(
                drawn(floor_picture(frame, si_units=si_units, colouring=colouring).paint), "wall"
            )


@pytest.mark.parametrize("key", [key for key in PLOTS if key not in ("step", "exits")])
def test_each_series_of_a_plot_leaves_ink_inside_its_panel(key):
    choices = (Scenario(seed=1, p=0.7, length=30), load_preset("two-exits"), load_preset("bottleneck"))
    scenario = next(filter(PLOTS[key].applies, choices))
    evacuation = run_evacuation(scenario, 5) if PLOTS[key].needs == "evacuation" else None
    chart = built(key, scenario, 60, evacuation=evacuation)
    checked = 0
    for panel in chart.panels:
        every = list(panel.series)
        panel.series.clear()
        draw = partial(paint_chart, box=BOX, chart=Chart([[panel]]), style=Style())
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
    pixels = drawn(lambda painter: paint_story(painter, BOX, story, Style(), 0.5, ""))
    assert all(has_colour(pixels[:120], role) for role in ("red", "blue", "muted"))


def test_a_path_breaks_at_unknown_points_or_after_each_pair():
    def lines(path):
        elements = map(path.elementAt, range(path.elementCount()))
        return [(a.x, b.x) for a, b in pairwise(elements) if b.isLineTo() and a.x != b.x]

    x = np.array([0, 1, np.nan, 3, 4, np.inf, 6])
    assert lines(path_through(x, x)) == [(0, 1), (3, 4)]
    assert lines(path_through(np.arange(4), np.arange(4), pairs=True)) == [(0, 1), (2, 3)]
    assert path_through(x[:0], x[:0]).isEmpty()


def test_a_map_marks_a_door_that_closes():
    legend = built("map", load_preset("blocked-exit").replace(pedestrians=5), 1).legend
    assert {each.colour for each in legend if each.kind == "line"} == {"green", "red"}


def test_an_empty_range_has_no_ticks():
    assert tick_values(3, 3, 5).size == tick_values(3, 2, 5, whole=True).size == 0


def test_a_layer_with_no_room_is_not_drawn(qapp):
    drawn, image = [], QImage(9, 9, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        draw_cached(painter, QRectF(0, 0, 9, 0), "key", drawn.append)
    assert not drawn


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


@pytest.mark.parametrize(
    "door",
    [{"x": -1, "lane": 5}, {"x": 10, "lane": 5}, {"x": 10, "lane": 5, "exit": True}, {"area": (2, 2, 3, 3)}],
)
def test_a_door_turns_red_at_its_closing_time_and_its_name_hides_no_one(door):
    doors = [door | {"name": "A long name", "closes_at": 1}, {"x": 28, "lane": 9}, {"x": 10, "lane": 15}]
    room = load_preset("hall").replace(density=0.9, walls=[[10, 0, 1, 21]], doors=doors)
    frame = make_engine(room).frame()
    for step, phase, is_red in ((4, 0.9, False), (4, 1, True)):
        scene = FloorScene(replace(frame, step=step), phase)
        picture = scene_picture(scene, colouring="group")
        pixels = drawn(picture.paint)
        assert has_colour(pixels, "red") == is_red
    for x, lane in zip(frame.people.x, frame.people.lane, strict=True):
        middle = picture.view.point(x + 0.5, lane + 0.5).toPoint()
        assert has_colour(pixels[middle.y(), middle.x()], "blue")


def test_a_plans_picture_lies_in_its_box_and_can_be_hidden():
    black, file = new_image(4, 4), QBuffer()
    black.fill(0xFF000000)
    black.save(file, "PNG")
    for text, shows in ((base64.b64encode(file.data().data()).decode(), True), ("damaged", False)):
        plan = Drawing(picture=text, box=(4, 2, 6, 3))
        frame = make_engine(load_preset("hall").replace(pedestrians=0, drawing=plan)).frame()
        picture, hidden = floor_picture(frame), floor_picture(frame, drawing=False)
        rows, columns = np.nonzero((drawn(picture.paint) != drawn(hidden.paint)).any(axis=2))
        assert bool(len(rows)) == shows
        if shows:
            corners = (columns.min(), rows.min(), columns.max(), rows.max())
            assert corners == pytest.approx(picture.view.rectangle(*plan.box).getCoords(), abs=1.5)


def test_a_large_building_is_drawn_to_scale_and_each_of_many_groups_has_a_colour():
    groups = [{"area": (5 * k, 100, 1, 1)} for k in range(120)]
    hall = load_preset("hall").replace(width=200, length=600, doors=[], pedestrians=120, groups=groups)
    picture = floor_picture(make_engine(hall).frame(), colouring="group")
    assert picture.view.along == picture.view.across
    last = picture.view.point(500, 100).toPoint()
    around = drawn(picture.paint)[last.y() - 3 : last.y() + 4, last.x() :]
    assert all(has_colour(around, role) for role in ("blue", "red", "green"))


def test_walkers_who_pass_closely_do_not_overlap_between_steps():
    frame = make_engine(load_preset("two-streams").replace(length=12, width=4, pedestrians=2)).frame()
    pair = {"x": [5.5, 4.5], "dx": [1, -1], "lane": [1.3, 1.9], "dlane": [0, 0], "speed": [0, 0]}
    people = replace(frame.people, **{name: np.float32(values) for name, values in pair.items()})
    picture = scene_picture(FloorScene(replace(frame, people=people), 0.5))
    pixels, standing = drawn(picture.paint), Style().ramp("speed", 2)[0]
    covered = np.abs(pixels[int(picture.view.floor.top()) :] - standing).max(axis=2) < 60
    assert covered.sum() == pytest.approx(2 * np.pi * (0.43 * picture.view.along) ** 2, rel=0.04)


def test_a_trail_lies_on_the_way_that_someone_came():
    moment = Timeline(Scenario(width=1, length=20, pedestrians=1, start="jam", seed=1)).at(
        8, Detail(trail_steps=4)
    )
    picture = scene_picture(FloorScene(moment.frame, trail=moment.trail))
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


def test_a_sample_of_a_million_people_fills_the_pixels_as_they_all_would():
    lane, x = (
        each.astype(np.int32) for each in np.nonzero(np.random.default_rng(1).random((200, 9600)) < 0.5)
    )
    colours = raster.Colours(np.zeros(len(x), np.int16), np.array([[255, 0, 0]], np.uint8))
    pixels = np.empty((200, 800), np.uint32)
    raster.draw_bins(pixels, (x, lane), colours, raster.Placing(0.0, 0.0, 1 / 12, 1.0))
    assert (pixels >> 24).mean() / 255 == pytest.approx(0.5, abs=0.01)
    assert np.array_equal(pixels >> 24, pixels >> 16 & 255) and not (pixels & 0xFFFF).any()


@pytest.mark.parametrize("apart", [0.05, 0.3, 0.6])
def test_walkers_do_not_overlap_as_they_swap(apart):
    frame = Timeline(load_preset("two-streams").replace(width=3, length=8, pedestrians=2)).at(0).frame
    places = {"x": np.float32([3, 3 + apart]), "lane": np.float32([1, 1])}
    picture = floor_picture(replace(frame, people=replace(frame.people, **places)), colouring="direction")
    pixels = drawn(picture.draw_floor)
    blue, red = ((pixels == Style().rgb(role)).all(axis=2).sum() for role in ("blue", "red"))
    assert blue == pytest.approx(red, rel=0.03) and blue > 500
