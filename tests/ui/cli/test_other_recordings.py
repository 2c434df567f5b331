"""Data sets that are not laid out like the Jülich archive's, and what kind of file something is."""

import io
import json
import re
import zipfile

import numpy as np
import openpyxl
import pytest

from corridor.errors import InputError
from corridor.files.kinds import Kind, kind_of
from corridor.files.trajectories import timing, tracks
from corridor.files.trajectories.reading import read_tracks
from corridor.files.trajectories.tracks import TrajectoryFile
from corridor.measure.recordings.recorded_run import recorded_run
from corridor.measure.recordings.recording import load_recording

SMALL = ("--width", "1", "--length", "10", "--json")
AREA = ("--area", "4,0.5,8,4.5")
SCALE = ("--frame-rate", "25", "--length-unit", "m")
HEADER = "# framerate: 25\n# id frame x/m y/m z/m\n"


def rows(form, every=5, people=(1, 2, 3, 4)):
    """Four people abreast at 1.2 m/s, which is 0.25 persons/m² in `AREA`."""
    return "".join(
        form.format(i=i, j=i + 4, f=f, t=f / 25, x=0.1 + 0.048 * f, y=i, X=5 + 2.4 * f, Y=50 * i) + "\n"
        for f in range(0, 251, every)
        for i in people
    )


