"""Tables as people save them. Every one holds the same four points."""

import zipfile

import numpy as np
import openpyxl
import pytest

from corridor.errors import InputError
from corridor.files.tables import cells as table
from corridor.files.tables.column_units import TableChoices
from corridor.files.tables.reading import read_measured, table_readings
from corridor.files.tables.workbook import MAX_UNPACKED_MB

DENSITY = np.array([0.5, 1.25, 2.0, 4.0])
SPEED = np.array([1.3, 0.92, 0.6, 0.15])
FLOW = DENSITY * SPEED
FOOT = 0.3048


def rows(form="{d},{v}", d=DENSITY, v=SPEED):
    return "".join(form.format(d=a, v=b, i=i) + "\n" for i, (a, b) in enumerate(zip(d, v, strict=True)))


def commas(form):
    return rows(form).replace(".", ",")


@pytest.fixture
def write(tmp_path):
    def write(text, name="table.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(text.encode(encoding))
        return path

    return write


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, content in sheets.items():
        sheet = book.create_sheet(title)
        for row in content:
            sheet.append(row)
    book.save(path)
    return path


def assert_points(data, per="m2"):
    np.testing.assert_allclose(data.density, DENSITY, rtol=1e-12)
    np.testing.assert_allclose(data.speed, SPEED, rtol=1e-12)
    assert data.per == per


HEADER = "density [1/m²],speed [m/s]\n"
LAYOUTS = {
    "plain": HEADER + rows(),
    "semicolons": "Dichte [P/m²];Geschwindigkeit [m/s]\n" + commas("{d};{v}"),
    "quoted decimal commas": HEADER + rows('"{d}"|"{v}"').replace(".", ",").replace("|", ","),
    "blanks and decimal commas": "rho[1/m2] v[m/s]\n" + commas("  {d}   {v}"),
    "blanks in headings": "# Voronoi density (1/m^2) mean speed in m/s\n" + rows("{d} {v}"),
    "header with other gaps": "#rho[1/m2]  v[m/s]\n\n" + rows("{d}\t{v}\t"),
    "jpsreport": "#Frame \t Voronoi density(m^(-2))\t\tVoronoi velocity(m/s)\n" + rows("{i}\t{d}\t{v}"),
    "padded header": "frame\trho[1/m2]\t\tv[m/s]\t\n" + rows("{i}\t{d}\t{v}\t"),
    "aligned with tabs": "rho[1/m2]\tv[m/s]\n" + rows("{d}\t\t{v}").replace("1.25\t", "1.25"),
    "title": "Speed and density, hall 3\n\n" + HEADER + rows(),
    "unit row": "Density;Speed;Who\n1/m²;m/s;-\n" + rows("{d};{v};A"),
    "units above": "1/m²;m/s\nDensity;Speed\n" + rows("{d};{v}"),
    "heading over two lines": '"density\n[1/m²]","speed\n[m/s]"\n' + rows(),
    "reversed, among others": ",v_std,speed_m_s,note,density_per_m2\n" + rows('{i},0.1,{v},"a, b",{d}'),
    "empty rows and columns": ";density [1/m²];;speed [m/s];\n;;;;\n" + rows(";{d};;{v};\n"),
    "markdown": "| density (1/m²) | speed (m/s) |\n" + rows("| {d} | {v} |"),
    "labels like symbols": "set," + HEADER + rows("D,{d},{v}"),
    "words after the unit": "density (1/m²) run S2,speed (m/s) run S2\n" + rows(),
    "remarks": "note," + HEADER + rows("low density high speed,{d},{v}"),
    "separator line": "sep=,\n" + HEADER + rows(),
    "own sweep": "density_per_m2,speed_m_s,flow_per_m_s,flow_error_per_m_s,p0\n" + rows("{d},{v},1,0.01,0.5"),
}


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_layouts_read_alike_and_need_no_note(write, text):
    data = read_measured(write(text), default_per="m")
    assert_points(data)
    assert data.notes == ()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_encodings_and_line_ends(write, encoding, end):
    text = (HEADER + rows()).replace("\n", end)
    assert_points(read_measured(write(text, encoding=encoding), default_per="m"))


@pytest.mark.parametrize(
    ("header", "density", "motion", "per"),
    [
        ("ρ / m⁻²;v / cm s⁻¹", DENSITY, SPEED * 100, "m2"),
        ("Personendichte in Pers./qm;Gehgeschwindigkeit in km/h", DENSITY, SPEED * 3.6, "m2"),
        ("density (ped/ft²);speed (ft/min)", DENSITY * FOOT**2, SPEED * 60 / FOOT, "m2"),
        ("space (sq ft/ped);speed (mph)", 1 / DENSITY / FOOT**2, SPEED / 0.44704, "m2"),
        ("area per person [m²];u (m/min)", 1 / DENSITY, SPEED * 60, "m2"),
        ("density (m²/person);speed_mm_s", 1 / DENSITY, SPEED * 1000, "m2"),
        ("headway [cm];v [m/s]", 100 / DENSITY, SPEED, "m"),
        ("density (persons per square metre);speed (metres per second)", DENSITY, SPEED, "m2"),
        ("rho [1/m2];J_s [1/(m·s)]", DENSITY, FLOW, "m2"),
        ("rho [m^-2];specific flow [(ms)^-1]", DENSITY, FLOW, "m2"),
        ("k (ped/m2);q (ped/min/m)", DENSITY, FLOW * 60, "m2"),
        ("density_per_m2;flow_per_m_s", DENSITY, FLOW, "m2"),
        ("density_per_m;flow_per_s", DENSITY, FLOW, "m"),
        ("Dichte [1/m];Fluss [Personen pro Minute]", DENSITY, FLOW * 60, "m"),
    ],
)
def test_units_come_from_the_header(write, header, density, motion, per):
    data = read_measured(write(f"{header}\n" + rows("{d};{v}", density, motion)))
    assert_points(data, per)
    assert data.notes == ()


def test_missing_units_are_assumed_aloud(write):
    path = write("density,velocity\n" + rows())
    assert "per square metre" in read_measured(path).notes[0]
    assert "m/s" in read_measured(path).notes[1]
    assert_points(read_measured(path, default_per="m"), "m")
    overridden = read_measured(path, per="m")
    assert_points(overridden, "m")
    assert not any("density unit" in note for note in overridden.notes)


def test_a_lost_power_is_not_read_as_per_metre(write):
    data = read_measured(write(HEADER.replace("²", "?") + rows()))
    assert_points(data)
    assert "No density unit" in data.notes[0]


def test_a_header_outranks_columns_and_says_so(write):
    data = read_measured(write("v [m/s],rho [1/m]\n" + rows("{v},{d}")), columns="density,flow")
    assert_points(data, "m")
    assert "contradicts" in data.notes[0]


def test_no_header_asks_for_columns(write):
    path = write(rows("{d}\t{v}", v=FLOW))
    with pytest.raises(InputError, match="--columns density,speed"):
        read_measured(path)
    assert_points(read_measured(path, columns="density,flow"))
    assert_points(read_measured(write(rows("{i} {v} {d}")), columns="-, Speed, density"))


def test_unknown_names_keep_their_units(write):
    path = write("a [1/m],b [cm/s]\n" + rows(v=SPEED * 100))
    assert_points(read_measured(path), "m")
    assert_points(read_measured(path, columns="density,speed"), "m")


def test_a_choice_among_columns_is_noted_and_can_be_changed(write):
    path = write("density,speed A,speed B\n" + rows("{d},1,{v}"))
    assert "not from column 3 ('speed B')" in read_measured(path).notes[0]
    assert_points(read_measured(path, columns="density,-,speed"))


@pytest.mark.parametrize(
    "row",
    ["n/a,1", "1,", "nan,1", "1,inf", "#DIV/0!,1", "ca. 1,1", "-1,1", "1,-999", "1,5,0,7", "# 1,1", "1"],
)
@pytest.mark.parametrize("line", [2, 4, 6])
def test_every_row_left_out_is_named(write, row, line):
    lines = (HEADER + rows()).splitlines()
    lines.insert(line - 1, row)
    data = read_measured(write("\n".join(lines)))
    assert_points(data)
    assert len(data.notes) == 1
    assert f"(line {line})" in data.notes[0]


def test_a_stray_quote_swallows_no_rows(write):
    assert_points(read_measured(write("density,speed,note\n" + rows("{d},{v},x").replace("x", '"a', 1))))


def test_details_above_the_header_are_no_data(write):
    data = read_measured(write("Width,1.8,Length,20\n" + HEADER + rows()))
    assert_points(data)
    assert "line 1" in data.notes[0]


def test_joined_files_need_the_same_header(write):
    assert len(read_measured(write(2 * (HEADER + rows()))).density) == 8
    with pytest.raises(InputError, match="Line 6 starts a table"):
        read_measured(write(HEADER + rows() + "speed,density\n" + rows("{v},{d}")))


@pytest.mark.parametrize(
    "header", ["Density;v 10%;v 50%;v 90%\n/1/m;/m/s;/m/s;/m/s", "rho [1/m];speed_p10;median speed [m/s];p90"]
)
def test_percentiles_make_a_band(write, header):
    data = read_measured(write(f"{header}\n" + rows("{d};0.1;{v};1.5", DENSITY[::-1], SPEED[::-1])))
    assert_points(data, "m")
    np.testing.assert_array_equal(data.band, [[0.1] * 4, [1.5] * 4])


def test_workbook(tmp_path):
    points = [[None, d, str(v).replace(".", ",")] for d, v in zip(DENSITY, SPEED, strict=True)]
    content = [["Trial 7"], [], [None, "Density", "Speed"], [None, "P/m²", "m/s"], *points, [None, "=1+1", 1]]
    data = read_measured(workbook(tmp_path / "a.xlsx", About=[["Hall", 3, 4]], Data=content))
    assert_points(data)
    assert "'Data', and not 'About'" in data.notes[0]
    assert "no saved values" in data.notes[1] and "line 9" in data.notes[2]


def test_workbook_with_a_whole_csv_in_one_column(tmp_path):
    content = [[line] for line in (HEADER + rows()).splitlines()]
    assert_points(read_measured(workbook(tmp_path / "a.xlsx", Data=content)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        (HEADER, "No row holds two numbers"),
        ("ID,Frame,x,y,v_x,v_y\n1,1,0.2,0.1,0.4,0.1\n", "holds trajectories"),
        ("# framerate: 25\n# id frame x/m y/m z/m\n1 0 0.2 0.1 0\n", "trajectories"),
        (rows("7 {i} {d} {v} 1.8"), "trajectories"),
        ("density,flow,flow_error,speed,p0,theory_flow\n0.1,0.1,0,1,0,0.1\n", "--units real"),
        ("density,speed [cells/step]\n" + rows(), "not a known unit of speed"),
        ("density [1/m²],flow [1/s]\n" + rows(), "must be per width"),
        ("density,flow [1/s]\n" + rows(), "--per m"),
        ("density;flow [1/(m h)]\n1;900\n2;4.500\n", "Line 3.*thousands"),
        ("density,speed\n" + rows(v=SPEED * 100), "cm/s"),
        ("density,speed\n" + commas("{d},{v}"), "does not match"),
        ("width,flow\n" + rows(), "No column is a density"),
        ("PK\x03\x04 cut short", "not a readable workbook"),
        ("%PDF-1.7", "not a table"),
    ],
)
def test_refusals_name_the_file_and_the_cause(write, text, message):
    with pytest.raises(InputError, match=f"^table.csv: .*{message}"):
        read_measured(write(text))


@pytest.mark.parametrize(
    "columns", ["density", "speed,flow", "density,sped", "density,density", "density,-,speed"]
)
def test_bad_columns(write, columns):
    with pytest.raises(InputError, match="columns"):
        read_measured(write(rows()), columns=columns)


def test_size_limits(tmp_path, write):
    with pytest.raises(InputError, match="limit of 10 MB"):
        read_measured(write("1" * (table.MAX_BYTES + 1)))
    with pytest.raises(InputError, match="limit of 250,000 rows"):
        read_measured(write("1,1\n" * (table.MAX_ROWS + 1)))
    with pytest.raises(InputError, match="50,000 characters"):
        read_measured(write("1 " * table.MAX_LINE))
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(MAX_UNPACKED_MB * 10**6 + 1))
    with pytest.raises(InputError, match="unpacks to more than"):
        read_measured(tmp_path / "big.xlsx")


