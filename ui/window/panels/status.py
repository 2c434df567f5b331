"""The status bar, and the explanation of what the diagram shows."""

from PySide6.QtWidgets import QSizePolicy, QStatusBar

from corridor.frame import Frame
from corridor.measure.density import local_density
from corridor.safety.assessment import Capacity
from corridor.safety.service import level_of_service
from corridor.scenario import Scenario
from corridor.scenario.settings import free_cells, uses_floor
from corridor.scenario.units import Units, units_for
from corridor.scenario.wording import with_error
from ui.views.corridor_view import CorridorView
from ui.window.background.throttle import Throttle
from ui.window.player import Player, Shown
from ui.window.session import Session
from ui.window.state.analysis import Analysis
from ui.window.widgets.controls import plain_label

_REFERENCE = "The curve is a reference only: the same people on decoupled lanes with no walls."
_CLICK = "Click the diagram to run a density, or a person to follow them."


def explanation(scenario: Scenario) -> str:
    if scenario.ends == "open":
        return f"With open ends there is no sweep; the diamond is this run's recent mean. {_REFERENCE}"
    if uses_floor(scenario):
        return f"Dots simulate this very layout, and the diamond is the run above. {_REFERENCE}"
    if scenario.width == 1:
        return f"The curve is theory, the dots average many runs, and the diamond is the run above. {_CLICK}"
    return (
        "The curve and the dots average over all the ways people can fall into lanes. One run keeps the "
        "lanes it was dealt (rings), so its point (diamond) settles at their mean and need not sit on the "
        f"curve. {_CLICK}"
    )


def _run_parts(frame: Shown, units: Units) -> list[str]:
    snapshot, s, k = frame.snapshot, frame.snapshot.scenario, units.flow.factor

    def moment(step: int) -> str:
        return f"{step * s.step_duration:,.1f} s" if units.si_units else f"step {step:,}"

    parts = [moment(snapshot.step), f"seed {s.seed}"]
    if s.ends == "open":
        parts.append(f"{len(snapshot.people):,} inside, {snapshot.left:,} out")
    if frame.cleared is not None:
        parts.append(f"cleared at {moment(frame.cleared)}")
    elif frame.averages:
        flow = with_error(frame.averages.flow * k, frame.averages.flow_error * k)
        parts.append(f"flow {flow}" + (f" {units.flow.unit}" if units.si_units else ""))
    return parts


def _capacity_text(peak: Capacity, units: Units) -> str:
    name = "free capacity" if peak.free else "capacity"
    if units.si_units:
        return f"{name} {units.flow.text(peak.flow)} at {units.density.text(peak.density)}"
    return f"{name} {peak.flow:.3g} at ρ = {peak.density:.3g}"


def _service_text(snapshot: Frame) -> str:
    """Before a wall people gather, and there the mean alone would mislead."""
    s = snapshot.scenario
    mean = level_of_service(len(snapshot.people) / free_cells(s) / s.cell_size**2)
    small = s.width * s.length <= 100_000
    worst = level_of_service(local_density(snapshot).max()) if s.walls and small else mean
    return f"level of service {mean}" + (f", locally {worst}" if worst > mean else "")


def _followed_text(snapshot: Frame, person: int, units: Units) -> str:
    people = snapshot.people
    if (row := people.row_of(person)) is None:
        return f"person {person:,} is outside"
    return f"person {person:,}: {abs(int(people.dx[row])) * units.speed.factor:.3g} {units.speed.unit}"


class Status(QStatusBar):
    def __init__(self, session: Session, player: Player, analysis: Analysis, corridor: CorridorView) -> None:
        super().__init__(sizeGripEnabled=False)
        self.session, self.player, self.analysis, self.corridor = session, player, analysis, corridor
        self.run, self.capacity = plain_label(), plain_label()
        self.run.setAccessibleName("This run")
        self.capacity.setAccessibleName("Capacity")
        self.run.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.run.setContentsMargins(6, 0, 0, 0)
        self.capacity.setContentsMargins(0, 0, 6, 0)
        self.addWidget(self.run, 1)
        self.addPermanentWidget(self.capacity)
        self._soon = Throttle(self, 120, self._show)
        for signal in (
            player.arrived,
            analysis.expectation_changed,
            analysis.points_changed,
            session.options_changed,
            corridor.picked,
        ):
            signal.connect(self._soon.request)

    def _show(self) -> None:
        if not (frame := self.player.current):
            return
        s, options, expected = self.session.scenario, self.session.options, self.analysis.expectation
        units = units_for(s, options.si_units)
        parts = _run_parts(frame, units)
        if expected and expected.scenario is s:
            if expected.flow is not None and s.ends != "open":
                name = "reference" if uses_floor(s) else "theory"
                parts.append(f"{name} {expected.flow * units.flow.factor:.3f}")
            if expected.own_lanes is not None and s.width > 1 and not units.si_units:
                parts.append(f"for these lanes {expected.own_lanes:.3f}")
            self.capacity.setText(_capacity_text(expected.capacity, units))
            self.capacity.setToolTip(f"The greatest flow, from {expected.capacity.source}.")
        if units.si_units:
            parts.append(_service_text(frame.snapshot))
        if (person := self.corridor.scene.followed) is not None:
            parts.append(_followed_text(frame.snapshot, person, units))
        elif self.analysis.sweeping and not options.presenting:
            parts.append("sweeping…")
        self.run.setText(" · ".join(parts))
