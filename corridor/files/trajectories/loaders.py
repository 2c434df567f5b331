"""The formats that are not rows of text, and the walls that come with them. Each failure gets a cause."""

import json
import re
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from corridor.errors import InputError, Message
from corridor.files.text import decode
from corridor.files.trajectories.headings import stated_length_unit
from corridor.files.trajectories.tracks import Contents, Rows, check_row_count

_MAX_JSON_BYTES = 500 * 10**6
_COLUMNS = ("id", "frame", "x", "y")
_HDF5_FAULTS = {
    "truncated": "is cut off. Copy or download it again",
    "lock ": "is open in another program",
    "doesn't exist|does not appear|Field names only": "has no dataset 'trajectory' with id, frame, x and y",
}
_SQLITE_FAULTS = {
    "locked": "is being written. Wait until the simulation has ended",
    "no such": "is not from JuPedSim",
    "empty": "holds no positions",
    "frame rate": "lacks the frame rate that JuPedSim writes",
}


@contextmanager
def _explaining(kind: str, faults: dict[str, str]) -> Iterator[None]:
    """Say what is wrong with a file. `faults` has a text for each pattern in a library's error."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # PedPy, h5py and pandas each have errors of their own
        found = (fault for words, fault in faults.items() if re.search(words, f"{error} {error.__cause__}"))
        fault = next(found, "is cut off or damaged. Copy or download it again")
        raise InputError(f"This {kind} file {fault}.") from None


def read_hdf5(path: Path) -> Contents:
    """Read an HDF5 file of the Jülich archive, with its walls. PedPy would refuse one with no frame rate."""
    import h5py
    import shapely

    with _explaining("HDF5", _HDF5_FAULTS), h5py.File(path) as file:
        table = file["trajectory"]
        check_row_count(len(table))
        rows = Rows(*(np.array(table[name], float) for name in _COLUMNS))
        unit, rate = stated_length_unit([str(table.attrs.get("x"))]) or "m", table.attrs.get("fps")
        heights = table["z"] if "z" in table.dtype.names else ()
        contents = Contents(rows, unit, float(rate or 0), heights=heights)
        if "wkt_geometry" in file.attrs:
            _add_walls(contents, lambda: shapely.from_wkt(file.attrs["wkt_geometry"]))
    return contents


def read_jupedsim(path: Path) -> Contents:
    """Read JuPedSim's SQLite file, with its walls."""
    import pedpy

    with _explaining("SQLite", _SQLITE_FAULTS), closing(sqlite3.connect(path, timeout=0.5)) as database:
        check_row_count(database.execute("SELECT count(*) FROM trajectory_data").fetchone()[0])
        loaded = pedpy.load_trajectory_from_jupedsim_sqlite(trajectory_file=path)
    contents = Contents(Rows(*(np.array(loaded.data[k], float) for k in _COLUMNS)), "m", loaded.frame_rate)
    _add_walls(contents, lambda: pedpy.load_walkable_area_from_jupedsim_sqlite(trajectory_file=path).polygon)
    return contents


def read_pathfinder_json(path: Path) -> Contents:
    """Read Pathfinder's occupant data in JSON. PedPy would round its frame rate to a whole number."""
    if path.stat().st_size > _MAX_JSON_BYTES:
        raise InputError(f"It is larger than {_MAX_JSON_BYTES / 1e6:g} MB, the limit. Export it as CSV.")
    try:
        rows = [
            (person, time, *map(state["position"].get, "xyz"))
            for person, states in json.loads(decode(path.read_bytes())).items()
            for time, state in states.items()
            if isinstance(state, dict) and isinstance(state.get("position"), dict)
        ]
        *columns, z = np.array(rows, float).T
    except json.JSONDecodeError as error:
        raise InputError(f"This JSON file is cut off or damaged at line {error.lineno:,}.") from None
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError):
        raise InputError("This JSON file lacks Pathfinder's occupants, times and positions.") from None
    return Contents(Rows(*columns), "m", time_unit=1.0, heights=z)


def add_vadere_walls(contents: Contents, path: Path) -> None:
    """Take the walls from the copy of the scenario that Vadere puts in the folder of its output."""
    if len(scenarios := list(path.parent.glob("*.scenario"))) == 1:
        _add_walls(contents, lambda: _vadere_floor(scenarios[0]))


def _vadere_floor(path: Path) -> Any:
    """Cut the obstacles out of the bounding box. PedPy would refuse those that reach its edge."""
    import shapely

    def polygon(shape: dict[str, Any]) -> Any:
        if "points" in shape:
            return shapely.make_valid(shapely.Polygon([(p["x"], p["y"]) for p in shape["points"]]))
        if "radius" in shape:
            return shapely.Point(shape["center"]["x"], shape["center"]["y"]).buffer(shape["radius"])
        return shapely.box(shape["x"], shape["y"], shape["x"] + shape["width"], shape["y"] + shape["height"])

    topography = json.loads(decode(path.read_bytes()))["scenario"]["topography"]
    attributes = topography["attributes"]
    border = attributes["boundingBoxWidth"] if attributes.get("bounded", True) else 0
    inside = polygon(attributes["bounds"]).buffer(-border)
    return inside.difference(shapely.union_all([polygon(each["shape"]) for each in topography["obstacles"]]))


def _add_walls(contents: Contents, load: Callable[[], Any]) -> None:
    """Add the outline of the shape that `load` gives. A fault in it is only noted."""
    import shapely

    try:
        rings = shapely.get_rings(shapely.get_parts(shapely.get_parts(load())))  # collections may be nested
        contents.outline = tuple(tuple(point[:2] for point in ring.coords[:-1]) for ring in rings)
    except Exception:
        contents.notes.append(Message("Its geometry cannot be read, so no walls are shown."))
