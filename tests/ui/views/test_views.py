import numpy as np
import pytest
from PySide6.QtCore import QRectF

from corridor import Scenario
from corridor.files.measured import Measured
from corridor.measure.density import local_density
from corridor.measure.diagram import DiagramData, compute_theories
from corridor.measure.single import Point
from corridor.measure.timeline import Timeline
from corridor.model.simulation import make_engine
from ui.export.pictures import new_image, painting
from ui.views.chart import Chart
from ui.views.chart_view import paint_chart, readout
from ui.views.floor.picture import COLOURINGS, CorridorPicture, Scene
from ui.views.plots.catalogue import LIVE_VIEWS
from ui.views.plots.diagram import Diagram, diagram_chart
from ui.views.plots.inputs import Focus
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


@pytest.mark.parametrize("values", EDGES, ids=str)
def test_every_view_draws_every_edge_case(values):
    scenario, style = Scenario(seed=1, **values), Style()
    timeline, findings = Timeline(scenario), DiagramData(scenario, compute_theories(scenario, ["analytic"]))
    for step, si_units in ((0, False), (20, True)):
        pictures = []
        for view in (view for view in LIVE_VIEWS.values() if view.applies(scenario)):
            timeline.seek(step, view.watch(scenario, Focus()))
            pictures.append(view.build(timeline, Focus(si_units)))
        snapshot = timeline.engine.frame()
        pictures.append(
            diagram_chart(
                Diagram(findings, speed=si_units, service_bands=si_units),
                scenario,
                si_units,
                snapshot,
                timeline.averages(),
            )
        )
        for picture in pictures:
            paint = paint_chart if isinstance(picture, Chart) else paint_story
            assert drawn(lambda painter, a=paint, b=picture: a(painter, BOX, b, style)).std() > 5
        for colouring in COLOURINGS:
            assert (
                drawn(CorridorPicture(BOX, snapshot, Scene(si_units, colouring), style, 0.5).paint).std() > 5
            )


@pytest.mark.parametrize("size", [(5, 30), (50, 300), (500, 4000)])
def test_a_jam_is_drawn_where_it_stands_at_any_cell_size(size):
    snapshot = make_engine(Scenario(width=size[0], length=size[1], density=0.5, start="jam", seed=1)).frame()
    picture = CorridorPicture(BOX, snapshot, Scene(), Style())
    pixels = drawn(picture.paint)
    for share, colour in ((0.1, Style().ramp("speed", 2)[0]), (0.9, Style().rgb("floor")[0])):
        point = picture.view.point(int(share * size[1]) + 0.5, size[0] // 2 + 0.5)
        assert np.abs(pixels[int(point.y()), int(point.x())] - colour).max() <= 12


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
