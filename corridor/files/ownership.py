"""Which files Corridor may replace although the user did not name them: only its own, as it left them."""

import re
import zlib
from pathlib import Path

from corridor.files.record import MEDIA, read_record

_SEAL = "# Replaced along with its export, unless you edit or rename it. Checksum "
# The first release wrote no checksum, and no comment either.
_UNSEALED_RECORD = re.compile(
    r'format = 1\n[^#]*\n\[export]\nprogram = "Corridor"\nversion = "1\.0\.0"\n[^#]*'
)


def record_path(export: Path) -> Path:
    """Where the record goes for a format that has no room for it."""
    return Path(f"{export}.toml")


def sealed(record: str, name: str) -> str:
    """The text of a record that will be saved as `name`, and a last line that shows any later change."""
    checksum = zlib.crc32(f"{name.casefold()}\n{record}".encode(errors="replace"))
    return f"{record}\n{_SEAL}{checksum:08x}\n"


def _is_untouched_record(path: Path) -> bool:
    text = path.read_text(encoding="utf-8")
    record, seal, _ = text.rpartition(f"\n{_SEAL}")
    if seal:
        return text == sealed(record, path.name)
    return path.with_suffix("").is_file() and bool(_UNSEALED_RECORD.fullmatch(text))


def is_ours(path: Path) -> bool:
    """Whether this is an export with its record inside or beside it, or such a record."""
    suffix = path.suffix.lower()
    try:
        if suffix in MEDIA:
            return path.is_file() and bool(read_record(path))
        record = path if suffix == ".toml" else record_path(path)
        return record.is_file() and _is_untouched_record(record)
    except (OSError, ValueError):
        return False
