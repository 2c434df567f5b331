"""Which columns to read: by their headings, or as the user gives them."""

from collections.abc import Iterable
from itertools import pairwise, product

from corridor.errors import InputError, Message, suggestion
from corridor.files.tables.header import cuts, names_columns
from corridor.files.tables.headings import Heading, is_complete
from corridor.files.tables.layout import NEEDED, Layout
from corridor.files.tables.number_format import is_number, numeric
from corridor.files.tables.vocabulary import INDEX, MEAN, QUALIFIER, SPECIFIC, is_a, words_of

QUANTITIES = ("density", "speed", "flow")
Roles = dict[str, int]
"""The position of density, of speed or flow, and for a band of low and high."""

_MOST_CANDIDATES = 50
_CHOOSE = "Choose what each column holds."
_ANY_COLUMNS = (
    "Name its columns in order with --columns, and - for one to skip: "
    "from id, frame, time, x and y for trajectories, or from density, speed and flow for a table."
)
_COMMAS = "Commas seem to mark both decimals and columns. Save the table with semicolons."


def quantity_of(role: str, roles: Iterable[str]) -> str:
    """Return what a role measures. The edges of a band are flows if the table has a flow."""
    if role in QUANTITIES:
        return role
    return "flow" if "flow" in roles else "speed"


def _parse_columns(columns: str) -> Roles:
    """Return the place of each role in a list such as density,speed or -,flow,density."""
    found: Roles = {}
    for place, word in enumerate(map(str.strip, columns.lower().replace("velocity", "speed").split(","))):
        if word in (*QUANTITIES, "low", "high") and word not in found:
            found[word] = place
        elif word not in ("", "-", "_", "skip", "ignore", "frame", "time", "id"):
            advice = "It is named twice." if word in found else suggestion(word, QUANTITIES)
            raise InputError(f"columns cannot hold {word!r}. {advice} Write - for a column to skip.")
    if ("low" in found) != ("high" in found):
        raise InputError("A band needs two columns, low and high.")
    if "density" not in found or len(found) < 2:
        advice = f"--columns must be like density,speed or density,flow, not {columns!r}."
        raise InputError("Two columns are needed: the density, and the speed or flow.", advice)
    if "speed" in found:
        found.pop("flow", None)
    return found


def _columns_text(roles: Roles, layout: Layout) -> str:
    """Write the list that `--columns` takes, with a word for every column."""
    names = {index: role for role, index in roles.items()}
    return ",".join(names.get(index, "-") for index in layout.headings)


def choose_columns(layout: Layout, columns: str | None, units: Iterable[str], notes: list[Message]) -> Roles:
    """Settle the columns to read. A header wins over `columns`, except where `units` are given too."""
    if columns is None:
        if not layout.is_complete:
            raise _unnamed(layout)
        return _by_header(layout, notes)
    places, is_whole_list = _parse_columns(columns), columns.count(",") + 1 == len(layout.headings)
    given = _as_given(layout, places, is_whole_list)
    # One list often serves a folder in which some files have headers. A unit given with it shows intent.
    doubted = {role: index for role, index in given.items() if quantity_of(role, given) not in units}
    if layout.is_complete and not (given and _header_allows(layout, doubted, is_whole_list)):
        roles = _by_header(layout, notes)
        cause = f"The header contradicts the columns given. Followed the header: {_listed(roles, layout)}."
        notes.append(Message(cause))
        return roles
    first, count = min(layout.headings), max(places.values()) + 1
    if not given:
        raise InputError(f"columns names {count} columns, but the table has {len(layout.headings)}.")
    is_index = _numbers_rows(layout, first) and not (layout.headings[first].quantity or layout.is_complete)
    if is_index and first in given.values() and not is_whole_list and count < len(layout.headings):
        advice = f"If it does, give --columns -,{columns} and otherwise a word or a - for every column."
        raise InputError("The first column seems to number the rows.", advice, _CHOOSE)
    for role, index in doubted.items():
        if layout.headings[index].quantity not in (None, quantity_of(role, given)):
            raise InputError(f"By its heading, {layout.describe(index)} is not the {role}.")
    if not layout.is_complete and doubted:
        notes.append(Message(f"Read {_listed(given, layout)}, as given."))
    return given


def likely_columns(layout: Layout) -> Roles:
    """Return what the headings say, filled up with the first columns that can be measurements."""
    roles: Roles = {}
    for index, item in sorted(layout.headings.items(), key=lambda entry: entry[1].is_derived):
        quantity = item.quantity or item.name
        if quantity and not {quantity, *roles} >= {"speed", "flow"}:
            roles.setdefault(quantity, index)
    free = [index for index in layout.headings if _may_be_measured(layout, index)]
    if len(free) > 2 - len(roles):
        free = [index for index in free if not _numbers_rows(layout, index)]
    missing = [] if "density" in roles else ["density"]
    if not roles.keys() & {"speed", "flow"}:
        missing.append("speed")
    return roles | dict(zip(missing, free, strict=False))


