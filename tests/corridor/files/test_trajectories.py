import json
import pickle
import random
import sqlite3
import subprocess
import sys
from contextlib import ExitStack, closing, contextmanager, suppress
from unittest import mock

import numpy as np
import pytest

from corridor.errors import Cancelled, InputError
from corridor.files.trajectories import loaders, reading, text_rows, tracks
from corridor.files.trajectories.reading import holds_trajectories, read_tracks
from corridor.files.trajectories.scale import ScaleNeeded
from corridor.files.trajectories.tracks import TrajectoryFile

# Three people at 1.5 m/s, filmed at 16 frames/s: id, frame, x and y in metres.
ROWS = [
    (person, 40 + 3 * person + k, k * 1.5 / 16 - 1, person * 0.5) for person in (1, 2, 3) for k in range(24)
]
HEADER = "# framerate: 16 fps\n# id frame x/m y/m z/m\n"
ROOM = "POLYGON ((-2 0, 3 0, 3 2, -2 2, -2 0), (2 1, 2.5 1, 2.5 1.5, 2 1))"


def lines(form, rows=ROWS):
    return "".join(
        form.format(i=i, f=f, t=f / 16, ms=f * 62.5, x=x, y=y, X=x * 100, Y=y * 100) + "\n"
        for i, f, x, y in rows
    )


PLAIN = HEADER + lines("{i} {f} {x} {y} 1.8")
TEXTS = {
    "archive": "# framerate: 16.00\n# id frame x/cm y/cm z/cm\n" + lines("{i} {f} {X} {Y} 176"),
    "old JuPedSim": "#framerate: 16\n#X,Y,Z: the coordinates (in metres)\n\n#ID\tFR\tX\tY\tZ\n"
    + lines("{i}\t{f}\t{x}\t{y}\t0\t0.2"),
    "millimetres": "# 16 fps, positions in mm\n" + lines("{i} {f} {X}e1 {Y}e1"),
    "frame first": "# fps = 16\n# unit: m\n" + lines("{f}.0 {i}.0 {x} {y}", sorted(ROWS, key=lambda r: r[1])),
    "decimal comma": "Run 7\nY [cm];Zeit [s];X [cm];Person\n;;;\n"
    + lines("{Y};{t};{X};{i}").replace(".", ","),
    "quoted decimal comma": "id,t,x_m,y_m\n"
    + lines('{i};"{t}";"{x}";"{y}"').replace(".", ",").replace(";", ","),
    "index and names": ",agent,time_ms,pos_x (m),pos_y (m)\n" + lines("0,ped {i},{ms},{x},{y}"),
    "rounded times": "id t x (m) y (m)\n" + lines("{i} {t:.3f} {x} {y}"),
    "backwards": HEADER + lines("{i} {f} {x} {y}", ROWS[::-1]),
    "a repeated row": HEADER + lines("{i} {f} {x} {y}", ROWS + ROWS[:1]),
    "Pathfinder": '"t","id","name","x","y","location"\n"s","","","m","m",""\n'
    + lines('{t},{i},"0000{i}",{x},{y},"Floor 0,0 m->Room #1"'),
    "Vadere": "#IDXCOL=2\npedestrianId simTime endTime-PID1 startX-PID1 startY-PID1\n"
    + lines("{i} {t} 0 {x} {y}"),
    "Viswalk": "$VISION\n* File: a.inpx\n*\n$PEDESTRIAN:NO;SIMSEC;COORDCENTX;COORDCENTY;COORDCENT\n"
    + lines("{i};{t};{x};{y};{x} {y} 0"),
}


