from dataclasses import replace

import av
import numpy as np
import pytest
from PIL import Image

import corridor
from corridor import Scenario
from corridor.errors import Cancelled
from corridor.measure.diagram import DiagramData
from corridor.measure.single import Point
from ui.export.animation import export_clip
from ui.export.clip import Clip
from ui.export.film.boxes import floor_pictures
from ui.export.film.inputs import ClipInput
from ui.export.film.painter import FramePainter
from ui.export.film.scripts import write_script
from ui.views.plots.diagram import Diagram
from ui.views.style import Style

SCENARIO = Scenario(width=3, length=20, density=0.4, p=0.7, seed=3, title='=1 <b>"A" & B</b>\n' + "é" * 200)
CLIP = Clip(seconds=1, fps=12, width=640, height=200, first_step=50, steps_per_second=3, layout="corridor")
SWEPT = Diagram(DiagramData(SCENARIO, points=(Point(0.4, 0.2, 0.01, 0.5, 0.3),)))
SOURCE = ClipInput((SCENARIO,), diagram=SWEPT)
pytestmark = pytest.mark.usefixtures("qapp")


def decode(path):
    with av.open(str(path)) as container:
        return [frame.to_ndarray(format="rgb24") for frame in container.decode(video=0)]


def places(pixels, shift=0.0):
    """The cells, moved on by `shift`, at whose middle a frame is not the colour of the floor."""
    script = write_script(SOURCE, CLIP.layout)
    first = script.content(CLIP, 0)
    painter = FramePainter(CLIP, SOURCE.settings, first, script.plans)
    ((_, picture),) = floor_pictures(painter.boxes.floors, 1, first.scenes, SOURCE.settings, painter.style)
    view = picture.view
    points = {(x, lane): view.point(x + 0.5 + shift, lane + 0.5) for x in range(20) for lane in range(3)}
    floor = Style().rgb("floor")[0].astype(int)
    return {cell for cell, p in points.items() if np.abs(pixels[int(p.y()), int(p.x())] - floor).max() > 80}


def positions(step):
    simulation = corridor.Simulation(SCENARIO)
    simulation.step(step)
    return simulation.positions


@pytest.mark.parametrize("name", ["a.mp4", "a.webm", "a.gif", "frames"])
def test_a_clip_shows_the_run_frame_for_frame(tmp_path, name):
    path = tmp_path / name
    assert export_clip(path, SOURCE, CLIP) == []
    files = sorted(path.iterdir()) if path.is_dir() else [path]
    frames = [frame for file in files for frame in decode(file)]
    assert len(frames) == 12 and frames[0].shape == (200, 640, 3)
    for frame, step in ((0, 50), (4, 51), (8, 52)):
        assert places(frames[frame]) == set(map(tuple, positions(step)))
    # Half way through a step, whoever moves is on the line between two cells.
    before, after = positions(50), positions(51)
    movers = {tuple(cell) for cell in before[(after - before)[:, 0] == 1]}
    assert movers and movers <= places(frames[2], 0.5)
    assert corridor.load_scenario(files[0]) == SCENARIO and [file.name for file in tmp_path.iterdir()] == [
        name
    ]


def test_an_mp4_plays_anywhere(tmp_path):
    notes = export_clip(tmp_path / "a.mp4", SOURCE, replace(CLIP, width=321, height=201, seconds=2.5))
    assert "321x201 is made 320x200" in str(notes[0])
    with av.open(str(tmp_path / "a.mp4")) as container:
        video = container.streams.video[0]
        codec = video.codec_context
        assert (codec.name, codec.pix_fmt, codec.width, codec.height) == ("h264", "yuv420p", 320, 200)
        assert (video.frames, video.average_rate, container.duration) == (30, 12, 2_500_000)
    data = (tmp_path / "a.mp4").read_bytes()
    assert data.index(b"moov") < data.index(b"mdat")


def test_a_gif_loops_keeps_still_frames_and_has_the_true_colours(tmp_path):
    export_clip(tmp_path / "a.gif", ClipInput((SCENARIO.replace(p=0),)), replace(CLIP, fps=10, caption=False))
    with Image.open(tmp_path / "a.gif") as gif:
        assert (gif.n_frames, gif.info["loop"], gif.info["duration"]) == (10, 0, 100)
        colours = {colour for _, colour in gif.convert("RGB").getcolors()}
    assert tuple(Style().ramp("speed", 2)[0]) in colours


@pytest.mark.parametrize("layout", ["diagram", "space-time"])
@pytest.mark.parametrize("dark", [False, True])
def test_layouts_and_themes(tmp_path, layout, dark):
    export_clip(tmp_path / "a.png", SOURCE, replace(CLIP, height=400, fps=2, layout=layout, dark=dark))
    first, second = (decode(tmp_path / f"a_00000{k}.png")[0] for k in (0, 1))
    assert (first[0, 0] == Style(dark).rgb("paper")).all()
    assert (first[160:350] != second[160:350]).any() and first[160:350].std() > 10


def test_the_smallest_size_works(tmp_path):
    export_clip(tmp_path / "a.mp4", SOURCE, replace(CLIP, width=16, height=16, layout="diagram"))
    assert len(decode(tmp_path / "a.mp4")) == 12


@pytest.mark.parametrize("name", ["a.mp4", "a.gif", "a.png", "folder"])
def test_cancelling_leaves_nothing_and_keeps_the_old_file(tmp_path, name):
    export_clip(tmp_path / "a.png", SOURCE, replace(CLIP, fps=1, dark=True))
    for old in ("a.mp4", "a.gif"):
        (tmp_path / old).write_text("old")
    before = {file.name: file.read_bytes() for file in tmp_path.iterdir()}
    done = []
    with pytest.raises(Cancelled):
        export_clip(tmp_path / name, SOURCE, CLIP, lambda: len(done) > 5, lambda *_: done.append(1))
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == before
