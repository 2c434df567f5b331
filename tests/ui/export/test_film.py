from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest
from PySide6.QtCore import QRectF

from corridor import Scenario, evacuate
from corridor.measure.clearing import clearing_times
from corridor.measure.diagram import DiagramData
from corridor.measure.single import Point
from corridor.measure.studies.plan import plan_study
from corridor.measure.studies.running import study
from corridor.presets import load_preset
from ui.export.clip import LAYOUTS, Clip
from ui.export.film.boxes import floor_pictures
from ui.export.film.inputs import HOLD_SECONDS, ClipInput, suitable_layouts, usual_first_step
from ui.export.film.painter import FramePainter
from ui.export.film.scripts import write_script
from ui.views.plots.catalogue import PLOTS
from ui.views.plots.diagram import Diagram
from ui.views.settings import ViewSettings

RING = Scenario(width=2, length=20, density=0.4, p=0.7, seed=3)
ROOM = Scenario(width=6, length=8, pedestrians=12, p=0.7, ends="open", outflow=0.5, seed=2, title="Room")
REAL = ViewSettings(si_units=True, trails=True)
pytestmark = pytest.mark.usefixtures("qapp")


def painter_for(script, clip):
    return FramePainter(clip, script.settings, script.content(clip, 0), script.plans)


def test_every_plot_is_a_layout():
    assert sorted(LAYOUTS) == sorted(["corridor", *PLOTS])


@pytest.mark.parametrize(
    "source",
    [
        ClipInput((RING,), diagram=Diagram(DiagramData(RING, points=(Point(0.4, 0.2, 0.01, 0.5, 0.3),)))),
        ClipInput((ROOM, ROOM.replace(outflow=1)), REAL, evacuation_runs=6),
        ClipInput((ROOM,), REAL, tour=plan_study(ROOM, {"width": [4, 8]}, runs=3), evacuation_runs=3),
    ],
    ids=["ring", "two rooms", "tour"],
)
def test_in_every_layout_a_frame_is_the_same_whatever_was_painted_before_it(source):
    for layout in suitable_layouts(source):
        script, clip = write_script(source, layout), Clip(1.5, 2, 480, 300, layout=layout)
        in_turn, afresh = [painter_for(script, clip) for _ in range(2)]
        images = [in_turn.paint(script.content(clip, frame)).copy() for frame in range(clip.frames)]
        assert images[0] != images[-1], layout
        assert images[-1] == afresh.paint(script.content(clip, clip.frames - 1)), layout


@pytest.mark.parametrize("size", [(1920, 1080), (1080, 1080), (1080, 1920), (1920, 480)])
@pytest.mark.parametrize("runs", [(RING.replace(width=10, length=100),), (RING, RING), (ROOM,), (ROOM, ROOM)])
def test_the_parts_of_a_frame_fill_it_without_overlap_in_large_type(size, runs):
    script = write_script(ClipInput(runs, evacuation_runs=2), "map" if runs[0] is ROOM else "lanes")
    painter = painter_for(script, Clip(1, 1, *size, layout=script.layout))
    boxes = painter.boxes
    every = (boxes.floors, boxes.plot, boxes.title, boxes.readouts, boxes.clock, *boxes.footnotes)
    parts = [box.adjusted(1, 1, -1, -1) for box in every if not box.isEmpty()]
    assert all(QRectF(0, 0, *size).contains(part) for part in parts)
    assert not any(a.intersects(b) for a, b in combinations(parts, 2))
    assert sum(part.width() * part.height() for part in parts) > 0.6 * size[0] * size[1]
    assert painter.style.font().pixelSize() >= min(size) / 50


def test_a_long_corridor_in_an_upright_frame_is_cut_into_strips_that_show_all_of_it():
    script = write_script(ClipInput((load_preset("figure-5a").replace(width=10, length=100),)), "corridor")
    clip = Clip(1, 1, 1080, 1920, layout="corridor")
    painter = painter_for(script, clip)
    box, strips = painter.boxes.floors, painter.boxes.fit.strips
    pictures = floor_pictures(box, strips, script.content(clip, 0).scenes, script.settings, painter.style)
    ends = np.array([picture.view.visible for _, picture in pictures])
    cuts = np.linspace(0, 100, strips + 1)
    expected = [(start, 0, end, 10) for start, end in pairwise(cuts)]
    assert strips > 2 and box.height() > 0.7 * clip.height
    assert ends == pytest.approx(np.array(expected), abs=0.2)


def test_two_runs_keep_to_one_clock_and_are_labelled_with_what_differs():
    a, b = ROOM.replace(step_duration=0.5), ROOM.replace(step_duration=0.25)
    script, clip = write_script(ClipInput((a, b), REAL), "corridor"), Clip(100, 1, steps_per_second=2)
    early, last = script.content(clip, 1), script.content(clip, 99)
    assert [(crowd.frame.step, crowd.label) for crowd in early.scenes] == [
        (2, "A: steps of 0.5 s"),
        (4, "B: steps of 0.25 s"),
    ]
    assert [readout.value for readout in early.readouts] == [
        "1.0 s",
        *(str(len(crowd.frame.people)) for crowd in early.scenes),
    ]
    slow, quick = (f"{clearing_times(each, 1)[0]:.1f} s" for each in (a, b))
    assert [readout.value for readout in last.readouts] == [slow, slow, quick]
    assert "shorter" in last.footnotes[0].text


