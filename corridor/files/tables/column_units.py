"""The unit of each column that is read: as given, or as stated, and only else by default."""

import re
from typing import NamedTuple

from corridor.errors import InputError, Message
from corridor.files.measured import PER_WORDS
from corridor.files.tables.choices import Roles, TableChoices
from corridor.files.tables.columns import quantity_of
from corridor.files.tables.headings import Heading, heading, is_unit_of_a_value
from corridor.files.tables.layout import Layout
from corridor.files.tables.units import EXAMPLES, Unit, is_unit_word, parse_unit
from corridor.files.tables.vocabulary import WORD, fold


class ColumnUnit(NamedTuple):
    """The unit in which a column is read, and where it came from."""

    unit: Unit
    overrides: bool = False
    """Whether it also replaces units written behind the values."""
    is_assumed: bool = False


Units = dict[str, ColumnUnit]
"""The unit for each role."""


def default_unit(quantity: str, per: str) -> Unit:
    return Unit(quantity, per=None if quantity == "speed" else per)


def choose_units(
    layout: Layout, roles: Roles, choices: TableChoices, default_per: str, messages: list[Message]
) -> Units:
    """Settle the unit of each column that is read, and add a message for each assumption."""
    kind = quantity_of("low", roles)
    found = {role: _known_unit(layout, roles, role, choices, messages) for role in roles}
    density = found.pop("density")
    # The columns of a band often share one unit, written once.
    motion = next(filter(None, found.values()), None)
    if not density:
        density = _assumed_density(motion.unit if motion else None, default_per, messages)
    per = str(density.unit.per)
    if motion and motion.unit.per not in (None, per):
        raise _flow_misfit(per, motion.unit)
    if not motion:
        flow_text = "persons/s" if per == "m" else "persons/(m·s)"
        text = "m/s" if kind == "speed" else flow_text
        messages.append(Message(f"No {kind} unit: took {text}.", f"--{kind}-unit overrides."))
        motion = ColumnUnit(default_unit(kind, per), is_assumed=True)
    return {"density": density} | {role: unit or motion for role, unit in found.items()}


def _known_unit(
    layout: Layout, roles: Roles, role: str, choices: TableChoices, messages: list[Message]
) -> ColumnUnit | None:
    """Return the unit that is given or stated for a column, or None if there is neither."""
    quantity, item = quantity_of(role, roles), layout.headings[roles[role]]
    stated = item.unit if item.quantity == quantity else parse_unit(item.stated, quantity)
    if given := _given_unit(quantity, choices, stated):
        if item.stated and not given.matches(stated):
            messages.append(Message(f"Read the {role} in the unit given, not in {item.stated!r}."))
        return ColumnUnit(given, overrides=not given.matches(stated))
    place = layout.describe(roles[role])
    if not item.stated and (mention := _mentioned(layout, quantity)):
        item, stated, place = mention, mention.unit, f"the remark {mention.text!r}"
        messages.append(Message(f"Took the unit of the {role} from {place}."))
    if item.stated and not stated:
        raise InputError(
            f"{item.stated!r} in {place} is not a known unit of {quantity}.",
            f"Give the unit of its values with --{quantity}-unit, such as {', '.join(EXAMPLES[quantity])}.",
            "Choose its unit.",
        )
    if stated and stated.guessed:
        messages.append(Message(f"Took {stated.guessed!r} to mean persons.", f"--{quantity}-unit overrides."))
    return ColumnUnit(stated) if stated else None


def _given_unit(quantity: str, choices: TableChoices, stated: Unit | None) -> Unit | None:
    """Return the unit that the user's choices set, or None if they leave it to the file."""
    per = choices.per if quantity == "density" else None
    if text := choices.unit(quantity):
        unit = parse_unit(text, quantity)
        if not unit or unit.guessed:
            examples = ", ".join(EXAMPLES[quantity][:4])
            raise InputError(f"{text!r} is not a known unit of {quantity}. Write one like {examples}.")
        if per not in (None, unit.per):
            raise InputError(f"{text!r} is not {PER_WORDS[str(per)]}.", "Leave out --per.")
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


def _assumed_density(motion: Unit | None, default_per: str, messages: list[Message]) -> ColumnUnit:
    """Choose a unit for a density that has none: the one that fits the flow, or else the default."""
    per = motion.per if motion and motion.per else default_per
    if per == "m" and default_per == "m2":
        raise InputError(
            "The flow is not per width, which fits only a density per metre.",
            "Give --per m if it is one. Otherwise give the width with the flow's unit: "
            f"{_with_width(motion)} for 1.8 m.",
            "Choose the unit of the density.",
        )
    if motion and motion.per:
        messages.append(Message(f"No density unit: took it {PER_WORDS[per]}, to match the flow."))
    else:
        other = "m" if per == "m2" else "m2"
        messages.append(Message(f"No density unit: took it {PER_WORDS[per]}.", f"--per {other} overrides."))
    return ColumnUnit(Unit("density", per=per), is_assumed=True)


def _flow_misfit(per: str, flow: Unit) -> InputError:
    if per == "m":
        return InputError(
            "With a density per metre, the flow must be in persons/s, not per width.",
            "Give the right unit with --density-unit or --flow-unit.",
            "Choose other units.",
        )
    return InputError(
        "With a density per square metre, the flow must be per width: divide it by the width.",
        f"For a width of 1.8 m, give {_with_width(flow)}",
        f"For a width of 1.8 m, type the unit {_with_width(flow).split()[1]}.",
    )


def _with_width(flow: Unit | None) -> str:
    """Write the flag that would read this flow as the total through 1.8 m."""
    seconds = round(1 / flow.factor, 6) if flow else 1
    time = {1.0: "s", 60.0: "min", 3600.0: "h"}.get(seconds, f"{seconds:g}s")
    return f"--flow-unit 1/1.8m/{time}"