@pytest.fixture
def write(tmp_path):
    def write(content, name="walk.txt"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


def assert_right(command, *arguments):
    found = command("compare", *arguments, *AREA, *SMALL, status=0).json
    assert (found["mean_density"], found["mean_speed"]) == pytest.approx((0.25, 1.2), abs=1e-4)
    return found


def notes_of(path, *given, **measuring):
    return " ".join(map(str, recorded_run(load_recording(TrajectoryFile(path, *given)), **measuring).notes))


@pytest.mark.parametrize(
    ("text", "columns", "is_suggested"),
    [
        (rows("{f} {i} {x} 0 {y} 1.2 0 0"), "frame,id,x,-,y", False),
        (rows("{f} {i} {x} 1.{j} {y}"), "frame,id,x,z,y", False),
        (",0,1,2,3\n" + rows("0,{f},{i},{x},{y}"), "-,frame,id,x,y", False),
        (rows("{t},{i},{x},{y},1.2"), "time,id,x,y", False),
        (rows("{x};{y};{i};{f}"), "x,y,id,frame", False),
        ("wer,wann,ost,nord\n" + rows("{i},{t},{x},{y}"), "id,time,x,y", False),
        ("id,frame,x_est,y_est,x_raw\n" + rows("{i},{f},{x},{y},0"), "id,frame,x,y", False),
        ("id,frame,label,x_est,y_est\n" + rows("{i},{f},ped,{x},{y}"), "id,frame,-,x,y", True),
        ("step_time;person_id;person_x;person_y\n" + rows("{t};w.{i};{x};{y}"), "time,id,x,y", True),
    ],
    ids=range(9),
)
def test_columns_that_are_not_certain_are_asked_for(command, write, text, columns, is_suggested):
    question = command("compare", write(text), *AREA, *SCALE, status=2).err
    assert "first row is: " in question and "--columns" in question
    assert re.findall(r"--columns (\S+,\S+)", question) == ([columns] if is_suggested else [])
    assert_right(command, write(text), *SCALE, "--columns", columns)


def test_pixels_take_any_scale_and_assumed_columns_are_named(command, write):
    path = write(rows("{f},{i},{X},{Y},30,80,1,-1"))
    found = assert_right(command, path, "--frame-rate", "25", "--length-unit", "0.02")
    assert "taken as frame,id,x,y" in found["warnings"][0]


def test_the_rate_of_the_rows_leads_to_the_rate_of_the_frames(command, write):
    path = write(rows("{f} {i} {x} {y}", every=10))
    assert "rise by 10" in command("compare", path, status=2).err
    notes = notes_of(path, 2.5, "m")
    assert "rows are 4 s apart" in notes and "give --frame-rate 25 " in notes and "hardly move" in notes
    assert_right(command, path, *SCALE)
    off_the_grid = write(rows("{f} {i} {x} {y}", every=10) + "3 9 0 0\n13 9 0.5 0\n23 9 1 0\n")
    assert "give --frame-rate 25 " in notes_of(off_the_grid, 2.5, "m")
    path = write(rows("{f} {i} {x} {y}", every=2))
    assert "give --frame-rate 25" in notes_of(path, 12.5, "m") and "give" not in notes_of(path, 25, "m")


def test_times_in_milliseconds_lead_to_a_way_to_read_them(command, write):
    path = write(
        "t,id,x_m,y_m\n" + re.sub(r"(?m)^\d+", lambda f: str(40 * int(f[0])), rows("{f},{i},{x},{y}"))
    )
    assert "--frame-rate 1000" in notes_of(path)
    assert_right(command, path, "--columns", "frame,id,x,y", "--frame-rate", "1000")


def test_an_empty_area_comes_with_what_is_odd_about_the_scale(command, write):
    refusal = command("compare", write(rows("{f},{i},{X},{Y}")), *AREA, *SCALE, status=2).err
    assert "No one enters" in refusal and "faster than people walk" in refusal


@pytest.mark.parametrize(
    ("header", "form", "columns"),
    [
        ("frame,id,x,y\n", "{f},1,{x},{y}", ()),
        ("t,x,y\n", "{t},{x},{y}", ()),
        ("", "{x} {y} {f}", ("x,y,frame",)),
    ],
)
def test_a_folder_of_people_is_one_recording(command, write, header, form, columns):
    paths = [write(header + rows(form, people=[i]), f"people/p{i}.csv") for i in (1, 2, 3, 4)]
    write("One file for each person.", "people/README.txt")
    found = assert_right(command, paths[0].parent, *SCALE, *(f"--columns={each}" for each in columns))
    assert "4 files as one recording" in found["warnings"][0] and "README.txt" in found["warnings"][1]
    assert "only one person" in notes_of(paths[0], 25, "m", *columns)


def test_a_folder_of_experiments_is_not(command, write):
    paths = [write(HEADER + rows("{i} {f} {x} {y} 0"), f"runs/{name}.txt") for name in "ab"]
    assert assert_right(command, paths[0].parent)["points"] == 2 * assert_right(command, paths[0])["points"]


@pytest.mark.parametrize(
    "stray",
    ["2 31 1.5 9999 0\n", "9 30 -3 2 0\n", "2 31 0 -1 0\n2 32 0 -1 0\n", rows("9 {f} 5 99 0", 50, [9])],
)
def test_stray_points_do_not_move_the_default_area(write, stray):
    clean = HEADER + rows("{i} {f} {x} {y} 0")
    expected, found = (recorded_run(load_recording(TrajectoryFile(write(t)))) for t in (clean, clean + stray))
    assert found.area == expected.area and "stray" in found.notes[0].cause and not expected.notes


def test_odd_outcomes_get_a_note(write):
    assert "several storeys" in notes_of(write(HEADER + rows("{i} {f} {x} {y} 0\n{j} {f} {x} {y} 3.5")))
    floors = "id,t,x_m,y_m,floor\n" + rows("{i},{t},{x},{y},G\n{j},{t},{x},{y},1st")
    assert "several storeys" in notes_of(write(floors))
    assert "on one line" in notes_of(write(HEADER + rows("{i} {f} {x} 1.7{i} 0")))
    jump = "track,t,x_m,y_m\n" + rows("P{j},{t},{x},{y}") + "P7,10.2,1,1\n"
    assert "person P7 reaches" in notes_of(write(jump))


@pytest.mark.parametrize(("radius", "is_upright"), [(1.6, True), (0.8, False)])
def test_single_file_on_an_oval_is_measured_on_a_straight(write, radius, is_upright):
    bend = radius * np.exp(1j * np.linspace(-np.pi / 2, np.pi / 2, 50))
    oval = np.r_[bend + 2, -bend - 2, bend[:1] + 2] * (1j if is_upright else 1)
    way = np.r_[0, np.abs(np.diff(oval)).cumsum()]
    places = np.interp((np.arange(16)[:, None] * way[-1] / 16 + 0.06 * np.arange(300)) % way[-1], way, oval)
    text = "".join(f"{i} {f} {z.real} {z.imag}\n" for (i, f), z in np.ndenumerate(places))
    recording = load_recording(TrajectoryFile(write(text), 10, "m"))
    run = recorded_run(recording, per="m")
    assert run.points("m").density.mean() == pytest.approx(16 / way[-1], rel=0.02) and not run.area_doubts
    everything = run.area.around(places.real, places.imag)
    assert "paths bend" in recorded_run(recording, everything, per="m").area_doubts[0].cause


def test_only_the_times_given_are_measured(command, write):
    path = write(HEADER + rows("{i} {f} {x} {y} 0"))
    found = assert_right(command, path, "--between", "4,5")
    assert found["points"] == 6 and "from 4 to 5 s" in found["warnings"][0]
    assert "No one enters" in command("compare", path, *AREA, "--between", "0,1", status=2).err


@pytest.mark.parametrize("end", [8.1, 8.5, 8.775])
def test_a_last_row_off_the_time_grid_keeps_the_grid(write, end):
    text = "".join(f"{t},{i},{t},{i}\n" for t in (*range(9), end) for i in (1, 2))
    found = read_tracks(TrajectoryFile(write('"t","id","x","y"\n"s","","m","m"\n' + text)))
    assert found.step_duration == 1 and found.x.tolist() == 2 * list(range(9))


def test_interpolating_keeps_within_the_limit_of_rows(write, monkeypatch):
    for module in (timing, tracks):
        monkeypatch.setattr(module, "MAX_ROWS", 100)
    text = "".join(f"{i},{t + i / 3},{t},{i}\n" for t in range(9) for i in (1, 2, 3))
    assert 27 <= len(read_tracks(TrajectoryFile(write("id,t,x_m,y_m\n" + text)))) <= 100


def test_vaderes_obstacles_may_overlap_the_edge_and_each_other(write):
    import shapely

    boxes = [{"x": 0, "y": 0, "width": 3, "height": 2}, {"x": 2, "y": 1, "width": 2, "height": 9}]
    attributes = {"bounds": {"x": 0, "y": 0, "width": 13, "height": 6}, "boundingBoxWidth": 0.5}
    topography = {"attributes": attributes, "obstacles": [{"shape": box} for box in boxes]}
    write(json.dumps({"scenario": {"topography": topography}}), "a.scenario")
    path = write("pedestrianId simTime startX-PID1 startY-PID1\n" + rows("{i} {t} {x} {y}"))
    areas = [shapely.Polygon(ring).area for ring in read_tracks(TrajectoryFile(path)).outline]
    assert sorted(areas) == pytest.approx([1.5 * 3.5, 8.5 * 5 + 0.5])


def zipped(name):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr(name, "1 2")
    return data.getvalue()


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("width = 3\nwalls = [\n  [1, 2, 1, 1],\n]\n", Kind.SCENARIO),
        ("width = 1.8\n0.5 1.2\n1.0 0.9\n", Kind.TABLE),
        (zipped("xl/workbook.xml"), Kind.TABLE),
        (HEADER + rows("{i} {f} {x} {y} 0"), Kind.RECORDING),
        ("999\r\nmade by hand\r\n  0\r\nSECTION\r\n  2\r\nHEADER\r\n", Kind.PLAN),
        ("polygon ((0 0, 1 0, 1 1, 0 0))".encode("utf-16"), Kind.PLAN),
        (b"\x89PNG\r\n\x1a\n\0\0", Kind.PLAN),
        ("Dear all,\n", Kind.UNKNOWN),
        (b"AC1032\0\0", "DWG"),
        ("ISO-10303-21;\nHEADER;", "IFC"),
        ("%PDF-1.7\n", "PDF"),
        (b"\0\0\0\x18ftypmp42", "video"),
        (zipped("runs/a.txt"), "archive"),
        (zipped("word/document.xml"), "document"),
        ('<?xml version="1.0"?>\n<fcd-export>', "XML"),
        ('{"type": "FeatureCollection"}', "JSON"),
        (b"\x7fELF\x02\x01\x01\0\0", "binary"),
    ],
    ids=range(17),
)
def test_a_file_is_known_by_its_content(write, content, kind):
    if isinstance(kind, Kind):
        assert kind_of(write(content)) is kind
    else:
        with pytest.raises(InputError, match=f"walk.txt is .*{kind}"):
            kind_of(write(content))


