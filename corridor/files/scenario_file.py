"""Scenarios as TOML."""

import re
import tomllib
from pathlib import Path
from typing import Any

import tomli_w

from corridor.errors import InputError, Message
from corridor.files.atomic import PathLike, write_bytes
from corridor.files.record import FORMAT, MAX_BYTES, MEDIA, made_by, read_record, stored_settings
from corridor.files.text import decode, is_doubtful, is_unicode
from corridor.files.typed_settings import TypedFloat, check_typed
from corridor.scenario import Scenario
from corridor.scenario.facts import is_used

_ALWAYS: tuple[str, ...] = ("format", "width", "length", "density", "pedestrians", "seed")
_ALWAYS += ("p", "v_max", "free_speed", "speed_spread", "time_gap")
# The time that tomllib takes grows with the square of the parts of a key.
_LONG_DOTTED_KEY = re.compile(
    r"""(?m)(?:^|[{,])[ \t\[]*+(?:(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+') *+\. *+){200}"""
)
_LIST_OF_NUMBERS = re.compile(r"(?m)^(area|areas|pre_movement|box|places) = (\[\n(?: .*\n)+\])")
_WORDS = ("rule", "update", "start", "ends", "direction", "exit_choice")


def scenario_text(scenario: Scenario, how: dict[str, Any] | None = None) -> str:
    """Write TOML with the main settings and any other that is in use. With `how` it is an export's record."""
    stored = stored_settings(scenario)
    settings = {name: stored[name] for name in stored if name in _ALWAYS or is_used(scenario, name)}
    lists = {name: settings.pop(name) for name in ("walls", "doors") if name in settings}
    tables: dict[str, Any] = {name: settings.pop(name) for name in ("groups", "drawing") if name in settings}
    if how is not None:
        tables["export"] = made_by(how)
    text = tomli_w.dumps(settings)
    for name, items in lists.items():
        text += f"{name} = [\n" + "".join(f"    {_inline(item)},\n" for item in items) + "]\n"
    text += "\n" + tomli_w.dumps(tables) if tables else ""
    # tomli_w gives each number of a list its own line.
    return _LIST_OF_NUMBERS.sub(lambda found: f"{found[1]} = {tomllib.loads(found[0])[found[1]]}", text)


