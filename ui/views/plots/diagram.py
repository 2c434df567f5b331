"""The fundamental diagram, with the deviation from theory below it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from corridor.files.measured import Measured
from corridor.measure.diagram import Curve, DiagramData
from corridor.measure.moment import Moment
from corridor.measure.single import Point
from corridor.safety.design_curves import DESIGN_CURVES
from corridor.safety.labels import labels
from corridor.safety.service import BOUNDS, LEVELS
from corridor.scenario import Scenario, uses_floor
from corridor.scenario.units import Grid, Units, natural_per, real_units, units_for
from corridor.scenario.wording import one_line
from corridor.theory.coverage import METHODS
from corridor.theory.curves import describe
from ui.views.chart import Axis, Chart, Marking, Panel, Series, round_up

_METHODS = {
    "analytic": ("blue", "solid"),
    "cluster": ("green", "dashed"),
    "finite": ("sky", "dash-dot"),
    "exact": ("olive", "dotted"),
    "ring": ("purple", "solid"),
}
_DESIGN_COLOURS = ("green", "purple", "olive", "muted", "red")
_DESIGN_DASHES = ("solid", "dashed", "dash-dot", "dotted", "dashed")
_PINS = (("purple", "s"), ("green", "t1"), ("olive", "t"), ("sky", "p"), ("orange", "h"))
MAX_PINS = len(_PINS)
_DATA = ("sky", "purple", "green", "olive")
_OFFSET_NOTE = "The offset comes from the mean-field curve, not the simulation"
_MOST_DOTS = 3000
_MOST_LANES = 100


@dataclass(frozen=True)
class Diagram:
    """Everything on the diagram but the run itself."""

    findings: DiagramData
    pins: tuple[DiagramData, ...] = ()
    datasets: tuple[Measured, ...] = ()
    design_curves: tuple[str, ...] = ()
    service_bands: bool = False
    speed: bool = False
    """Speed rather than flow on the y axis."""
    deviation: bool = True
    methods: tuple[str, ...] = ("analytic",)
    """The theories on the main panel. The deviation shows all that are known."""


@dataclass(frozen=True)
class _Scale:
    """Turns density and flow, in cells and steps, into the plot's x and y."""

    units: Units
    speed: bool

    def of(self, other: Grid, present: Grid) -> "_Scale":
        """The scale for another scenario, which in real units keeps its own cell size and step."""
        if not self.units.si_units:
            return self
        return replace(self, units=real_units(other, per=natural_per(present)))

    def series(self, marking: Marking, curve: Curve, error: NDArray | None = None) -> Series:
        density, flow = curve
        keep = density > 0 if self.speed else slice(None)
        density, units = density[keep], self.units
        factor = units.speed.factor / density if self.speed else units.flow.factor
        extra = None if error is None else error[keep] * factor
        return Series(marking, density * units.density.factor, flow[keep] * factor, extra)


def point_curve(points: Sequence[Point]) -> tuple[Curve, NDArray]:
    """The densities and flows of the points, and the flows' errors."""
    density, flow, error = np.array([(p.density, p.flow, p.flow_error) for p in points]).reshape(-1, 3).T
    return (density, flow), error


def _names(pinned: Scenario, present: Scenario, si_units: bool) -> tuple[str, str]:
    """Labels for what sets two diagrams apart. The size of the crowd has no bearing on them."""
    a, b = (s.replace(density=0, title="", seed=0) for s in (pinned, present))
    return labels(a, b, si_units)


def _pins(diagram: Diagram, scenario: Scenario, scale: _Scale) -> Iterator[Series]:
    """The theory and the points of each pinned diagram."""
    for pin, (colour, symbol) in zip(diagram.pins, _PINS, strict=False):
        own = scale.of(pin.scenario, scenario)
        if curve := pin.theories.curves.get("analytic"):
            yield own.series(Marking("line", colour, size=1.4), curve)
        label = f"Pinned: {_names(pin.scenario, scenario, scale.units.si_units)[0]}"
        yield own.series(Marking("dots", colour, label, 6, symbol=symbol), *point_curve(pin.points))


def _overlays(diagram: Diagram, scenario: Scenario, scale: _Scale) -> Iterator[Series]:
    """The measured data and the design curves."""

    def in_cells(per: str, density: NDArray, speed: NDArray) -> Curve:
        units = real_units(scenario, per=per)
        return density / units.density.factor, density * speed / units.flow.factor

    for number, data in enumerate(diagram.datasets):
        many = len(diagram.datasets) > len(_DATA)
        colour = _DATA[0 if many else number]
        name = f"{len(diagram.datasets)} measured tables" if many else one_line(data.name)[:40]
        if data.band:
            band = Marking("band", colour, name, alpha=0.3)
            low, high = (scale.series(band, in_cells(data.per, data.density, edge)) for edge in data.band)
            yield replace(low, extra=high.y)
        else:
            every = math.ceil(sum(len(each.density) for each in diagram.datasets) / _MOST_DOTS)
            label = f"{name} (1 in {every} drawn)" if every > 1 else name
            marking = Marking("dots", colour, label, 4.5, alpha=0.6)
            yield scale.series(marking, in_cells(data.per, data.density[::every], data.speed[::every]))
    for name in diagram.design_curves:
        curve, number = DESIGN_CURVES[name], list(DESIGN_CURVES).index(name)
        density = np.linspace(max(curve.low, 1e-3), curve.high, 141)
        speed = curve.speed(density) if scale.speed else curve.flow(density) / density
        marking = Marking("line", _DESIGN_COLOURS[number], curve.label, 1.6, _DESIGN_DASHES[number])
        yield scale.series(marking, in_cells(curve.per, density, speed))


