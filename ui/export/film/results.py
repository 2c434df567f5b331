"""What a clip works out before its first frame: sweeps, many evacuations, a difference and warnings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from corridor.errors import InputError, Message, Stop
from corridor.measure.clearing import check_evacuable, rough_clearing_steps
from corridor.measure.cost import SECOND, run_cost
from corridor.measure.diagram import compute_diagram, diagram_settings
from corridor.measure.studies.plan import EVACUATIONS
from corridor.safety.difference import difference_text, time_difference
from corridor.safety.evacuation import Evacuation, run_evacuation
from corridor.safety.sides import by_side
from corridor.safety.warnings import safety_warnings
from corridor.scenario import Scenario
from corridor.scenario.settings import empties
from ui.export.film.inputs import ClipInput
from ui.views.plots.catalogue import PLOTS, Plot
from ui.views.plots.diagram import Diagram

_EVACUATION_WORK = 10 * SECOND


@dataclass(frozen=True)
class Results:
    diagrams: Sequence[Diagram | None]
    evacuations: Sequence[Evacuation | None]
    """Like `diagrams`, one for each scenario."""
    difference: str
    warnings: Sequence[Message]


def work_out(source: ClipInput, plot: Plot | None, stop: Stop) -> Results:
    scenarios, needs, si_units = source.scenarios, plot.needs if plot else None, source.settings.si_units
    nothing, is_pair = [None] * len(scenarios), len(scenarios) > 1
    wants_evacuations = needs == "evacuation" or (is_pair and all(map(empties, scenarios)))
    evacuations = evacuations_of(scenarios, plot, stop) if wants_evacuations else nothing
    has_real_units = si_units or any(map(empties, scenarios))
    return Results(
        diagrams=_diagrams(source, stop) if needs == "diagram" else nothing,
        evacuations=evacuations,
        difference=_difference(scenarios, evacuations, si_units, stop) if is_pair else "",
        warnings=by_side(*(safety_warnings(each, stop) for each in scenarios)) if has_real_units else [],
    )


def _diagrams(source: ClipInput, stop: Stop) -> list[Diagram]:
    """B's diagram holds that of A as a pin, unless the two are the same."""
    *others, last = source.scenarios
    diagram = source.diagram
    if not diagram or not diagram.findings.points:
        findings = compute_diagram(last, stop)
        diagram = replace(diagram, findings=findings) if diagram else Diagram(findings)
    diagram = replace(diagram, deviation=False)
    if not others or diagram_settings(others[0]) == diagram_settings(last):
        return [diagram] * len(source.scenarios)
    if not diagram.pins or diagram_settings(diagram.pins[0].scenario) != diagram_settings(others[0]):
        diagram = replace(diagram, pins=(compute_diagram(others[0], stop),))
    return [Diagram(diagram.pins[0], deviation=False), diagram]


def evacuations_of(scenarios: Sequence[Scenario], plot: Plot | None, stop: Stop) -> list[Evacuation | None]:
    """Equally many runs of each: the usual number, or as many as some seconds allow."""
    try:
        for scenario in scenarios:
            check_evacuable(scenario)
        work = sum(run_cost(scenario, rough_clearing_steps(scenario) / 2) for scenario in scenarios)
        runs = min(max(int(_EVACUATION_WORK / work), 1), EVACUATIONS)
        return [run_evacuation(scenario, runs, stop=stop) for scenario in scenarios]
    except InputError:
        if plot and plot.needs == "evacuation" and plot is not PLOTS["remaining"]:
            raise
        return [None] * len(scenarios)  # a floor that never empties can still be watched


def _difference(
    scenarios: Sequence[Scenario], evacuations: Sequence[Evacuation | None], si_units: bool, stop: Stop
) -> str:
    (a, b), (evacuation_a, evacuation_b) = scenarios, evacuations
    if evacuation_a and evacuation_b:
        return time_difference(evacuation_a.times_s, evacuation_b.times_s).text
    if empties(a) and empties(b):
        return "The clearing times cannot be compared, since not everyone gets out."
    return difference_text(a, b, si_units, stop=stop)
