"""The status bar: the run in figures."""

import html

from PySide6.QtWidgets import QSizePolicy, QStatusBar

from corridor.frame import Frame
from corridor.measure.clearing import MAX_RUNS
from corridor.measure.density import crowding_density, worst_crowding
from corridor.measure.moment import Averages, Moment
from corridor.safety.assessment import Capacity
from corridor.safety.service import level_of_service
from corridor.scenario import Scenario, empties, free_cells, uses_floor
from corridor.scenario.units import Units, units_for
from corridor.scenario.wording import with_error
from ui.window.background.throttle import Throttle
from ui.window.state.results import Expectation
from ui.window.state.workspace import Workspace
from ui.window.widgets.controls import NumberBox, plain_label


def _flow_text(mean: Averages, units: Units) -> str:
    flow, unit = mean.flow * units.flow.factor, f" {units.flow.unit}" if units.si_units else ""
    if not mean.settled:
        return f"flow still settling, so far {flow:.2f}{unit}"
    return f"flow {with_error(flow, mean.flow_error * units.flow.factor)}{unit}"


def _run_parts(moment: Moment, units: Units) -> list[str]:
    frame, s = moment.frame, moment.scenario

    def when(step: float) -> str:
        return f"{step * frame.plan.step_duration:,.1f} s" if units.si_units else f"step {step:,.0f}"

    if s is None:
        return [when(frame.step), f"{len(frame.people):,} people in sight"]
    parts = [when(frame.step), f"seed {s.seed}"]
    if frame.plan.exits:
        parts.append(f"{len(frame.people):,} inside, {frame.left:,} out")
    if moment.ended is not None:
        parts.append(f"cleared at {when(moment.ended)}")
    elif moment.averages and not empties(s):
        parts.append(_flow_text(moment.averages, units))
    return parts


def _theory_parts(s: Scenario, expected: Expectation, units: Units) -> list[str]:
    parts = []
    if expected.flow is not None and s.ends == "periodic":
        parts.append(f"{'reference' if uses_floor(s) else 'theory'} {expected.flow * units.flow.factor:.3f}")
    if expected.own_lanes is not None and s.width > 1 and not units.si_units:
        parts.append(f"for these lanes {expected.own_lanes:.3f}")
    return parts


def _capacity_text(peak: Capacity, units: Units) -> str:
    name = "free capacity" if peak.free else "capacity"
    if units.si_units:
        return f"{name} {units.flow.text(peak.flow)} at {units.density.text(peak.density)}"
    return f"{name} {peak.flow:.3g} at ρ = {peak.density:.3g}"


def _service_text(s: Scenario, frame: Frame) -> str:
    """The level of service now. People gather before doors, so the worst place is named too."""
    mean = level_of_service(len(frame.people) / free_cells(s) / s.cell_size**2)
    gathers = (s.walls or frame.plan.exits) and s.width * s.length <= 100_000
    worst = level_of_service(worst_crowding(frame, crowding_density(frame))) if gathers else mean
    if empties(s) and gathers:
        return f"densest spot now at level of service {worst}"
    return f"level of service {mean}" + (f", locally {worst}" if worst > mean else "")


def _followed_text(frame: Frame, person: int, units: Units) -> str:
    if (row := frame.people.row_of(person)) is None:
        return f"person {person:,} is outside"
    return f"person {person:,}: {units.speed.text(abs(float(frame.people.speed[row])))}"


class Status(QStatusBar):
    """The run on screen at the left, and what holds for its scenario at the right."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(sizeGripEnabled=False)
        self.workspace = workspace
        self.run = plain_label(accessibleName="This run")
        self.outcome = plain_label(accessibleName="Capacity, or clearing time")
        self.run.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.run.setContentsMargins(6, 0, 0, 0)
        self.outcome.setContentsMargins(0, 0, 6, 0)
        self.addWidget(self.run, 1)
        name = "Evacuations behind every clearing time"
        self.runs = NumberBox(name, 1, MAX_RUNS, value=workspace.results.runs, suffix=" runs", singleStep=20)
        self.runs.valueChanged.connect(lambda runs: workspace.results.choose_runs(int(runs)))
        self.addPermanentWidget(self.outcome)
        self.addPermanentWidget(self.runs)
        self.runs.hide()
        self._soon = Throttle(self, 120, self._show)
        for signal in (workspace.plots_changed, workspace.view.changed):
            signal.connect(self._soon.request)

    def _show(self) -> None:
        if not (moment := self.workspace.runs.current):
            return
        s, settings = moment.scenario, self.workspace.view.settings
        units = units_for(moment.frame.plan, settings.si_units)
        parts = _run_parts(moment, units)
        if s and (expected := self.workspace.results.expectation):
            parts += _theory_parts(s, expected, units)
        self._show_outcome(s, units)
        if s and units.si_units and len(moment.frame.people):
            parts.append(_service_text(s, moment.frame))
        if settings.followed is not None:
            parts.append(_followed_text(moment.frame, settings.followed, units))
        elif s and self.workspace.analysis.sweeping and not empties(s) and not settings.presenting:
            parts.append("sweeping…")
        letter = "B: " if len(self.workspace.runs.scenarios) > 1 else ""
        self.run.setText(letter + " · ".join(parts))

    def _show_outcome(self, s: Scenario | None, units: Units) -> None:
        """Show the scenario's clearing time or capacity."""
        text, tip, results = "", "", self.workspace.results
        if s and (many := results.evacuation(s)):
            text = f"mean {many.mean_s:,.1f} s, 95 % within {many.p95_s:,.1f} s"
            if many.sfpe_s:
                text = f"by hand (SFPE) {many.sfpe_s:,.0f} s · {text}"
            text += f", from {many.runs:,} of" if many.runs < results.runs else ", from"
            tip = many.sfpe_text
        elif s and (expected := results.expectation):
            text = _capacity_text(expected.capacity, units)
            tip = f"The greatest flow, from {expected.capacity.source}."
        self.outcome.setText(text)
        self.outcome.setToolTip(f"<p>{html.escape(tip)}</p>" if tip else "")  # it may hold a door's name
        self.runs.setVisible(s is not None and empties(s))
