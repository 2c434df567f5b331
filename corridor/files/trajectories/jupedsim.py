"""The SQLite files of JuPedSim."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np

from corridor.errors import InputError, Message, Stop
from corridor.files.trajectories.geometry import wkt_outline
from corridor.files.trajectories.tracks import PIECE_ROWS, Contents, Rows

SIGNATURE = b"SQLite format 3\0"


@contextmanager
def _opened(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(path, timeout=0.5)) as database:
            yield database
    except (sqlite3.Error, TypeError, ValueError) as error:
        if "locked" in str(error):
            raise InputError("Another program is writing it. Wait until the simulation has ended.") from None
        state = "not from JuPedSim" if "no such" in str(error) else "cut off or damaged"
        raise InputError(f"This SQLite file is {state}: {error}.") from None


def read_jupedsim(path: Path, stop: Stop) -> Contents:
    notes: list[Message] = []
    with _opened(path) as database:
        (row_count,) = database.execute("SELECT max(rowid) - min(rowid) + 1 FROM trajectory_data").fetchone()
        stated = database.execute("SELECT value FROM metadata WHERE key = 'fps'").fetchone()
        frame_rate = float(stated[0]) if stated else None
        outline = wkt_outline([text for (text,) in database.execute("SELECT wkt FROM geometry")], notes)
    return Contents(_pieces(path), row_count or 0, "m", frame_rate, outline=outline, notes=notes)


def _pieces(path: Path) -> Iterator[Rows]:
    with _opened(path) as database:
        cursor = database.execute("SELECT id, frame, pos_x, pos_y FROM trajectory_data")
        while rows := cursor.fetchmany(PIECE_ROWS):
            yield Rows(*np.array(rows, float).T)
