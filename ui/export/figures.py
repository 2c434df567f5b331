"""The paper's Figures 2, 4 and 5, computed anew."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import count
from typing import Any

import numpy as np
from PySide6.QtCore import QSize

from corridor.errors import Progress
from corridor.files.atomic import PathLike, atomic_folder
from corridor.files.side_file import write_record
from corridor.measure.diagram import DiagramData, compute_theories, theory_at
from corridor.measure.single import Point
from corridor.measure.sweeps import sweep
from corridor.presets import FIGURES, load_preset
from corridor.scenario import Scenario
from corridor.theory.distributions import p0_curve
from ui.export.pictures import Picture, chart_drawing
from ui.export.tables import write_rows
from ui.views.chart import Axis, Chart, Marking, Panel, Series
from ui.views.plots.diagram import SWEEP, Diagram, diagram_chart, point_curve

_DENSITIES = np.arange(1, 28) / 28
_TOLERANCE = 5e-4
_TITLES = {
    "2": "Figure 2. Shuffled update on one lane of 500 cells",
    "4": "Figure 4. Truncated shuffle at p = 1, on one lane of 500 cells",
    "5": "Figure 5. Decoupled lanes, and a higher top speed, at p = 1",
}
_CREDIT = "After Wölki, Schadschneider and Schreckenberg, cond-mat/0509546"
_X = Axis("Density ρ", 0, 1)
_THEORY = Marking("line", "blue", "Theory", 2.2)
_COLUMNS = "width,length,p,v_max,l_max,seed,density,flow,flow_error,theory_flow,p0,theory_p0"


@dataclass(frozen=True)
class _Result:
    """One case of a figure, with its simulated points."""

    label: str
    scenario: Scenario
    points: list[Point]

    def flow_panel(self, top: float) -> Panel:
        methods = ("analytic", "cluster")
        data = DiagramData(self.scenario, compute_theories(self.scenario, methods), tuple(self.points))
        (panel,) = diagram_chart(Diagram(data, deviation=False, methods=methods), self.scenario, False).panels
        return Panel(_X, Axis("Flow J", 0, top), panel.series, self.label)

    def p0_panel(self) -> Panel:
        grid = np.linspace(0, 1, 201)
        dots = Series(SWEEP, *np.array([(p.density, p.p0) for p in self.points]).T)
        curve = Series(_THEORY, grid, np.asarray(p0_curve(self.scenario, grid)))
        return Panel(_X, Axis("P0, share with no gap", -0.02, 1.02), [curve, dots], self.label)

    def rows(self) -> Iterator[list[Any]]:
        s, densities = self.scenario, [point.density for point in self.points]
        p0 = p0_curve(s, densities) if s.width == 1 else None
        for k, (point, flow) in enumerate(zip(self.points, theory_at(s, densities)[0], strict=True)):
            measured = [point.density, point.flow, point.flow_error, flow, point.p0]
            yield [s.width, s.length, s.p, s.v_max, s.l_max, s.seed, *measured, None if p0 is None else p0[k]]


def _chart(name: str, results: list[_Result]) -> tuple[Chart, QSize]:
    if name == "2":
        rows = [[r.p0_panel(), r.flow_panel(top)] for r, top in zip(results, (0.55, 0.18), strict=True)]
        return Chart(rows), QSize(900, 668)
    if name == "5":
        return Chart([[results[0].flow_panel(0.55), results[1].flow_panel(0.85)]]), QSize(900, 408)
    series = []
    for result, colour, symbol in zip(results, ("green", "red", "blue"), "sto", strict=True):
        curve = compute_theories(result.scenario, ["analytic"]).curves["analytic"]
        series.append(Series(Marking("line", colour, size=1.6), *curve))
        points, error = point_curve(result.points)
        series.append(Series(Marking("dots", colour, result.label, 6, symbol=symbol), *points, error))
    keys = (SWEEP, Marking("line", "ink", _THEORY.label, 1.6))
    return Chart([[Panel(_X, Axis("Flow J", 0, 0.55), series)]], keys=keys), QSize(800, 508)


def export_figures(folder: PathLike, seed: int | None = None, progress: Progress | None = None) -> list[str]:
    """Write each figure as PNG and PDF with its CSV; returns the names of the files."""
    measure = cache(lambda scenario: sweep(scenario, _DENSITIES, tolerance=_TOLERANCE))
    total, done = sum(map(len, FIGURES.values())), count(1)

    def result(label: str, preset: str, changes: dict[str, Any]) -> _Result:
        scenario = load_preset(preset).replace(**changes, **({} if seed is None else {"seed": seed}))
        found = _Result(label, scenario, measure(scenario.replace(title="", density=0)))
        if progress:
            progress(next(done), total)
        return found

    names = [f"figure-{name}.{suffix}" for name in FIGURES for suffix in ("csv", "csv.toml", "pdf", "png")]
    with atomic_folder(folder, names) as draft:
        for name, cases in FIGURES.items():
            results = [result(label, *case) for label, case in cases.items()]
            (chart, size), scenario = _chart(name, results), results[0].scenario
            how = {"what": f"figure {name}", "tolerance": _TOLERANCE}
            picture = Picture(chart_drawing(chart), size, _TITLES[name], f"{_CREDIT} · seed {scenario.seed}")
            for suffix in ("png", "pdf"):
                picture.save(draft / f"figure-{name}.{suffix}", scenario, how)
            table = draft / f"figure-{name}.csv"
            write_rows(table, _COLUMNS.split(","), (row for each in results for row in each.rows()))
            write_record(table, scenario, how)
    return names
