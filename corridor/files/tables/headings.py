"""What the heading of one column says: its quantity, its unit and its percentile."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from corridor.files.tables import vocabulary as words
from corridor.files.tables.units import LONGEST, Unit, is_measure, is_unit_word, parse_unit
from corridor.files.tables.vocabulary import WORD, fold, is_a, words_of

_PERCENTILE = re.compile(
    r"(?<![\d.,])(\d\d?(?:[.,]\d)?)[ _-]*(?:%|(?:th|\.)?[ _-]*(?:percentile|perzentil|pct))"
    r"|(?<![a-z])(?:p|percentile|perzentil)[ _]?(0?[1-9]|[1-9]\d)(?!\d)"
    r"|(?:(?<=\bv)|(?<=speed)|(?<=velocity))[ _]?q?(0?5|10|15|25|50|75|85|90|95)(?!\d)(?: ?%)?|median"
)
_BRACKET = re.compile(r"\[[^\[\]]*\]|\((?:[^()]|\([^()]*\))*\)")
_CAPITALISED = re.compile(r"\b[A-ZÄÖÜ][^\W\d_A-Z]{4,}")
_LOST_POWER = re.compile(r"m(\?|[^\w\x00-\x7f·⋅×]|\.\.$)")  # a garbled character may have been the ² of m²
_OTHER_SCALE = re.compile(rf"(?<![^\W_])({words.OTHER_SCALE})(?![^\W_])")
_LONGEST_ABBREVIATION = 6
_ANY_NAME = "|".join(words.NAMES.values())
_NAME_IN_BRACKETS = re.compile(rf"[\[(]({_ANY_NAME})[\])]")  # mean(speed)
_NO_PART_OF_A_UNIT = f"{words.QUALIFIER}|{words.MEAN}|{_ANY_NAME}"


@dataclass(frozen=True)
class Heading:
    """The text above a column, and what can be told from it."""

    text: str
    name: str | None = None
    """The quantity that its words name."""
    is_symbol: bool = False
    """Whether the name is a mere letter, or a word for space."""
    stated: str = ""
    """The text of its unit. With no `unit`, that was not understood."""
    unit: Unit | None = None
    percentile: float | None = None
    is_derived: bool = False
    """Whether it holds an error, an extreme or a theory's value."""
    labels: frozenset[str] = frozenset()
    """The other words and numbers, which tell one series from another."""

    @property
    def quantity(self) -> str | None:
        if self.is_derived:
            return None
        return self.unit.quantity if self.unit else self.name

    def unit_as(self, quantity: str) -> Unit | None:
        """Return the stated unit, if it is one of that quantity."""
        return self.unit if self.quantity == quantity else parse_unit(self.stated, quantity)

    @property
    def is_typical(self) -> bool:
        return self.percentile in (None, 50)

    @property
    def is_extreme(self) -> bool:
        return any(is_a(words.EXTREME, word) for word in self.labels)


