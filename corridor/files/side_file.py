"""The record that is written beside an export whose format has no room for it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from corridor.files.atomic import PathLike, atomic_file
from corridor.files.scenario_file import scenario_text
from corridor.scenario import Scenario


def record_path(path: PathLike) -> Path:
    """Where the record goes for a format that has no room for it."""
    return Path(f"{path}.toml")


@contextmanager
def file_with_record(path: PathLike, scenario: Scenario, how: dict[str, Any]) -> Iterator[Path]:
    """`atomic_file`, with the scenario written beside it."""
    with atomic_file(record_path(path)) as record:
        record.write_bytes(scenario_text(scenario, how).encode())
        with atomic_file(path) as draft:
            yield draft
