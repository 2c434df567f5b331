"""The record that is written beside an export whose format has no room for it."""

from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from corridor.files.atomic import PathLike, atomic_file, check_unnamed_target, real_path, write_bytes
from corridor.files.record import record_path, sealed
from corridor.files.scenario_file import scenario_text
from corridor.scenario import Scenario


def check_record_target(export: PathLike) -> Path:
    """Make sure, before any work, that an export's record would replace no file of the user's."""
    record = record_path(real_path(export))
    check_unnamed_target(record)
    return record


def write_record(export: PathLike, scenario: Scenario, how: dict[str, Any]) -> None:
    """Write the scenario, and how the export was made, beside it."""
    record = check_record_target(export)
    stated = {key: value for key, value in how.items() if value is not None}  # TOML has no null
    write_bytes(record, sealed(scenario_text(scenario, stated), record.name).encode())


def file_with_record(path: PathLike, scenario: Scenario, how: dict[str, Any]) -> AbstractContextManager[Path]:
    """Like `atomic_file`, with the scenario written beside it."""
    check_record_target(path)
    return atomic_file(path, lambda finished: write_record(finished, scenario, how))