def test_a_tour_leaves_the_points_of_the_study_on_axes_that_keep_still():
    vary = {"density": [0.2, 0.5, 0.8]}
    script = write_script(ClipInput((RING,), tour=plan_study(RING, vary, runs=2)), "diagram")
    contents = [script.content(Clip(3, 2), frame) for frame in range(6)]
    panels = [content.plots[0].panels[0] for content in contents]
    dots = [next(each for each in panel.series if "Simulation" in each.marking.label) for panel in panels]
    assert [len(each.x) for each in dots] == [0, 1, 1, 2, 2, 3]
    assert dots[-1].y.tolist() == [point.flow for point in study(RING, vary, runs=2)]
    assert len({(panel.x, panel.y) for panel in panels}) == 1
    assert [len(content.scenes[0].frame.people) for content in contents[::2]] == [8, 20, 32]
    assert "0.50" in contents[2].headline


def test_one_step_begins_before_its_first_turn_and_takes_about_a_second_for_each():
    script = write_script(ClipInput((RING,)), "step")
    clip = script.timed(Clip(layout="step", first_step=7, fits_pace=True))
    first = script.content(clip, 0)
    (story,), (crowd,) = first.plots, first.scenes
    assert story.step == 8 and crowd.phase < 0.01
    assert 0.5 < (len(story.stages) - 1) * clip.steps_per_second < 2


@pytest.mark.parametrize("layout", ["corridor", "remaining", "map"])
def test_every_layout_has_the_warnings_of_the_command(layout):
    script = write_script(ClipInput((ROOM,), evacuation_runs=3), layout)
    assert tuple(map(str, script.warnings)) == evacuate(ROOM, 3).warnings != ()


def test_real_units_bring_the_warning_into_the_frame_even_without_a_caption():
    clip = Clip(layout="corridor", caption=False)
    in_cells = ClipInput((RING.replace(p=1, v_max=5),))
    assert not write_script(in_cells, "corridor").content(clip, 0).footnotes
    (warning,) = write_script(replace(in_cells, settings=REAL), "corridor").content(clip, 0).footnotes
    assert "capacity" in warning.text


@pytest.mark.parametrize("layout", ["corridor", "remaining"])
@pytest.mark.parametrize("durations", [[0.3], [20], [0.3, 1]])
def test_an_evacuation_runs_to_the_empty_floor_and_holds_the_result(layout, durations):
    rooms = tuple(ROOM.replace(step_duration=each) for each in durations)
    script = write_script(ClipInput(rooms, REAL, evacuation_runs=20), layout)
    clip = script.timed(Clip(fps=2, layout=layout, fits_length=True, fits_pace=True))
    before, held = (script.content(clip, clip.frames - 2 * (HOLD_SECONDS + s)) for s in (3, 0))
    assert any(len(scene.frame.people) for scene in before.scenes) and clip.seconds <= 45
    assert not any(len(scene.frame.people) for scene in held.scenes)
    shown, results = {readout.value for readout in held.readouts}, [evacuate(room, 20) for room in rooms]
    assert all(f"{result.times_s[0]:.1f} s" in shown for result in results)
    if len(rooms) == 1:
        assert f"{results[0].p95_s:.1f} s" in shown


@pytest.mark.parametrize(("halls", "length", "least"), [(1, 28, 0.4), (2, 28, 0.45), (1, 44, 0.5)])
def test_the_floors_of_an_evacuation_get_the_frame(halls, length, least):
    hall = load_preset("hall").replace(
        length=length, pedestrians=3, doors=[{"x": length, "lane": 10, "width_m": 1.2}]
    )
    script, clip = write_script(ClipInput((hall,) * halls, REAL, evacuation_runs=20), "remaining"), Clip()
    painter = painter_for(script, clip)
    boxes = painter.boxes
    pictures = floor_pictures(boxes.floors, 1, script.content(clip, 0).scenes, REAL, painter.style)
    area = sum(picture.view.floor.width() * picture.view.floor.height() for _, picture in pictures)
    assert area > least * clip.width * clip.height
    parts = [box.adjusted(1, 1, -1, -1) for box in (boxes.floors, boxes.plot, boxes.title, boxes.readouts)]
    assert not any(a.intersects(b) for a, b in combinations(parts, 2))


def test_a_plain_ring_starts_with_its_mark_on_the_curve_and_a_jam_at_its_start():
    ring = Scenario(width=1, length=100, density=0.4, seed=1)  # in the end no one is ever blocked
    source = ClipInput((ring,), diagram=Diagram(DiagramData(ring, points=(Point(0.4, 0.4, 0, 1, 0),))))
    clip = Clip(first_step=usual_first_step(source, "diagram"))
    (chart,) = write_script(source, "diagram").content(clip, 0).plots
    assert chart.panels[0].series[-1].y == pytest.approx([0.4])
    assert usual_first_step(ClipInput((ring.replace(start="jam"),)), "diagram") == 0
