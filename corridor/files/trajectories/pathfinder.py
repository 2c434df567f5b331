"""Pathfinder's JSON: for each occupant and each time, a record with a position in metres."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from corridor.errors import InputError, Stop, check
from corridor.files.text import decode
from corridor.files.trajectories.tracks import Contents, Rows

_MAX_BYTES = 500 * 10**6


def is_pathfinder_json(start: bytes) -> bool:
    text = decode(start)
    return bool(re.match(r'\s*\{\s*"\d+"\s*:\s*\{', text)) and '"position"' in text


def read_pathfinder(path: Path, stop: Stop) -> Contents:
    if path.stat().st_size > _MAX_BYTES:
        raise InputError(f"It is larger than {_MAX_BYTES / 1e6:g} MB, the limit for JSON. Export it as CSV.")

    def place_only(record: dict[str, Any]) -> Any:
        check(stop)
        return (record["position"]["x"], record["position"]["y"]) if record.get("position") else record

    try:
        occupants = json.loads(decode(path.read_bytes()), object_hook=place_only)
        pieces = list(_pieces(occupants, stop))
    except json.JSONDecodeError as error:
        raise InputError(f"This JSON file is cut off or damaged at line {error.lineno:,}.") from None
    except (AttributeError, KeyError, OverflowError, RecursionError, TypeError, ValueError):
        raise InputError(
            "This JSON file does not hold Pathfinder's occupants, times and positions."
        ) from None
    return Contents(iter(pieces), sum(len(piece.id) for piece in pieces), "m", time_unit=1.0)


def _pieces(occupants: dict[str, Any], stop: Stop) -> Iterator[Rows]:
    for occupant, records in occupants.items():
        check(stop)
        rows = [(occupant, time, *place) for time, place in records.items() if isinstance(place, tuple)]
        yield Rows(*np.array(rows, float).reshape(-1, 4).T)