@pytest.fixture
def write(tmp_path):
    def write(content, name="walk.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@contextmanager
def closing_databases():
    """PedPy leaves them open."""
    connect = sqlite3.connect
    with ExitStack() as stack:
        stack.enter_context(
            mock.patch("sqlite3.connect", lambda *a, **k: stack.enter_context(closing(connect(*a, **k))))
        )
        yield


@pytest.fixture(autouse=True)
def no_child(monkeypatch):
    """Each child would take seconds to import PedPy."""

    def here(work, _seconds, _stop, progress):
        with closing_databases():
            return work(progress)

    monkeypatch.setattr(reading, "in_child", here)


@pytest.fixture
def h5py():
    import h5py

    if not isinstance(h5py.__dict__.get("__version__"), str):
        pytest.skip("HDF5 is not available")
    return h5py


def read(path, *scale):
    return read_tracks(TrajectoryFile(path, *scale))


def assert_holds_the_rows(path):
    assert holds_trajectories(path)
    found = read(path)
    assert np.allclose(np.c_[found.id, found.step + 43, found.x, found.y], ROWS)
    assert found.step_duration == pytest.approx(1 / 16, rel=1e-3)
    assert all("no headings" in note.cause for note in found.notes)
    return found


def jupedsim_file(path):
    with closing(sqlite3.connect(path)) as database, database:
        database.executescript(
            "CREATE TABLE trajectory_data (id, frame, pos_x, pos_y); CREATE TABLE geometry (wkt);"
            "CREATE TABLE metadata (key, value); INSERT INTO metadata VALUES ('fps', '16.0'), ('version', 2);"
        )
        database.executemany("INSERT INTO trajectory_data VALUES (?, ?, ?, ?)", ROWS)
        database.execute("INSERT INTO geometry VALUES (?)", [ROOM])
    return path


def pathfinder_json():
    occupants = {}
    for i, f, x, y in ROWS:
        occupants.setdefault(f"{i:05}", {})[str(f / 16)] = {"position": {"x": x, "y": y, "z": 0}, "tags": []}
    return json.dumps(occupants, indent=1)


@pytest.mark.parametrize("kind", TEXTS)
def test_every_kind_of_text_gives_the_same_tracks(write, kind):
    assert_holds_the_rows(write(TEXTS[kind]))


@pytest.mark.parametrize("kind", ["archive", "old JuPedSim", "Pathfinder", "Vadere", "Viswalk"])
def test_the_usual_texts_are_not_read_cell_by_cell(write, monkeypatch, kind):
    monkeypatch.setattr(text_rows, "number", None)  # the plain reading cannot do without it
    assert_holds_the_rows(write(TEXTS[kind].encode("utf-16")))


@pytest.mark.parametrize("seconds", [0.4, 2.5])
def test_a_rate_that_pedpy_would_round_is_kept(write, seconds):
    text = '"t","id","x","y"\n"s","","ft","ft"\n' + "".join(f"{k * seconds},1,{k},0\n" for k in range(9))
    found = read(write(text))
    assert found.step.tolist() == list(range(9)) and found.step_duration == pytest.approx(seconds)
    assert found.x[-1] == pytest.approx(8 * 0.3048)


def test_an_empty_cell_or_a_doubled_space_shifts_no_column(write):
    assert_holds_the_rows(write(TEXTS["Vadere"].replace(" 0 ", "  0 ", 1)))
    found = read(write(TEXTS["old JuPedSim"].replace("\t-1.0\t", "\t\t", 1)))
    assert len(found) == len(ROWS) - 1 and "no x or y" in found.notes[0].cause


@pytest.mark.parametrize(
    ("encoding", "line_end"), [("utf-16", "\r\n"), ("utf-8-sig", "\r"), ("cp1252", "\n")]
)
def test_encodings_and_line_ends(write, encoding, line_end):
    assert_holds_the_rows(write(("# Jülich\n" + PLAIN).replace("\n", line_end).encode(encoding)))


def test_pathfinder_json(write):
    assert_holds_the_rows(write(pathfinder_json()))
    with pytest.raises(InputError, match="cut off or damaged at line"):
        read(write(pathfinder_json()[:-200]))
    assert "no x or y" in read(write(pathfinder_json().replace("-1.0", "null"))).notes[0].cause


def test_jupedsim_with_its_geometry(tmp_path, write):
    path = jupedsim_file(tmp_path / "a.sqlite")
    assert [len(ring) for ring in assert_holds_the_rows(path).outline] == [4, 3]
    with pytest.raises(InputError, match="cut off or damaged"):
        read(write(path.read_bytes()[:5000]))


def test_hdf5_with_its_geometry(tmp_path, write, h5py):
    path = tmp_path / "a.h5"
    with h5py.File(path, "w") as file:
        table = np.array(ROWS, [("id", "i8"), ("frame", "i8"), ("x", "f8"), ("y", "f8")])
        file.create_dataset("trajectory", data=table).attrs["fps"] = 16
        file.attrs["wkt_geometry"] = ROOM
    assert [len(ring) for ring in assert_holds_the_rows(path).outline] == [4, 3]
    with pytest.raises(InputError, match="HDF5 file is cut off"):
        read(write(path.read_bytes()[:3000]))
    with h5py.File(path, "a") as file:
        del file["trajectory"].attrs["fps"]
        file.attrs["wkt_geometry"] = ROOM[:20]
    with pytest.raises(ScaleNeeded) as raised:
        read(path)
    assert pickle.loads(pickle.dumps(raised.value)).needs == (True, False)  # as it comes from a child
    assert "no walls are shown" in read(path, 16).notes[0].cause


def test_binary_and_large_files_are_read_in_a_child_and_held_to_the_limit(tmp_path, write, monkeypatch):
    database, large = jupedsim_file(tmp_path / "a.sqlite"), write(TEXTS["rounded times"])
    with monkeypatch.context() as patch:
        patch.setattr(tracks, "MAX_ROWS", 71)
        patch.setattr(loaders, "Contents", None)  # it must not get that far
        with pytest.raises(InputError, match="more than 71 rows"):
            read(database)
    monkeypatch.undo()
    monkeypatch.setattr(reading, "_SMALL_BYTES", 100)
    monkeypatch.setattr(reading, "even_tracks", None)  # only a child has it
    assert_holds_the_rows(database)
    assert_holds_the_rows(large)


def test_vadere_steps_are_interpolated_and_its_scenario_gives_the_walls(write):
    steps = [(i, t, 1 + 1.2 * t, i) for i in (1, 2) for t in 0.4 + np.arange(9) * (0.5 + i / 17)]
    text = "pedestrianId simTime endTime-PID1 startX-PID1 startY-PID1 endX-PID1\n"
    path = write(text + "".join(f"{i} {t} 0 {x} {y} 0\n" for i, t, x, y in steps), "postvis.traj")
    bounds = {"x": 0, "y": 0, "width": 9, "height": 4}
    topography = {"attributes": {"bounds": bounds, "boundingBoxWidth": 0.5}, "obstacles": []}
    write(json.dumps({"scenario": {"topography": topography}}), "room.scenario")
    found = read(path)
    assert found.step_duration == 0.1 and np.allclose(found.x, 1 + 1.2 * (0.4 + 0.1 * found.step))
    assert np.allclose(np.ptp(found.outline[0], axis=0), [8, 3], atol=0.01)


def test_frames_that_skip_and_times_that_are_no_whole_rate(write):
    sparse = read(write(HEADER + lines("{i} {f}0 {x} {y}")))
    slow = read(write("id,t,x/m,y/m\n" + "".join(f"{i},{f * 1.5},{x},{y}\n" for i, f, x, y in ROWS)))
    assert (sparse.step_duration, slow.step_duration) == (10 / 16, 1.5)
    assert sparse.step.tolist() == slow.step.tolist() == [row[1] - 43 for row in ROWS]


@pytest.mark.parametrize(
    "text",
    [
        "#Frame \t Voronoi density(m^(-2))\tVoronoi velocity(m/s)\n" + lines("{f}\t{x}\t{y}"),
        '"BehaviorSpace results"\n"[run number]","width","[step]","speed"\n'
        + lines('"{i}","{f}","{x}","{y}"'),
        "# run step density speed\n" + lines("{i} {f} {x} {y}"),
        "id,frame,x,y,density,speed\n" + lines("{i},{f},{x},{y},1.2,0.9"),
        "width = 10\nlength = 100\n",
        "",
    ],
)
def test_other_files_are_told_apart(write, text):
    assert not holds_trajectories(write(text))


def test_telling_them_apart_needs_no_pedpy(write):
    code = (
        "import pathlib, sys; from corridor.files.trajectories.reading import holds_trajectories as holds;"
        "print(holds(pathlib.Path(sys.argv[1])), {'pedpy', 'pandas'} & set(sys.modules))"
    )
    out = subprocess.check_output([sys.executable, "-c", code, write(PLAIN)], text=True)
    assert out.split() == ["True", "set()"]


@pytest.mark.parametrize(
    ("text", "likely"),
    [
        (lines("{i} {f} {X} {Y} 176"), (16, "cm")),
        ("# framerate: 16\n" + lines("{i} {f} {x} {y}"), (None, "m")),
        ("# framerate: 0\nid,frame,x [m],y [m]\n" + lines("{i},{f},{x},{y}"), (16, None)),
        ("id,t,x [px],y [px]\n" + lines("{i},{t},{X}e1,{Y}e1"), (None, "0,001")),
    ],
)
def test_a_missing_scale_is_asked_for(write, text, likely):
    with pytest.raises(ScaleNeeded) as raised:
        read(write(text))
    assert raised.value.needs == tuple(map(bool, likely))
    assert "--" in str(raised.value) and "--" not in raised.value.message.for_window
    found = read(write(text), *likely)
    assert np.allclose(found.x, [row[2] for row in ROWS]) and found.step_duration == 1 / 16


def test_what_is_given_overrides_the_file_with_a_note(write):
    found = read(write(PLAIN), 25, "cm")
    assert (found.step_duration, found.x[0]) == (0.04, -0.01)
    assert ["though it states" in note.cause for note in found.notes] == [True, True]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PLAIN + "3 73 1.2", "Line 75 is cut off.*3 of 5 columns"),
        (PLAIN.replace("1.8\n2 46", "1.8 2 46"), "Line 26 is damaged.*10 of 5 columns"),
        (PLAIN.replace("1 43 -1.0 0.5 1.8", "1 43 -1.0"), "Line 3 is damaged"),
        (PLAIN.replace("2 50 ", "2 5O "), "Line 31 is damaged: '5O' is not a number"),
        (TEXTS["old JuPedSim"].replace("\t0.5\t", "\t0.#5\t", 1), "Line 5 is damaged: '0.#5'"),
        (PLAIN + "\0" * 300, "Line 75.*not text"),
        (PLAIN.replace("2 50 ", "2 50.5 "), "Row 29 .*frame is not a whole number"),
        (PLAIN + "1 43 5 5 1.8\n", "Person 1 is in two places at frame or time 43"),
        (PLAIN + "1 99999999999 5 5 1.8\n", "spans more than"),
        (PLAIN + "1 99 inf 5 1.8\n", "out of all range"),
        (HEADER, "no rows"),
        (HEADER + "1 1 0 0 0\n2 1 1 1 0\n", "No one is in more than one frame"),
        ("id,frame,x,y\n" + lines("0,{i},{f},{x},{y}"), "4 headings, but the rows have 5"),
    ],
    ids=lambda value: value[-20:].replace("\0", ""),
)
def test_damage_is_named(write, text, cause):
    assert holds_trajectories(write(text))
    with pytest.raises(InputError, match=f"^walk.txt: .*{cause}"):
        read(write(text))