def _listed(roles: Roles, layout: Layout) -> str:
    return " and ".join(f"{layout.describe(index)} as {role}" for role, index in roles.items())


def _numbers_rows(layout: Layout, index: int) -> bool:
    """Whether a column holds whole numbers that rise by one."""
    cells = layout.shape.column(index)
    are_whole = len(cells) > 2 and all(cell.isdecimal() and len(cell) < 10 for cell in cells)
    return are_whole and all(int(after) - int(before) == 1 for before, after in pairwise(cells))


def _is_index(layout: Layout, index: int) -> bool:
    """Whether the header shows that a column names or numbers the rows."""
    has_fractions = any(is_number(cell) and not cell.isdecimal() for cell in layout.shape.column(index))
    is_called_so = all(is_a(INDEX, word) for word in words_of(layout.headings[index].text))
    return bool(layout.header.rows) and is_called_so and not has_fractions


def _is_setting(layout: Layout, index: int) -> bool:
    """Whether a column has the same value in every row."""
    cells = layout.shape.column(index)
    return len(cells) > 1 and len(set(cells)) == 1


def _may_be_measured(layout: Layout, index: int) -> bool:
    """Whether a column holds numbers of which neither its heading nor they say what they are."""
    item = layout.headings[index]
    is_known = item.quantity or item.is_derived or _is_setting(layout, index) or _is_index(layout, index)
    return not is_known and bool(numeric(layout.shape.column(index)))


def _by_header(layout: Layout, notes: list[Message]) -> Roles:
    """Choose the best pair of a density and a speed or flow from the headings."""
    headings = {index: item for index, item in layout.headings.items() if item.quantity}
    series = _series(headings)
    densities = [index for index, item in headings.items() if item.quantity == "density"][:_MOST_CANDIDATES]
    motions = [index for index, item in headings.items() if item.quantity != "density"][:_MOST_CANDIDATES]

    def objections(pair: tuple[int, int]) -> tuple[int, ...]:
        """Count what speaks against reading a density with a speed or flow, the weightiest first."""
        density, motion = (headings[index] for index in pair)
        alike = [index for index in motions if headings[index].quantity == motion.quantity]
        both = (density, motion)
        return (
            series[pair[0]] != series[pair[1]],
            sum(not numeric(layout.shape.column(index)) for index in pair),
            sum(bool(item.stated) and not item.unit for item in both),  # a unit is not understood
            sum(not item.name for item in both),
            not motion.labels and _is_setting(layout, pair[1]),  # a model's parameter called "speed"
            motion.quantity == "flow",
            _flow_doubt(density, motion),
            len(densities) > 1 and density.labels != motion.labels,  # density A with speed B
            sum(not item.is_typical for item in both),
            sum(2 * item.is_symbol + (not item.unit) for item in both),
            not all(is_a(f"{QUALIFIER}|{MEAN}", word) for word in density.labels ^ motion.labels),  # v0
            densities.index(pair[0]) != alike.index(pair[1]),  # the first density with the second speed
        )

    density, motion = min(product(densities, motions), key=objections)
    kind = str(headings[motion].quantity)
    peers = [i for i in motions if headings[i].quantity == kind and series[i] == series[motion]]
    roles = {"density": density} | _with_band({index: headings[index] for index in peers}, motion, notes)
    for role in [role for role in roles if role in QUANTITIES]:
        _note_rivals(layout, roles, role, notes)
    if headings[motion].is_extreme:
        notes.append(Message(f"Took the {kind} from {layout.describe(motion)}: there is no mean."))
    return roles


def _series(headings: dict[int, Heading]) -> dict[int, int]:
    """Number the tables that stand side by side. Each begins with the quantity that the first does."""
    groups: list[dict[int, str | None]] = [{}]
    for index, item in headings.items():
        last = list(groups[-1].values())
        if is_complete(last) and item.quantity == last[0]:
            groups.append({})
        groups[-1][index] = item.quantity
    if len(groups) > 1 and not is_complete(groups[-1].values()):
        rest = groups.pop()
        groups[-1] |= rest
    return {index: number for number, group in enumerate(groups) for index in group}


def _flow_doubt(density: Heading, motion: Heading) -> int:
    """Rate how badly a flow fits a density: 0 if it fits, 1 if that is unknown, 2 if it does not."""
    if motion.quantity != "flow":
        return 0
    per = density.unit.per if density.unit else "m2"
    if motion.unit:
        return 0 if motion.unit.per == per else 2
    return int(not any(is_a(SPECIFIC, word) for word in motion.labels))


