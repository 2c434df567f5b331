"""The record in or beside an export: scenario, program version and how the export was made.

It also marks the only files that Corridor may replace unasked: its own, as it left them.
"""

import html
import json
import mmap
import re
import struct
import zlib
from pathlib import Path
from typing import Any

from corridor.errors import InputError
from corridor.scenario import Door, Scenario
from corridor.scenario.facts import facts_in, is_used
from corridor.scenario.settings import SETTINGS, facts_of, settings_of
from corridor.version import __version__

FORMAT = max(facts.since for facts in (*SETTINGS.values(), *facts_in(Door).values()))
"""The newest version of the scenario format, in files and in records."""
MEDIA = (".mp4", ".webm", ".gif", ".png", ".svg", ".pdf")
MAX_BYTES = 8_000_000
"""The limit on a scenario file, and on a record. Two scenarios with drawings fit."""
_PNG_HEADER_BYTES = 33
_START, _END = "Corridor record <<", ">>"
_SEAL = "# Replaced along with its export, unless you edit or rename it. Checksum "
# The first release wrote no checksum, and no comment either.
_UNSEALED_RECORD = r'format = 1\n[^#]*\n\[export]\nprogram = "Corridor"\nversion = "1\.0\.0"\n[^#]*'


def made_by(how: dict[str, Any]) -> dict[str, Any]:
    """Return the `export` table of a record: the program, its version, and how the export was made."""
    return {"program": "Corridor", "version": __version__, **how}


def stored_settings(scenario: Scenario) -> dict[str, Any]:
    """Return the settings in the oldest format that holds them, which earlier releases may open."""
    settings = settings_of(scenario)
    parts = (scenario, *scenario.groups, *scenario.doors)
    version = max(facts_of(part, name).since for part in parts for name, _ in part if is_used(part, name))
    return {"format": version, **{k: v for k, v in settings.items() if SETTINGS[k].since <= version}}


def beside_entry(beside: Scenario | None) -> dict[str, Any]:
    """Return what the `how` of a record needs for the second scenario of an export that shows two."""
    return {"beside": stored_settings(beside)} if beside else {}


def record_text(scenario: Scenario | None, how: dict[str, Any]) -> str:
    """Write the record as one line of ASCII, which any container can hold. A recording has no scenario."""
    content = json.dumps({**(stored_settings(scenario) if scenario else {}), "export": made_by(how)})
    return _START + content.replace("<", r"\u003c").replace(">", r"\u003e").replace("&", r"\u0026") + _END


def png_with_record(png: bytes, record: str) -> bytes:
    """Add the record as a text chunk. Qt would compress it, which hides it from `read_record`."""
    chunk = b"tEXtComment\0" + record.encode()
    framed = struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
    return png[:_PNG_HEADER_BYTES] + framed + png[_PNG_HEADER_BYTES:]


def add_gif_record(path: Path, record: str) -> None:
    """Put a comment block before the trailer; the encoder writes no metadata."""
    data = record.encode()
    pieces = [data[k : k + 255] for k in range(0, len(data), 255)]
    with path.open("rb+") as file:
        file.seek(-1, 2)
        file.write(b"\x21\xfe" + b"".join(bytes([len(piece)]) + piece for piece in pieces) + b"\x00\x3b")


def read_record(path: Path) -> dict[str, Any]:
    """Find the record in an exported file, and read it as a table of settings."""
    with path.open("rb") as file:
        try:
            with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
                found = re.search(rb"Corridor record (<<|&lt;&lt;)\{", data)
                raw = data[found.start() : found.start() + MAX_BYTES] if found else b""
            if path.suffix.lower() == ".gif":
                raw = b"".join(raw[k : k + 255] for k in range(0, len(raw), 256))
            text = html.unescape(raw.decode("latin-1")).removeprefix(_START)
            return json.JSONDecoder().raw_decode(text)[0]
        except (ValueError, RecursionError):
            raise InputError("it holds no scenario. Only files exported by Corridor do.") from None


def record_path(export: Path) -> Path:
    """Return where the record goes for a format that has no room for it."""
    return Path(f"{export}.toml")


def sealed(record: str, name: str) -> str:
    """Add a last line to a record that will be saved as `name`, which shows any later change."""
    checksum = zlib.crc32(f"{name.casefold()}\n{record}".encode(errors="replace"))
    return f"{record}\n{_SEAL}{checksum:08x}\n"


def is_ours(path: Path) -> bool:
    """Whether this is an export with its record inside or beside it, or such a record, and is unchanged."""
    record = path if path.suffix.lower() == ".toml" else record_path(path)
    try:
        if path.suffix.lower() in MEDIA:
            return path.is_file() and bool(read_record(path))
        text = record.read_text(encoding="utf-8") if record.is_file() else ""
        content, seal, _ = text.rpartition(f"\n{_SEAL}")
        if seal:
            return text == sealed(content, record.name)
        return bool(re.fullmatch(_UNSEALED_RECORD, text)) and record.with_suffix("").is_file()
    except (OSError, ValueError):
        return False