def _theory_marking(method: str, scenario: Scenario) -> Marking:
    colour, dash = _METHODS[method]
    label = "Theory" if method == "analytic" else METHODS[method]
    if scenario.rule == "walk":
        label = "Theory: equal walkers in lanes"
    elif uses_floor(scenario):
        label = "Reference: decoupled lanes" if method == "analytic" else f"{label} (reference)"
    return Marking("line", colour, label, 2.2 if method == "analytic" else 1.8, dash)


SWEEP = Marking("dots", "ink", "Simulation ± s.e.", 5)
_LANES = Marking("dots", "orange", "Lanes", 7, hollow=True)
_RUN = Marking("dots", "red", "This run", 14, symbol="d")


def _run_marks(moment: Moment, beside: Moment | None, scale: _Scale) -> Iterator[Series]:
    """A diamond for each run; and for one alone, a ring for each of its decoupled lanes."""

    def diamond(run: Moment, marking: Marking) -> Series:
        means = [(run.averages.density, run.averages.flow)] if run.averages else []
        density, flow = np.reshape(means, (-1, 2)).T
        return scale.of(run.frame.plan, moment.frame.plan).series(marking, (density, flow))

    plan = moment.frame.plan
    if beside:
        yield diamond(beside, replace(_RUN, colour=_PINS[0][0], label="Run A"))
    elif moment.scenario and plan.width > 1 and not uses_floor(moment.scenario):
        some = slice(None, None, math.ceil(plan.width / _MOST_LANES))
        flows = moment.averages.lane_flow[some] if moment.averages else np.empty(0)
        yield scale.series(_LANES, (moment.frame.lane_counts[some][: len(flows)] / plan.length, flows))
    yield diamond(moment, replace(_RUN, label="Run B") if beside else _RUN)


def diagram_chart(
    diagram: Diagram,
    scenario: Scenario,
    si_units: bool,
    moment: Moment | None = None,
    beside: Moment | None = None,
) -> Chart:
    """The diagram of a scenario, with the marks of the run at `moment` and of the one `beside` it."""
    units, theories = units_for(scenario, si_units), diagram.findings.theories
    scale = _Scale(units, diagram.speed)
    series = [*_overlays(diagram, scenario, scale), *_pins(diagram, scenario, scale)]
    if theories.lane and scenario.rule == "hop" and not diagram.pins:
        series.append(scale.series(Marking("line", "faint", "One lane", 1.3), theories.lane))
    for method, curve in theories.curves.items():
        if method in diagram.methods:
            series.append(scale.series(_theory_marking(method, scenario), curve))
    if scenario.ends == "periodic":
        own = _names(diagram.pins[0].scenario, scenario, si_units)[1] if diagram.pins else ""
        sweep = replace(SWEEP, label=f"Simulation: {own}") if own else SWEEP
        series.append(scale.series(sweep, *point_curve(diagram.findings.points)))
    if moment:
        series += _run_marks(moment, beside, scale)

    top = _top_of(series)
    data_ends = [s.x.max() for s in series if len(s.x) and s.marking.kind != "line"]
    furthest = max([units.density.factor, *data_ends])
    x = Axis(units.density.label, 0, float(min(furthest, 1.3 * units.density.factor)))
    if diagram.service_bands:
        series = [*_service_zones(scenario, units, x.high, top), *series]
    quantity = units.speed if diagram.speed else units.flow
    main = Panel(x, Axis(quantity.label, 0, top), series)
    if not diagram.deviation or uses_floor(scenario):
        return Chart([[main]])
    below = _deviation(diagram.findings, scale, x)
    return Chart([[replace(main, x=replace(x, label=""))], [below]], heights=(2.8, 1))


def _top_of(series: Sequence[Series]) -> float:
    """The top of the y axis. The run's first steps stretch it only if there is nothing else to go by."""
    steady = [s for s in series if s.marking != _LANES and s.marking.symbol != _RUN.symbol and len(s.y)]
    edges = (s.extra if s.marking.kind == "band" and s.extra is not None else s.y for s in steady or series)
    return round_up(1.03 * max((float(np.nanmax(edge, initial=0)) for edge in edges), default=0))


def _service_zones(scenario: Scenario, units: Units, right: float, top: float) -> Iterator[Series]:
    """A coloured zone for each level of service."""
    edges = np.minimum(np.array([0, *BOUNDS, 1e9]) * scenario.cell_size**2 * units.density.factor, right)
    for k, level in enumerate(LEVELS):
        yield Series(Marking("zone", level, level, alpha=0.3), edges[k : k + 2], np.array([0, top]))


def _deviation(findings: DiagramData, scale: _Scale, x: Axis) -> Panel:
    """The panel of each theory and of the simulation, less the first theory."""
    curves = findings.theories.curves
    if not curves:
        note = "No formula for these settings." if findings.theories.missing else ""
        return Panel(x, Axis("Deviation", -0.011, 0.011), note=note)
    base = next(iter(curves.values()))

    def less_theory(marking: Marking, curve: Curve, error: NDArray | None = None) -> Series:
        return scale.series(marking, (curve[0], curve[1] - np.interp(curve[0], *base)), error)

    series = [less_theory(_theory_marking(name, findings.scenario), curve) for name, curve in curves.items()]
    series.append(less_theory(SWEEP, *point_curve(findings.points)))
    reach = max(float(np.max(np.abs(s.y), initial=0)) for s in series)
    factor = (scale.units.speed if scale.speed else scale.units.flow).factor
    bound = round_up(max(1.15 * reach, 0.009 * factor))
    explained = {"analytic", "ring"} <= curves.keys() and describe(findings.scenario) == "mean field"
    return Panel(x, Axis("Deviation", -bound, bound), series, _OFFSET_NOTE if explained else "")