def _with_band(peers: dict[int, Heading], best: int, notes: list[Message]) -> Roles:
    """Return the column `best`, and the outermost percentiles as a band if there are any."""
    kind = str(peers[best].quantity)
    levels = {item.percentile: index for index, item in reversed(peers.items()) if item.percentile}
    if not levels or not min(levels) < 50 < max(levels):
        if not peers[best].is_typical:
            notes.append(Message(f"A band needs percentiles on both sides: took {peers[best].text!r} alone."))
        return {kind: best}
    band = {"low": levels[min(levels)], "high": levels[max(levels)]}
    if peers[best].is_typical:
        return band | {kind: levels.get(50, best)}
    if kind == "flow":
        raise InputError("A table of flow percentiles needs a column with the median.")
    notes.append(Message("There is no median column: the middle of the band stands for it."))
    return band


def _note_rivals(layout: Layout, roles: Roles, role: str, notes: list[Message]) -> None:
    """Note other columns that could hold the role, or ask if nothing speaks for the chosen one."""
    chosen = layout.headings[roles[role]]
    unread = {index: item for index, item in layout.headings.items() if index not in roles.values()}
    rivals = [index for index, item in unread.items() if item.quantity == role and item.is_typical]
    if not rivals:
        return
    others = ", ".join(layout.describe(index) for index in rivals[:5])
    if not chosen.name and any(layout.headings[index].unit == chosen.unit for index in rivals):
        cause = f"The {role} may be in {layout.describe(roles[role])} or in {others}."
        raise InputError(cause, f"For the first, give --columns {_columns_text(roles, layout)}", _CHOOSE)
    cause = f"Took the {role} from {layout.describe(roles[role])}, not from {others}."
    notes.append(Message(cause, "Use --columns for another."))


def _as_given(layout: Layout, places: Roles, is_whole_list: bool) -> Roles:
    """Place the given columns. People count with or without an empty margin and an index, so try each."""
    used = list(layout.headings)
    counts = [used, list(range(used[-1] + 1)), [index for index in used if not _is_index(layout, index)]]
    readings = [
        {role: count[place] for role, place in places.items()}
        for count in counts[: 1 if is_whole_list else None]
        if max(places.values()) < len(count) and all(count[place] in used for place in places.values())
    ]
    if readings and layout.shape.commas_are_ambiguous and not layout.header.rows:
        raise InputError(_COMMAS)

    def misfits(roles: Roles) -> int:
        return sum(
            _is_index(layout, index) + (layout.headings[index].quantity != quantity_of(role, roles))
            for role, index in roles.items()
        )

    return min(readings, key=misfits, default={})


def _header_allows(layout: Layout, roles: Roles, is_whole_list: bool) -> bool:
    """Whether the headings agree with the roles. Only a list of all columns may pick, say, a maximum."""
    for role, index in roles.items():
        item = layout.headings[index]
        held = item.quantity or (item.name if is_whole_list else None)
        is_edge = role in QUANTITIES and not item.is_typical
        if is_edge or quantity_of(role, roles) != held:
            return False
    return True


def _unnamed(layout: Layout) -> InputError:
    """Make the refusal for a table whose headings do not name its columns, with the likely ones."""
    if layout.header.rows:
        names = ", ".join(repr(item.text[:60]) for item in list(layout.headings.values())[:8] if item.text)
        has_density = any(item.quantity == "density" for item in layout.headings.values())
        cause = f"No column is a {'speed or a flow' if has_density else 'density'} by its heading ({names})."
    elif misfit := next((row for row in layout.above[-3:] if any(map(names_columns, cuts(row)))), None):
        cause = f"The header on line {misfit.line} does not match the {layout.shape.width} columns of data."
        if layout.shape.separator == "," and not layout.shape.commas_are_ambiguous:
            cause += " If its numbers hold commas, as in 2,340, save it with semicolons."
    else:
        cause = "There is no header, so speed and flow cannot be told apart."
    roles = likely_columns(layout)
    if layout.shape.commas_are_ambiguous and not layout.header.rows:
        return InputError(f"{cause} {_COMMAS}")
    if len(roles) < 2:
        return InputError(f"{cause} {NEEDED}.")
    columns = _columns_text(roles, layout)
    advice = f"To read {_listed(roles, layout)}, give --columns {columns}"
    if "speed" in roles and _may_be_measured(layout, roles["speed"]):
        advice += f" (for a flow, --columns {columns.replace('speed', 'flow')})"
    if len(layout.headings) > 2 and not any(item.quantity for item in layout.headings.values()):
        cause += f" Its first row is: {', '.join(cell[:20] for cell in layout.body[0].cells[:20])}."
        advice = f"For trajectories, name the columns from id, frame, time, x, y and -. {advice}"
        if sum(not _numbers_rows(layout, index) for index in numeric(layout.body[0].cells)) > 2:
            advice = _ANY_COLUMNS  # since nothing speaks for any two of them
    return InputError(cause, advice, _CHOOSE)