def test_folders(tmp_path, write):
    with pytest.raises(InputError, match="holds no table"):
        read_measured(tmp_path)
    with pytest.raises(InputError, match="Cannot read"):
        read_measured(tmp_path / "missing.csv")
    named = write("rho[1/m] v[m/s]\n" + rows("{d} {v}"), "a.DAT")
    write(rows(), "b.txt")
    write("Notes", "README.md")
    readings = table_readings([tmp_path, named], TableChoices("density,speed"), "m2")
    first, second = (reading.result() for reading in readings)
    assert_points(second, "m")
    assert "README.md" in first.notes[0]
    assert "as in the other files" in second.notes[-1]


@pytest.mark.parametrize(
    ("name", "per", "points", "density", "speed"),
    [
        ("01_FD_germany_seyfried2005_all.txt", "m", 146, 1.27595, 0.47712),
        ("weidmann.csv", "m2", 91, 2.40766, 0.59883),
        ("rho_v_Voronoi_traj_AO_b240.txt_id_1.dat", "m2", 1073, 2.86919, 0.70943),
    ],
)
def test_published_tables(measured, name, per, points, density, speed):
    data = read_measured(measured / name, default_per=per)
    assert (len(data.density), data.per) == (points, per)
    assert (data.density.mean(), data.speed.mean()) == pytest.approx((density, speed), abs=5e-6)


@pytest.mark.parametrize(("folder", "per"), [("single_file", "m"), ("closed_corridor", "m2")])
def test_published_folders(measured, folder, per):
    for reading in table_readings([measured / folder], TableChoices("density,speed"), "m2"):
        data = reading.result()
        np.testing.assert_array_equal(
            np.c_[data.density, data.speed], np.loadtxt(measured / folder / data.name)
        )
        assert data.per == per


def test_published_band_and_other_kinds(measured):
    data = read_measured(measured / "rimea16_percentile_reference.csv")
    assert (len(data.density), data.per, data.notes) == (34, "m", ())
    assert np.all((data.band[0] < data.speed) & (data.speed < data.band[1]))
    with pytest.raises(InputError, match="holds trajectories"):
        read_measured(measured / "n34_cam2.csv")
    with pytest.raises(InputError, match="no header"):
        read_measured(measured / "2009Seyfried.txt")
