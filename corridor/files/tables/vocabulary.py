"""The words of headings and units in many languages, as patterns for text that `fold` has made plain."""

import re
import unicodedata

WORD = r"[^\W\d_]+"

NAMES = {
    "density": r"\w*(densit(y|ies|e|a|et|at|ate)|densidade?|dichten?|dichtheid|tathet|tetthet|密度|밀도)"
    r"|dens|rho|ρ|gestosc|hustota|tiheys|yogunluk|плотность|πυκνοτητα",
    "speed": r"\w*(speeds?|velocit(y|ies|a|at)|velocidade?|geschwindigkeit(en)?|snelheid|hastighe[td]"
    r"|速度|속도)|vel|geschw|vitesse|predkosc|rychlost|nopeus|hız|hiz|скорость|ταχυτητα",
    "flow": r"\w*(flows?|flowrate|flux|fluss|durchsatz|流量|流率)"
    r"|personenstrom|flujo|fluxo|flusso|debit|поток",
}
SYMBOLS = {"d": "density", "k": "density", "v": "speed", "u": "speed"}
SYMBOLS |= dict.fromkeys(("j", "js", "q", "qs", "fs"), "flow")
SPACE = r"space|module|headway|spacing|platzbedarf|abstand"
"""Names of the room that each person has, the inverse of a density."""
SPECIFIC = r"specific\w*|specifique|especific[oa]|spez(ifischer?)?|unit|js|qs|fs"
QUALIFIER = (
    r"voronoi|classic|walking|specific|local|global|individual|instantaneous|crowd|linear|measured|observed"
    r"|exp|experiment(al)?|empirical|sim|simulat(ed|ion)|raw|smoothed|data|gemessen|spezifischer|spez"
)
"""Words that leave a quantity what it is."""
REMARK = r"all|(wo)?men|(fe)?male|adults|left|right|up|down|stairs|level|ramp|model|fit|si"
"""Words in brackets that are no unit, although they are as short as one, or plural."""
OTHER_SCALE = (
    r"normali[sz]\w+|normiert\w*|(re)?scaled|relati[vf]e?|(dimension|unit)(less|slos)|percent|prozent|inverse"
    r"|(?<=[(\[])(occupancy|fraction)|^(log|ln)|units|(?<!voronoi.)cells|pixels?|a\.u"
    r"|[x×*] ?10+|^1 ?/ ?[^\W\d_]{3,}|km[a-z]{1,2}|\w*kilomet\w+"
)
"""Wherever these stand in a heading, its values are not in the default unit."""
INDEX = r"|id|index|idx|unnamed|no|nr|n|x|row|frame|time|t|step|run|number"

MEAN = (
    r"mean|average|avg|mittel(wert)?|mittlere|durchschnitt|mw|moyenne|medi[ao]|promedio|gemiddelde|средн\w+"
    r"|平均值?|均值"
)
EXTREME = r"m(in|ax)(im(um|al|ale|[ao]))?|massim[ao]|最[大小]\w*"
SPREAD = (
    r"err(or|eur|ore)?|std|stdev|stddev|sd|se|sem|sigma|σ|var|variance|dev|deviation|uncertainty|ci|fehler"
    rf"|\w*abweichung|stdabw|stabw|desv\w*|ecart|deviazione|count|sum|标准差|{EXTREME}"
)
"""Statistics other than the typical value."""
NOT_MEASURED = r"theory|free|desired"
TOTAL = r"(sub)?totale?s?|summe|gesamt(ergebnis)?|somme|suma|overall|median|qu(artile)?|итого|[合总][计計]"
MISSING = r"nan?|n/a|null|none|-+|-?inf|#.*[!?]|#n/?[av]"

PEOPLE = (
    r"p|ps|pers|person\w*|people|peds?|pedestrians?|pax|agent\w*|passengers?|occupants?|walkers?|ind"
    r"|individuals?|fussganger|fg|peaton(es)?|pietons?|pedon[ei]|pessoas?|osob[ay]?|os|чел\w*|行?人|명"
)
METRIC = {
    r"m|met(er|re|ro|ri)[sn]?|м|метр\w*|米|미터": (1.0, 1, 0),
    r"cm|[cz]entimet(er|re|ro)s?|см|厘米": (0.01, 1, 0),
    r"mm|millimet(er|re|ro)s?|мм|毫米": (0.001, 1, 0),
    r"km|kilomet(er|re|ro)s?|км|千米|公里": (1000.0, 1, 0),
    r"s|secs?|sek|seg|se[ckg][ou]nd[aeio]?[sn]?|с|сек\w*|秒|초": (1.0, 0, 1),
    r"min|mins|minut[aeio][sn]?|menit|dk|мин\w*|分钟?|분": (60.0, 0, 1),
    r"h|hrs?|hours?|stunden?|heures?|h?oras?|uur|ч|час|小?时|時間?": (3600.0, 0, 1),
}
"""The size in metres and seconds, and the powers of length and time, by words that begin with the symbol."""
SHORTHAND = {
    r"per|pro|je|par|por|na|в|на|每|毎": "/",
    r"in|en|of|de|x|times|effective|width|breite|floor|area|approx": "",
    r"sq|quadrat|кв|平方": "square",
    r"cuadrados?|carres?|quadrat[oi]|quadrados?": "squared",
    r"sqm|qm|mq|quadratmeter": "square m",
    r"sqft|sf": "square foot",
    r"ft|foot|feet": "foot",
    r"yds?|yards?": "yard",
    r"mi|miles?": "mile",
    r"kts?|knots?|knoten": "knot",
    r"mph": "mile / h",
    r"kph": "km / h",
    r"fps": "foot / s",
    r"fpm": "foot / min",
    r"mpm": "m / min",
    r"pmm": "p / m / min",
    r"pfm": "p / foot / min",
}
UNSPACED = r"平方|[厘毫千]?米|公里|行?人|秒|分钟?|小?时|時間?|[每毎]"
"""The words of units in scripts that have no spaces."""


def plain(text: str) -> str:
    """Replace typographic spaces, digits, powers and minus signs by ordinary ones."""
    text = text.replace("Â²", "²")  # UTF-8 that was once read as a Western code page
    return unicodedata.normalize("NFKC", text).replace("\u2212", "-").replace("\ufeff", "")


def fold(text: str) -> str:
    """Return text in lower case without accents or LaTeX, and with the words of camelCase apart."""
    text = re.sub(r"\\(?:mathrm|text|rm|cdot|,|\+)|[$\\<>{}]", "", plain(text))
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z2])", " ", text).casefold()
    text = re.sub("[\u2010-\u2015]", "-", text).replace("\u2215", "/").replace("\u2044", "/")
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text)))


def words_of(text: str) -> list[str]:
    return re.findall(WORD, fold(text))


def is_a(pattern: str, word: str) -> bool:
    return re.fullmatch(pattern, word) is not None
