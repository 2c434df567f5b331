"""Which files Corridor may replace although the user did not name them: only its own, as it left them."""

import re
import zlib
from pathlib import Path

from corridor.files.record import MEDIA, read_record

_SEAL = "# Replaced along with its export, unless you edit or rename it. Checksum "
# The first release wrote no checksum, and no comment either.
_UNSEALED_RECORD = r'format = 1\n[^#]*\n\[export]\nprogram = "Corridor"\nversion = "1\.0\.0"\n[^#]*'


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
