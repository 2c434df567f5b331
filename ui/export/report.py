"""A report of a few pages that an engineer could hand on: about one scenario, or two side by side."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QPainter

from corridor.errors import InputError, Message, Progress, Stop, never
from corridor.files.atomic import PathLike, check_target, write_bytes
from corridor.files.beside import beside_entry
from corridor.files.measured import Measured
from corridor.files.record import record_text
from corridor.measure.diagram import diagram_settings
from corridor.safety.comparison import compare, comparison_text
from corridor.safety.design_curves import curves_for
from corridor.safety.difference import NOT_COMPARABLE, flow_difference, time_difference
from corridor.safety.labels import labels
from corridor.safety.limits import model_limits
from corridor.safety.sides import by_side
from corridor.scenario import Scenario
from corridor.scenario.settings import empties
from corridor.scenario.wording import one_line
from corridor.version import __version__
from ui.export.pictures import chart_drawing
from ui.export.report_findings import (
    Findings,
    Rows,
    capacity_rows,
    evacuation_rows,
    investigate,
    scenario_rows,
)
from ui.export.report_pages import WIDTH, Block, callout, paragraph, report_bytes, row, section, title
from ui.views.chart import Chart
from ui.views.floor.arrangement import arrange, natural_size
from ui.views.floor.picture import Crowd
from ui.views.plots.diagram import Diagram, diagram_chart
from ui.views.plots.evacuation import clearing_chart, crowding_chart, exits_chart, remaining_chart
from ui.views.plots.inputs import PlotInput
from ui.views.settings import ViewSettings
from ui.views.style import Style

_MOST_NOTES = 5
_EVACUATION_PICTURED_S = 10


@dataclass(frozen=True)
class ReportOptions:
    beside: Scenario | None = None
    step: int | None = None
    """The step to picture."""
    datasets: tuple[Measured, ...] = ()
    design_curves: tuple[str, ...] = ()
    runs: int = 200


def _share_of(progress: Progress | None, part: int, parts: int) -> Progress | None:
    return progress and (lambda done, total: progress(part * total + done, parts * total))


def export_report(
    path: PathLike,
    scenario: Scenario,
    options: ReportOptions | None = None,
    *,
    stop: Stop = never,
    progress: Progress | None = None,
) -> list[Message]:
    """Write the report; returns the warnings in it."""
    if not str(path).lower().endswith(".pdf"):
        raise InputError(f"Cannot write {path}: a report's name must end in .pdf.")
    check_target(path)
    options = options or ReportOptions()
    scenarios = [scenario, options.beside] if options.beside else [scenario]
    sides = [
        investigate(each, options.runs, stop, _share_of(progress, k, len(scenarios)))
        for k, each in enumerate(scenarios)
    ]
    warnings = by_side(*(side.warnings for side in sides))
    step = options.step or round(min(map(_telling_time, sides)) / scenario.step_duration)
    name = _name(scenarios)
    blocks = [
        title(name),
        *([callout(_difference(sides[0], sides[1], stop), "hint", bold=True)] if options.beside else []),
        *(callout(f"Warning: {warning}", "warning") for warning in warnings),
        section("Scenario", *_table(sides, [scenario_rows(each) for each in scenarios])),
        _floors(sides, step * scenario.step_duration, stop),
        *_evacuation_sections(sides),
        *_capacity_sections(sides, options, stop),
        section("Limits of the model", *(paragraph(limit, 10) for limit in model_limits(*scenarios))),
    ]
    how = {"what": "report", "step": step, "runs": options.runs, **beside_entry(options.beside)}
    seeds = " and ".join(dict.fromkeys(str(each.seed) for each in scenarios))
    footer = (
        f"Corridor {__version__} · seed {seeds} · {date.today()} · open this file in Corridor to run it again"
    )
    write_bytes(path, report_bytes(blocks, name, footer, record_text(scenario, how)))
    return warnings


def _name(scenarios: list[Scenario]) -> str:
    titles = dict.fromkeys(filter(None, (one_line(each.title) for each in scenarios)))
    return " vs. ".join(titles) or "Corridor report"


def _telling_time(side: Findings) -> float:
    """The seconds to picture. For an evacuation, when queues have formed and most people are still inside."""
    if not empties(side.scenario):
        return side.moment.frame.step * side.scenario.step_duration
    return side.evacuation.mean_s / 4 if side.evacuation else _EVACUATION_PICTURED_S


def _difference(a: Findings, b: Findings, stop: Stop) -> str:
    if a.evacuation and b.evacuation:
        return time_difference(a.evacuation.times_s, b.evacuation.times_s).text
    if empties(a.scenario) or empties(b.scenario):
        return NOT_COMPARABLE
    return flow_difference(a.scenario, b.scenario, stop=stop).text


def _names(sides: list[Findings]) -> list[str]:
    if len(sides) == 1:
        return [""]
    label_a, label_b = labels(sides[0].scenario, sides[1].scenario)
    return [f"A: {label_a}", f"B: {label_b}"]


def _table(sides: list[Findings], columns: list[Rows]) -> Iterator[Block]:
    if columns[0] != columns[-1]:
        yield row("", _names(sides), ("blue", "red"), bold=True)
    for label in dict.fromkeys(label for rows in columns for label in rows):
        yield row(label, [rows.get(label, "–") for rows in columns])


def _floors(sides: list[Findings], seconds: float, stop: Stop) -> Block:
    frames = [
        side.timeline.at(round(seconds / side.scenario.step_duration), stop=stop).frame for side in sides
    ]
    crowds = [Crowd(frame, label=name) for frame, name in zip(frames, _names(sides), strict=True)]
    by_group = any(len(side.scenario.groups) > 1 for side in sides)
    settings, small = (
        ViewSettings(si_units=True, colouring="group" if by_group else "speed"),
        Style(scale=0.85),
    )

    def draw(painter: QPainter, box: QRectF, _: Style, shapes: bool) -> None:
        for picture in arrange(box, crowds, settings, small):
            picture.paint(painter, shapes)

    height = natural_size([frame.plan for frame in frames], QSizeF(WIDTH, 240), small).height()
    return section(f"After {seconds:,.0f} s (step {frames[0].step:,})", Block(height, draw))


def _chart(heading: str, chart: Chart, height: float) -> Block:
    return section(heading, Block(height, chart_drawing(chart)))


def _evacuation_sections(sides: list[Findings]) -> Iterator[Block]:
    runs = [PlotInput(side.moment, evacuation=side.evacuation) for side in sides if side.evacuation]
    if not runs:
        return
    yield section(
        "Evacuation", *_table(sides, [evacuation_rows(s.evacuation) if s.evacuation else {} for s in sides])
    )
    yield _chart("People remaining", remaining_chart(runs), 220)
    maps = crowding_chart(runs)
    yield _chart(
        "Where and for how long it is crowded (level of service F)", maps, 120 + 120 * len(maps.rows)
    )
    yield _chart("Clearing times", clearing_chart(runs), 190)
    if any(side.evacuation and len(side.evacuation.exits) > 1 for side in sides):
        yield _chart("Use of the exits", exits_chart(runs), 150)


def _capacity_sections(sides: list[Findings], options: ReportOptions, stop: Stop) -> Iterator[Block]:
    columns = [capacity_rows(side) for side in sides]
    notes: list[str] = []
    for side, rows in zip(sides, columns, strict=True) if options.datasets else ():
        comparison = compare(side.scenario, options.datasets, stop=stop)
        rows["Measured data"] = comparison_text(options.datasets, comparison)
        notes += comparison.notes
    notes += [message.cause for data in options.datasets for message in data.messages]
    yield section("Capacity", *_table(sides, columns), *_note_rows(list(dict.fromkeys(notes))))
    # An evacuation has no point on the diagram, which is then of use only for measured data.
    if plotted := [side for side in sides if options.datasets or not empties(side.scenario)]:
        yield _chart("Fundamental diagram, with levels of service A to F", _diagram(plotted, options), 300)


def _note_rows(notes: list[str]) -> list[Block]:
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"{len(notes) - _MOST_NOTES} more notes: corridor compare lists them all."]
    return [row("Note", [one_line(note)[:220]]) for note in notes]


def _diagram(sides: list[Findings], options: ReportOptions) -> Chart:
    *others, last = sides
    settings = diagram_settings(last.scenario)
    pins = tuple(side.diagram for side in others if diagram_settings(side.scenario) != settings)
    curves = options.design_curves or curves_for(last.scenario)
    diagram = Diagram(last.diagram, pins, options.datasets, curves, service_bands=True, deviation=False)
    moments = [None if empties(side.scenario) else side.moment for side in reversed(sides)]
    return diagram_chart(diagram, last.scenario, True, *moments)
