"""What the heading of one column says: its quantity, its unit and its percentile."""

import re
from dataclasses import dataclass
from functools import lru_cache

from corridor.errors import InputError

_NAMES = {
    "density": r"\w*(densit(y|ies|e|é)|dichten?)|dens|rho|ρ",
    "speed": r"\w*(speeds?|velocit(y|ies)|geschwindigkeit(en)?)|vel|geschw|vitesse",
    "flow": r"\w*(flows?|flowrate|flux|fluss|durchsatz)|personenstrom",
}
_SYMBOLS = {"d": "density", "k": "density", "v": "speed", "u": "speed"}
_SYMBOLS |= dict.fromkeys(("j", "js", "q", "qs", "fs"), "flow")
_SPACE = {"space", "area", "module", "headway", "spacing", "fläche", "platzbedarf", "abstand"}
_DERIVED = re.compile(
    r"err(or)?|std|stdev|stddev|sd|se|sem|sigma|σ|var|variance|dev|deviation|uncertainty|ci|theory"
    r"|fehler|\w*abweichung|stdabw|max|maximum|minimum|free|desired"
)
QUALIFIERS = frozenset(
    {"voronoi", "classic", "mean", "average", "avg", "walking", "specific", "local", "pedestrian"}
    | {"crowd", "linear", "measured", "mittlere", "spezifischer", "spez"}
)
"""Words that stand before a quantity and leave it what it is."""

_LONGEST = 120
_FOOT = 0.3048
_LENGTHS = {
    r"m|meters?|metres?": 1.0,
    r"cm|centimet(er|re)s?": 0.01,
    r"mm|millimet(er|re)s?": 0.001,
    r"km|kilomet(er|re)s?": 1000.0,
    r"ft|foot|feet": _FOOT,
    r"mi|miles?": 5280 * _FOOT,
}
_TIMES = {r"s|secs?|seconds?|sek|sekunden?": 1.0, r"min|minute[sn]?": 60.0, r"h|hr|hours?|stunden?": 3600.0}
_PERSON = re.compile(r"p|pers|persons?|personen|people|peds?|pedestrians?|pax|ps")
_SHORTHAND = {
    "ms": "m s", "mps": "m/s", "kmh": "km/h", "kph": "km/h", "mph": "mi/h", "fps": "ft/s", "fpm": "ft/min",
    "sqm": "m2", "qm": "m2", "quadratmeter": "m2", "sqft": "ft2", "pmm": "p/m/min", "pfm": "p/ft/min",
    "per": "/", "pro": "/", "je": "/",
}  # fmt: skip
_LETTERS = r"[^\W\d_]+"
_PERCENTILE = re.compile(
    r"(?<![\d.,])(\d\d?(?:[.,]\d)?)[ _-]*(?:%|(?:th|\.)?[ _-]*(?:percentile|perzentil|pct))"
    r"|(?<![a-z])(?:p|percentile|perzentil)[ _]?(0?[1-9]|[1-9]\d)(?!\d)"
    r"|(?<![a-z])(?:v|speed|velocity)[ _]?q?(0?5|10|15|25|50|75|85|90|95)(?!\d)"
)
_EXAMPLES = {"density": "1/m², 1/m or m²/person", "speed": "m/s, cm/s or km/h", "flow": "1/(m·s) or 1/s"}


@dataclass(frozen=True)
class Unit:
    """A value times `factor` is in metres and seconds; `inverse` marks space per person."""

    factor: float = 1.0
    per: str | None = None
    inverse: bool = False


@dataclass(frozen=True)
class Heading:
    text: str
    quantity: str | None
    percentile: float | None = None
    doubt: int = 0
    """Among the columns of one quantity, the least doubtful is read."""


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    if len(text) > _LONGEST:
        return Heading(text, None)
    lower = _lower(text)
    name = re.split(r"[\[({/]", lower)[0]
    words = [word for word in re.findall(_LETTERS, name) if word not in QUALIFIERS]
    percentile = _percentile(lower)
    if any(_DERIVED.fullmatch(word) for word in re.findall(_LETTERS, lower)) or words[1:] == ["min"]:
        return Heading(text, None)
    named = [kind for kind, pattern in _NAMES.items() if any(re.fullmatch(pattern, word) for word in words)]
    if not (named or percentile or _SPACE.intersection(words) or (words and words[0] in _SYMBOLS)):
        return Heading(text, None)
    bare = not _terms(lower)
    if len(named) == 1 and words[0] != "min":
        return Heading(text, named[0], percentile, int(bare))
    if not named and words and words[0] in _SYMBOLS:
        return Heading(text, _SYMBOLS[words[0]], percentile, 2 + bare)
    if not named and _SPACE.intersection(words) and _is_space(lower):
        return Heading(text, "density", None, 4)
    if percentile and set(words) <= {"p", "th", "percentile", "perzentil", "median", "m", "s"}:
        return Heading(text, "speed", percentile, 4)
    return Heading(text, None)