def _inline(value: Any) -> str:
    """Write a value on one line, even if it is a table or a list of numbers."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_inline(item)}" for key, item in value.items()) + "}"
    return str(value) if isinstance(value, list) else tomli_w.dumps({"x": value}).strip().removeprefix("x = ")


def save_scenario(scenario: Scenario, path: PathLike) -> None:
    """Write a scenario file. A file already there stays as it was if that fails."""
    write_bytes(path, scenario_text(scenario).encode())


def _tidy(table: dict[str, Any]) -> dict[str, Any]:
    """Put keys and fixed words into lower case, since people type them in any case."""
    tidy: dict[str, Any] = {}
    for key, value in table.items():
        name = re.sub("[- ]", "_", key.strip().lower())
        if name in tidy:
            raise InputError(f"{name} is given twice.")
        if name in _WORDS and isinstance(value, str):
            value = value.strip().lower()
        elif name in ("groups", "doors") and isinstance(value, list):
            value = [_tidy(item) if isinstance(item, dict) else item for item in value]
        tidy[name] = value
    return tidy


def _build(table: dict[str, Any]) -> Scenario:
    """Make the scenario in the table of a file or a record."""
    settings = _tidy(table)
    if not settings:
        raise InputError("it holds no settings.")
    if set(settings) == {"export"}:
        raise InputError("it shows a recording, and holds no scenario.")
    version = settings.pop("format", FORMAT)
    if not re.fullmatch("[1-9][0-9]{0,8}", str(version)):
        raise InputError(f"format must be a whole number such as {FORMAT}, not {version!r}.")
    if int(version) > FORMAT:
        cause = f"it has format version {version}, which is newer than this Corridor reads ({FORMAT})."
        raise InputError(f"{cause} Update Corridor to open it.")
    if isinstance(settings.get("export"), dict):
        del settings["export"]
    check_typed(settings)
    return Scenario(**settings)


def parse_scenario(text: str) -> Scenario:
    return _build(_parse_table(text))


def _parse_table(text: str) -> dict[str, Any]:
    if _LONG_DOTTED_KEY.search(text):
        raise InputError("it is not a scenario: its keys are nested too deeply.")
    try:
        # Pasted text brings no-break spaces, which TOML allows only within quotes.
        spaced = re.sub(r"(?m)^[^\"'\n]*=\s*", lambda key: key[0].replace("\xa0", " "), text)
        return tomllib.loads(spaced, parse_float=TypedFloat)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1].strip()[:60] if place else ""
        raise InputError(
            f"it is not valid TOML. {error}{f': {line!r}' if line else ''}. "
            'Write settings like p = 0.5 and title = "Hall".'
        ) from None
    except RecursionError:
        raise InputError("it is not a scenario: its brackets are nested too deeply.") from None


def load_scenario(path: PathLike) -> Scenario:
    """Read a scenario file, or the scenario recorded in an exported clip, picture or report."""
    return open_scenario(path)[0]


def load_beside(path: PathLike) -> Scenario | None:
    """Read scenario B of a file from which `load_scenario` has read A. Return None if it holds only one."""
    source = Path(path).expanduser()
    export = _read_table(source)[0].get("export") if source.is_file() else None  # a pipe is used up
    if not isinstance(export, dict) or "beside" not in export:
        return None
    try:
        if not isinstance(export["beside"], dict):
            raise InputError("it is not a table of settings.")
        return _build(export["beside"])
    except InputError as error:
        raise InputError(f"Cannot open the second scenario of {path}: {error}") from None


def open_scenario(path: PathLike) -> tuple[Scenario, list[Message]]:
    """Like `load_scenario`, with notes on what had to be assumed, and on a run that has changed."""
    source = Path(path).expanduser()
    try:
        table, is_encoding_known = _read_table(source)
        scenario = _build(table)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {(error.strerror or str(error)).lower()}.") from error
    except ValueError as error:
        raise InputError(f"Cannot open {path}: {error}") from None
    notes = _changed_runs(table, source.name)
    texts = [text for text in (scenario.title, *(door.name for door in scenario.doors)) if not text.isascii()]
    if texts and not is_encoding_known:
        what = "the title is" if texts[0] == scenario.title else "a door's name is"
        cause = f"{source.name} is not in UTF-8, so the encoding Windows-1252 was assumed."
        notes.append(Message(f"{cause} If {what} not {texts[0][:80]!r}, save the file as UTF-8."))
    return scenario, notes


def _read_table(source: Path) -> tuple[dict[str, Any], bool]:
    """Return the settings in a scenario file or an export, and whether their encoding is certain."""
    if source.suffix.lower() in MEDIA:
        return read_record(source), True
    with source.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise InputError(f"a scenario file has at most {MAX_BYTES:,} bytes.")
    if is_doubtful(data):
        raise InputError("its text is in an encoding that cannot be told. Save it as UTF-8.")
    return _parse_table(decode(data)), is_unicode(data)


def _changed_runs(table: dict[str, Any], name: str) -> list[Message]:
    """Note an export of version 1.0.0 that shows walkers among walls or doors, in either of its runs."""
    export = table.get("export")
    if not isinstance(export, dict) or export.get("version") != "1.0.0":
        return []
    runs = [run for run in (table, export.get("beside")) if isinstance(run, dict)]
    if not any(run.get("rule") == "walk" and (run.get("walls") or run.get("doors")) for run in runs):
        return []
    note = (
        f"{name} was exported by Corridor 1.0.0. Routes among walls and doors have been corrected since, "
        "so the run has changed: its paths and times now differ from those in the export."
    )
    return [Message(note)]
