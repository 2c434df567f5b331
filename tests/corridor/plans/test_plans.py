from dataclasses import replace

import ezdxf
import numpy as np
import pytest
import shapely
from scipy import ndimage
from shapely import Point, box

from corridor import evacuate
from corridor.errors import Cancelled, InputError, never
from corridor.plans import dxf, sheet
from corridor.plans.conversion import ImportedFloor, PlanChoices, Survey
from corridor.plans.shapes import parts_of
from corridor.plans.sheet import read_sheet
from corridor.presets import load_preset
from corridor.scenario.geometry import doorways_of, wall_mask
from corridor.scenario.groups import group_sizes
from tests.corridor.plans.buildings import STYLES, draw, drawing, office, office_by_hand, random_building

CROWD = load_preset("measured-crowd")


def imported(path, *exits, crowd=CROWD, stop=never, **choices):
    points = tuple(Point(exit) if isinstance(exit, tuple) else exit for exit in exits)
    return ImportedFloor(
        Survey(read_sheet(str(path)), PlanChoices(exits=points, **choices), 0.43), crowd, stop
    )


def wkt(folder, shape):
    path = folder / "plan.wkt"
    path.write_text(getattr(shape, "wkt", shape))
    return path


def widths(floor, exits=None):
    return sorted(d.width_m for d in doorways_of(floor.scenario) if exits in (None, d.is_exit))


def in_drawing(floor, lanes, columns):
    return (floor.to_drawing @ [columns + 0.5, lanes + 0.5, np.ones(len(lanes))])[:2].T


def notes(floor):
    return " ".join(note.text for note in floor.notes)


@pytest.mark.parametrize("seed", range(21))
def test_doors_have_their_true_widths_and_join_the_rooms_that_they_were_drawn_between(tmp_path, seed):
    random = np.random.default_rng(seed)
    building = replace(random_building(seed), turn=random.uniform(0, 360), shift=random.uniform(0, 5e6, 2))
    path = draw(building, STYLES[seed % len(STYLES)], tmp_path)
    floor = imported(path, building.placed(building.exits[0].centroid), turn=0 if seed % 3 == 0 else None)
    assert widths(floor) == pytest.approx(
        sorted(d.length for d in building.doors + building.exits), abs=0.011
    )
    assert floor.reachable.sum() >= (~wall_mask(floor.scenario)).sum() - 3

    # With its doors shut, each space of cells lies in one room.
    free = np.pad(~wall_mask(floor.scenario), 1)
    for doorway in doorways_of(floor.scenario):
        free[doorway.index] = False
    spaces, count = ndimage.label(free[1:-1, 1:-1])
    rooms = [building.placed(room) for room in building.rooms]
    for space in range(1, count + 1):
        centres = shapely.multipoints(in_drawing(floor, *np.nonzero(spaces == space)))
        assert any(room.covers(centres) for room in rooms)


@pytest.mark.parametrize("seed", range(12))
def test_no_wall_leaks_however_thin_or_slanted(tmp_path, seed):
    random = np.random.default_rng(seed)
    lines = shapely.linestrings(random.uniform(-2, 14, (5, 2, 2)))
    lines = [*lines, Point(random.uniform(3, 9, 2)).buffer(2).exterior]
    walls = shapely.union_all(shapely.buffer(lines, random.choice([0.0005, 0.02, 0.1], 6)))
    floor = imported(wkt(tmp_path, box(0, 0, 12, 12).difference(walls)), turn=random.uniform(-45, 45))
    free = np.pad(~wall_mask(floor.scenario), 1)
    for doorway in doorways_of(floor.scenario):
        free[doorway.index] = False
    free = free[1:-1, 1:-1]
    assert free.sum() * 0.43**2 > 90
    for down, right in ((0, 1), (1, 0)):
        lanes, columns = np.nonzero(free[down:, right:] & free[: len(free) - down, : free.shape[1] - right])
        ends = [in_drawing(floor, lanes, columns), in_drawing(floor, lanes + down, columns + right)]
        assert not shapely.intersects(shapely.linestrings(np.stack(ends, 1)), walls).any()


