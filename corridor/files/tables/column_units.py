"""The unit of each column that is read: as given, or as stated, and only else by default."""

import re
from dataclasses import replace
from typing import NamedTuple

from corridor.errors import InputError, Message
from corridor.files.measured import PER_WORDS, Notes
from corridor.files.tables.columns import Roles, quantity_of
from corridor.files.tables.headings import Heading, heading, is_unit_of_a_value
from corridor.files.tables.layout import Layout
from corridor.files.tables.units import EXAMPLES, Unit, is_unit_word, parse_unit
from corridor.files.tables.vocabulary import WORD, fold

Units = dict[str, Unit]
"""The unit for each role."""


class TableChoices(NamedTuple):
    """What a user says about a table. None leaves a matter to the file, and a unit overrides the file's."""

    columns: str | None = None
    per: str | None = None
    density_unit: str | None = None
    speed_unit: str | None = None
    flow_unit: str | None = None
    decimal: str | None = None
    """The decimal mark: "point" or "comma"."""
    sheet: str | None = None

    @property
    def units(self) -> dict[str, str]:
        texts = {"density": self.density_unit, "speed": self.speed_unit, "flow": self.flow_unit}
        return {quantity: text for quantity, text in texts.items() if text}


def choose_units(layout: Layout, roles: Roles, choices: TableChoices, per: str, notes: Notes) -> Units:
    """Settle the unit of each column that is read, and note each assumption. `per` is the default."""
    found = {role: _known_unit(layout, roles, role, choices, notes) for role in roles}
    density = found.pop("density")
    # The columns of a band often share one unit, written once.
    motion = next(filter(None, found.values()), None)
    density = density or _assumed_density(motion, per, notes)
    if motion and (density.per, motion.per) == ("m", "m2"):
        cause = "With a density per metre, the flow must be in persons/s, not per width."
        raise InputError(cause, "Correct that with --density-unit or --flow-unit.", "Choose other units.")
    if motion and (density.per, motion.per) == ("m2", "m"):
        cause = "With a density per square metre, the flow must be per width. For a width of 1.8 m,"
        divided = _through_width(motion)
        raise InputError(cause, f"give --flow-unit {divided}", f"type the unit {divided}.")
    if not motion:
        kind = quantity_of("low", roles)
        text = "m/s" if kind == "speed" else {"m": "persons/s", "m2": "persons/(m·s)"}[str(density.per)]
        notes.append(Message(f"No {kind} unit: took {text}.", f"--{kind}-unit overrides."))
        motion = Unit(kind, per=None if kind == "speed" else density.per, origin="assumed")
    return {"density": density} | {role: unit or motion for role, unit in found.items()}


def _known_unit(layout: Layout, roles: Roles, role: str, choices: TableChoices, notes: Notes) -> Unit | None:
    """Return the unit that is given or stated for a column, or None if there is neither."""
    quantity, item = quantity_of(role, roles), layout.headings[roles[role]]
    stated, flag = item.unit_as(quantity), f"--{quantity}-unit"
    if given := _given_unit(quantity, choices, stated):
        if item.stated and not given.matches(stated):
            notes.append(Message(f"Read the {role} in the unit given, not in {item.stated!r}."))
        return given if given.matches(stated) else replace(given, origin="given")
    place = layout.describe(roles[role])
    if not item.stated and (mention := _mentioned(layout, quantity)):
        item, stated, place = mention, mention.unit, f"the remark {mention.text!r}"
        notes.append(Message(f"Took the unit of the {role} from {place}."))
    if item.stated and not stated:
        cause = f"{item.stated!r} in {place} is not a known unit of {quantity}."
        advice = f"Give the unit of its values with {flag}, such as {', '.join(EXAMPLES[quantity])}."
        raise InputError(cause, advice, "Choose its unit.")
    if stated and stated.guessed:
        notes.append(Message(f"Took {stated.guessed!r} to mean persons.", f"{flag} overrides."))
    return stated


def _given_unit(quantity: str, choices: TableChoices, stated: Unit | None) -> Unit | None:
    """Return the unit that the user's choices set, or None if they leave it to the file."""
    per = choices.per if quantity == "density" else None
    if text := choices.units.get(quantity):
        unit = parse_unit(text, quantity)
        if not unit or unit.guessed:
            examples = ", ".join(EXAMPLES[quantity][:4])
            raise InputError(f"{text!r} is not a known unit of {quantity}. Write one like {examples}.")
        if per and per != unit.per:
            raise InputError(f"{text!r} is not {PER_WORDS[per]}.", "Leave out --per.")
        return unit
    return Unit("density", per=per) if per and not (stated and stated.per == per) else None


def _mentioned(layout: Layout, quantity: str) -> Heading | None:
    """Find a unit in a title or comment, as in "speeds in km/h", but not in a value such as 1.3 m/s."""
    remarks = layout.preamble + [row for row in layout.body[-5:] if not row.is_data]
    parts = (part for row in remarks for part in re.split(r"[,;\t]|\band\b|\bvs\b", row.text[:500]))
    found = (heading(part.strip('#%" .')) for part in parts if not _holds_a_value(part))
    with_unit = (item for item in found if item.unit or is_unit_of_a_value(item.stated))
    return next((item for item in with_unit if item.quantity == quantity), None)


def _holds_a_value(remark: str) -> bool:
    behind_numbers = re.findall(rf"(?<![\w^/-])\d+ ?({WORD})", fold(remark))
    return bool(re.search(r"\d\.\d|[:=] *\d(?!/)", remark)) or any(map(is_unit_word, behind_numbers))


def _assumed_density(motion: Unit | None, per: str, notes: Notes) -> Unit:
    """Choose a unit for a density that has none: the one that fits the flow, or else the default `per`."""
    if not (motion and motion.per):
        other = "m" if per == "m2" else "m2"
        notes.append(Message(f"No density unit: took it {PER_WORDS[per]}.", f"--per {other} overrides."))
        return Unit("density", per=per)
    if (motion.per, per) == ("m", "m2"):
        raise InputError(
            "The flow is not per width, which fits only a density per metre.",
            "Give --per m if it is one. Otherwise give the width with the flow's unit: "
            f"--flow-unit {_through_width(motion)} for 1.8 m.",
            "Choose the unit of the density.",
        )
    notes.append(Message(f"No density unit: took it {PER_WORDS[motion.per]}, to match the flow."))
    return Unit("density", per=motion.per)


def _through_width(flow: Unit) -> str:
    """Write the unit that would read this flow as the total through 1.8 m."""
    seconds = round(1 / flow.factor, 6)
    return "1/1.8m/" + {1.0: "s", 60.0: "min", 3600.0: "h"}.get(seconds, f"{seconds:g}s")
