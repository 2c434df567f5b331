"""Decides what kind of file this is, for every command and for the window."""

import re
from contextlib import suppress
from enum import Enum
from pathlib import Path

from corridor.errors import InputError
from corridor.files.atomic import PathLike
from corridor.files.paths import entries_of
from corridor.files.record import MEDIA, is_ours
from corridor.files.text import decode


class Kind(Enum):
    """What Corridor opens. Each value is the kind's name in a message."""

    SCENARIO = "a scenario"
    """A scenario file, or an export that holds one."""
    TABLE = "a table"
    RECORDING = "a recording"
    PLAN = "a floor plan"
    FOLDER = "a folder"
    """Any folder that is not one recording. Its files are taken one by one."""
    UNKNOWN = "a file"
    """Other text, a pipe, or what cannot be opened. The reader that is tried will say what is wrong."""


PLAN_SUFFIXES = (".dxf", ".wkt", ".png", ".jpg", ".jpeg")
_START_BYTES = 20_000
_WAYS_ON = {
    Kind.SCENARIO: "Give it to corridor run or evacuate, or to compare as --scenario.",
    Kind.TABLE: "Give it to corridor compare or calibrate, or to report as --data.",
    Kind.RECORDING: "Give it to corridor compare, calibrate or animate, or to report as --data.",
    Kind.PLAN: "Make a scenario of it first: corridor plan {path} --out floor.toml",
    Kind.FOLDER: "Name a file in it.",
}

_AS_DXF = "Save or export one storey as DXF, and open that."
_AS_CSV = "Save its table or its trajectories as CSV."
_OWN_ONLY = "that holds no scenario: only Corridor's own exports do."
_UNREADABLE = {
    r"AC10\d\d\0": f"a DWG drawing. {_AS_DXF}",
    r"\s*ISO-10303-21": f"an IFC or STEP model. {_AS_DXF}",
    r"%PDF": f"a PDF {_OWN_ONLY} For a plan, ask for its DXF, or save the page as PNG and trace that.",
    r"GIF8|BM....\0\0\0\0|II\*\0|MM\0\*|RIFF....WEBP|....ftyp(hei|avif|mif)": (
        f"a picture {_OWN_ONLY} To trace a plan, save it as PNG or JPEG."
    ),
    r"....(ftyp|moov)|\x1aE\xdf\xa3|RIFF....AVI": (
        f"a video {_OWN_ONLY} To measure filmed people, track them first, as with PeTrack."
    ),
    r"PK\x03\x04.*(word/|ppt/|opendocument\.(text|pres))|\{\\rtf": f"a text document or slides. {_AS_CSV}",
    r"PK\x03\x04|\x1f\x8b|7z\xbc\xaf|Rar!|BZh\d|\xfd7zXZ|.{257}ustar[\0 ]": "an archive. Unpack it first.",
    r"MATLAB \d|\x93NUMPY|PAR1\x15|ARROW1": f"a MATLAB, NumPy, Parquet or Arrow file. {_AS_CSV}",
}
"""What a file is and the way on, by a pattern for its first bytes. The first match counts."""
_UNREADABLE_TEXT = {
    r"\s*<.*<svg\b|\s*<svg\b": f"an SVG picture {_OWN_ONLY} For a plan, save it as DXF or PNG.",
    r"\s*<(\?xml|!doctype|html)": f"an XML or HTML file. {_AS_CSV}",
    r'\s*\{.*"(topography|processWriters)"': "a Vadere scenario. Open the postvis.traj of its output.",
    r'\s*(\[\s*)?\{\s*"': f"a JSON file, but not Pathfinder's occupant data. {_AS_CSV}",
}
_MODEL_SUFFIXES = (".dwg", ".dwf", ".dgn", ".ifc", ".ifczip", ".rvt", ".skp", ".3dm", ".pln", ".vwx")