@pytest.mark.parametrize(("style", "turn"), [("outlines", 0), ("blocks", 30), ("hatches", 30)])
def test_a_plan_of_the_office_gives_the_office(tmp_path, style, turn):
    building = replace(office(), turn=turn)
    exits = [building.placed(exit.centroid) for exit in building.exits]
    s = imported(draw(building, style, tmp_path), *exits).scenario
    assert np.array_equal(wall_mask(s), wall_mask(office_by_hand()))
    assert [door.width_m for door in s.doors] == [0.9] * 14


def test_jupedsims_layers_bring_exits_and_people_and_are_in_metres_whatever_the_header_says(tmp_path):
    layers = {
        "jps-walkablearea": [box(0, 0, 12, 6)],
        "obstacles": [box(5, 2, 6, 4), box(1000, 1000, 1001, 1001)],
        "jps-exits": [box(11.5, 2, 11.8, 4)],
        "jps-distributions": [box(0, 0, 2, 6), box(2, 0, 4, 3)],
    }
    document = ezdxf.readfile(path := drawing(tmp_path, header=4, **layers))
    for text, point in (("number=7\\Pradius=0.2", (1, 1)), ("number=3", (3, 1))):
        document.modelspace().add_mtext(text, {"insert": point})
    document.save()
    floor = imported(path)
    assert (*floor.survey.size, floor.area_m2) == pytest.approx(
        (12, 6, 72 - 1.004 * 2.004)
    )  # lines are 4 mm thick
    assert group_sizes(floor.scenario).tolist() == [7, 3]
    assert evacuate(floor.scenario, 1, jobs=1).exits[0].people == 10
    assert group_sizes(imported(path, people=20).scenario).tolist() == [14, 6]
    crowded = imported(path, people=200)
    assert not crowded.scenario.groups and "starting areas are too small" in notes(crowded)
    with pytest.raises(InputError, match="floor has room for"):
        imported(path, people=500)


def test_a_gap_in_the_outer_wall_is_a_window_until_it_is_named_as_an_exit(tmp_path):
    walls = ["0 0, 3 0", "4.2 0, 12 0, 12 2", "12 7, 12 9, 0 9, 0 0"]
    path = drawing(tmp_path, Walls=shapely.from_wkt([f"LINESTRING ({points})" for points in walls]))
    assert not imported(path).exit_count
    assert imported(path).area_m2 == pytest.approx(108, rel=0.01)
    assert widths(imported(path, (3.5, -0.5))) == [1.2]
    assert widths(imported(path, (3.5, 0), (3.7, 0.1), (12, 4))) == [1.2, 5]
    assert "taken to be 1 m wide" in notes(imported(path, (6, 9)))
    assert doorways_of(imported(path, (6, 4)).scenario)[0].is_area
    assert imported(path, (40, 4), (6, 4)).stray_exits == [Point(40, 4)]


def test_a_frame_takes_one_storey_and_a_yard_is_not_floor(tmp_path):
    horseshoe = box(0, 0, 14, 10).difference(box(5, 4, 9, 10))
    path = drawing(tmp_path, Walls=[horseshoe, box(18, 0, 28, 10)])
    assert imported(path).area_m2 == pytest.approx(216, rel=0.01)
    both = imported(path, (7, 4))
    assert both.area_m2 == pytest.approx(116, rel=0.01) and "100 m² in 1 space lead to no exit" in notes(both)
    assert imported(path, frame=box(16, -1, 30, 11)).survey.size == pytest.approx((10, 10), abs=0.03)


