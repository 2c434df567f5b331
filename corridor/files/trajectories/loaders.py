"""The formats that are not rows of text, and the walls that come with them. Each failure gets a cause."""

import json
import re
import sqlite3
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

from corridor.errors import InputError, Message
from corridor.files.text import decode
from corridor.files.trajectories.headings import stated_length_unit
from corridor.files.trajectories.tracks import Contents, Rows, check_row_count

_MAX_JSON_BYTES = 500 * 10**6


def read_hdf5(path: Path) -> Contents:
    """Read an HDF5 file of the Jülich archive, with its walls."""
    import h5py
    import pedpy

    try:
        with h5py.File(path) as file:
            table = file["trajectory"]
            check_row_count(len(table))
            unit, rate = stated_length_unit([str(table.attrs.get("x"))]) or "m", table.attrs.get("fps")
            has_walls = "wkt_geometry" in file.attrs
            # PedPy refuses a file without a frame rate, for which we would rather ask.
            loaded = rate and pedpy.load_trajectory_from_ped_data_archive_hdf5(trajectory_file=path)
            contents = Contents([Rows.of(loaded.data if loaded else table)], unit, float(rate or 0))
    except InputError:
        raise
    except Exception as error:  # PedPy, h5py and pandas each have errors of their own
        states = {
            "truncated": "is cut off. Copy or download it again",
            "lock ": "is open in another program",
            "doesn't exist|not contain": "has no dataset 'trajectory' with id, frame, x and y",
        }
        raise InputError(f"This HDF5 file {_state(error, states)}.") from None
    if has_walls:
        _add_walls(
            contents,
            lambda: pedpy.load_walkable_area_from_ped_data_archive_hdf5(trajectory_file=path).polygon,
        )
    return contents


def read_jupedsim(path: Path) -> Contents:
    """Read JuPedSim's SQLite file, with its walls."""
    import pedpy

    try:
        with closing(sqlite3.connect(path, timeout=0.5)) as database:
            (row_count,) = database.execute("SELECT count(*) FROM trajectory_data").fetchone()
        check_row_count(row_count)
        loaded = pedpy.load_trajectory_from_jupedsim_sqlite(trajectory_file=path)
        contents = Contents([Rows.of(loaded.data)], "m", loaded.frame_rate)
    except InputError:
        raise
    except Exception as error:
        states = {
            "locked": "is being written. Wait until the simulation has ended",
            "no such": "is not from JuPedSim",
            "empty": "holds no positions",
            "frame rate": "lacks the frame rate that JuPedSim writes",
        }
        raise InputError(f"This SQLite file {_state(error, states)}.") from None
    _add_walls(contents, lambda: pedpy.load_walkable_area_from_jupedsim_sqlite(trajectory_file=path).polygon)
    return contents


def _state(error: Exception, states: dict[str, str]) -> str:
    """Say what is wrong with a file. `states` has a text for each pattern in the library's error."""
    found = (state for words, state in states.items() if re.search(words, f"{error} {error.__cause__}"))
    return next(found, "is cut off or damaged. Copy or download it again")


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
    return Contents([Rows(*columns)], "m", time_unit=1.0, heights=z[np.isfinite(z)].tolist())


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
        rings = shapely.get_rings(shapely.get_parts(load()))
        contents.outline = tuple(tuple(point[:2] for point in ring.coords[:-1]) for ring in rings)
    except Exception:
        contents.notes.append(Message("Its geometry cannot be read, so no walls are shown."))