_WORKBOOK = r"\xd0\xcf\x11\xe0|PK\x03\x04.*(xl/|opendocument\.spreadsheet)"
_BINARY_PLAN = r"\x89PNG|\xff\xd8\xff|AutoCAD Binary DXF"
_TEXT_PLAN = r"(\s*999\n.*\n)*\s*0\nSECTION\b|\s*(SRID=\d+;)?((MULTI)?POLYGON|GEOMETRYCOLLECTION)[ ZM]*\("
_SETTING = r"(?m)^[ \t]*[\w\"-]+\s*="
_ROW_OF_NUMBERS = r"(?m)^[^#=\[{\n]*?\d\"?[ \t,;|]+\"?[-+.]?\d"


def kind_of(path: PathLike, columns: str | None = None) -> Kind:
    """Judge a file quickly by its start. Raises InputError if Corridor reads nothing of its kind.

    `columns` are a recording's, if the user has named them. That makes any text of numbers a recording.
    """
    from corridor.files.trajectories.reading import holds_trajectories  # loaded on use, for a quick launch

    source = Path(path).expanduser()
    suffix = source.suffix.lower()
    data = b""
    with suppress(OSError, ValueError):
        if source.is_dir():
            return Kind.RECORDING if holds_trajectories(source, columns) else Kind.FOLDER
        if source.is_file():  # what is read from a pipe would be lost to the reader
            with source.open("rb") as file:
                data = file.read(_START_BYTES)
    # Latin-1 turns each byte into one character, so that the patterns can be plain strings.
    raw, text = data.decode("latin-1"), decode(data)

    if suffix in MEDIA and is_ours(source):
        return Kind.SCENARIO
    if data and suffix in _MODEL_SUFFIXES and not re.match(_TEXT_PLAN, text):
        raise InputError(f"{source.name} is a drawing or model in {suffix[1:].upper()} format. {_AS_DXF}")
    if re.match(_BINARY_PLAN, raw) or re.match(_TEXT_PLAN, text, re.IGNORECASE):
        return Kind.PLAN
    if re.match(_WORKBOOK, raw, re.DOTALL) or (raw.startswith("PK") and suffix in (".xlsx", ".xlsm")):
        return Kind.TABLE
    _refuse_any_of(_UNREADABLE, raw, source)
    if suffix == ".toml":
        return Kind.SCENARIO
    if not data:
        return Kind.UNKNOWN
    if holds_trajectories(source, columns):
        return Kind.RECORDING
    _refuse_any_of(_UNREADABLE_TEXT, text, source)
    if suffix in PLAN_SUFFIXES:
        return Kind.PLAN  # a damaged one
    if "\0" in text:
        raise InputError(f"{source.name} is damaged, or a binary file of a kind that Corridor does not read.")
    if rows := len(re.findall(_ROW_OF_NUMBERS, text)):
        return Kind.TABLE if 3 * rows > text.count("\n") else Kind.UNKNOWN
    return Kind.SCENARIO if re.search(_SETTING, text) else Kind.UNKNOWN


def require(path: PathLike, *wanted: Kind, columns: str | None = None) -> Kind:
    """Return the kind of a file that a command was given, or say which command takes it instead."""
    kind = kind_of(path, columns)
    if kind not in (*wanted, Kind.UNKNOWN):
        needed = " or ".join(each.value for each in wanted if each is not Kind.FOLDER)
        typed = f'"{path}"' if " " in str(path) else path
        cause = f"{Path(path).name or path} is {kind.value}, and {needed} is needed here."
        raise InputError(cause, _WAYS_ON[kind].format(path=typed))
    return kind


def files_of(path: Path, columns: str | None = None) -> list[Path]:
    """List the recordings and tables of a folder that holds recordings. Any other path stands for itself."""
    from corridor.files.tables.reading import SUFFIXES
    from corridor.files.trajectories.reading import holds_trajectories

    if not path.is_dir() or holds_trajectories(path, columns):
        return [path]
    entries = [entry for entry in entries_of(path) if entry.is_file()]
    recordings = [entry for entry in entries if holds_trajectories(entry, columns)]
    if not recordings:
        return [path]  # the table reader goes through it, and says what it passes over
    return [entry for entry in entries if entry in recordings or entry.suffix.lower() in SUFFIXES]


def _refuse_any_of(formats: dict[str, str], start: str, path: Path) -> None:
    for pattern, description in formats.items():
        if re.match(pattern, start, re.DOTALL):
            raise InputError(f"{path.name} is {description}")