def is_complete(quantities: Iterable[str | None]) -> bool:
    """Whether there is a density, and a speed or a flow."""
    found = set(quantities)
    return "density" in found and bool(found & {"speed", "flow"})


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    """Work out the quantity, the unit and the percentile of a heading."""
    if len(text) > LONGEST:
        return Heading(text)
    folded = fold(text).lstrip("#% ")
    folded = re.sub(r"^([jqf])_s(?![a-z])", r"\1s", folded)  # this subscript is no second
    level = _PERCENTILE.search(folded)
    percentile = float(next(filter(None, level.groups()), "50").replace(",", ".")) if level else None
    folded = _PERCENTILE.sub(" ", folded)
    folded = _NAME_IN_BRACKETS.sub(r" \1 ", folded)
    title, suffix = _split_off_unit(folded)
    name, is_symbol = _name(title, percentile)
    is_space = any(is_a(words.SPACE, word) for word in re.findall(WORD, title)) and not name
    proper_names = words_of(" ".join(_CAPITALISED.findall(text)))
    texts = _unit_texts(folded, suffix, bool(name), proper_names)
    stated, unit = _stated_unit(texts, name, is_space)
    if not unit and is_symbol:
        stated, unit = _stated_unit(texts, None, is_space)
    if name == "density" and _LOST_POWER.search(folded):
        stated, unit = "", None
    if unit and unit.inverse and not name:
        name, is_symbol = "density", True
    rest = re.findall(rf"{WORD}|\d+", folded.replace(stated, " ") if stated else folded)
    is_derived = any(is_a(f"{words.SPREAD}|{words.NOT_MEASURED}", word) for word in rest)
    labels = frozenset(w for w in rest if not _named(w) and not (len(w) == 1 and w in words.SYMBOLS))
    return Heading(text, name, is_symbol, stated, unit, percentile, is_derived, labels)


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Whether a cell looks like a unit and nothing else, understood or not."""
    folded = fold(text[: LONGEST + 1]).strip()
    found = re.findall(WORD, folded)
    if len(text) > LONGEST or is_a(words.MISSING, folded) or any(map(_named, found)):
        return False
    is_marked = bool(_BRACKET.fullmatch(folded)) or ("/" in folded and len(folded.split()) <= 3)
    is_known = all(is_unit_word(word) or word == "in" for word in found)
    return bool(found and (is_marked or is_known or (re.search(words.UNSPACED, folded) and parse_unit(text))))


def is_unit_of_a_value(text: str) -> bool:
    """Whether a word beside a number is its unit, and not a remark such as m/f."""
    is_rate = re.search(r"/(s|sec|min|h|step|tick|frame)$", text) and len(text) > 3
    return "/" in text and is_unit(text) and bool(is_rate or parse_unit(text))


def is_statistic(text: str) -> bool:
    """Whether a cell holds a word like "mean" or "90 %", as the second row of a header may."""
    folded = fold(text[:LONGEST])
    return bool(_PERCENTILE.fullmatch(folded)) or is_a(rf"({words.MEAN}|{words.SPREAD})\.?", folded)


def _named(word: str) -> str | None:
    return next((quantity for quantity, pattern in words.NAMES.items() if is_a(pattern, word)), None)


def _name(title: str, percentile: float | None) -> tuple[str | None, bool]:
    """Return the quantity that the words before the unit name, and whether by a mere symbol."""
    found = [word for word in re.findall(WORD, title) if not is_a(f"{words.QUALIFIER}|{words.MEAN}", word)]
    named = set(filter(None, map(_named, found)))
    if named:
        return (named.pop() if len(named) == 1 else None), False
    if not found:  # a bare percentile is one of speed
        return ("speed", True) if percentile else (None, False)
    symbol = words.SYMBOLS.get(found[0])
    return symbol, bool(symbol)


def _split_off_unit(folded: str) -> tuple[str, str]:
    """Split a title from a unit that has no brackets: speed_km_h, flow per minute, v / m/s."""
    masked = _BRACKET.sub(lambda bracket: " " * len(bracket[0]), folded)
    tokens = list(re.finditer(rf"{WORD}|(?<![\w.,])\d+(?=\s*/)|(?<=[._])1(?=[._][a-z])|[/%]", masked))
    names = [index for index, token in enumerate(tokens) if _named(token[0])]
    for index in range(names[-1] + 1 if names else 0, len(tokens)):
        word, start = tokens[index][0], tokens[index].start()
        is_numerator = index > 0 and re.match(r"\d?/", masked[tokens[index].end() :])
        if not word.isalpha() or is_numerator or (is_unit_word(word) and word != "min"):
            return masked[:start], folded[start:]
    before = masked[: tokens[names[0]].start()] if names else ""  # km/h speed
    is_a_unit = all(map(is_unit_word, re.findall(WORD, before))) and parse_unit(before)
    return masked, before if is_a_unit else ""


def _stated_unit(texts: list[str], name: str | None, is_space: bool) -> tuple[str, Unit | None]:
    """Return the first text that is a fitting unit, and that unit; or else the first text and None."""
    for text in texts:
        bare = re.sub(WORD, lambda word: "" if is_a(_NO_PART_OF_A_UNIT, word[0]) else word[0], text)
        space = parse_unit(f"{bare}/person", "density") if is_space else None
        if unit := (space if space and space.inverse else parse_unit(bare, name)):
            return text, unit
    return (texts[0] if texts else ""), None


def _unit_texts(folded: str, suffix: str, has_name: bool, proper_names: list[str]) -> list[str]:
    """Return the parts of a heading that are meant as its unit, the likeliest first."""
    brackets = _BRACKET.findall(folded)
    parts = [(part, bracket[0]) for bracket in brackets for part in re.split(r"[,;]\s|:", bracket[1:-1])]
    texts = [part for part, opening in parts if not _is_remark(part.strip(), opening, proper_names)]
    is_people = "%" not in suffix and all(is_a(words.PEOPLE, word) for word in re.findall(WORD, suffix))
    if suffix.startswith("/"):  # it is part of the unit in "flow/m/s", and only sets it off in "v / m/s"
        texts = [suffix[1:], suffix, *texts] if has_name or not parse_unit(suffix) else texts
    elif "/" in suffix or not (brackets or is_people):
        texts.append(suffix)
    if re.match(r"(per|pro|je|par|por)[ _]", suffix):  # "flow (ped/m) per 5 min" is one unit
        texts.insert(0, f"{brackets[0]} {suffix}" if brackets and brackets[0] not in suffix else suffix)
    # Words may follow a unit, unless one of them may be the "squared" of another language.
    texts += re.findall(r"^(?!/)(.*?(?:[/_ ](?:s|h|min)|m\^?2))[ _,]+[^\W\d_x]", suffix)
    texts += [found[0] for found in _OTHER_SCALE.finditer(folded)]
    return [text.strip() for text in texts if text.strip()]


def _is_remark(text: str, opening: str, proper_names: list[str]) -> bool:
    """Whether brackets hold something like "Weidmann" or "run 2", and not a unit."""
    known = f"{_NO_PART_OF_A_UNIT}|{words.REMARK}|{words.SPREAD}|{words.NOT_MEASURED}"
    found = [word for word in re.findall(WORD, text) if not is_a(f"{known}|[a-gi-lnoqrt-z]", word)]
    if is_a(words.PEOPLE, text):
        return True
    if re.search(r"[/%^]|^-$", text) or any(map(is_unit_word, found)):
        return False
    if not found or len(text.split()) > 1:
        return not found or opening == "("
    # Units are abbreviations, such as kmph, or plurals, such as cells.
    is_spelt_out = len(text) > _LONGEST_ABBREVIATION or text in proper_names
    return is_spelt_out and not text.endswith("s") and not any(map(is_measure, found))
