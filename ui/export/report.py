"""A report of a few pages that an engineer could hand on: about one scenario, or two side by side."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QPainter

from corridor.errors import InputError, Message, Progress, Stop, never
from corridor.files.atomic import PathLike, check_target, write_bytes
from corridor.files.measured import Measured
from corridor.files.record import beside_entry, record_text
from corridor.measure import DEFAULT_RUNS
from corridor.measure.cost import warmup_warnings
from corridor.measure.diagram import diagram_settings
from corridor.measure.studies.result import Study, target_findings
from corridor.measure.studies.running import study_points, study_warnings
from corridor.safety.comparison import compare, comparison_text
from corridor.safety.design_curves import curves_for
from corridor.safety.outcome import Outcome, by_side, outcome_of
from corridor.safety.warnings import model_limits, study_safety_warnings
from corridor.scenario import Scenario, empties
from corridor.scenario.wording import one_line, shortened
from corridor.version import __version__
from ui.export.pictures import chart_drawing, warning_lines
from ui.export.report_findings import Findings, Rows, capacity_rows, evacuation_rows, scenario_rows
from ui.export.report_pages import WIDTH, Block, paragraph, report_bytes, row, section
from ui.views.chart import AnyPlot, Chart, Table
from ui.views.floor.arrangement import arrange, natural_size
from ui.views.floor.picture import FloorScene
from ui.views.plots.diagram import Diagram, diagram_chart
from ui.views.plots.evacuation import clearing_chart, crowding_chart, doors_table, remaining_chart
from ui.views.plots.inputs import PlotInput
from ui.views.plots.study import study_chart
from ui.views.settings import ViewSettings
from ui.views.style import Style
from ui.views.table import table_height

_MOST_NOTES, _FIRST_DOORS, _DOORS_ON_A_PAGE = 5, 16, 48
_FLOOR_HEIGHT, _PLAN_HEIGHT = 240, 520
_EVACUATION_PICTURED_S = 10


@dataclass(frozen=True)
class ReportOptions:
    """What a report holds beyond its first scenario."""

    beside: Scenario | None = None
    seconds: float | None = None
    """The time to picture."""
    datasets: tuple[Measured, ...] = ()
    design_curves: tuple[str, ...] = ()
    runs: int = DEFAULT_RUNS
    known: tuple[Outcome, ...] = ()
    study: Study | None = None
    """The study that is open in the window, finished or not."""


def export_report(
    path: PathLike,
    scenario: Scenario,
    options: ReportOptions,
    *,
    stop: Stop = never,
    progress: Progress | None = None,
) -> list[Message]:
    """Write the report; returns the warnings in it."""
    if not str(path).lower().endswith(".pdf"):
        raise InputError(f"Cannot write {path}: a report's name must end in .pdf.")
    check_target(path)
    scenarios = [scenario, options.beside] if options.beside else [scenario]
    outcome = outcome_of(scenarios, options.runs, stop=stop, progress=progress, known=options.known)
    sides = [Findings(side, name, stop) for side, name in zip(outcome.sides, outcome.names, strict=True)]
    warnings = [*outcome.warnings, *by_side(*map(warmup_warnings, scenarios))]
    seconds = options.seconds or min(map(_telling_time, sides))
    titles = [one_line(each.title) for each in scenarios]
    name = " vs. ".join(dict.fromkeys(titles)) if all(titles) else "Corridor report"
    runs = [PlotInput(side.moment, evacuation=side.evacuation) for side in sides if side.evacuation]
    blocks = [
        paragraph(Style().elided(name, 1.8 * WIDTH, 20, True), 20, bold=True),
        *([paragraph(outcome.difference_text, bold=True, plate="hint")] if options.beside else []),
        *(paragraph(line, plate="warning") for line in warning_lines(warnings)),
        section("Scenario", *_table(sides, [scenario_rows(each) for each in scenarios])),
        _floors(sides, seconds, stop),
        *(_evacuation_sections(sides, runs) if runs else ()),
        *(_study_section(options.study, warnings, stop) if options.study else ()),
        *_capacity_sections(sides, options, stop),
        section("Limits of the model", *(paragraph(limit, 10) for limit in model_limits(*scenarios))),
        *(_other_doors(runs) if runs else ()),
    ]
    step = round(seconds / scenario.step_duration)
    how = {"what": "report", "step": step, "runs": options.runs, **beside_entry(options.beside)}
    seeds = " and ".join(dict.fromkeys(str(each.seed) for each in scenarios))
    made = f"Corridor {__version__} · seed {seeds} · {date.today()}"
    footer = f"{made} · open this file in Corridor to run it again"
    write_bytes(path, report_bytes(blocks, name, footer, record_text(scenario, how)))
    return warnings


def _telling_time(side: Findings) -> float:
    """The seconds to picture. For an evacuation, when queues have formed and most people are still inside."""
    if not empties(side.scenario):
        return side.moment.frame.step * side.scenario.step_duration
    return side.evacuation.mean_s / 4 if side.evacuation else _EVACUATION_PICTURED_S


def _table(sides: list[Findings], columns: list[Rows]) -> Iterator[Block]:
    """A row for each label, with a column for each side where the two differ."""
    if columns[0] != columns[-1]:
        yield row("", [side.name for side in sides], ("blue", "red"))
    for label in dict.fromkeys(label for rows in columns for label in rows):
        yield row(label, [rows.get(label, "–") for rows in columns])


def _floors(sides: list[Findings], seconds: float, stop: Stop) -> Block:
    """The picture of each side's floor at that time."""
    frames = [
        side.timeline.at(round(seconds / side.scenario.step_duration), stop=stop).frame for side in sides
    ]
    crowds = [FloorScene(frame, label=side.name) for frame, side in zip(frames, sides, strict=True)]
    by_group = any(len(side.scenario.groups) > 1 for side in sides)
    settings = ViewSettings(si_units=True, colouring="group" if by_group else "speed")
    small = Style(scale=0.85)
    tallest = _PLAN_HEIGHT if any(len(side.scenario.doors) > 4 for side in sides) else _FLOOR_HEIGHT

    def draw(painter: QPainter, box: QRectF, _: Style, shapes: bool) -> None:
        for picture in arrange(box, crowds, settings, small):
            picture.paint(painter, shapes)

    height = natural_size([frame.plan for frame in frames], QSizeF(WIDTH, tallest), small).height()
    return section(f"After {seconds:,.0f} s (step {frames[0].step:,})", Block(height, draw))


