"""A unit as people write it, parsed into a factor and a dimension. The dimension gives the quantity."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from corridor.files.tables.vocabulary import METRIC, PEOPLE, SHORTHAND, UNSPACED, WORD, fold, is_a

EXAMPLES = {
    "density": ("1/m2", "1/m", "m2/person", "m/person", "1/ft2", "ft2/person"),
    "speed": ("m/s", "cm/s", "mm/s", "km/h", "m/min", "ft/s", "ft/min", "mph"),
    "flow": ("1/m/s", "1/m/min", "1/m/h", "1/s", "1/min", "1/h", "1/ft/min"),
}
LONGEST = 120

# Powers of length and time: the quantity, and what the density that goes with it is per.
_DIMENSIONS = {
    (-2, 0): ("density", "m2"),
    (-1, 0): ("density", "m"),
    (1, -1): ("speed", None),
    (-1, -1): ("flow", "m2"),
    (0, -1): ("flow", "m"),
}
_POWER = r"\s*(?:\^|\*\*)\s*\(?\s*([-+]?\d)|\(?(-?[123])(?!\d)"
_TOKEN = re.compile(rf"(/|%|\d+(?:[.,]\d+)?)|({WORD})(?:{_POWER})?")


@dataclass(frozen=True)
class Unit:
    """A unit: a value times `factor` is in metres and seconds. `inverse` marks space per person."""

    quantity: str
    factor: float = 1.0
    per: str | None = None
    inverse: bool = False
    guessed: str = ""
    """An unknown word that was taken to count people."""
    origin: str = "stated"
    """Or "assumed"; or "given", which also overrides the units that are written behind the values."""

    def matches(self, other: "Unit | None") -> bool:
        if not other or (self.quantity, self.per, self.inverse) != (other.quantity, other.per, other.inverse):
            return False
        return math.isclose(self.factor, other.factor)


class _Term(NamedTuple):
    """One word of a unit with its number and power. People, and the 1 of 1/m, have no dimension."""

    size: float
    length: int = 0
    time: int = 0
    power: int = 1
    unknown: str = ""

    @property
    def is_people(self) -> bool:
        return not (self.length or self.time)


@lru_cache(maxsize=4096)
def parse_unit(text: str, quantity: str | None = None) -> Unit | None:
    """Parse a unit of `quantity`, or of any of the three. Return None unless every word is understood."""
    terms = _terms(text) if len(text) <= LONGEST else None
    units = (_unit(reading) for reading in _readings(terms, quantity)) if terms else ()
    return next((unit for unit in units if unit and quantity in (None, unit.quantity)), None)


def is_unit_word(word: str) -> bool:
    """Whether a word is sure to belong to a unit, so that one may begin with it."""
    is_known = any(is_a(pattern, word) for pattern in ("square|foot|mile|knot", PEOPLE, *METRIC))
    return bool(_spelt_out(word)) and (is_known or _spelt_out(word) != word)


def is_measure(word: str) -> bool:
    """Whether a word is a unit of anything at all, however rare. People are none."""
    term = _term(_spelt_out(word))
    return term is None or not term.is_people


@lru_cache(maxsize=4096)
def _spelt_out(word: str) -> str:
    for pattern, spelling in SHORTHAND.items():
        if is_a(pattern, word):
            return spelling
    joined = re.fullmatch(r"([cmk]?m|ft)(p?)(s|sec|min|hr?)", word)  # kmh, cmps, the ms of 1/ms
    return f"{joined[1]} {'/' * len(joined[2])} {joined[3]}" if joined else word


def _normalised(text: str) -> str:
    """Rewrite a unit with single words, slashes for "per", and every power right behind its word."""
    text = re.sub(rf"({UNSPACED})(?!\d)", r" \1 ", fold(text))
    text = re.sub(r"\b(k?m|k|f)\.p\.([hsm])\b", r"\1p\2", text)
    text = re.sub(r"\bin(?=\s*/)", "inch", text)
    text = re.sub(WORD, lambda word: _spelt_out(word[0]), text)
    text = re.sub(rf"square(?!d)[\W_]*({WORD})|({WORD})[ _.]+squared", r"\1\2^2", text)
    text = re.sub(r"(?<=m|t)[ _.]+2[\W_]*$", "^2", text)
    return re.sub(r"\(([^()]*)\)\s*(?:\^|\*\*)?\s*\(?-1", r"/ \1", text)


def _terms(text: str) -> list[_Term] | None:
    """Split a unit into its terms. As people write it, all after a slash is below the line: P/m·s."""
    terms: list[_Term] = []
    below, number = False, None
    for sign, word, *powers in _TOKEN.findall(_normalised(text)):
        if sign == "1" and not terms and not below:
            terms.append(_Term(1.0))
        elif sign == "/" and number is None:
            below = True
        elif sign:
            if number is not None or sign == "%" or is_a(r"[1-9]\d*[.,]\d{3}", sign):
                return None
            number = float(sign.replace(",", "."))
        else:
            term, power = _term(word), int("".join(powers) or 1)
            if term is None or number == 0 or abs(power) > 3:
                return None
            # The number of "per 100 m²" is not squared.
            size = term.size ** abs(power) * (number or 1)
            terms.append(term._replace(size=size, power=-abs(power) if below else power))
            # In "per person, m²" the line ends with the person.
            below, number = below and not (term.is_people and len(terms) == 1), None
    return terms if number in (None, 1) else None


@lru_cache(maxsize=4096)
def _term(word: str) -> _Term | None:
    """Look a word up. Return None for a unit of something other than length and time, such as kg."""
    if is_a(PEOPLE, word):
        return _Term(1.0)
    for pattern, known in METRIC.items():
        if is_a(pattern, word):
            return _Term(*known)
    import pint  # takes 0.4 s with its definitions, which tables in metric units are spared

    registry = pint.get_application_registry()
    if not registry.parse_unit_name(word):
        return _Term(1.0, unknown=word)
    try:
        base = registry.Quantity(1.0, word).to_base_units()
    except (TypeError, ValueError, AttributeError):  # pint's errors, for a prefix on °C and the like
        return None
    powers = dict(base.dimensionality)
    length, time = powers.pop("[length]", 0), powers.pop("[time]", 0)
    return _Term(base.magnitude, length, time) if (length or time) and not powers else None


def _readings(terms: list[_Term], quantity: str | None) -> Iterator[list[_Term]]:
    """Yield the terms as written, and with the slashes put back that programs drop: ped.m2, km_h."""
    yield terms
    if all(term.power > 0 and not term.unknown for term in terms):
        below = [term._replace(power=-term.power) for term in terms]
        yield terms[:1] + below[1:]
        if quantity and [term.length * term.power for term in terms] != [1]:  # "density [m]" may be a headway
            yield below


def _unit(terms: list[_Term]) -> Unit | None:
    """Multiply the terms. Return None unless they make a density, a speed or a flow."""
    length = sum(term.length * term.power for term in terms)
    time = sum(term.time * term.power for term in terms)
    factor = math.prod(term.size if term.power > 0 else 1 / term.size for term in terms)
    inverse = length > 0 and not time and any(term.is_people and term.power < 0 for term in terms)
    found = _DIMENSIONS.get((-length if inverse else length, time))
    if not found or not 1e-12 < factor < 1e12:
        return None
    unit = Unit(found[0], factor, found[1], inverse)
    unknown = next((term for term in terms if term.unknown), None)
    if not unknown:
        return unit
    # Only people can stand alone above a line with m² below it, whatever they are called.
    is_alone = [term for term in terms if term.is_people or term.power * unknown.power > 0] == [unknown]
    fits = unit.quantity != "speed" and (unit.per == "m2" if inverse else unknown.power > 0)
    return replace(unit, guessed=unknown.unknown) if is_alone and fits else None


def unit_text(unit: Unit) -> str:
    """Write a unit in a plain spelling that `parse_unit` reads as the same."""
    if usual := [text for text in EXAMPLES[unit.quantity] if unit.matches(parse_unit(text))]:
        return usual[0]
    if unit.inverse or unit.quantity == "speed":
        return f"{unit.factor:.12g}" + (f"{unit.per}/person" if unit.inverse else "m/s")
    size = f"{1 / unit.factor:.12g}"
    return f"1/{size}{unit.per}" if unit.quantity == "density" else f"1/{'m/' * (unit.per == 'm2')}{size}s"
