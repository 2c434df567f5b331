"""The fundamental diagrams of a clip, worked out before its first frame."""

from dataclasses import replace

from corridor.errors import Stop
from corridor.measure.diagram import compute_diagram, diagram_settings
from ui.export.film.inputs import ClipInput
from ui.views.plots.diagram import Diagram


def diagrams_of(source: ClipInput, stop: Stop) -> list[Diagram]:
    """One diagram for each scenario. B's holds that of A as a pin, unless the two are the same."""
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