def test_an_exit_area_keeps_clear_of_a_door_that_it_covers(tmp_path):
    rooms = box(0, 0, 12, 6).difference(box(6, 0, 6.1, 2.5)).difference(box(6, 3.5, 6.1, 6))
    floor = imported(wkt(tmp_path, rooms), box(5, 1.5, 9, 4.5))
    assert [doorway.is_area for doorway in doorways_of(floor.scenario)] == [True, False]


def test_a_changed_passage_is_noted_where_it_is(tmp_path):
    # The first passage holds two rows of cells, and the second is as wide as its three.
    rooms = [box(x, 0, x + 4.3, 4.3) for x in (0, 8.6, 17.2)]
    shape = shapely.union_all([*rooms, box(4, 1.85, 9, 2.45), box(12, 1.29, 18, 2.58)])
    floor = imported(wkt(tmp_path, shape), (1.5, 2))
    (note,) = [note for note in floor.notes if "passage" in note.text]
    assert note.text == "A passage is over 20 % wider than drawn: 0.60 m became 0.86 m."
    assert box(4.3, 1.85, 8.6, 2.45).covers(Point((floor.to_drawing @ (*note.places[0], 1))[:2]))
    assert not widths(floor, exits=False)


def test_pillars_and_rows_of_seats_make_no_doors(tmp_path):
    seats = [box(3, y, 9, y + 0.3) for y in (2, 3, 4)]
    hall = box(0, 0, 12, 9).difference(shapely.union_all([*seats, box(5, 7, 5.4, 7.4), box(7, 7, 7.4, 7.4)]))
    assert not imported(wkt(tmp_path, hall)).scenario.doors


def test_hatching_does_not_turn_a_plan_and_columns_count_but_dimensions_do_not(tmp_path):
    walls = box(0, 0, 12, 8).difference(box(0.3, 0.3, 11.7, 7.7))
    strokes = [shapely.LineString([(x, 0), (x + 8, 8)]) for x in np.arange(-8, 12, 0.05)]
    layers = {
        "A-WALL": [*shapely.get_rings(walls), *parts_of(shapely.intersection(strokes, walls))],
        "A-WALL-DIMS": [shapely.LineString([(0, 4), (12, 4)])],
        "S-COLS": [box(5, 5, 6, 6)],
    }
    floor = imported(drawing(tmp_path, **layers))
    assert (floor.survey.turn, floor.survey.layers) == (0, ["A-WALL", "S-COLS"])
    assert floor.area_m2 == pytest.approx(11.4 * 7.4 - 1, rel=0.01)


def test_round_walls_keep_their_area(tmp_path):
    document = ezdxf.new(units=5)
    document.modelspace().add_arc((0, 0), 800, 5, 355)
    document.saveas(path := tmp_path / "rotunda.dxf")
    floor = imported(path, (800, 0))
    assert floor.area_m2 == pytest.approx(np.pi * 64, rel=0.01)
    assert widths(floor) == pytest.approx([16 * np.sin(np.radians(5))], abs=0.03)


@pytest.mark.parametrize(
    "text",
    [
        "SRID=25832;polygon z ((0 0 1, 9 0 1, 9 6 1, 0 6 1, 0 0 1))",
        "POLYGON ((0 0, 5 0, 5 6, 0 6, 0 0))\r\nPOLYGON ((5 0, 9 0, 9 6, 5 6, 5 0))\r\n",
        "GEOMETRYCOLLECTION (POINT (1 1), MULTIPOLYGON (((0 0, 9 0, 9 6, 0 6, 0 0))))",
    ],
)
def test_wkt_as_programs_write_it(tmp_path, text):
    assert imported(wkt(tmp_path, text)).area_m2 == pytest.approx(54)


def test_slow_walkers_of_a_preset_stay_among_the_crowd(tmp_path):
    crowd = CROWD.replace(groups=[{"share": 3}, {"share": 1, "free_speed": 0.8}])
    s = imported(wkt(tmp_path, box(0, 0, 9, 6)), (0, 3), crowd=crowd, people=40).scenario
    assert group_sizes(s).tolist() == [30, 10] and s.groups[1].free_speed == 0.8


