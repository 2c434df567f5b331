"""A report of one or two pages that an engineer could hand on."""

from dataclasses import dataclass
from datetime import date

from PySide6.QtCore import QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from corridor.errors import InputError, Progress, Stop, never
from corridor.files.atomic import PathLike, check_target, write_bytes
from corridor.files.measured import Measured
from corridor.files.record import record_text
from corridor.measure.diagram import compute_diagram
from corridor.measure.single import default_warmup, warmup_warnings
from corridor.measure.timeline import Timeline
from corridor.model.layout import layout_warnings
from corridor.safety.assessment import LIMITS, capacity, capacity_warnings
from corridor.safety.comparison import compare, comparison_text
from corridor.safety.design_curves import curves_for
from corridor.safety.evacuation import evacuate
from corridor.safety.service import level_of_service
from corridor.scenario import Scenario
from corridor.scenario.groups import p_of
from corridor.scenario.settings import empties, uses_floor
from corridor.scenario.units import real_units
from corridor.scenario.wording import ends_text, one_line, rule_text, size_text, with_error
from corridor.version import __version__
from ui.export.pictures import Drawing, chart_drawing, pdf_bytes
from ui.views.evacuation_charts import evacuation_chart
from ui.views.floor.arrangement import natural_size
from ui.views.floor.picture import Crowd, FloorPicture
from ui.views.plots.diagram import Diagram, diagram_chart
from ui.views.settings import ViewSettings
from ui.views.style import Style
from ui.views.text import RIGHT, write

_A4 = QSize(794, 1123)
_MARGIN, _TEXT, _LABEL = 56, 11, 124
_WIDTH = _A4.width() - 2 * _MARGIN
_STYLE = Style()
_TOP_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop
_MOST_NOTES = 5


@dataclass(frozen=True)
class _Block:
    height: float
    draw: Drawing


def _text(text: str, label: str = "", role: str = "ink", size: float = _TEXT, bold: bool = False) -> _Block:
    indent = _LABEL if label else 0
    room = QRectF(0, 0, _WIDTH - indent, 1e4)
    height = (
        QFontMetricsF(_STYLE.font(size, bold)).boundingRect(room, Qt.TextFlag.TextWordWrap, text).height()
    )

    def draw(painter: QPainter, box: QRectF, style: Style, _: bool) -> None:
        write(painter, style, box, label, _TOP_LEFT, "muted", size)
        write(painter, style, box.adjusted(indent, 0, 0, 0), text, _TOP_LEFT, role, size, bold, wrap=True)

    return _Block(height + 4, draw)


def _section(heading: str, *blocks: _Block) -> _Block:
    """Blocks that stay on one page, under a heading."""

    def draw(painter: QPainter, box: QRectF, style: Style, shapes: bool) -> None:
        write(
            painter,
            style,
            QRectF(box.left(), box.top() + 8, box.width(), 20),
            heading,
            role="blue",
            size=13,
            bold=True,
        )
        painter.fillRect(QRectF(box.left(), box.top() + 29, box.width(), 1), style.colour("grid"))
        _stack(painter, box.top() + 36, list(blocks))

    return _Block(36 + sum(block.height for block in blocks), draw)


def _stack(painter: QPainter, top: float, blocks: list[_Block]) -> None:
    for block in blocks:
        block.draw(painter, QRectF(_MARGIN, top, _WIDTH, block.height), _STYLE, True)
        top += block.height


def _settings(s: Scenario) -> list[_Block]:
    density = real_units(s).density
    walls = f", {len(s.walls):,} wall{'s' * (len(s.walls) > 1)} as drawn" if s.walls else ""
    rows = [
        _text(
            f"{size_text(s, True)} ({size_text(s)} of {s.cell_size:.3g} m), {ends_text(s)}{walls}", "Corridor"
        ),
        _text(
            f"{s.pedestrians:,} people, {density.text(s.density)}, {s.start} start",
            "Crowd",
        ),
        _text(f"{rule_text(s)}, {s.step_duration:.3g} s per step, seed {s.seed}", "Rule"),
    ]
    shares = sum(group.share for group in s.groups)
    groups = [
        f"{g.share / shares:.0%} to the {g.direction} (p = {p_of(s, g):g}, v_max = {g.v_max or s.v_max})"
        for g in s.groups
    ]
    return [*rows, _text("; ".join(groups), "Groups")] if groups else rows


def _corridor(timeline: Timeline) -> _Block:
    s, snapshot, small = timeline.scenario, timeline.at(timeline.step).frame, Style(scale=0.85)
    scene = ViewSettings(si_units=True, colouring="group" if len(s.groups) > 1 else "speed")
    picture = _Block(
        natural_size([snapshot.plan], QSizeF(_WIDTH, 210), small).height(),
        lambda painter, box, _, shapes: FloorPicture(box, Crowd(snapshot), scene, small).paint(
            painter, shapes
        ),
    )
    return _section(
        f"The corridor after {snapshot.step * s.step_duration:,.0f} s (step {snapshot.step:,})", picture
    )