def _chart(heading: str, chart: AnyPlot, height: float) -> Block:
    return section(heading, Block(height, chart_drawing(chart)))


def _door_section(heading: str, doors: Table) -> Block:
    return _chart(heading, doors, table_height(doors, WIDTH, Style()))


def _other_doors(runs: list[PlotInput]) -> Iterator[Block]:
    """The rest of a long table of doors, which would push the charts far back."""
    doors = doors_table(runs)
    for first in range(_FIRST_DOORS, len(doors.rows), _DOORS_ON_A_PAGE):
        rows = doors.rows[first : first + _DOORS_ON_A_PAGE]
        yield _door_section("Other doors", Table(doors.headings, rows))


def _evacuation_sections(sides: list[Findings], runs: list[PlotInput]) -> Iterator[Block]:
    yield section("Evacuation", *_table(sides, [evacuation_rows(side.evacuation) for side in sides]))
    doors = doors_table(runs)
    heading = "Doors and exits" if len(doors.rows) <= _FIRST_DOORS else "The most loaded doors"
    yield _door_section(f"{heading}, as means over the runs", replace(doors, rows=doors.rows[:_FIRST_DOORS]))
    yield _chart("People remaining", remaining_chart(runs), 220)
    maps = crowding_chart(runs)
    yield _chart("Where and for how long it is crowded (level F)", maps, 120 + 120 * len(maps.rows))
    yield _chart("Clearing times", clearing_chart(runs), 190)


def _study_section(study: Study, said: list[Message], stop: Stop) -> Iterator[Block]:
    """The study's chart, its findings, and those of its warnings that the report has not `said` yet."""
    study = replace(study, si_units=True)
    if len(study.points) < len(study.plan.combinations):
        study = replace(study, points=list(study_points(study.plan, stop=stop)))
    warnings = [*map(Message, study_warnings(study.plan)), *study_safety_warnings(study, stop)]
    yield _chart("Study", study_chart(study), 280)
    yield from map(paragraph, target_findings(study))
    for line in warning_lines([warning for warning in warnings if warning not in said]):
        yield paragraph(line, plate="warning")


def _capacity_sections(sides: list[Findings], options: ReportOptions, stop: Stop) -> Iterator[Block]:
    columns = [capacity_rows(side) for side in sides]
    notes: list[str] = []
    for side, rows in zip(sides, columns, strict=True) if options.datasets else ():
        comparison = compare(side.scenario, options.datasets, stop=stop)
        rows["Measured data"] = comparison_text(options.datasets, comparison)
        notes += comparison.notes
    notes += [message.cause for data in options.datasets for message in data.messages]
    notes = list(dict.fromkeys(notes))
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"{len(notes) - _MOST_NOTES} more notes: corridor compare lists them all."]
    note_rows = [row("Note", [shortened(note, 220)]) for note in notes]
    yield section("Capacity", *_table(sides, columns), *note_rows)
    # An evacuation has no point on the diagram, which is then of use only for measured data.
    if plotted := [side for side in sides if options.datasets or not empties(side.scenario)]:
        yield _chart("Fundamental diagram, with levels of service A to F", _diagram(plotted, options), 300)


def _diagram(sides: list[Findings], options: ReportOptions) -> Chart:
    *others, last = sides
    settings = diagram_settings(last.scenario)
    pins = tuple(side.diagram for side in others if diagram_settings(side.scenario) != settings)
    curves = options.design_curves or curves_for(last.scenario)
    diagram = Diagram(last.diagram, pins, options.datasets, curves, service_bands=True, deviation=False)
    moments = [None if empties(side.scenario) else side.moment for side in reversed(sides)]
    return diagram_chart(diagram, last.scenario, True, *moments)
