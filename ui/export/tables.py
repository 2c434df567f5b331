"""Sweeps, studies, time series and trajectories as tables."""

import csv
import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from corridor.errors import Progress, Stop, check, never
from corridor.files.atomic import PathLike
from corridor.files.side_file import file_with_record
from corridor.files.trajectories.writing import write_trajectories
from corridor.measure.single import Point, run_frames
from corridor.measure.studies.result import FlowPoint, Study
from corridor.model.simulation import make_engine
from corridor.safety.warnings import scenario_warnings
from corridor.scenario import Scenario, free_cells
from corridor.scenario.units import Units, units_for
from corridor.scenario.variation import value_text


def _suffixes(units: Units) -> tuple[str, str, str]:
    """The endings that state the unit in the names of the density, speed and flow columns."""
    if not units.si_units:
        return "", "", ""
    single_file = units.flow.unit == "persons/s"
    return ("_per_m", "_m_s", "_per_s") if single_file else ("_per_m2", "_m_s", "_per_m_s")


def warnings_entry(scenario: Scenario, si_units: bool) -> dict[str, list[str]]:
    """The scenario's warnings for the record beside a table, which has no room for them itself."""
    warnings = [str(warning) for warning in scenario_warnings(scenario, si_units)]
    return {"warnings": warnings} if warnings else {}


def save_sweep(
    path: PathLike,
    scenario: Scenario,
    points: Sequence[Point],
    theory: Sequence[float | None],
    si_units: bool,
    how: dict[str, Any],
) -> None:
    """Write one row for each point of a sweep."""
    units = units_for(scenario, si_units)
    d, v, j = _suffixes(units)
    header = [f"density{d}", f"speed{v}", f"flow{j}", f"flow_error{j}", f"theory_flow{j}", "p0"]
    density, speed, flow = units.density.factor, units.speed.factor, units.flow.factor
    rows = [
        (p.density * density, p.speed * speed, p.flow * flow, p.flow_error * flow, t and t * flow, p.p0)
        for p, t in zip(points, theory, strict=True)
    ]
    how = {"what": "sweep", "real_units": si_units, **how, **warnings_entry(scenario, si_units)}
    with file_with_record(path, scenario, how) as draft:
        write_rows(draft, header, rows)


def study_columns(study: Study) -> dict[str, list[Any]]:
    """A study's columns by heading: each varied setting as text, then the results. NaN stands for none."""
    columns: dict[str, list[Any]] = {
        path: [value_text(point.values[path]) for point in study.points] for path in study.plan.vary
    }
    if study.plan.evacuates:
        names, unit = ["mean_s", "mean_error_s", "p95_s", "p95_error_s"], ""
    else:
        names, unit = ["flow", "flow_error", "theory_flow"], _suffixes(study.plan.units(study.si_units)[0])[2]
    columns |= {name + unit: study.column(name)[: len(study.points)].tolist() for name in names}
    if study.plan.maps_phases:
        columns["phase"] = [point.phase for point in study.points if isinstance(point, FlowPoint)]
    return columns


def study_record(study: Study, warnings: Sequence[str]) -> dict[str, Any]:
    """How a study was made, for the record of its table or plot."""
    vary = [f"{path}={','.join(map(value_text, values))}" for path, values in study.plan.vary.items()]
    how = {"vary": vary, "runs": study.plan.runs, "target": study.target_s, "warnings": list(warnings)}
    return {"what": "study", "real_units": study.si_units, **{key: how[key] for key in how if how[key]}}


def save_study(path: PathLike, study: Study, warnings: Sequence[str]) -> None:
    columns = study_columns(study)
    with file_with_record(path, study.plan.scenario, study_record(study, warnings)) as draft:
        write_rows(draft, list(columns), zip(*columns.values(), strict=True))


def save_series(
    path: PathLike,
    scenario: Scenario,
    first_step: int,
    steps: int,
    si_units: bool,
    stop: Stop = never,
    progress: Progress | None = None,
) -> None:
    """Write one row for each of the `steps` that follow `first_step`, streamed."""
    units, cells = units_for(scenario, si_units), free_cells(scenario)
    d, v, j = _suffixes(units)

    def rows() -> Iterator[list[Any]]:
        engine = make_engine(scenario)
        engine.advance(first_step, stop)
        for done in range(1, steps + 1):
            check(stop)
            moved, turns = engine.moved, engine.person_steps
            engine.advance(1)
            moved, turns = engine.moved - moved, engine.person_steps - turns
            clock = [engine.time, engine.time * units.time.factor] if si_units else [engine.time]
            density, speed = turns / cells * units.density.factor, moved / max(turns, 1) * units.speed.factor
            yield [*clock, engine.count, density, speed, moved / cells * units.flow.factor]
            if progress:
                progress(done, steps)

    clock = ["step", "time_s"] if si_units else ["step"]
    header = [*clock, "pedestrians", f"density{d}", f"speed{v}", f"flow{j}"]
    how = {"what": "time series", "real_units": si_units, "warmup": first_step, "steps": steps}
    with file_with_record(path, scenario, how | warnings_entry(scenario, si_units)) as draft:
        write_rows(draft, header, rows())


def save_trajectories(
    path: PathLike,
    scenario: Scenario,
    first_step: int,
    steps: int,
    stop: Stop = never,
    progress: Progress | None = None,
) -> None:
    """Write trajectories in metres. Frame 0 is `first_step`, and one frame follows for each step."""
    how = {"what": "trajectories", "warmup": first_step, "steps": steps, **warnings_entry(scenario, True)}
    with file_with_record(path, scenario, how) as draft:
        frames = run_frames(scenario, first_step, steps, stop, progress)
        write_trajectories(draft, scenario, first_step, frames, stop)


def write_rows(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Write a table. Cells are numbers or the program's own words; NaN and None stay empty."""
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(header)
        writer.writerows(map(_cell, row) for row in rows)


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.12g}"
    return value
