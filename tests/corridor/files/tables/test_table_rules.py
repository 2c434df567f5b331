"""The reader's rules, on tables as many programs and languages write them. All hold the same points."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from corridor.errors import InputError
from corridor.files.measured import merged
from corridor.files.tables.column_units import TableChoices
from corridor.files.tables.reading import read_measured, table_readings
from corridor.files.tables.units import EXAMPLES, parse_unit, unit_text

D = np.array([0.5, 1.0, 2.0, 2.5])
V = np.array([1.3, 1.0, 0.6, 0.3])
J = D * V
FOOT = 0.3048
HEADER = "density [1/m2],speed [m/s]\n"


def rows(form="{d},{v}", d=D, v=V):
    lines = (
        form.format(d=a, v=b, j=a * b, i=i, n=i + 1, w=b / 2, e=a + 1)
        for i, (a, b) in enumerate(zip(d, v, strict=True))
    )
    return "\n".join(lines) + "\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **choices):
        path = tmp_path / "table.csv"
        path.write_text(text, encoding="utf-8")
        return read_measured(path, **choices)

    return read


def assert_points(data, per="m2"):
    np.testing.assert_allclose([data.density, data.speed], [D, V], rtol=1e-9)
    assert data.per == per


DENSITIES = {
    "Density (ped/100 m2)": D * 100,
    "Density (persons per 100 m²)": D * 100,
    "density_per_100m2": D * 100,
    "Density..ped.100.m2.": D * 100,
    "Density..ped.m.2.": D,
    "Density..1.m2.": D,
    "Density..m2.ped.": 1 / D,
    "density_ped_m2": D,
    "density_m2": D,
    "densityPerM2": D,
    "Density (m2/agent)": 1 / D,
    "Module (ft²/ped)": 1 / D / FOOT**2,
    "Fläche pro Person [m²]": 1 / D,
    "Density (people per sq. yd)": D * (3 * FOOT) ** 2,
    "Density (persons/hectare)": D * 1e4,
    "density (pers. m-2)": D,
    "$\\rho$ [$\\mathrm{m}^{-2}$]": D,
    "Densité (piétons par mètre carré)": D,
    "Densidad (personas por metro cuadrado)": D,
    "Densità (persone/mq)": D,
    "Плотность, чел/м2": D,
    "Плотность (чел./кв.м)": D,
    "密度(人/平方米)": D,
    "群集密度（人/㎡）": D,
    "밀도(명/㎡)": D,
    "Sűrűség [1/m²]": D,
    "Kepadatan ped/m2": D,
    "Dichte / density [1/m²]": D,
    "density (Voronoi) [1/m2]": D,
    "Density at 2 m (1/m2)": D,
    "density/m2": D,
}
MOTIONS = {
    "Speed (kmph)": V * 3.6,
    "speed_kmh": V * 3.6,
    "km/h speed": V * 3.6,
    "Speed (m.p.h.)": V / 0.44704,
    "Tempo (Knoten)": V * 3600 / 1852,
    "Speed..km.h.": V * 3.6,
    "Snelheid (km/uur)": V * 3.6,
    "speed km/hr": V * 3.6,
    "speed (km h-1)": V * 3.6,
    "v (ms-1)": V,
    "v/ms^-1": V,
    "speed_mps": V,
    "Speed (cmps)": V * 100,
    "Speed (m/sec.)": V,
    "speed m/s run 2": V,
    "speed (mean, m/min)": V * 60,
    "speed_m_min": V * 60,
    "Speed (knots)": V * 3600 / 1852,
    "Speed (in/s)": V / 0.0254,
    "Speed (yd/min)": V * 60 / 3 / FOOT,
    "Speed (miles per hour)": V / 0.44704,
    "Speed (0.01 m/s)": V * 100,
    "Speed (m/10 s)": V * 10,
    "Velocidad (metros por segundo)": V,
    "Скорость, м/мин": V * 60,
    "速度(米/秒)": V,
    "步速（千米每小时）": V * 3.6,
    "Sebesség [km/h]": V * 3.6,
    "Flow (ped/m/5min)": J * 300,
    "Flow (ped/15 min/m)": J * 900,
    "Flow (ped/m/15-min)": J * 900,
    "Flow (persons per metre per 10 minutes)": J * 600,
    "Flow (ped/m) per 5 min": J * 300,
    "Flow per metre (ped/min)": J * 60,
    "Flow..ped.m.5min.": J * 300,
    "flow_ped_m_h": J * 3600,
    "Flow (ped/min per m width)": J * 60,
    "Flow (100 ped/m/h)": J * 36,
    "Flow (ped/m/day)": J * 86400,
    "flow/m/min": J * 60,
    "Js [1/ms]": J,
    "Débit (pers/m/s)": J,
    "Áramlás [P/(m·s)]": J,
    "流量(人/(米·分钟))": J * 60,
}


@pytest.mark.parametrize("title", DENSITIES)
def test_units_of_density(read, title):
    data = read(f"{title};speed [m/s]\n" + rows("{d:.14f};{v}", d=DENSITIES[title]))
    assert_points(data)
    assert data.notes == ()


@pytest.mark.parametrize("title", MOTIONS)
def test_units_of_speed_and_flow(read, title):
    data = read(f"density [1/m2];{title}\n" + rows("{d};{v:.14f}", v=MOTIONS[title]))
    assert_points(data)
    assert data.notes == ()


@pytest.mark.parametrize(
    "title",
    [
        "speed (blorps)",
        "speed (Pixel)",
        "speed (fpt)",
        "speed (Furlong)",
        "speed (normalised)",
        "relative speed",
        "speed (lattice units)",
        "speed (Stundenkilometer)",
        "speed x 100",
        "1/speed",
        "speed [furlongs per wink]",
        "speed (cells/step)",
        "speed (m/frame)",
        "speed_px_per_s",
        "speed [-]",
        "speed (%)",
        "v/v0",
        "speed (m/s x 100)",
        "speed [m/s2]",
        "speed [1/(m s)]",
        "flow (ped/m/step)",
        "flow (thousand ped/m/h)",
        "flow (kg/m/s)",
    ],
)
def test_a_unit_that_is_not_understood_is_refused_until_one_is_given(read, title):
    kind = "flow" if "flow" in title else "speed"
    text = f"density [1/m2];{title}\n" + rows("{d};{v}", v=60 * (J if kind == "flow" else V))
    with pytest.raises(InputError, match=f"not a known unit of {kind}.*--{kind}-unit"):
        read(text)
    assert_points(read(text, speed_unit="m/min", flow_unit="1/m/min"))


def test_a_unit_in_a_comment_is_not_replaced_by_the_default(read):
    with pytest.raises(InputError, match="in the remark 'speed in cells/step' is not a known unit"):
        read("# speed in cells/step\ndensity,speed\n" + rows())


def test_options_override_stated_units(read):
    data = read("rho [1/m],v [km/h]\n" + rows(), per="m2", speed_unit="m/s")
    assert_points(data)
    assert "not in '1/m'" in data.notes[0]
    assert_points(read("rho [1/ft2],v\n" + rows(d=D * FOOT**2), per="m2"))
    assert_points(read("density,speed\n" + rows("{d} P/ft2,{v} mph"), density_unit="1/m2", speed_unit="m/s"))
    swapped = {"columns": "speed,density", "density_unit": "1/m2", "speed_unit": "m/s"}
    assert_points(read(HEADER + rows("{v},{d}"), **swapped))


def test_an_unknown_word_for_people_is_noted(read):
    data = read("Tiheys (henkilöä/m2),Nopeus (m/s)\n" + rows())
    assert_points(data)
    assert "'henkiloa' to mean persons" in data.notes[0]


@pytest.mark.parametrize("text", [*sum(EXAMPLES.values(), ()), "1/100m2", "1/1.8m/5min", "knot", "cm/person"])
def test_units_are_spelt_as_they_are_read(text):
    unit = parse_unit(text)
    again = parse_unit(unit_text(unit))
    assert again.factor == pytest.approx(unit.factor, rel=1e-11)
    assert replace(again, factor=unit.factor) == unit


PER_HOUR = "density [1/m2];flow [1/m/h]\n"
NETLOGO = '"BehaviorSpace results"\n"min-pxcor","max-pxcor","min-pycor","max-pycor"\n"0","60","0","30"\n'
TABLES = {
    "commas group": PER_HOUR + "0.5;2,340\n1;3,600\n2;4,320\n2.5;2,700\n",
    "points group": PER_HOUR + "0,5;2.340\n1;3.600\n2;4.320,0\n2,5;2.700\n",
    "blanks group": PER_HOUR + "0,5;2\u202f340\n1;3 600\n2;4\xa0320,0\n2,5;2 700\n",
    "apostrophes group": PER_HOUR + "0.5;2'340\n1;3’600\n2;4'320.0\n2.5;2'700\n",
    "quoted groups": PER_HOUR.replace(";", ",") + rows('{d},"{v:,.0f}"', v=J * 3600),
    "groups between tabs": PER_HOUR.replace(";", "\t") + rows("{d}\t{v:,.1f}", v=J * 3600),
    "three decimals": "density;speed\n" + rows("{d:.3f};{v:.3f}").replace(".", ","),
    "units in values": "density,speed\n" + rows("{d}/m²,{v:.2f}km/h", v=V * 3.6),
    "units in values between blanks": "a b\n" + rows("{d} P/m2 {v:.2f} km/h", v=V * 3.6),
    "mixed units in values": "density,speed\n0.5,1.3 m/s\n1,3.6 km/h\n2,60 cm/s\n2.5,0.3 m/s\n",
    "a column of units": "density,speed,unit\n" + rows("{d},{v:.2f},km/h", v=V * 3.6),
    "units in a comment": "# density in 1/m2, speed in km/h\ndensity,speed\n" + rows(v=V * 3.6),
    "a value in a comment": "# free speed 4.8 km/h\ndensity,speed\n" + rows(),
    "units under unknown names": "Sűrűség;Sebesség\nP/m2;kmph\n" + rows("{d};{v}", v=V * 3.6),
    "units alone": "1/m²;km/h\n" + rows("{d};{v}", v=V * 3.6),
    "footer": "site," + HEADER + rows("S{i},{d},{v}") + "Mean,1.5,0.8\nStd. dev.,0.91,0.44\nMax,2.5,1.3\n",
    "footer in Finnish": "n," + HEADER + rows("{n},{d},{v}") + "Pienin,0.5,0.3\nKeskiarvo,1.5,0.8\n",
    "footer in Hungarian": "n," + HEADER + rows("hely {n},{d},{v}") + "Összesen,6,3.2\nSzórás,0.9,0.4\n",
    "footer after a gap": HEADER + rows() + "\n1.5,0.8\n0.91,0.44\n",
    "footer labelled behind": HEADER + rows() + "1.5,0.8,average\n",
    "summary on top": "site," + HEADER + "Overall,1.5,0.8\n" + rows("S{i},{d},{v}"),
    "subtotals": "s," + HEADER + "A,0.5,1.3\nA,1,1\nA mean,0.75,1.15\nB,2,0.6\nB,2.5,0.3\nB mean,2.25,0.45\n",
    "a walker called Max": "who," + HEADER + "Ann,0.5,1.3\nMax,1,1\nBo,2,0.6\nCy,2.5,0.3\n",
    "a gate called SE": "gate," + HEADER + "NE,0.5,1.3\nNW,1,1\nSW,2,0.6\nSE,2.5,0.3\n",
    "a lone maximum": "gate," + HEADER + rows("G{i},{d},{v}") + "Max,2.5,1.3\n",
    "a remark like a unit": "density speed sex\n" + rows("{d} {v} m/f"),
    "a garbled power": "density (P/m©÷),speed (men)\n" + rows(),
    "percentiles with no unit": "density,v 10%,v 50%,v 90%\n" + rows("{d},0.1,{v},2"),
    "statistics in rows": "stat," + HEADER + rows("min,0.1,{w}\nmean,{d},{v}\nmax,{e},2"),
    "R": '"density" "speed"\n' + rows('"{n}" {d} {v}'),
    "R with tabs": "density\tspeed\n" + rows("{n}\t{d}\t{v}"),
    "R with names": '"speed","density"\n' + rows('"run {n}",{v},{d}'),
    "R csv2": '"";"Dichte";"Geschwindigkeit"\n' + rows('"{n}";{d};{v}').replace(".", ","),
    "pandas printed": "   density  speed\n" + rows("{i}      {d}    {v}"),
    "pandas markdown": "|    | density | speed |\n|---:|---:|---:|\n" + rows("| {i} | {d} | {v} |"),
    "pandas aggregated": ",density,density,speed,speed,speed\n,max,mean,count,std,mean\nrun,,,,,\n"
    + rows("{i},{e},{d},3,0.1,{v}"),
    "pandas flattened": "density_min,density_mean,speed_min,speed_mean\n" + rows("0.1,{d},{w},{v}"),
    "merged headings": "Density;;Speed (km/h);\nmin;mean;min;mean\n" + rows("0.1;{d};{w};{v}", v=V * 3.6),
    "statistics above": "min;;mean;\ndensity;speed;density;speed\n" + rows("0.1;{w};{d};{v}"),
    "numpy": "# density speed\n" + rows("{d:.18e} {v:.18e}"),
    "NetLogo": NETLOGO
    + '"[run number]","density","[step]","mean [speed] of turtles"\n'
    + rows('"{n}","{d}","9","{v}"'),
    "JPSreport": "#framerate:\t16.00\n\n#Frame\tPersId\tx/m\ty/m\tz/m\tIndividual density(m^(-2))\t"
    "Individual velocity(m/s)\n" + rows("{i}\t7\t0.1\t0.2\t1.8\t{d}\t{v}"),
    "total and specific flow": "density,J,Js\n" + rows("{d},{e},{j}"),
    "flows by their units": "rho [1/m2],Q [1/s],q [1/m/s]\n" + rows("{d},{e},{j}"),
    "series side by side": "density,flow,,density,flow\n" + rows("{d},{j},,{e},{w}"),
    "series with speed first": "speed,density (1/m2),speed (m/s),density\n" + rows("{v},{d},{w},{e}"),
    "a second density": "density,speed,density (Voronoi)\n" + rows("{d},{v},{e}"),
    "series by label": "density A,density B,speed B,speed A\n" + rows("{d},{e},{w},{v}"),
    "series by order": "density,density,speed,speed\n" + rows("{d},{e},{v},{w}"),
    "series with a gap": "density A,density B,speed B\n" + rows("{e},{d},{v}"),
    "across": "density,0.5,1,2,2.5\nspeed (cm/s),130,100,60,30\n",
    "a remark in brackets": "density (Voronoi),speed (run 2)\n" + rows(),
    "names in brackets": "density (Fruin),speed [Weidmann]\n" + rows(),
    "words in brackets": "density (persons),speed (unidirectional)\n" + rows(),
    "a minimum alone": "density,speed (m/s) min\n" + rows(),
    "the plainest name": "rho,v0,v_lo,v\n" + rows("{d},{e},{w},{v}"),
    "a setting": "density,speed,mean [speed] of turtles\n" + rows("{d},1.34,{v}"),
    "uncertainties": "density,speed\n" + rows("{d} (0.2),{v} ± 0.1 m/s"),
    "pandas grouped by density": ",speed,speed\n,std,mean\ndensity,,\n" + rows("{d},{w},{v}"),
    "pandas margins": "run," + HEADER + rows("{n},{d},{v}") + "All,1.45,0.83\n",
    "footer of spreads": "run," + HEADER + rows("{n},{d},{v}") + "S.D.,0.9,0.4\nCV,0.6,0.55\n",
    "footer with a count": "site," + HEADER + rows("S{i},{d},{v}") + "N,4,4\nMean,1.5,0.8\n",
    "units in a caption": "Table 3. Speed (km/h) at 4 sites\ndensity,speed\n" + rows(v=V * 3.6),
    "a whole value in a comment": "# belt speed 3 mph\ndensity,speed\n" + rows(),
    "a class called average": "c," + HEADER + "low,0.5,1.3\naverage,1,1\naverage,2,0.6\nhigh,2.5,0.3\n",
    "footer without a label": HEADER + rows() + "6,3.2\n",
    "footer of two rows without labels": HEADER + rows() + "1.5,0.8\n0.91,0.44\n",
    "footer with an arrow": HEADER + rows() + "1.5,0.8,<- mean\n2.5,1.3,max\n",
    "streets like statistics": "s," + HEADER + "A St,0.5,1.3\nMax St,1,1\nSE gate,2,0.6\nMin Rd,2.5,0.3\n",
}


@pytest.mark.parametrize("text", TABLES.values(), ids=TABLES)
def test_tables(read, text):
    assert_points(read(text))


def test_two_readings_of_a_number_are_asked_about(read):
    text = PER_HOUR + "1;3,600\n2;4,320\n"
    with pytest.raises(InputError, match=r"Line 2: 3,600 .* --decimal point if it is 3600, or"):
        read(text)
    np.testing.assert_allclose(read(text, decimal="point").speed, [1, 0.6])
    np.testing.assert_allclose(read(text, decimal="comma").speed, [0.001, 0.0006])
    np.testing.assert_allclose(read("density;speed\n1.250;1.100\n").density, [1.25])


ADVISED = {
    "no header": rows(),
    "no header, an index": rows("{i} {d} {v}"),
    "pandas": ",sűrűség,sebesség\n" + rows("{i},{d},{v}"),
    "R": '"a" "b"\n' + rows('"{n}" {d} {v}'),
    "pandas without names": ",0,1\n" + rows("{i},{d},{v}"),
    "R without names": '"","V1","V2"\n' + rows('"{n}",{d},{v}'),
    "a numbered list": "Sorszám;a;b\n" + rows("{n};{d};{v}"),
    "labels": "site,a,b\n" + rows("S{n},{d},{v}"),
    "a margin": ";;a;b\n" + rows(";;{d};{v}"),
    "speed first": "speed,crowding\n" + rows("{v},{d}"),
    "NetLogo": NETLOGO
    + '"[run number]","width","[step]","speed","crowding"\n'
    + rows('"{n}","6","9","{v}","{d}"'),
    "total flow": "density [1/m2],flow [ped/min]\n" + rows(v=J * 60 * 1.8),
    "centimetres": "density,speed\n" + rows(v=V * 100),
    "two speeds": "a [1/m2],b [m/s],c [m/s]\n" + rows("{d},{v},{w}"),
}


@pytest.mark.parametrize("text", ADVISED.values(), ids=ADVISED)
def test_following_the_advice_gives_the_right_points(read, text):
    with pytest.raises(InputError) as refusal:
        read(text)
    message = refusal.value.message
    assert "--" not in message.for_window
    flag, value = re.search(r"--([a-z-]+)(?:, such as)? (\S+?),?(?: |$)", message.in_command).groups()
    assert_points(read(text, **{flag.replace("-", "_"): value}))


@pytest.mark.parametrize("columns", ["density,speed", "-,density,speed"])
@pytest.mark.parametrize("name", ["pandas", "R"])
def test_columns_are_counted_with_or_without_an_index(read, name, columns):
    assert_points(read(ADVISED[name], columns=columns))


def test_a_list_of_columns_for_other_files_yields_to_the_header(read):
    assert_points(read(HEADER + rows(), columns="-,density,speed"))
    text = "density,max speed,speed\n" + rows("{d},{e},{v}")
    assert_points(read(text, columns="density,speed"))
    np.testing.assert_array_equal(read(text, columns="density,speed,-").speed, D + 1)


def test_a_column_that_may_be_an_index_is_asked_about(read):
    with pytest.raises(InputError, match=r"number the rows.*--columns -,density,speed"):
        read(ADVISED["no header, an index"], columns="density,speed")
    assert read(rows("{n} {v} {j}"), columns="density,speed,-").density.tolist() == [1, 2, 3, 4]


def test_refusals_give_the_true_cause(read):
    for text in (ADVISED["NetLogo"], "#Flow rate(1/s)\t\t Mean velocity(m/s)\n" + rows("{j}\t{v}")):
        with pytest.raises(InputError, match="No column is a density"):
            read(text)
    with pytest.raises(InputError, match="holds trajectories"):
        read("id,frame,x,y\n" + rows("1,{i},{d},{v}"))


@pytest.mark.parametrize(
    ("text", "choices", "cause"),
    [
        (HEADER + rows(), {"speed_unit": "1/m2"}, "'1/m2' is not a known unit of speed"),
        (HEADER + rows(), {"density_unit": "1/m", "per": "m2"}, "Leave out --per"),
        (rows("{d},{v},{w}"), {"columns": "density,speed,low"}, "A band needs two columns"),
        ("speed,b\n" + rows(), {"columns": "density,speed"}, "is not the density"),
        ("0,5,1,3\n2,5,0,3\n", {"columns": "density,speed"}, "both decimals and columns"),
        ("density,flow\n0.5,2,340\n1,3,600\n", {}, "hold commas"),
        ("density [1/m],flow [1/m/s]\n" + rows(), {}, "not per width"),
        (HEADER + rows(d=D * 100), {}, "not those of a crowd"),
    ],
)
def test_choices_and_values_that_cannot_be_right(read, text, choices, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **choices)


def test_a_band_without_a_median_stands_for_its_middle(read):
    assert_points(read("density,v 10%,v 90%\n" + rows("{d},0,{v}", v=2 * V)))


@pytest.mark.parametrize("name", ["old.xls", "calc.ods"])
def test_other_workbooks(name):
    assert_points(read_measured(Path(__file__).with_name(name)))


def test_workbook_cells_keep_their_values(tmp_path):
    book = openpyxl.Workbook()
    for row in (["density [1/m]", 0.1, 0.5, 0.9], [1.125, "0,5", 1.125, 1.5], [2, 0.1, 0.2, 0.3]):
        book.active.append(row)
    for row in (["density", "speed"], *zip(D, V, strict=True)):
        (book["B"] if "B" in book else book.create_sheet("B")).append(row)
    book.save(tmp_path / "a.xlsx")
    band = read_measured(tmp_path / "a.xlsx")
    np.testing.assert_array_equal(
        [band.density, band.speed, band.band[0]], [[1.125, 2], [1.125, 0.2], [0.5, 0.1]]
    )
    assert_points(read_measured(tmp_path / "a.xlsx", sheet="B"))


def test_a_cell_in_the_far_corner_does_not_end_the_program(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="far outside"):
        read_measured(tmp_path / "a.xlsx")


def test_files_of_one_name_are_told_apart(tmp_path):
    paths = [tmp_path / folder / "fd.csv" for folder in "ab"]
    for path in paths:
        path.parent.mkdir()
        path.write_text("density,speed\n" + rows())
    first, second, again = (read_measured(path) for path in (*paths, paths[0]))
    assert (first.name, first.source) == ("fd.csv", paths[0].resolve())
    together = [reading.result() for reading in table_readings(paths, TableChoices(), "m2")]
    for both in (merged([first, second, again]), together):
        assert [data.name for data in both] == ["a/fd.csv", "b/fd.csv"]
        assert both[1].notes[0].startswith("b/fd.csv: No density unit")


def test_a_refused_reading_still_shows_its_columns(tmp_path):
    (tmp_path / "a.csv").write_text("n,density [P/100m2],speed [blorps]\n" + rows("{n},{d},{v}"))
    (reading,) = table_readings([tmp_path / "a.csv"], TableChoices(), "m2")
    assert reading.roles == {"density": 1, "speed": 2} and reading.data is None
    assert "blorps" in reading.doubts[0].cause


@pytest.mark.parametrize(
    ("header", "code_page"),
    [
        ("密度(人/平方米),速度(米/秒)", "gbk"),
        ("密度[人/m2],歩行速度[m/秒]", "cp932"),
        ("Плотность,Скорость", "cp1251"),
    ],
)
def test_the_names_tell_the_code_page(tmp_path, header, code_page):
    (tmp_path / "a.csv").write_text(f"{header}\n" + rows(), encoding=code_page)
    assert_points(read_measured(tmp_path / "a.csv"))