@pytest.mark.parametrize("name", ["run", "evacuate", "compare", "calibrate", "sweep"])
def test_commands_send_a_plan_to_the_command_for_plans(command, write, name):
    assert "corridor plan " in command(name, write("POLYGON ((0 0, 1 0, 1 1, 0 0))"), status=2).err


def test_a_hidden_sheet_is_read_only_on_request(command, tmp_path):
    book = openpyxl.Workbook()
    old, final = book.active, book.create_sheet("final")
    old.sheet_state, book.active = "hidden", 1
    for row in (("density", "speed"), (1, 0.2), (2, 0.1)):
        old.append(row)
    for row in ((1, 1.0), (2, 0.5)):
        final.append(row)
    book.save(tmp_path / "a.xlsx")
    given = ("compare", tmp_path / "a.xlsx", "--columns", "density,speed", *SMALL)
    assert command(*given, status=0).json["mean_speed"] == 0.75
    assert command(*given, "--sheet", "Sheet", status=0).json["mean_speed"] == pytest.approx(0.15)
    final.delete_cols(2)
    book.save(tmp_path / "a.xlsx")
    assert "No row holds two numbers" in command(*given, status=2).err


def test_formulas_with_no_saved_values_are_named(command, tmp_path):
    book = openpyxl.Workbook()
    for row in (("density", "speed"), (1, "=1/A2"), (2, "=1/A3")):
        book.active.append(row)
    book.create_sheet("old").sheet_state = "hidden"
    for row in (("density", "speed"), (1, 0.2)):
        book["old"].append(row)
    book.save(tmp_path / "a.xlsx")
    assert "formulas with no saved values" in command("compare", tmp_path / "a.xlsx", status=2).err
