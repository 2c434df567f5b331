"""Bytes to text, however an editor or a spreadsheet saved them."""

import codecs
import re
from pathlib import Path
from typing import TextIO


def wide_encoding(data: bytes) -> str | None:
    """Return the name of the encoding if it is UTF-16 or UTF-32, judging by the first four bytes."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):  # first, since one begins like UTF-16's
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, the zero bytes of the first Latin letters give it away.
    zeros = "".join("x" if byte else "0" for byte in data[:4])
    return {"x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be"}.get(zeros)


def open_text(path: Path) -> TextIO:
    """Open a text that may be too long to `decode` at once."""
    with path.open("rb") as file:
        return path.open(encoding=wide_encoding(file.read(4)) or "utf-8-sig", errors="replace")


def is_unicode(data: bytes) -> bool:
    """Whether `decode` can tell the encoding, rather than assume the Western code page."""
    return bool(wide_encoding(data)) or data.decode(errors="ignore").encode() == data


def is_doubtful(data: bytes) -> bool:
    """Whether `decode` would fall back on the Western code page for text that does not look Western."""
    # Western words have accents here and there; other scripts, and damaged UTF-8, have runs of high bytes.
    return not is_unicode(data) and bool(re.search(rb"[\x80-\xff]{3}|[\xc2\xc3][\x80-\xbf]", data))


def decode(data: bytes, code_page: str = "cp1252") -> str:
    """Decode UTF-8, -16 or -32, or else a code page of Windows. All lines then end in a line feed."""
    encoding = wide_encoding(data) or ("utf-8" if is_unicode(data) else code_page)
    text = data.removeprefix(codecs.BOM_UTF8).decode(encoding, "replace")
    return text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
