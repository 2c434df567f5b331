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

_ALWAYS = ("format", "width", "length", "density", "pedestrians", "seed")
_MAIN_GAIT = ("p", "v_max", "free_speed", "speed_spread", "time_gap")
# The time that tomllib takes grows with the square of the parts of a key.
_LONG_DOTTED_KEY = re.compile(
    r"""(?m)(?:^|[{,])[ \t\[]*+(?:(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+') *+\. *+){200}"""
)
_LIST_OF_NUMBERS = re.compile(r"(?m)^(area|areas|pre_movement|box|places) = (\[\n(?: .*\n)+\])")
_WORDS = ("rule", "update", "start", "ends", "direction", "exit_choice")


def scenario_text(scenario: Scenario, how: dict[str, Any] | None = None) -> str:
    """TOML with the main settings and any other that is in use. With `how` it is an export's record."""
    settings = {
        name: value
        for name, value in stored_settings(scenario).items()
        if name in _ALWAYS + _MAIN_GAIT or is_used(scenario, name)
    }
    rows = {
        "walls": [str(wall) for wall in settings.pop("walls", [])],
        "doors": [_inline(door) for door in settings.pop("doors", [])],
    }
    tables: dict[str, Any] = {name: settings.pop(name) for name in ("groups", "drawing") if name in settings}
    if how is not None:
        tables["export"] = made_by(how)
    text = tomli_w.dumps(settings) + "".join(_list_text(name, rows[name]) for name in rows if rows[name])
    text += "\n" + tomli_w.dumps(tables) if tables else ""
    return _LIST_OF_NUMBERS.sub(_on_one_line, text)


def _inline(table: dict[str, Any]) -> str:
    """A table on one line."""
    pairs = []
    for key, value in table.items():
        pairs.append(f"{key} = {value}" if isinstance(value, list) else tomli_w.dumps({key: value}).strip())
    return "{" + ", ".join(pairs) + "}"


def _list_text(name: str, rows: list[str]) -> str:
    return f"{name} = [\n" + "".join(f"    {row},\n" for row in rows) + "]\n"


def _on_one_line(numbers: re.Match[str]) -> str:
    """Rewrite a list that tomli_w has spread over a line for each number."""
    values = tomllib.loads(numbers[0])[numbers[1]]
    return f"{numbers[1]} = {values}"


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
    """The scenario in the table of a file or a record."""
    settings = _tidy(table)
    if not settings:
        raise InputError("it holds no settings.")
    if set(settings) == {"export"}:
        raise InputError("it shows a recording, and holds no scenario.")
    version = settings.pop("format", FORMAT)
    if not re.fullmatch("[1-9][0-9]{0,8}", str(version)):
        raise InputError(f"format must be a whole number such as {FORMAT}, not {version!r}.")
    if int(version) > FORMAT:
        raise InputError(
            f"it has format version {version}, which is newer than this Corridor reads ({FORMAT}). "
            "Update Corridor to open it."
        )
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


def open_scenario(path: PathLike) -> tuple[Scenario, list[Message]]:
    """`load_scenario`, with notes on what had to be assumed, and on a run that has changed."""
    source = Path(path).expanduser()
    try:
        if source.suffix.lower() in MEDIA:
            table = read_record(source)
            return _build(table), _changed_runs(table, source.name)
        with source.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise InputError(f"a scenario file has at most {MAX_BYTES:,} bytes.")
        if is_doubtful(data):
            raise InputError("its text is in an encoding that cannot be told. Save it as UTF-8.")
        table = _parse_table(decode(data))
        scenario = _build(table)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {(error.strerror or str(error)).lower()}.") from error
    except ValueError as error:
        raise InputError(f"Cannot open {path}: {error}") from None
    notes = _changed_runs(table, source.name)
    texts = [text for text in (scenario.title, *(door.name for door in scenario.doors)) if not text.isascii()]
    if texts and not is_unicode(data):
        what = "the title is" if texts[0] == scenario.title else "a door's name is"
        notes.append(
            Message(
                f"{source.name} is not in UTF-8, so the encoding Windows-1252 was assumed. "
                f"If {what} not {texts[0][:80]!r}, save the file as UTF-8."
            )
        )
    return scenario, notes


def _changed_runs(table: dict[str, Any], name: str) -> list[Message]:
    """A note on an export of version 1.0.0 that shows walkers among walls or doors, in either of its runs."""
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
