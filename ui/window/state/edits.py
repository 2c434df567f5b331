"""What a change in the window implies for other settings, so that it is not refused for them."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from corridor.errors import InputError
from corridor.presets import preset_titles
from corridor.scenario import Scenario
from corridor.scenario.variants import with_rule
from corridor.scenario.wording import size_text
from ui.window.state.resize import resized, with_layout

_SIZE = {"width", "length"}
_LAYOUT = {"walls", "doors", "groups", "ends", "rule"}


@dataclass(frozen=True)
class Draft:
    """A scenario that is being edited."""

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
    if scenario.drawing and scenario.cell_size != draft.scenario.cell_size and "drawing" not in changes:
        size = size_text(scenario, si_units=True)
        losses.append(f"The floor and its plan keep their cells, so they now measure {size}.")
    if draft.before_resizing and not changes.keys() & (_SIZE | _LAYOUT):
        with suppress(InputError):
            return Draft(scenario, _changed(draft.before_resizing, changes)[0]), losses
    return Draft(scenario), losses


def _changed(scenario: Scenario, changes: dict[str, Any]) -> tuple[Scenario, list[str]]:
    """The scenario with the changes and with what they imply, and a sentence on each thing lost."""
    if changes.keys() == {"rule"}:
        return with_rule(scenario, changes["rule"])
    implied: dict[str, Any] = {}
    if changes.get("ends", "open") != "open":
        implied |= {"inflow": 0, "outflow": 1}
    if "update" in changes or "v_max" in changes:
        implied["l_max"] = None
    has_same_doors = len(changes.get("doors", scenario.doors)) == len(scenario.doors)
    if (changes.keys() & {"walls", "ends"} or not has_same_doors) and scenario.title in preset_titles():
        implied["title"] = ""  # it no longer describes the floor
    if changes.keys() == {"doors"} and has_same_doors:
        changes = _with_renamed_exits(scenario, [dict(door) for door in changes["doors"]])
    moves_doors = "cell_size" in changes and scenario.doors
    changes_layout = moves_doors or changes.keys() & {"walls", "doors", "ends", "groups"}
    if changes_layout and not changes.keys() & {"density", "pedestrians"}:
        return with_layout(scenario, implied | changes)
    return scenario.replace(**implied | changes), []


def _with_renamed_exits(scenario: Scenario, doors: list[dict[str, Any]]) -> dict[str, Any]:
    """The doors, and the groups with their exits' new names. An exit that a group names must keep a name."""
    used = {name for group in scenario.groups for name in group.exits}
    renamed = {}
    for number, (old, new) in enumerate(zip(scenario.doors, doors, strict=True), 1):
        if old.name in used:
            renamed[old.name] = new["name"] = new.get("name") or f"Door {number}"
    groups = [dict(group) | {"exits": [renamed[name] for name in group.exits]} for group in scenario.groups]
    return {"doors": doors, "groups": groups}