def _run_rows(timeline: Timeline, stop: Stop) -> list[_Block]:
    s, units = timeline.scenario, real_units(timeline.scenario)
    if empties(s):
        density, rows = s.density, []
    else:
        timeline.at(2 * default_warmup(s), stop=stop)
        mean = timeline.at(timeline.step).averages
        assert mean
        density, speed = mean.density, mean.flow / (mean.density or 1) * units.speed.factor
        flow = with_error(mean.flow * units.flow.factor, mean.flow_error * units.flow.factor)
        span = f"steps {mean.since:,} to {timeline.step:,}"
        rows = [_text(f"{flow} {units.flow.unit} at {speed:.2f} m/s (mean over {span})", "This run")]
    area = density / s.cell_size**2
    when = "at the start" if empties(s) else "over the whole corridor"
    level = f"{level_of_service(area)} on Fruin's scale for walkways, at {area:.3g} persons/m² {when}"
    return [*rows, _text(level, "Level of service")]


def _evacuation(scenario: Scenario, runs: int, stop: Stop, progress: Progress | None) -> _Block:
    try:
        result = evacuate(scenario, runs, stop=stop, progress=progress)
    except InputError as error:
        return _section("Evacuation", _text(str(error), role="red"))
    summary = f"mean {result.mean_s:.1f} s, 95th percentile {result.p95_s:.1f} s, over {result.runs:,} runs"
    return _section(
        "Evacuation",
        _text(summary, "Clearing time"),
        _text(result.sfpe_text, "Hand calculation"),
        *(_text(note, "Note") for note in result.notes),
        _Block(210, chart_drawing(evacuation_chart(result))),
    )


def export_report(
    path: PathLike,
    scenario: Scenario,
    *,
    step: int | None = None,
    datasets: tuple[Measured, ...] = (),
    design_curves: tuple[str, ...] = (),
    runs: int = 200,
    stop: Stop = never,
    progress: Progress | None = None,
) -> list[str]:
    """Write the report, with the corridor pictured at `step`; returns the warnings in it."""
    if not str(path).lower().endswith(".pdf"):
        raise InputError(f"Cannot write {path}: a report's name must end in .pdf.")
    check_target(path)
    s, units, timeline = scenario, real_units(scenario), Timeline(scenario)
    findings = compute_diagram(s, stop=stop)
    found = capacity(s, findings.points, stop)
    warnings = [
        *capacity_warnings(s, found),
        *(layout_warnings(s) if uses_floor(s) else []),
        *warmup_warnings(s),
    ]
    peak = f"{units.flow.text(found.flow)} at {units.density.text(found.density)}"
    total = "" if found.free else f"; {found.persons_per_s:.3g} persons/s in all"
    results = [
        _text(
            f"{peak}{total}. From {found.source}.",
            "Free capacity" if found.free else "Capacity",
        ),
        *_run_rows(timeline, stop),
    ]
    if datasets:
        comparison = compare(s, datasets, stop=stop)
        results.append(_text(comparison_text(datasets, comparison), "Measured data"))
        notes = [*comparison.notes, *(note for data in datasets for note in data.notes)]
        if len(notes) > _MOST_NOTES:
            notes[_MOST_NOTES:] = [f"{len(notes) - _MOST_NOTES} more notes: corridor compare lists them all."]
        results += [_text(one_line(note)[:220], "Note") for note in notes]
    results += [_text(warning, "Warning", "red") for warning in warnings]

    diagram = Diagram(
        findings, (), datasets, design_curves or curves_for(s), service_bands=True, deviation=False
    )
    chart = diagram_chart(
        diagram,
        s,
        True,
        None if empties(s) else timeline.at(timeline.step),
    )
    timeline.at(step if step else 10 if empties(s) else timeline.step, stop=stop)
    title = one_line(s.title) or "Corridor report"
    blocks = [
        _text(_STYLE.elided(title, 1.8 * _WIDTH, 20, True), size=20, bold=True),
        _section("Scenario", *_settings(s)),
        *([_evacuation(s, runs, stop, progress)] if empties(s) else []),
        _section("Capacity and level of service", *results),
        _corridor(timeline),
        _section("Fundamental diagram, with levels of service A to F", _Block(300, chart_drawing(chart))),
        _section("Limits of the model", *(_text(limit, size=10) for limit in LIMITS)),
    ]
    record = record_text(s, {"what": "report", "step": timeline.step, "runs": runs})
    write_bytes(path, pdf_bytes(_paginate(blocks, s), _A4, _STYLE, title, record))
    return warnings


def _paginate(blocks: list[_Block], scenario: Scenario) -> list[Drawing]:
    pages: list[list[_Block]] = [[]]
    for block in blocks:
        if sum(b.height for b in pages[-1]) + block.height > _A4.height() - 2 * _MARGIN + 10:
            pages.append([])
        pages[-1].append(block)

    def page(number: int) -> Drawing:
        def draw(painter: QPainter, box: QRectF, style: Style, _: bool) -> None:
            _stack(painter, _MARGIN - 10, pages[number])
            foot = QRectF(_MARGIN, box.bottom() - 44, _WIDTH, 16)
            made = f"Corridor {__version__} · seed {scenario.seed} · {date.today()}"
            write(
                painter,
                style,
                foot,
                f"{made} · open this file in Corridor to run it again",
                role="muted",
                size=9,
            )
            write(painter, style, foot, f"Page {number + 1} of {len(pages)}", RIGHT, "muted", 9)

        return draw

    return [page(number) for number in range(len(pages))]
