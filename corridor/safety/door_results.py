"""What passes each door in an evacuation, and which door governs it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from corridor.model.engine import DoorUse
from corridor.safety.cuts.network import door_flow
from corridor.scenario import Scenario
from corridor.scenario.wording import door_names

_GOVERNING_SHARE = 0.5
"""A door can govern only if it is in use, and needed by hand, for this share of the time on the move."""
_MUCH_LONGER, _ALIKE = 1.5, 0.9


@dataclass(frozen=True)
class DoorResult:
    """One door's means over the runs. A door that no one passes has no flow and no last time."""

    name: str
    people: float
    flow_per_s: float | None
    """While the door is in use."""
    last_s: float | None
    sfpe_s: float
    """The time that the hand calculation gives for these people at this door."""

    @property
    def busy_s(self) -> float:
        return self.people / self.flow_per_s if self.flow_per_s else 0.0


def door_results(scenario: Scenario, runs: Sequence[DoorUse]) -> tuple[DoorResult, ...]:
    """The result of each of the scenario's doors, in their order."""
    people, last_s, busy_s = (np.array(column) for column in zip(*runs, strict=True))
    results = []
    for door, name in enumerate(door_names(scenario)):
        mean, used = float(people[:, door].mean()), people[:, door] > 0
        flow = float(people[used, door].sum() / busy_s[used, door].sum()) if used.any() else None
        last = float(last_s[used, door].mean()) if used.any() else None
        results.append(DoorResult(name, mean, flow, last, mean / door_flow(scenario, door)))
    return tuple(results)


def governing_text(
    doors: Sequence[DoorResult], clearing_s: float, first_start_s: float, walls_s: float
) -> str:
    """The sentence that names the busy door with the most people for its width. Empty without doors.

    `walls_s` is the time by hand through the governing cut, if that lies between walls. Otherwise it is 0.
    """
    if not doors or not clearing_s:
        return ""
    least = _GOVERNING_SHARE * (clearing_s - first_start_s)
    busy = [door for door in doors if min(door.busy_s, door.sfpe_s) > least]
    if walls_s > least and all(door.sfpe_s < _ALIKE * walls_s for door in doors):
        return "No door governs: by hand, a narrow place between walls takes longer than any of them."
    if not busy:
        return "No door governs: the time goes to walking, starting late or narrow places between walls."
    door = max(busy, key=lambda door: door.sfpe_s)
    equals = [other.name for other in busy if other is not door and other.sfpe_s > _ALIKE * door.sfpe_s]
    close_behind = f" Nearly as loaded: {', '.join(equals[:3])}." if equals else ""
    return (
        f"{door.name} governs: {door.people:,.0f} people pass it at {door.flow_per_s:.2f} persons/s, which "
        f"keeps it busy for {min(door.busy_s, clearing_s):,.0f} s of the {clearing_s:,.0f} s.{close_behind}"
    )


def overload_warning(doors: Sequence[DoorResult], pooled_s: float | None) -> str:
    """A warning if one door takes far longer by hand than the pooled hand calculation. Otherwise empty."""
    door = max(doors, key=lambda door: door.sfpe_s, default=None)
    if not door or not pooled_s or door.sfpe_s < _MUCH_LONGER * pooled_s:
        return ""
    return (
        f"The hand calculation's {pooled_s:,.0f} s assume that people share the doors by width. Here "
        f"{door.people:,.0f} use {door.name}, which by hand takes {door.sfpe_s:,.0f} s."
    )
