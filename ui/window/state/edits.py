"""What a change in the window implies for other settings, so that it is not refused for them."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from corridor.errors import InputError
from corridor.presets import preset_titles
from corridor.scenario import Scenario
from corridor.scenario.variants import with_rule
from ui.window.state.resize import resized, with_layout

_SIZE = {"width", "length"}
_LAYOUT = {"walls", "doors", "groups", "ends", "rule"}


@dataclass(frozen=True)
class Draft:
    scenario: Scenario
    before_resizing: Scenario | None = None
    """Each new size is worked out from this one, so that there and back changes nothing."""


def edited(draft: Draft, changes: dict[str, Any]) -> tuple[Draft, list[str]]:
    """The draft with these settings, and what had to go for them."""
    if changes.keys() <= _SIZE:
        original, s = draft.before_resizing or draft.scenario, draft.scenario
        scenario, losses = resized(original, changes.get("length", s.length), changes.get("width", s.width))
        return Draft(scenario, original), losses
    scenario, losses = _changed(draft.scenario, changes)
    if draft.before_resizing and not changes.keys() & (_SIZE | _LAYOUT):
        with suppress(InputError):
            return Draft(scenario, _changed(draft.before_resizing, changes)[0]), losses
    return Draft(scenario), losses


def _changed(scenario: Scenario, changes: dict[str, Any]) -> tuple[Scenario, list[str]]:
    if changes.keys() == {"rule"}:
        return with_rule(scenario, changes["rule"])
    implied: dict[str, Any] = {}
    if changes.get("ends", "open") != "open":
        implied |= {"inflow": 0, "outflow": 1}
    if "update" in changes or "v_max" in changes:
        implied["l_max"] = None
    rebuilt = changes.keys() & {"walls", "ends"} or len(changes.get("doors", scenario.doors)) != len(
        scenario.doors
    )
    if rebuilt and scenario.title in preset_titles():
        implied["title"] = ""  # it no longer describes the floor
    if changes.keys() & {"walls", "doors", "ends", "groups"} and not changes.keys() & {
        "density",
        "pedestrians",
    }:
        return with_layout(scenario, implied | changes)
    return scenario.replace(**implied | changes), []