def test_a_cut_within_the_last_number_and_rows_with_no_place_are_left_out_with_a_note(write):
    text = "id,t,x/m,y/m\n" + lines("{i},{t},{x},{y:.3f}") + "4,1,,\n4,2,NaN,NaN\n3,4.5625,1.25,1"
    found = read(write(text))
    assert len(found) == len(ROWS)
    assert "may be cut off" in found.notes[0].cause and "Left out 2 of 74 rows" in found.notes[1].cause


def test_progress_cancel_and_the_limit(write, monkeypatch):
    monkeypatch.setattr(text_rows, "PIECE_ROWS", 30)
    file, seen = TrajectoryFile(write(PLAIN)), []
    assert len(read_tracks(file, progress=lambda *done: seen.append(done))) == 72
    assert seen == [(30, 72), (60, 72), (72, 72)]
    with pytest.raises(Cancelled):
        read_tracks(file, lambda: len(seen) > 3, lambda *done: seen.append(done))
    monkeypatch.setattr(tracks, "MAX_ROWS", 71)
    with pytest.raises(InputError, match="more than 71 rows"):
        read_tracks(file, progress=lambda *done: seen.append(done))
    assert len(seen) == 4


def mutated(data, rng):
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data) + 1) if rng.random() < 0.6 else rng.randrange(120)
        junk = rng.choice(
            [b"", b"\n", b'"', b",", b" ", b"#", b"-", b"e99", b"nan", b"9" * 12, rng.randbytes(3)]
        )
        data = data[:at] + junk + data[at + rng.choice([0, 1, 1, 7, 200, 10**6]) :]
    return data


