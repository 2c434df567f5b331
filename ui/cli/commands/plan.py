import math
from contextlib import suppress
from typing import Any

import click

from corridor.errors import InputError
from corridor.files.atomic import check_target
from corridor.files.scenario_file import save_scenario
from corridor.presets import load_preset
from corridor.scenario import Scenario, doorways_of
from corridor.scenario.wording import door_names, one_line
from ui.cli.output import emit
from ui.cli.scenario_flags import scenario_options

_NO_FLAG = (
    *("width", "length", "ends", "inflow", "outflow", "walls", "doors", "groups", "start", "density"),
    *("pedestrians", "title", "rule", "p", "v_max", "update", "l_max"),
)
_SPELLED_OUT = {"inch": "in", "inches": "in", "foot": "ft", "feet": "ft"}


@click.command()
@click.argument("drawing_file", metavar="FILE")
@click.option("--out", metavar="TOML", help="Write the scenario. Without it, the plan is only described.")
@click.option("--people", type=click.IntRange(0), metavar="N", help="By default the plan's, or one for 5 m².")
@click.option("--exit", "exits", metavar="X,Y", multiple=True, help="A point of the drawing. Repeat it.")
@click.option("--layers", metavar="A,B", help="The layers that are walls. By default those named so.")
@click.option("--length-unit", metavar="UNIT", help="mm, cm, m, in, ft, or the metres for each unit.")
@click.option("--frame", metavar="X,Y,X,Y", help="Two corners of the part of the sheet to take.")
@scenario_options(file_argument=False, default=lambda: load_preset("measured-crowd"), without=_NO_FLAG)
def plan(scenario: Scenario, drawing_file: str, out: str | None, **given: Any) -> None:
    """Make a scenario of a floor plan, in DXF or WKT.

    Openings in walls become doors of their true width. JuPedSim's layers bring their exits and starting
    areas. The crowd is measured-crowd, unless a preset or flags say otherwise.
    """
    import shapely

    from corridor.plans.conversion import UNITS, ImportedFloor, PlanChoices, Survey, size_text
    from corridor.plans.sheet import read_sheet, short_name

    if out is not None and check_target(out).suffix.lower() != ".toml":
        raise InputError(f"--out {out} will be a scenario. Give a name that ends in .toml.")
    layers, frame, unit = given["layers"], given["frame"], given["length_unit"]
    choices = PlanChoices(
        layers=None if layers is None else tuple(filter(None, map(str.strip, layers.split(",")))),
        frame=shapely.box(*_numbers("--frame", frame, 4)) if frame else None,
        metres_per_unit=_metres(unit, UNITS) if unit else None,
        exits=tuple(shapely.Point(_numbers("--exit", text, 2)) for text in given["exits"]),
        people=given["people"],
    )
    survey = Survey(read_sheet(drawing_file), choices, scenario.cell_size)
    floor, size = ImportedFloor(survey, scenario), survey.size * survey.checked_scale()
    if floor.stray_exits or not floor.exit_count:
        raise _exits_needed(floor)
    s = floor.scenario
    named = zip(door_names(s), doorways_of(s), strict=True)
    doors = [{"name": name, "width_m": round(doorway.width_m, 3)} for name, doorway in named]
    data: dict[str, Any] = {
        "size_m": size.round(3),
        "area_m2": round(floor.area_m2, 2),
        "area_kept": round(floor.area_kept, 4),
        "doors": doors[floor.exit_count :],
        "exits": doors[: floor.exit_count],
        "people": s.pedestrians,
        "warnings": [note.text for note in floor.notes],
    }
    lines = [
        f"Walls   {one_line(', '.join(map(short_name, survey.layers)))}",
        f"Size    {size_text(size)}, at {survey.scale:g} m for each unit, turned by {survey.turn:.3g}°",
        f"Area    {floor.area_m2:,.0f} m², of which the cells cover {100 * floor.area_kept:.0f} %",
        f"Doors   {_widths(data['doors'])}",
        f"Exits   {_widths(data['exits'])}",
        f"People  {s.pedestrians:,}",
    ]
    if out is not None:
        save_scenario(s, out)
        lines.append(f"Wrote {out}")
    emit(data, lines)


def _exits_needed(floor: Any) -> InputError:
    """The refusal of a plan with no exit or a stray one. It says where exits could be."""
    digits = max(0, round(math.log10(100 * floor.survey.scale)))  # to about a centimetre

    def text(x: float, y: float) -> str:
        return f"{x:z.{digits}f},{y:z.{digits}f}"

    cause = "This plan has no exit. Give each as --exit X,Y, or click them in the window."
    if floor.stray_exits:
        cause = f"The exit at {text(*floor.stray_exits[0].coords[0])} is not on the floor."
    box = floor.in_drawing(floor.floor).bounds
    where = f"In the drawing's coordinates, the floor reaches from {text(*box[:2])} to {text(*box[2:])}."
    middles = {gap: floor.in_drawing(gap.line).centroid.coords[0] for gap in floor.outer_gaps[:20]}
    if gaps := [f"{text(*middle)} ({gap.width:.2f} m)" for gap, middle in middles.items()]:
        where += f" Its outer wall has doors or windows at {'; '.join(gaps)}."
    return InputError(f"{cause} {where}")


def _numbers(flag: str, text: str, count: int) -> list[float]:
    with suppress(ValueError):
        numbers = [float(part) for part in text.strip("()[] ").split(",")]
        if len(numbers) == count and all(abs(number) < 1e12 for number in numbers):
            return numbers
    raise InputError(f"{flag} takes {count} numbers with commas between them, not {text!r}.")


def _metres(unit: str, units: dict[str, float]) -> float:
    """Metres for each unit of the drawing."""
    word = unit.strip().lower()
    with suppress(ValueError):
        if 1e-9 <= (metres := units.get(_SPELLED_OUT.get(word, word)) or float(word)) <= 1e6:
            return metres
    raise InputError(f"--length-unit is {', '.join(units)}, or the metres for each unit, not {unit!r}.")


def _widths(doors: list[dict[str, Any]]) -> str:
    """A count with its range of widths, such as "3, of 0.80 to 1.20 m"."""
    widths = sorted(door["width_m"] for door in doors)
    span = " to ".join(dict.fromkeys(f"{width:.2f}" for width in widths[:1] + widths[-1:]))
    return f"{len(widths)}, of {span} m" if widths else "none"
