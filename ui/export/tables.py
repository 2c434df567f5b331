"""Sweeps and time series as tables."""

from collections.abc import Iterator, Sequence
from typing import Any

from corridor.errors import Progress, Stop, check, never
from corridor.files.atomic import PathLike
from corridor.files.csv_file import write_rows
from corridor.files.side_file import file_with_record
from corridor.measure.single import Point
from corridor.model.simulation import make_engine
from corridor.scenario import Scenario
from corridor.scenario.settings import free_cells
from corridor.scenario.units import Units, units_for


def _suffixes(scenario: Scenario, units: Units) -> tuple[str, str, str]:
    """The unit, as the names of the density, speed and flow columns end in it."""
    if not units.si_units:
        return "", "", ""
    return ("_per_m", "_m_s", "_per_s") if scenario.width == 1 else ("_per_m2", "_m_s", "_per_m_s")


def save_sweep(
    path: PathLike,
    scenario: Scenario,
    points: Sequence[Point],
    theory: Sequence[float | None],
    si_units: bool,
    how: dict[str, Any],
) -> None:
    units = units_for(scenario, si_units)
    d, v, j = _suffixes(scenario, units)
    header = [f"density{d}", f"speed{v}", f"flow{j}", f"flow_error{j}", f"theory_flow{j}", "p0"]
    density, speed, flow = units.density.factor, units.speed.factor, units.flow.factor
    rows = [
        (p.density * density, p.speed * speed, p.flow * flow, p.flow_error * flow, t and t * flow, p.p0)
        for p, t in zip(points, theory, strict=True)
    ]
    with file_with_record(path, scenario, {"what": "sweep", "real_units": si_units, **how}) as draft:
        write_rows(draft, header, rows)


def save_series(
    path: PathLike,
    scenario: Scenario,
    first_step: int,
    steps: int,
    si_units: bool,
    stop: Stop = never,
    progress: Progress | None = None,
) -> None:
    """One row for each of the `steps` that follow `first_step`, streamed."""
    units, cells = units_for(scenario, si_units), free_cells(scenario)
    d, v, j = _suffixes(scenario, units)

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

    header = [
        "step",
        *(["time_s"] if si_units else []),
        "pedestrians",
        f"density{d}",
        f"speed{v}",
        f"flow{j}",
    ]
    how = {"what": "time series", "real_units": si_units, "warmup": first_step, "steps": steps}
    with file_with_record(path, scenario, how) as draft:
        write_rows(draft, header, rows())
