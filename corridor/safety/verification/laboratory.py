"""Laboratory experiments, repeated with the walk rule.

The measured values are means of runs from Forschungszentrum Jülich's pedestrian data archive, taken with
PedPy or from JuPedSim's validation tables. Single file is from Seyfried et al. (2005).
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from corridor.errors import Stop, never
from corridor.measure.clearing import for_each_run
from corridor.measure.replicas import mean_points
from corridor.model.engine import Engine
from corridor.presets import load_preset
from corridor.safety.verification.rig import Rig
from corridor.scenario import Scenario
from corridor.scenario.variants import gait_of

LIMITS = (
    "A fitted case shows only that one set of settings can match it. The walk rule has no pushing, and a "
    "cell holds one person: cells of 0.43 m allow 5.4 persons/m², where 7.4 to 8.7 were measured at "
    "narrow doors."
)
EXPERIMENT_HEADINGS = ("Case", "Measured", "Simulated", "Error", "Fitted to")

DOOR_FLOWS = {0.8: 1.39, 1.0: 1.86, 1.2: 2.22, 1.6: 2.84, 2.0: 3.55, 2.5: 5.12}
ONE_WAY_SPEEDS = {0.52: 1.45, 1.19: 1.20, 1.47: 1.16, 1.8: 0.98, 2.38: 0.55, 2.79: 0.33, 3.36: 0.18}
TWO_WAY_SPEEDS = {0.45: 1.52, 0.99: 1.18, 1.61: 0.85, 2.25: 0.56, 2.56: 0.52}
SINGLE_FILE_SPEEDS = {1.23: 0.46, 2.0: 0.14}
CAPACITY, CORNER_FLOW, COUNTERFLOW, COUNTERFLOW_SPEED = 2.90, 3.03, 4.08, 1.02

_BOTH_WAYS = ({"direction": "right"}, {"direction": "left"})
_Case = tuple[str, str, float, float]
"""Name, unit, measured and simulated."""


@dataclass(frozen=True)
class Experiment:
    """One measured value, and the simulated one beside it."""

    name: str
    unit: str
    measured: float
    simulated: float
    error: float
    """Simulated less measured, in the same unit."""
    fitted: bool
    """Whether the crowd's settings were chosen with this case in view."""

    @property
    def cells(self) -> tuple[str, ...]:
        """A row under `EXPERIMENT_HEADINGS`. A flow's error is in per cent."""
        error = f"{self.error:+z.2f}" if self.unit == "m/s" else f"{100 * self.error / self.measured:+z.0f} %"
        values = f"{self.measured:.2f}", f"{self.simulated:.2f}"
        return f"{self.name} ({self.unit})", *values, error, "yes" if self.fitted else "no"


def experiments(
    crowd: Scenario | None = None, *, seed: int | None = None, stop: Stop = never
) -> list[Experiment]:
    """Every case, for a crowd of the walk rule; by default the preset measured-crowd."""
    usual = load_preset("measured-crowd")
    rig = Rig(crowd or usual, seed, stop)
    is_usual = gait_of(rig.crowd) == gait_of(usual)
    results = []
    for cases in (_doors, _rings, _fed_flows, _other_speeds):
        fitted = is_usual and cases is not _other_speeds
        for name, unit, measured, value in cases(rig):
            results.append(Experiment(name, unit, measured, float(value), float(value - measured), fitted))
    return results


def door_flow(rig: Rig, width_m: float, runs: int = 6) -> float:
    """Persons/s through an exit while a queue stands before it."""
    room = rig.room(10, 8, width_m, density=0.6)

    def flow(_run: int, engine: Engine, stop: Stop) -> float:
        marks = []
        for share in (0.9, 0.2):
            while engine.count > share * room.pedestrians:
                engine.advance(rig.steps(1), stop)
            marks.append((engine.count, engine.time))
        (many, early), (few, late) = marks
        return (many - few) / (max(late - early, 1) * room.step_duration)

    return float(np.mean(for_each_run(flow, room, runs, stop=rig.stop)))


def ring_speeds(rig: Rig, width_m: float, densities: list[float], two_way: bool = False) -> list[float]:
    """The speed in m/s in a ring of 30 m, at each density in persons/m²."""
    ring = rig.corridor(width_m, 30, groups=_BOTH_WAYS if two_way else ())
    cells = ring.width * ring.length
    return rig.speeds(ring, [min(round(cells * ring.cell_size**2 * d), cells) for d in densities]).tolist()


def _doors(rig: Rig) -> Iterator[_Case]:
    for width, flow in DOOR_FLOWS.items():
        yield f"Door of {width:g} m", "persons/s", flow, door_flow(rig, width)


def _rings(rig: Rig) -> Iterator[_Case]:
    densities, width = [1.2, 1.4, 1.6, 1.8, 2.0], rig.cells(1.8) * rig.crowd.cell_size
    peak = max(np.multiply(densities, ring_speeds(rig, 1.8, densities))) * width
    yield f"Capacity of 1.8 m, simulated {width:.2f} m", "persons/s", CAPACITY, peak
    for name, across, speeds in (("One way", 3, ONE_WAY_SPEEDS), ("Two ways", 3.6, TWO_WAY_SPEEDS)):
        simulated = ring_speeds(rig, across, list(speeds), two_way=speeds is TWO_WAY_SPEEDS)
        for (density, measured), speed in zip(speeds.items(), simulated, strict=True):
            yield f"{name}, {across:g} m wide, at {density:g} /m²", "m/s", measured, speed


def _inflow(rig: Rig, width_m: float, persons_per_s: float) -> float:
    return min(persons_per_s * rig.crowd.step_duration / rig.cells(width_m), 1)


def _open_counterflow(rig: Rig) -> Scenario:
    return rig.corridor(4, 12, ends="open", inflow=_inflow(rig, 4, COUNTERFLOW), groups=_BOTH_WAYS)


def _fed_flows(rig: Rig) -> Iterator[_Case]:
    """People arrive at the measured rate. The floor must pass them on."""

    def passed(_run: int, engine: Engine, stop: Stop) -> float:
        engine.advance(rig.steps(60), stop)
        before = engine.exit_use.sum()
        engine.advance(rig.steps(200), stop)
        return (engine.exit_use.sum() - before) / (rig.steps(200) * rig.crowd.step_duration)

    inflow = _inflow(rig, 3, CORNER_FLOW)
    corner = rig.corner(3, 6, ends="open", inflow=inflow, groups=[{"direction": "exit"}])
    for name, floor, flow in (
        ("Two ways, open, 4 m wide", _open_counterflow(rig), COUNTERFLOW),
        ("Corner, 3 m wide", corner, CORNER_FLOW),
    ):
        simulated = float(np.mean(for_each_run(passed, floor, 4, stop=rig.stop)))
        yield f"{name}, fed that flow", "persons/s", flow, simulated


def _other_speeds(rig: Rig) -> Iterator[_Case]:
    crowd, steps = rig.crowd, rig.steps(100)
    (point,) = mean_points([_open_counterflow(rig)], replicas=4, warmup=steps, steps=steps, stop=rig.stop)
    speed = point.speed * crowd.cell_size / crowd.step_duration
    yield "Two ways, open, 4 m wide", "m/s", COUNTERFLOW_SPEED, speed
    line = rig.corridor(crowd.cell_size, 43)
    counts = [min(round(per_m * line.length * line.cell_size), line.length) for per_m in SINGLE_FILE_SPEEDS]
    for (density, measured), speed in zip(SINGLE_FILE_SPEEDS.items(), rig.speeds(line, counts), strict=True):
        yield f"Single file at {density:g} /m", "m/s", measured, speed