def test_any_damage_gives_tracks_or_a_message(write, tmp_path):
    rng = random.Random(14)
    samples = [text.encode() for text in (*TEXTS.values(), pathfinder_json())]
    samples.append(jupedsim_file(tmp_path / "a.sqlite").read_bytes())
    read_whole = 0
    for _ in range(150):
        with suppress(InputError):
            found = read(write(mutated(rng.choice(samples), rng)))
            assert np.isfinite([found.x, found.y]).all() and found.step.min() >= 0
            read_whole += 1
    assert 0 < read_whole < 150


@pytest.mark.filterwarnings("ignore")  # PedPy's own
@pytest.mark.parametrize(
    ("name", "loader", "arguments"),
    [
        ("bi_corr_400_b_03.txt", "load_trajectory", {}),
        ("00_01a.h5", "load_trajectory_from_ped_data_archive_hdf5", {}),
        ("trajectories.sqlite", "load_trajectory_from_jupedsim_sqlite", {}),
        ("vadere_postvis.traj", "load_trajectory_from_vadere", {"frame_rate": 10}),
    ],
)
def test_real_files_give_the_rows_that_pedpy_loads(measured, h5py, name, loader, arguments):
    import pedpy

    path = measured / "trajectories" / name
    with closing_databases():
        theirs = getattr(pedpy, loader)(trajectory_file=path, **arguments)
    rows, ours = theirs.data.sort_values(["id", "frame"]), read(path)
    assert np.allclose(
        np.c_[ours.id, ours.step + rows.frame.min(), ours.x, ours.y], rows[["id", "frame", "x", "y"]]
    )
    assert ours.step_duration == pytest.approx(1 / theirs.frame_rate)