def is_unit(text: str) -> bool:
    """Whether a cell holds a unit or a percentile, as the cells in a second row of headings do."""
    lower = _lower(text)
    if _percentile(lower):
        return True
    return (
        bool(_terms(lower))
        and len(lower.split()) <= 5
        and bool(re.search(r"[/\[(^]|-[12]|\b(per|[km]ph|kmh)\b", lower))
    )


def unit_of(text: str, quantity: str) -> Unit | None:
    """The unit in a heading, or None if it states none. One that does not fit is refused."""
    lower = _lower(text)
    name, _, rest = lower.partition("/")
    if quantity == "speed" and _terms(rest) and not _terms(name) and not re.search(r"[\[(]|1\s*$", name):
        lower = rest  # the slash of "v / m/s" only sets the unit off
    terms = _terms(lower)
    if not terms and not re.search(r"/|(?<![a-z])(per|cells?)(?![a-z])", lower):
        return None
    if quantity == "density" and re.search(r"m[?\ufffd]", lower):
        return None  # a lost character may have been the ² of m²
    lengths = [(size, power) for kind, size, power in terms if kind == "length"]
    times = [(size, power) for kind, size, power in terms if kind == "time"]
    if len(lengths) == 1 and not times and quantity == "density":
        size, power = lengths[0]
        per = {1: "m", 2: "m2"}.get(abs(power))
        if per and _is_space(lower):
            return Unit(size**power, per, inverse=True)
        if per and power != 1:
            return Unit(size ** -abs(power), per)
    if len(times) == 1 and abs(times[0][1]) == 1:
        seconds = times[0][0]
        if quantity == "speed" and [power for _, power in lengths] == [1]:
            return Unit(lengths[0][0] / seconds)
        if quantity == "flow" and not lengths:
            return Unit(1 / seconds, "m")
        # "1/(m s)" and "flow_m_s" are specific flows; "m/s" is not.
        if quantity == "flow" and [power for _, power in lengths] in ([-1], [times[0][1]]):
            return Unit(1 / (lengths[0][0] * seconds), "m2")
    raise InputError(
        f"The heading {text!r} has no unit of {quantity} that is known. Use one like {_EXAMPLES[quantity]}."
    )


def _lower(text: str) -> str:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z2])", " ", text).casefold()
    text = re.sub(r"\\(?:mathrm|text|rm|cdot)|[$\\<>]|â(?=2)", "", text).lstrip("#% ")
    return re.sub(r"^([jqf])_\{?s\}?(?![a-z])", r"\1s", text)  # the subscript of specific flow is no second


def _percentile(lower: str) -> float | None:
    if found := _PERCENTILE.search(lower):
        return float(next(filter(None, found.groups())).replace(",", "."))
    return 50.0 if "median" in lower else None


def _is_space(lower: str) -> bool:
    """Whether the heading gives metres or square metres for each person."""
    tokens = _tokens(lower)
    if not any(kind == "length" and power > 0 for kind, _, power in _terms(lower)):
        return False
    each = any(before == "/" and _PERSON.fullmatch(word) for (before, _), (word, _) in _pairs(tokens))
    return each or any(word in _SPACE - {"area", "fläche"} for word, _ in tokens)


def _pairs(tokens: list[tuple[str, int]]) -> list[tuple[tuple[str, int], tuple[str, int]]]:
    """Each token with the one before it."""
    return list(zip([("", 1), *tokens], tokens, strict=False))


def _tokens(lower: str) -> list[tuple[str, int]]:
    """Words and slashes, each with the power written after it."""
    spelt = re.sub(_LETTERS, lambda word: _SHORTHAND.get(word[0], word[0]), lower)
    found = re.findall(rf"(/|{_LETTERS})(?:(?<!/)(?:\^|\*\*)?[({{]?(-?[123])(?![\d.,%]))?", spelt)
    return [(word, int(power or 1)) for word, power in found]


def _terms(lower: str) -> list[tuple[str, float, int]]:
    """The lengths and times in a heading, each with its size and its power. Brackets count first."""
    if bracket := re.search(r"[\[(]", lower.partition("/")[0]):
        inside = re.sub(r"(?<=[\])])\s[^\[\]()/^]*$", "", lower[bracket.end() :])
        if terms := _all_terms(inside):
            return terms
    return _all_terms(lower)


def _all_terms(lower: str) -> list[tuple[str, float, int]]:
    terms, sign = [], 1
    for (before, _), (word, power) in _pairs(_tokens(lower)):
        if word == "/":
            sign = -1  # as people write it, all that follows a slash is below the line: P/m·s
        elif before == "/" and _PERSON.fullmatch(word):
            sign = 1  # "area per person m2"
        power = 2 if before in ("sq", "square") else power
        for kind, sizes in (("length", _LENGTHS), ("time", _TIMES)):
            terms += [
                (kind, size, min(power, sign * power))
                for pattern, size in sizes.items()
                if re.fullmatch(pattern, word)
            ]
    return terms
