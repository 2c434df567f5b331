"""The second scenario of an export that shows two. It stands in the record's `export` table."""

import tomllib
from pathlib import Path
from typing import Any

import tomli_w

from corridor.errors import InputError
from corridor.files.atomic import PathLike
from corridor.files.record import MEDIA, read_record, stored_settings
from corridor.files.scenario_file import parse_scenario
from corridor.files.text import decode
from corridor.scenario import Scenario


def beside_entry(beside: Scenario | None) -> dict[str, Any]:
    """What to add to the `how` of a record."""
    return {"beside": stored_settings(beside)} if beside else {}


def load_beside(path: PathLike) -> Scenario | None:
    """Scenario B of a file from which `load_scenario` has read A; None if it holds only one."""
    export = _table(Path(path).expanduser()).get("export")
    if not isinstance(export, dict) or "beside" not in export:
        return None
    try:
        return parse_scenario(tomli_w.dumps(export["beside"]))
    except (InputError, TypeError, AttributeError) as error:
        reason = error if isinstance(error, InputError) else "it is not a table of settings."
        raise InputError(f"Cannot open the second scenario of {path}: {reason}") from None


def _table(source: Path) -> dict[str, Any]:
    if source.suffix.lower() in MEDIA:
        return read_record(source)
    try:
        return tomllib.loads(decode(source.read_bytes())) if source.is_file() else {}
    except ValueError:
        return {}  # records are strict TOML, so this was written by hand
