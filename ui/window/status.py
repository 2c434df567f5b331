"""The status bar, and the explanation of what the diagram shows."""

import numpy as np
from PySide6.QtWidgets import QSizePolicy, QStatusBar

from corridor.model.snapshot import Snapshot
from corridor.safety.service import level_of_service
from corridor.safety.units import Units, units_for
from corridor.scenario import Scenario, free_cells, uses_floor
from corridor.wording import with_error
from ui.views.corridor_view import CorridorView
from ui.window.analysis import Analysis
from ui.window.controls import plain_label
from ui.window.player import Player
from ui.window.session import Session
from ui.window.worker import Throttle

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


def _followed_text(snapshot: Snapshot, person: int, units: Units) -> str:
    people = snapshot.people
    row = int(np.searchsorted(people.id, person))
    if row == len(people) or people.id[row] != person:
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
        s, options, snapshot = self.session.scenario, self.session.options, frame.snapshot
        units, expected = units_for(s, options.real), self.analysis.expectation
        k = units.flow.factor
        parts = [
            f"{snapshot.step * s.step_duration:,.1f} s" if units.real else f"step {snapshot.step:,}",
            f"seed {s.seed}",
        ]
        if s.ends == "open":
            parts.append(f"{len(snapshot.people):,} inside, {snapshot.left:,} left")
        if frame.averages:
            flow = with_error(frame.averages.flow * k, frame.averages.flow_error * k)
            parts.append(f"flow {flow}" + (f" {units.flow.unit}" if units.real else ""))
        if expected and expected.scenario is s:
            if expected.flow is not None and s.ends != "open":
                parts.append(f"{'reference' if uses_floor(s) else 'theory'} {expected.flow * k:.3f}")
            if expected.own_lanes is not None and s.width > 1 and not units.real:
                parts.append(f"for these lanes {expected.own_lanes:.3f}")
            peak = expected.capacity
            at = (
                f"{peak.density * units.density.factor:.3g} {units.density.unit}"
                if units.real
                else f"ρ = {peak.density:.3g}"
            )
            name = "free capacity" if peak.free else "capacity"
            self.capacity.setText(
                f"{name} {peak.flow * k:.3g}{f' {units.flow.unit}' if units.real else ''} at {at}"
            )
            self.capacity.setToolTip(f"The greatest flow, from {peak.source}.")
        if units.real:
            parts.append(
                f"level of service {level_of_service(len(snapshot.people) / free_cells(s) / s.cell_size**2)}"
            )
        if (person := self.corridor.scene.followed) is not None:
            parts.append(_followed_text(snapshot, person, units))
        elif self.analysis.sweeping and not options.presenting:
            parts.append("sweeping…")
        self.run.setText(" · ".join(parts))
