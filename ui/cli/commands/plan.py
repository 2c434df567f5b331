"""The command `plan`."""

import math
from typing import TYPE_CHECKING, Any

import click

from corridor.errors import InputError
from corridor.files.atomic import check_target
from corridor.files.scenario_file import save_scenario
from corridor.presets import load_preset
from corridor.scenario import Scenario
from corridor.scenario.geometry import doorways_of
from corridor.scenario.wording import door_names, one_line
from ui.cli.output import emit, json_option
from ui.cli.scenario_flags import scenario_options

if TYPE_CHECKING:
    from corridor.plans.conversion import ImportedFloor

_NO_FLAG = (
    *("width", "length", "ends", "inflow", "outflow", "walls", "doors", "groups", "start", "density"),
    *("pedestrians", "title", "rule", "p", "v_max", "update", "l_max"),
)
_MOST_GAPS_LISTED = 12


@click.command()
@click.argument("drawing_file", metavar="FILE")
@click.option("--out", metavar="TOML", help="Write the scenario. Without it, the plan is only described.")
@click.option(
    "--people",
    "--pedestrians",
    type=click.IntRange(0),
    metavar="N",
    help="By default the plan's head counts, or else one for 5 m², from 10 to 1,000.",
)
@click.option(
    "--exit",
    "exits",
    metavar="X,Y",
    multiple=True,
    help="A point in the drawing's coordinates, at a door, a wall or on open floor. Repeat it for more.",
)
@click.option("--layers", metavar="A,B", help="The layers that are walls. By default those named so.")
@click.option("--length-unit", metavar="UNIT", help="mm, cm, m, in, ft, or the metres for each unit.")
@click.option("--frame", metavar="X,Y,X,Y", help="Two corners of the part of the sheet to take.")
@click.option(
    "--turn", metavar="DEGREES", help="Anticlockwise. By default the main walls lie along the cells."
)
@json_option
@scenario_options(file_argument=False, default=lambda: load_preset("measured-crowd"), without=_NO_FLAG)
def plan(scenario: Scenario, drawing_file: str, out: str | None, as_json: bool, **given: Any) -> None:
    """Make a scenario of a floor plan, in DXF or WKT.

    Openings in walls become doors of their true width. JuPedSim's layers bring their exits and starting
    areas. The crowd is measured-crowd, unless a preset or flags say otherwise.
    """
    import shapely

    from corridor.plans.choices import PlanChoices
    from corridor.plans.conversion import convert
    from corridor.plans.reading import read_sheet

    if out is not None and check_target(out).suffix.lower() != ".toml":
        raise InputError(f"--out {out} will be a scenario. Give a name that ends in .toml.")
    layers, frame, turn = given["layers"], given["frame"], given["turn"]
    choices = PlanChoices(
        layers=None if layers is None else tuple(filter(None, map(str.strip, layers.split(",")))),
        frame=frame
        and shapely.multipoints([_numbers("--frame", frame, 4)[k : k + 2] for k in (0, 2)]).envelope,
        metres_per_unit=given["length_unit"] and _metres(given["length_unit"]),
        turn=_numbers("--turn", turn, 1)[0] if turn else None,
        exits=tuple(shapely.Point(_numbers("--exit", text, 2)) for text in given["exits"]),
        people=given["people"],
    )
    floor = convert(read_sheet(drawing_file), choices, scenario)
    if not floor.exits:
        raise _no_exit(floor)
    data, lines = _described(floor)
    if out is not None:
        save_scenario(floor.scenario, out)
        lines.append(f"Wrote {out}")
    emit(as_json, data, lines)


def _numbers(flag: str, text: str, count: int) -> list[float]:
    try:
        numbers = [float(part) for part in text.strip("()[] ").split(",")]
    except ValueError:
        numbers = []
    if len(numbers) != count or not all(abs(number) < 1e12 for number in numbers):
        wanted = "a number" if count == 1 else f"{count} numbers with commas between them"
        raise InputError(f"{flag} takes {wanted}, not {text!r}.")
    return numbers


def _metres(unit: str) -> float:
    """Metres for each unit of the drawing."""
    from corridor.plans.sheet import UNIT_NAMES, UNITS

    word = unit.strip().lower().replace("meter", "metre").replace("foot", "feet")
    for symbol, metres in UNITS.items():
        if word == symbol or (len(word) > 3 and UNIT_NAMES[symbol].lower().startswith(word)):
            return metres
    try:
        metres = float(word)
    except ValueError:
        metres = math.nan
    if not 1e-9 <= metres <= 1e6:
        raise InputError(f"--length-unit is {', '.join(UNITS)}, or the metres for each unit, not {unit!r}.")
    return metres


def _no_exit(floor: "ImportedFloor") -> InputError:
    from corridor.plans.choices import size_text

    gaps = [f"{floor.plan.point_text(gap.middle)} ({gap.width:.2f} m)" for gap in floor.plan.gaps]
    where = floor.plan.reach_text()
    if gaps:
        where += f" Its outer wall has doors or windows at {'; '.join(gaps[:_MOST_GAPS_LISTED])}."
    return InputError(
        f"This plan of {size_text(floor.size_m)} has no exit. "
        f"Give each as --exit X,Y, or click them in the window. {where}"
    )


def _described(floor: "ImportedFloor") -> tuple[dict[str, Any], list[str]]:
    """The result as JSON's object, and as lines of text."""
    from corridor.plans.choices import size_text
    from corridor.plans.sheet import short_name

    s = floor.scenario
    doors, exits = [], []
    for name, doorway in zip(door_names(s), doorways_of(s), strict=True):
        (exits if doorway.is_exit else doors).append({"name": name, "width_m": round(doorway.width_m, 3)})
    data = {
        "size_m": floor.size_m.round(3),
        "area_m2": round(floor.area_m2, 2),
        "area_kept": round(floor.area_kept, 4),
        "doors": doors,
        "exits": exits,
        "people": s.pedestrians,
        "layers": floor.layers,
        "metres_per_unit": floor.metres_per_unit,
        "turn_degrees": floor.turn,
        "warnings": [note.text for note in floor.notes],
    }
    turned = f", turned by {floor.turn:.1f}°" if floor.turn else ""
    lines = [
        f"Walls   {one_line(', '.join(map(short_name, floor.layers)))}",
        f"Size    {size_text(floor.size_m)}, at {floor.metres_per_unit:g} m for each unit{turned}",
        f"Area    {floor.area_m2:,.0f} m², of which the cells keep {100 * floor.area_kept:.0f} %",
        f"Doors   {_widths(doors)}",
        f"Exits   {_widths(exits)}",
        f"People  {s.pedestrians:,}",
    ]
    return data, lines


def _widths(doors: list[dict[str, Any]]) -> str:
    """Such as "3, of 0.80 to 1.20 m"."""
    widths = sorted(door["width_m"] for door in doors)
    span = " to ".join(dict.fromkeys(f"{width:.2f}" for width in widths[:1] + widths[-1:]))
    return f"{len(widths)}, of {span} m" if widths else "none"