def test_a_lying_header_is_answered_with_the_size_in_each_unit(tmp_path):
    path = drawing(tmp_path, header=4, Walls=[box(0, 0, 800, 400)])
    with pytest.raises(InputError, match=r"mm, plan.dxf measures 0.8 × 0.4 m.* in gives 20.3 × 10.2 m"):
        imported(path)
    with pytest.raises(InputError, match="over the limit of 4,000,000 cells"):
        imported(path, metres_per_unit=10)
    with pytest.raises(InputError, match="does not state its unit"):
        imported(drawing(tmp_path, header=0, Walls=[box(0, 0, 8, 4)]))


def test_layers_are_asked_for_where_their_names_do_not_tell(tmp_path):
    path = drawing(tmp_path, **{"xref$0$Shell": [box(0, 0, 8, 4)], "Border": [box(-9, -9, 30, 30)]})
    with pytest.raises(InputError, match=r"--layers A,B\. It has: Border, Shell"):
        imported(path)
    assert imported(path, layers=("shell",)).area_m2 == pytest.approx(32, rel=0.01)
    with pytest.raises(InputError, match="Did you mean Shell"):
        imported(path, layers=("shel",))


@pytest.mark.parametrize("line_end", [b"\r", b"  \r\n"])
def test_line_ends_of_a_dxf_do_not_matter(tmp_path, line_end):
    path = drawing(tmp_path, Walls=[box(0, 0, 8, 4)])
    path.write_bytes(line_end.join(path.read_bytes().splitlines()))
    assert imported(path).area_m2 == pytest.approx(32, rel=0.01)


def test_damaged_files_are_named_as_such(tmp_path):
    whole = drawing(tmp_path, Walls=[box(0, 0, 8, 4)]).read_bytes()
    for name, data in {
        "cut.dxf": whole[: len(whole) // 2],
        "empty.dxf": b"",
        "nan.dxf": whole.replace(b"\n8.0", b"\nnan"),
        "cut.wkt": b"POLYGON ((0 0, 9 0",
        "inf.wkt": b"POLYGON ((0 0, 1e999 0, 9 6, 0 0))",
    }.items():
        (tmp_path / name).write_bytes(data)
        with pytest.raises(InputError, match=f"{name} is damaged"):
            read_sheet(str(tmp_path / name))


@pytest.mark.parametrize(("depth", "copies", "cause"), [(12, 10, "200,000 entities"), (20, 1, "nested")])
def test_blocks_beyond_the_limits_are_refused_without_being_expanded(tmp_path, depth, copies, cause):
    document = ezdxf.new()
    document.blocks.new("b0").add_line((0, 0), (1, 0))
    for level in range(1, depth):
        block = document.blocks.new(f"b{level}")
        for copy in range(copies):
            block.add_blockref(f"b{level - 1}", (copy, 0))
    document.modelspace().add_blockref(block.name, (0, 0))
    document.saveas(tmp_path / "deep.dxf", fmt="bin")
    with pytest.raises(InputError, match=cause):
        read_sheet(str(tmp_path / "deep.dxf"))


def test_a_file_beyond_the_limits_is_refused_before_it_is_parsed(tmp_path, monkeypatch):
    path = drawing(tmp_path, Walls=[box(0, 0, 8, 4)] * 30)
    monkeypatch.delattr(dxf, "_load")
    monkeypatch.setattr(dxf, "MAX_ENTITIES", 20)
    with pytest.raises(InputError, match="limit of 20 entities"):
        read_sheet(str(path))
    monkeypatch.setattr(sheet, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="over the limit"):
        read_sheet(str(path))


def test_a_conversion_can_be_stopped(tmp_path):
    with pytest.raises(Cancelled):
        imported(wkt(tmp_path, box(0, 0, 9, 6)), stop=lambda: True)
